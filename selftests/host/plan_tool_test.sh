#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# sercos plan, and the command line as such. Needs no module.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

# ring BAUD CYCLE DRIVES DRIVE-KEYS [RING-KEYS]
ring()
{
	local address

	printf '[ring]\nbaud = %s\ncycle = %s\n%b\n' "$1" "$2" "${5-}" >ring.ini
	for ((address = 1; address <= $3; address++)); do
		printf '[drive A%d]\naddress = %d\n%b\n' $address $address "$4" >>ring.ini
	done
}

planned()
{
	sercos plan ring.ini --json | jq -c "$1"
}

# At 4 Mbit/s: jitter 6 us, MST 13.6 us, an AT of 8 bytes 30.4 us, an MDT of 16 bytes 49.6 us.
ring 4 1000 2 't1min = 20\ntatmt = 10\ntmtsy = 50\ntmtsg = 10\nt5 = 100'
is "the slots are as worked out from the inequalities" \
	"$(planned '[.drives[].t1, .t2, .t3, .t4]')" '[20,63,874,1000,900]'
is "records follow the order of the file" "$(planned '[.drives[].record, .mdt_length]')" '[1,9,16]'
expect "the table has the same" 0 '2  A2 +63 +9 +4  S-0-0047 / S-0-0051.*t2 +874' '^$' \
	sercos plan ring.ini
is "the file may be standard input" "$(sercos --json plan - <ring.ini | jq .t2)" 874

ring 4 1000 1 'model = s700'
is "an S700 starts after its t1min" "$(planned '[.drives[0].t1, .t4]')" '[13,800]'
ring 8 1000 1 'model = S700'
is "which is shorter at 8 Mbit/s" "$(planned '.drives[0].t1')" 5
# The MDT of 8 bytes takes 30.4 us, and tMTSG is 50 us.
ring 4 500 1 'model = s700'
is "at 500 us its commands are ready before 450" "$(planned '[.t2, .t3]')" '[369,450]'
ring 4 500 1 'model = s700' 't3 = 500'
is "even if t3 is later" "$(planned '[.t2, .t3]')" '[369,500]'
ring 4 1000 1 'model = bmaxx'
is "a b maXX puts t4 on its grid" "$(planned '[.drives[0].t1, .t3, .t4]')" '[80,1000,875]'
ring 4 1000 1 'model = v-regler\nt5 = 300' 't3 = 990'
is "keys override the model" "$(planned '[.drives[0].t1, .t3, .t4]')" '[20,990,700]'
ring 16 62.5 1 'model = generic'
is "the shortest cycle takes a quick drive" "$(planned .cycle_ns)" 62500
ring 16 16000 254 ''
is "254 drives are planned" "$(planned '[.drives[].t1] | unique | length')" 254

ring 2 500 8 ''
expect "a ring that does not fit is refused with shortfall and remedy" 1 '^$' \
	'ring.ini: .*too long by [0-9]+ us; the shortest cycle that fits is 1250 us' \
	sercos plan --json ring.ini
ring 2 1250 8 ''
check "that cycle fits" sercos plan ring.ini
ring 2 1000 8 ''
expect "and the one below does not" 1 '' 'does not fit' sercos plan ring.ini

ring 4 1000 1 'feedback = S-0-0051, P-0-0019'
expect "an unknown size is asked for" 1 '^$' 'ring.ini:7: drive A1: .*P-0-0019:4' sercos plan ring.ini
ring 4 1000 1 'feedback = S-0-0051, S-0-0189, P-0-0019:2'
is "sizes are known or given" "$(planned '[.drives[0].feedback[].size]')" '[4,4,2]'
printf '[drive T\xfcr "1"]\r\naddress = 1\r\n' >ring.ini
is "a name in a legacy code page comes out as JSON" "$(planned '.drives[0].name')" '"Tür \"1\""'
expect "a missing file is named" 1 '^$' 'none.ini: No such file' sercos plan none.ini
check "the example is a valid file" sercos plan "$SERCOS_SRC/tools/examples/circle.ini"

for command in plan scan up phase down status read write exec reset sim; do
	expect "$command has help" 0 "^usage: sercos $command " '^$' sercos "$command" --help
done
expect "help lists the commands" 0 'reset DRIVE' '^$' sercos --help
expect "the version is shown" 0 '^sercos [0-9]' '^$' sercos --version

while IFS='|' read -r words cause; do
	read -ra arguments <<<"$words"
	expect "'$words' is wrong usage" 2 '^$' "$cause" sercos "${arguments[@]}"
done <<-'END'
	|a command is missing
	frobnicate|unknown command 'frobnicate'
	plan|plan needs FILE
	plan a b|unexpected argument 'b'
	status --frob|unknown option '--frob'
	status -r|-r needs a value
	-r x status|not 'x'
	status --json=1|takes no value
	phase 5|up to 4
	phase -1|up to 4
	scan --baud 3|2, 4, 8 or 16
	read 1 S-0-9999|no IDN
	read 1 S1 --element colour|no element
	write 1 S1|VALUE
	exec 1 S99 --start --cancel|only one
	exec 1 S99 --timeout 1,5|not '1,5'
	sim up|needs DRIVES
END
expect "an argument cannot steer the terminal" 2 '^$' '\\x1b\[2J' sercos $'\e[2J'
expect "lost output is a failure" 1 '' 'cannot write' bash -c 'sercos --help >/dev/full'

run sercos plan --json "$SERCOS_SRC/selftests/host/formats/ring-1.ini"
is "the first version of the ring file is read" \
	"$(jq -c '[.t2, .t3, .t4, (.drives[] | .address, .name, .t1, .telegram)]' <<<"$out")" \
	'[1799,2000,1750,1,"X",14,7,7,"Spindle",127,7,254,"",82,3]'
finish
