# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The side door of the simulated ring 0, for shell tests.

# door COMMAND...
door()
{
	exec 3<>/sys/kernel/debug/sercos_sim/ring0
	echo "$*" >&3
	cat <&3
	exec 3>&-
}

# seen DRIVE KEY...
seen()
{
	local report key values=()

	report=$(door drive "$1")
	for key in "${@:2}"; do
		values+=("$(grep -oP "\b$key=\K\S+" <<<"$report")")
	done
	echo "${values[*]}"
}
