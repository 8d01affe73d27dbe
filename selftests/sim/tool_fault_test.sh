#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A technician's way from a fault to its place, with the tool alone.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

trap 'sercos sim down' EXIT

# ring ADDRESS...: a ring file with those drives, in that order.
ring()
{
	local address

	printf '[ring]\nbaud = 16\ncycle = 500\n'
	for address; do
		printf '[drive A%d]\naddress = %d\n' "$address" "$address"
	done
}

# cut_and_mend HOP
cut_and_mend()
{
	sercos sim fault cut "$1" && sleep 0.1 && sercos sim fault mend && sercos phase 4
}

expect "a fault needs a card" 1 '^$' 'ring 0 is no card of sercos_sim' sercos sim fault cut 1
sercos sim up generic@1-3 >/dev/null
ring 1 2 3 >ring.ini
sercos up ring.ini >/dev/null

expect "an unknown fault is wrong usage" 2 '^$' "no fault named 'melt'" sercos sim fault melt
expect "the model's refusal is passed on" 1 '^$' '^sercos: cut: .' sercos sim fault cut 9
expect "faults need root" 1 '^$' 'needs root' as_operator sercos sim fault cut 1
expect "a sound ring has lost nothing" 0 'no telegram was lost' '^$' sercos fibre

sercos sim fault cut 1
sleep 0.1
expect "the status says what happened and what to do" 0 'no light.*cut fibre.*sercos phase 4' '^$' \
	sercos status
expect "counters need CP2" 1 '^$' 'sercos phase 2' sercos fibre
sercos sim fault mend
expect "the run-up places the break" 0 \
	'lost at drive 2 \(A2\), 3 \(A3\), so the break lay between drive 1 \(A1\) and drive 2' '^$' \
	sercos phase 4
is "also in JSON" "$(sercos status --json | jq -c '[.drives[].lost_master]')" '[false,true,true]'
expect "at the first hop" 0 "between the card's transmitter and the first" '^$' cut_and_mend 0
expect "at the last" 0 "no drive lost.*last drive and the card's receiver" '^$' cut_and_mend 3
ring 3 1 2 >shuffled.ini
is "an orderly run-up has no break" "$(sercos up shuffled.ini --json | jq .break)" null
expect "in another order, it names the groups" 0 \
	'after the drives 1 \(A1\) and before the drives 3 \(A3\), 2 \(A2\)' '^$' cut_and_mend 1

places=('transmitter and the first' '1 \(A1\) and drive 2' '2 \(A2\) and drive 3' 'last drive and')
for hop in 0 1 2 3; do
	sercos up ring.ini >/dev/null
	sercos sim fault noise $hop 2000 7
	sleep 1
	sercos sim fault mend
	expect "a weak fibre at hop $hop is found" 0 "first lost between .*${places[hop]}" '^$' \
		sercos fibre
done
run sercos fibre --json
is "where only the card counts" \
	"$(jq -c '[.mst_errors + .mdt_errors > 0, ([.drives[].mst_errors] | add)]' <<<"$out")" '[true,0]'

sercos sim fault error 2 0x0004
sleep 0.1
expect "a class 1 error is shown with its remedy" 0 'A2 +FAULT.*class 1.*sercos reset' '^$' \
	sercos status
sercos sim fault error 2 0
check "which works" sercos reset A2

expect "a test signal would break a running ring" 1 '^$' 'CP4; take it down' \
	sercos test-signal light
expect "and 'off' leaves that alone" 0 'CP4' '^$' sercos test-signal off
sercos down >/dev/null
expect "the signal is reported" 0 "'zeros' at 2 Mbit/s, with the power for 40 m" '^$' \
	sercos test-signal zeros --baud 2 --fibre-length 40
expect "and ended" 0 'is down' '^$' sercos test-signal off
expect "another is wrong usage" 2 '^$' 'light, zeros or off' sercos test-signal ones

ring 1 2 3 4 | sed '$a presence = optional' >spare.ini
expect "a drive that is left out is named" 0 'CP4.*drive 4 \(A4\) is left out' '^$' \
	sercos up spare.ini

sercos sim down
sercos sim up generic@1-2 v-regler@3,charge=0 >/dev/null
printf '[drive A%d]\naddress = %d\n' 1 1 2 2 3 3 | sercos up - >/dev/null
expect "a drive without S-0-0014 is put on neither side of a break" 0 \
	'between drive 1 \(A1\) and drive 2 .*lack of a record: drive 3 \(A3\)$' '^$' cut_and_mend 1
finish
