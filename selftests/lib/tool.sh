# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# For shell tests of the tool.

# new_ring DRIVES...: make ring 0 a new simulated card.
new_ring()
{
	sercos sim down >/dev/null && sercos sim up "$@" >/dev/null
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
