#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# sercos scan at a ring of which nothing is known, and the ring file that it writes.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"
# shellcheck source=selftests/lib/tool.sh
. "$SERCOS_SRC/selftests/lib/tool.sh"

trap 'sercos sim down' EXIT

# values KEY: what ring.ini gives that key, in order.
values()
{
	sed -n "s/^$1 = //p" ring.ini | paste -sd' '
}

for baud in 2 4 8 16; do
	new_ring "generic@5,baud=$baud" generic@254
	is "a ring at $baud Mbit/s is found" \
		"$(sercos scan --json | jq -c '[.baud, .phase, .drives[].address]')" "[$baud,2,5,254]"
done
expect "--baud tries no other rate" 1 '^$' 'not its MSTs' sercos scan --baud 8

new_ring generic@1,baud=2 generic@2,baud=8
expect "drives at two rates are suspected" 1 '^$' 'any baud rate.*same rate' sercos scan --write ring.ini
new_ring generic@1-2
sercos sim fault cut 1
expect "a cut fibre is named" 1 '^$' 'no light' sercos scan --write ring.ini
sercos sim fault mend
sercos sim fault mute 1 1
sercos sim fault mute 2 1
expect "so is a closed ring on which nobody answers" 1 '^$' 'closed, but no drive answers' \
	sercos scan --write ring.ini
new_ring generic@3 generic@3
door expect violations
expect "and an address that two drives have" 1 '^$' 'address 3 collide' sercos scan --write ring.ini
is "none of these leaves a file" "$(ls)" ''

new_ring s700@1 bmaxx@2 v-regler@3,charge=0
expect "maker, type and firmware are listed" 0 \
	'1  Kollmorgen +SR 703 +V5.00.*2  Baumüller +Baumueller b maXX +BM4.*3  Baumüller +BMN-V-Regler +BNM' \
	'^$' sercos scan --write ring.ini
is "nothing was written to a drive" "$(for a in 1 2 3; do seen "$a" writes; done | xargs)" '0 0 0'
is "each drive keeps its mode" "$(values mode)" 'position velocity position'
expect "the file runs the ring up" 0 'CP4: 3 drives' '^$' sercos up ring.ini
slots='[.drives[].t1, .t2, .t3, .t4]'
is "with the slots that it plans offline" "$(sercos status --json | jq -c "$slots")" \
	"$(sercos plan ring.ini --json | jq -c "$slots")"
for drive in A1 A2 A3; do
	expect "and $drive moves" 0 '^(9\.99|10\.0)[0-9]* deg' '^$' sercos move $drive --by 10
done

is "bash completes the names" "$(completions move a)" 'A1 A2 A3'
expect "a running ring keeps its rate" 1 '^$' 'sercos down' sercos scan --baud 2
expect "and is listed for anyone" 0 'not scanned.*1  A1 +Kollmorgen' '^$' as_nobody sercos scan
echo mine >ring.ini
expect "a file that exists is not replaced" 1 '^$' 'exists.*--force' sercos scan --write ring.ini
is "nor touched" "$(<ring.ini)" mine
is "unless that is asked for" "$(sercos scan --write ring.ini --force --json | jq .file_cycle_ns)" 1000000
is "standard output takes the file alone" "$(sercos scan --write -)" "$(<ring.ini)"
expect "a file that cannot be written is named" 1 '' 'cannot write none/ring.ini' \
	sercos scan --write none/ring.ini

# Each line: the drives, a key, and its values in the file. The last two rings would fit 2 ms, but
# leave the application less than a quarter of that.
while IFS='|' read -r drives key expected; do
	new_ring "$drives"
	sercos scan --write ring.ini --force >/dev/null
	is "$drives: $key" "$(values "$key")" "$expected"
	expect "$drives: runs up" 0 'CP4' '^$' sercos up ring.ini
done <<-'END'
	s700@1,baud=16|baud|16
	v-regler@1,cycle=2500,baud=2|cycle|2500
	v-regler@1,mode=2|mode|velocity
	v-regler@1,layout=4355|command|S-0-0036, P-0-0053:2
	generic@1,mode=0 generic@2,mode=1 generic@3,mode=4|mode|position torque position-external
	generic@1-16,baud=2|cycle|3000
	generic@1-4,multiaxis=1,tatat=300|cycle|3000
END

new_ring v-regler@1,cycle=1000 v-regler@2,cycle=2000
expect "drives that want two cycles are told how to agree" 1 'wrote the ring file' \
	'drive 2 is set up for a cycle of 2000 us.*P167' sercos scan --write ring.ini --force

new_ring generic@1
sercos sim fault nonsense 1 text
run sercos scan --write ring.ini --force
like "a drive's control characters are shown as text" "$out" '\\x1b\[2J'
is "and reach neither the terminal nor the file" "$(cat - ring.ini <<<"$out" | grep -c '[[:cntrl:]]')" 0
expect "which still runs" 0 'CP4' '^$' sercos up ring.ini
finish
