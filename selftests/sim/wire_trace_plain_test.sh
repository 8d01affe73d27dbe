#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# sercos trace tells what the drives saw, from the telegrams alone.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"

trap 'sercos sim down' EXIT

printf '[ring]\nbaud = 16\ncycle = 1000\n[drive X]\naddress = 1\nmode = position
P-0-0001 = 77\n[drive Y]\naddress = 2\nmode = velocity\n' >ring.ini
sercos sim up generic@1-2 >/dev/null

sercos trace --json -- sercos up ring.ini >up.json 2>/dev/null
is "a run-up passes all phases" "$(jq -c '[.events[] | select(.event == "phase").phase]' up.json)" \
	'[0,1,2,3,4]'
for address in 1 2; do
	is "drive $address took the writes that the trace shows" \
		"$(jq -r ".events[] | select(.event == \"write\" and .address == $address).idn" up.json |
			xargs)" "$(door writes $address | grep -oP '\bidn=\K\S+' | xargs)"
done
is "with their values" \
	"$(jq -c '[.events[] | select(.idn == "P-0-0001" and .event == "write").value]' up.json)" '[77]'
like "and the end of a command" "$(jq -r '.events[].text' up.json)" 'S-0-0127 = 0x0003 \(done\)'

expect "a text is put together" 0 "1 \(X\) +read S-0-0030 = $(sercos read X S-0-0030)" '' \
	sercos trace -- sercos read X S-0-0030
expect "a refusal is explained, and the command's failure passed on" 1 \
	'read status of S-0-0999: refused with 0x1001' 'exit status 1' \
	sercos trace -- sercos read X S-0-0999
run sercos trace --drive y --json -- sh -c 'sercos read X S-0-0002; sercos read Y S-0-0002'
is "one drive can be chosen" "$(jq -c '[.events[].address] | unique' <<<"$out")" '[null,2]'
expect "but no other" 1 '' "no drive 'Z'" sercos trace --drive Z --cycles 5
expect "an enable is shown" 0 'control 0xE0..: on, enabled, run.*operating.*off, disabled' '' \
	sercos trace -- sercos move X --by 1
expect "a lost AT too" 0 '2 \(Y\) +its AT does not come.*its AT comes again' '' \
	sercos trace -- sercos sim fault drop at 1 2
expect "and missed cycles" 0 'cycles lost: 4, as the computer missed' '' \
	sercos trace -- sercos sim fault hang 4
expect "a command that is not there" 1 '' 'cannot run no-such-program' sercos trace -- no-such-program
expect "it needs the group" 1 '^$' "join the group 'sercos'" as_nobody sercos trace

sercos sim fault nonsense 1 text
run sercos trace -- sercos read X S-0-0030
like "a drive's control characters stay text" "$out" $'^[[:print:]\n]*S-0-0030 = [[:print:]\n]*$'
sercos sim fault nonsense 1 random
run sercos trace --json -- sh -c 'sercos list X; true'
like "nonsense leaves the JSON whole" "$(jq '.events | length' <<<"$out")" '^[1-9]'

sercos sim fault cut 1
sleep 0.1
expect "the flight recorder can be read as a trace" 0 'no light comes back' '^$' \
	sercos trace --last-fault
finish
