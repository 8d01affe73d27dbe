#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# sercos scope, beside sercos move and after a fault.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

trap 'sercos sim down' EXIT

# arm ARGUMENT...: start the scope, and return once it waits for its trigger.
arm()
{
	rm -f errors
	sercos scope "$@" >report 2>errors &
	scope=$!
	until grep -qs waiting errors || ! kill -0 $scope 2>/dev/null; do
		sleep 0.02
	done
}

# cell FILE TIME COLUMN
cell()
{
	awk -F, -v time="$2" -v column="$3" 'NR > 1 && $2 == time { print $column }' "$1"
}

cat >ring.ini <<'END'
[ring]
baud = 16
cycle = 1000
[drive X]
address = 1
mode = position
feedback = S-0-0051, S-0-0040, S-0-0189
[drive =A<&",b]
address = 2
mode = velocity
END
sercos sim up generic@1-2 >/dev/null

expect "a ring that is down has nothing to record" 1 '^$' 'not in CP4.*--last-fault' sercos scope
expect "nor a fault" 1 '^$' 'no fault in CP3 or CP4' sercos scope --last-fault
sercos up ring.ini >/dev/null

expect "it needs the group" 1 '^$' "join the group 'sercos'" as_nobody sercos scope
expect "a pipe gets CSV, with units" 0 \
	$'^cycle,time \\[s\\],X:S-0-0051 \\[deg\\],X:S-0-0040 \\[rpm\\],X:control.15,lost,event\n[0-9]+,0.0000000,' \
	'3 cycles of 1000 us.*without a gap' as_operator sercos scope x:position 1:VELOCITY X:on --cycles 3
expect "a name stays text there" 0 ",\"'=A<&\"\",b:status\"," '' sercos scope 2:status --cycles 1
is "/dev/stdout gets the CSV alone" "$(sercos scope X:on --cycles 3 --csv /dev/stdout 2>/dev/null | wc -l)" 4
expect "and cannot be shared" 2 '^$' 'only one of' sercos scope --csv /dev/stdout --json
is "a duration is so many cycles" "$(sercos scope --duration 0.05 --json | jq .cycles)" 50
expect "an unknown drive" 1 '^$' "ring 0 has no drive 'Z'" sercos scope Z:position
expect "an IDN that is not mapped" 1 '^$' "drive 1 \(X\) lack S-0-0084.*'feedback'" \
	sercos scope X:torque
expect "a bit that a word lacks" 2 '^$' 'the bit' sercos scope X:status.16
expect "a decimal comma" 2 '^$' "not '1,5'" sercos scope --trigger X:position --above 1,5
expect "a level without a trigger" 2 '^$' 'need --trigger' sercos scope --above 1
expect "a pre-trigger past the limit" 1 '^$' 'at most [0-9]+ on this ring' \
	sercos scope --trigger X:on --pre 100000000
expect "a file that cannot be made" 1 '^$' 'none/a.csv' sercos scope --csv none/a.csv
echo kept >old.csv
expect "a trigger that does not come" 1 '^$' 'no trigger within 0.1 s' \
	sercos scope --trigger X:on --timeout 0.1 --csv old.csv --force
is "leaves an older file alone" "$(<old.csv)" kept

arm X:position X:position-command X:lag X:on --trigger X:position --above 45 --pre 300 \
	--cycles 1000 --csv level.csv --svg level.svg --json
sercos move X --to 90 >/dev/null
wait $scope
is "a level triggers, with the cycles before it" \
	"$?$(jq -c '[.cycles, .lost, .origin - .first, .last - .first]' report)" '0[1000,0,300,999]'
is "in the first cycle above it" \
	"$(awk "BEGIN { print ($(cell level.csv -0.001 3) <= 45) ($(cell level.csv 0 3) > 45) }")" 11
is "which is marked" "$(cell level.csv 0 8)" trigger
is "the move is in degrees" "$(jq '.channels[1].greatest == 90' report)" true
is "the lag is the command less the feedback" \
	"$(awk -F, 'NR > 1 && ($4 - $3 - $5) ^ 2 > 1e-7 { bad++ } $5 > 0.1 { lags = 1 }
		END { print bad + 0, lags }' level.csv)" '0 1'
check "the picture is well-formed" xmllint --noout level.svg
like "and has its units" "$(<level.svg)" '\[deg\].*time \[ms\]'

arm X:on X:control --trigger X:on --pre 1 --cycles 2 --csv bit.csv
sercos move X --by 1 >/dev/null
wait $scope
is "a bit triggers" "$(cut -d, -f3 bit.csv | xargs)" 'X:control.15 0 1'

arm X:status --trigger X:status --timeout 0.5
sercos read X S-0-0017 >/dev/null
wait $scope
like "the service channel is no change of the status" "$? $(<errors)" '^1 .*no trigger'

arm X:on --trigger X:on --pre 0 --cycles 1000000 --csv cut.csv
sercos move X --by 1 >/dev/null
kill -TERM $scope
wait $scope
like "a signal ends it, and the file is written" "$(wc -l <cut.csv)" '^[0-9]{3,4}$'

arm 2 X:position --trigger X:on --pre 0 --cycles 2000 --csv lossy.csv --svg lossy.svg
sercos move X --by 1 >/dev/null
sercos sim fault drop at 1 1
sercos sim fault hang 7
wait $scope
like "missed cycles are reported" "$(<report)" '7 LOST in 1 gap'
is "and marked in their row" "$(awk -F, '$(NF - 1) == 7 { print $1 - last } { last = $1 }' lossy.csv)" 8
is "a lost AT leaves its cell empty" "$(grep -c ',,0,$' lossy.csv)" 1
check "a name stays text in the picture" xmllint --noout lossy.svg

arm X:position X:fault --trigger fault --cycles 400 --json
sercos move X --by 3600 --speed 360 >/dev/null 2>&1 &
sleep 1.5
sercos sim fault error 1 4
wait
is "a fault triggers" "$(jq -c '[.fault.address, .fault.cycle == .origin, .channels[1].at_origin]' report)" \
	'[1,true,1]'
live=$(jq -c '[.fault.cycle, .channels[0].at_origin]' report)

sercos sim fault cut 0
sleep 0.1
sercos down >/dev/null
expect "the flight recorder explains it after the ring is down" 0 \
	'drive 1 \(X\) was stopped: .*class 1.*1280 cycles.*X:S-0-0189 +deg.*ring:margin' \
	'--later shows it' sercos scope --last-fault --svg fault.svg
is "with the values that were seen live" \
	"$(sercos scope --last-fault X:position --json 2>/dev/null |
		jq -c '[.fault.cycle, .channels[0].at_origin]')" "$live"
expect "the later fault is the fibre" 0 '' 'light|lost' sercos scope --later
is "a part of it can be chosen" \
	"$(sercos scope --last-fault --pre 10 --cycles 15 --json 2>/dev/null |
		jq -c '[.origin - .first, .cycles]')" '[10,15]'

sercos sim fault mend
sed -i 's/^mode = position/&-external/; s/^feedback = .*/&, S-0-0053/' ring.ini
sercos up ring.ini >/dev/null
expect "the position is that of the mode's encoder" 0 '^cycle,[^,]*,X:S-0-0053 ' '' \
	sercos scope X:position --cycles 1
finish
