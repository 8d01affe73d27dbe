#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The tool names the place or the cause of a fault only as far as the evidence goes.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"

trap 'sercos sim down' EXIT

# cut_at HOP
cut_at()
{
	door cut "$1" && sleep 0.1
}

# ring ADDRESS...
ring()
{
	local address

	for address; do
		printf '[drive A%d]\naddress = %d\n' "$address" "$address"
	done
}

sercos sim up generic@1-4 >/dev/null
ring 1 2 3 4 | sercos up - >/dev/null

cut_at 1
door mend
expect "a break is placed, and may have been a loss of power" 0 \
	'between drive 1 \(A1\) and drive 2 .*or a drive was without power' '^$' sercos phase 4
cut_at 4
run sercos status
is "its place is not given for the next" "$(grep -c '^break' <<<"$out")" 0
is "nor in JSON" "$(sercos status --json | jq -c '[.break, (.drives | map(.lost_master) | any)]')" \
	'[null,false]'
door mend
expect "which gets its own" 0 "last drive and the card's receiver" '^$' sercos phase 4

cut_at 1
door mend
sercos phase 2 >/dev/null
cut_at 3
door mend
expect "a break in CP2 does not get the place of the one before" 0 '^ring 0 is in CP4[^'$'\n'']*$' '^$' \
	sercos phase 4

door drop at 1 2
expect "a lost AT alone points to no hop" 0 'only ATs were lost' '^$' sercos fibre
cut_at 4
door mend
sercos phase 2 >/dev/null
expect "nor does the MDT that every drive misses when the ring falls" 0 'point to no hop' '^$' \
	sercos fibre

sercos sim down
sercos sim up v-regler@1,charge=0 generic@2 >/dev/null
ring 1 2 | sercos up - >/dev/null
cut_at 1
door mend
expect "a drive without a record widens the place" 0 \
	"transmitter and the first drive that keeps a record" '^$' sercos phase 4

mode=$(stat -c %a /dev/sercos0)
chmod 600 /dev/sercos0
expect "a member of the group is not told to join it" 1 '^$' 'permission denied.*udev rule' \
	as_operator sercos fibre
chmod "$mode" /dev/sercos0
expect "another user is, once" 1 '^$' "^[^"$'\n'"]*join the group 'sercos' and log in again$" \
	as_nobody sercos fibre
finish
