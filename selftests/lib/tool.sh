# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For shell tests of the tool.

# new_ring DRIVES...: make ring 0 a new simulated card.
new_ring()
{
	sercos sim down >/dev/null && sercos sim up "$@" >/dev/null
}

# model COMMAND KEY: one value of the answer at the side door of ring 0.
model()
{
	{ echo "$1" >&3 && grep -oP "(^| )$2=\K\S*" <&3; } 3<>/sys/kernel/debug/sercos_sim/ring0
}

# completions WORD...: what bash offers for the last word after "sercos".
# shellcheck disable=SC2034,SC2317
completions()
(
	COMP_WORDS=(sercos "$@") COMP_CWORD=$#

	compopt() { COMPREPLY+=('<files>'); }
	_command_offset() { COMPREPLY+=("<command at word $1>"); }
	# shellcheck source=tools/sercos/completion.bash
	. "$SERCOS_SRC/tools/sercos/completion.bash"
	_sercos sercos
	echo "${COMPREPLY[*]}"
)
