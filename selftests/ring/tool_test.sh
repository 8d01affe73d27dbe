#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The sercos tool and the examples on a ring of generic@1-4, whichever card carries it.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

if [[ $SERCOS_TEST_CARD == sim ]]; then
	sercos -r 0 sim up generic@1-4 >/dev/null || exit
	trap 'sercos sim down -r 0' EXIT
else
	trap 'sercos down >/dev/null' EXIT
	sercos down >/dev/null
fi

state()
{
	sercos status --json | jq -c "$1"
}

cat >ring.ini <<-'END'
	[ring]
	baud = 16
	cycle = 2000
	watchdog = 200

	[drive X]
	address = 1
	mode = position-lagless
	P-0-0002 = -1.25
	P-0-0034 = "a; b"
	P-0-0031 = 1, -2,
	    3

	[drive Y]
	address = 2
	mode = position-lagless

	[drive Spindle]
	address = 3
	mode = velocity
	P-0-0034 = 42

	[drive]
	address = 4
	mode = torque
END

expect "a ring that is down says so" 0 '^ring 0 is down' '^$' sercos status
expect "and cannot be read" 1 '^$' 'CP2' sercos read 1 S-0-0002
is "scan finds the drives" "$(sercos scan --baud 8 --json | jq -c '[.baud, .drives[].address]')" \
	'[8,1,2,3,4]'
expect "which can then be read" 0 '^sercos model' '^$' sercos read 4 S-0-0030

expect "up stops in a given phase" 0 'CP2: 4 drives' '^$' sercos up ring.ini --phase 2
expect "phase goes on from there" 0 'CP3' '^$' sercos phase 3
expect "up returns in CP4" 0 '^ring 0 is in CP4: 4 drives, 16 Mbit/s, cycle 2000 us$' '^$' \
	sercos up ring.ini
is "with the drives disabled" "$(state '[.phase, (.drives[] | [.name, .enabled, .fault])]')" \
	'[4,["X",false,false],["Y",false,false],["Spindle",false,false],["",false,false]]'
is "and the telegrams of their modes" "$(state '[.drives[].telegram]')" '[4,4,3,7]'
sed 's/^address.*/&\nmodel = generic/' ring.ini >model.ini
is "the slots are those of the plan" "$(state '[.drives[].t1, .t2, .t3, .t4]')" \
	"$(sercos plan model.ini --json | jq -c '[.drives[].t1, .t2, .t3, .t4]')"
before=$(state .cycle)
expect "scan lists a running ring" 0 '3  Spindle' '^$' sercos scan
is "without disturbing it" "$(state "[.phase, .cycle >= $before]")" '[4,true]'

is "a start-up number is scaled" "$(sercos read x P-0-0002)" -1.250
is "a start-up text is whole" "$(sercos read X P-0-0034)" 'a; b'
is "also one that looks like a number" "$(sercos read spindle P-0-0034)" 42
is "a start-up list is whole" "$(sercos read X P-0-0031)" '1, -2, 3'

while IFS='|' read -r idn typed shown json; do
	read -ra words <<<"$typed"
	sercos write 2 "$idn" "${words[@]}"
	is "$idn takes $typed" "$(sercos read 2 "$idn") $(sercos read 2 "$idn" --json | jq -c .value)" \
		"$shown $json"
done <<-'END'
	P-0-0001|0x20|32|32
	P-0-0002|-0.5|-0.500|-0.5
	P-0-0003|-4000000000000|-4000000000000|-4000000000000
	P-0-0004|0.1|0.1|0.1
	P-0-0032|-1 2, 3|-1, 2, 3|[-1,2,3]
	P-0-0034|two "words"|two "words"|"two \"words\""
END
sercos write 2 P-0-0032 ''
is "a list can be emptied" "$(sercos read 2 P-0-0032 --json | jq -c .value)" '[]'
seq 0 200 | sed 's/$/\r/' | sercos write 2 P-0-0030 --file -
is "a list can come from a file" "$(sercos read 2 P-0-0030 --json | jq '.value == [range(201)]')" true
expect "but not from an empty one" 1 '^$' 'empty' sercos write 2 P-0-0030 --file /dev/null
sercos write 2 P-0-0034 $'\e[2J'
is "a drive's text cannot steer the terminal" "$(sercos read 2 P-0-0034)" '\x1b[2J'

expect "one element is read" 0 '^1000.000$' '^$' sercos read 1 P-0-0002 --element max
expect "all elements follow the value" 0 '^-1.250.*4-byte signed.*unit +V.*minimum +-1000.000' '^$' \
	sercos read 1 P-0-0002 --all
expect "a missing IDN is named" 1 '^$' 'drive 1 \(X\).*S-0-0999.*0x1001.*no such IDN' \
	sercos read X S-0-0999
expect "a refusal is put into words" 1 '^$' 'P-0-0001.*0x7007.*above the maximum' \
	sercos write 2 P-0-0001 1001
expect "a decimal comma is refused" 1 '^$' 'drive 2.*P-0-0002.*decimal comma' \
	sercos write 2 P-0-0002 1,5
expect "nothing is rounded" 1 '^$' 'decimal places' sercos write 2 P-0-0002 0.0001
is "and nothing was written" "$(sercos read 2 P-0-0002)" -0.500
expect "an unknown name lists the known" 1 '^$' "named 'Z'.*X, Y, Spindle" sercos read Z S-0-0002

expect "a command runs" 0 '^done$' '^$' sercos exec 3 P-0-0040
sercos write 3 P-0-0041 1000000
expect "a slow one times out" 1 '^$' 'drive 3.*P-0-0040' sercos exec 3 P-0-0040 --timeout 0.2
check "it can be started" sercos exec 3 P-0-0040 --start
expect "watched" 0 '^running$' '^$' sercos exec 3 P-0-0040 --status
check "interrupted" sercos exec 3 P-0-0040 --interrupt
expect "which shows" 0 '^interrupted$' '^$' sercos exec 3 P-0-0040 --status
check "and cancelled" sercos exec 3 P-0-0040 --cancel
expect "which shows too" 0 '^not set$' '^$' sercos exec 3 P-0-0040 --status
sercos write 3 P-0-0041 10
sercos write 3 P-0-0042 1
expect "a command that fails is a failure" 1 '^$' 'drive 3.*P-0-0040' sercos exec 3 P-0-0040
sercos write 3 P-0-0042 0
expect "reset is silent" 0 '^$' '^$' sercos reset Y

start=$(sercos read X S-0-0051)
check "the first program runs" "$SERCOS_BUILD/examples/minimal" ring.ini
is "and has moved its axis by ten degrees" "$(jq -n "$(sercos read X S-0-0051) - $start | round")" 10
is "and left it off, without a fault" "$(state '.drives[0] | [.enabled, .fault]')" '[false,false]'

printf 'P-0-0001 = 5\n' | cat ring.ini - >refused.ini
expect "a refused start-up value names its line" 1 '^$' \
	"refused.ini:$(wc -l <refused.ini): drive 4.*P-0-0001.*below the minimum" sercos up refused.ini
sed 's/address = 4/address = 9/' ring.ini >missing.ini
expect "a missing drive is named" 1 '^$' '9.*4' sercos up missing.ini
expect "down stops the ring" 0 '^ring 0 is down$' '^$' sercos down
finish
