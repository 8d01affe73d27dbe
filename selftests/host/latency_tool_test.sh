#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The command line of sercos latency. Needs no module, and asserts nothing about time.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

for cycle in 62 65001 1,5 nan ''; do
	expect "a cycle of '$cycle' is refused" 2 '^$' '62.5 to 65000 us' sercos latency --cycle "$cycle"
done
expect "so is no time" 2 '^$' 'duration must be' sercos latency --duration 0
expect "and too high a priority" 2 '^$' 'up to 99' sercos latency --priority 100
expect "a timer cannot be claimed" 2 '^$' 'not with --claim' sercos latency --timer --claim
expect "and is no ring" 2 '^$' 'not with --ring' sercos latency --cycle 500 -r 0
expect "a CPU that is not there is named" 1 '^$' 'CPU 1023 is not there' sercos latency --cpu 1023

loose()
{
	sercos latency --timer --priority 0 --duration 0.01 --json "$@" |
		jq 'any(.findings[]; .id == "not-pinned")'
}

if (($(nproc) > 1)); then
	cpu=$(awk '/^Cpus_allowed_list/ { print $2 + 0 }' /proc/self/status)
	is "a loop is free to move until it has its CPU" "$(loose) $(loose --cpu "$cpu")" 'true false'
else
	skip "a loop is free to move until it has its CPU" "one CPU"
fi
finish
