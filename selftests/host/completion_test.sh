#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What bash offers for the tool's command line, without a ring.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/tool.sh
. "$SERCOS_SRC/selftests/lib/tool.sh"

# Each line: the words, of which "_" is an empty one, and the offers.
while IFS='|' read -r line expected; do
	read -ra words <<<"$line"
	is "sercos $line" "$(completions "${words[@]/#_/}")" "$expected"
done <<-'END'
	mo|move monitor
	-r 1 --json pl|plan
	help te|test-signal
	--ver|--version
	monitor --|--once --passive --ring --json --help --version
	scan --baud _|2 4 8 16
	scan --baud = 1|16
	scan --baud =|2 4 8 16
	scan --write _|<files>
	scan _|
	plan _|<files>
	plan --svg a.svg _|<files>
	plan a.ini _|
	phase _|0 1 2 3 4
	sim _|up down fault
	sim up generic@1 s|s700@1
	test-signal z|zeros
	read 1 S-0-0001 --element m|minimum maximum
	probe 1 --edge r|rising
	trace -- sercos up _|<command at word 3>
	frobnicate _|
END
finish
