#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# sercos move, home, probe, diag and list, and the example ring files.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"

examples=$SERCOS_SRC/tools/examples
trap 'sercos sim down' EXIT

# ring FILE DRIVES...
ring()
{
	{ sercos sim down && sercos sim up "${@:2}" && sercos up "$1"; } >/dev/null
}

await_motion()
{
	for _ in {1..2000}; do
		[[ $(seen "$1" velocity) == 0 ]] || break
		sleep 0.02
	done
}

for usage in 'move 1' 'move 1 --to 1 --by 1' 'move 1 --by 1,5' 'move 1 --by nan' 'move 1 --by 0x10' \
	'move 1 --by 1e99' 'move 1 --by 1rpm' 'move 1 --by 1 --speed 0' 'move 1 --by 1 --speed -1' \
	'move 1 --for 1' 'move 1 --by 1 --accel 0' 'home 1 --speed 5' 'home 1 --set 1 --search 1' \
	'probe 1 --input 3' 'probe 1 --edge up' 'probe 1 --count 1001' 'probe 1 --by 1 --count 2' \
	'list' 'diag 1 2'; do
	# shellcheck disable=SC2086
	expect "'$usage' is wrong usage" 2 '^$' "Try 'sercos" sercos $usage
done

sercos sim up s700@1 bmaxx@2 v-regler@3 >/dev/null
expect "a ring that is down is named" 1 '^$' 'not in CP4' sercos move 1 --by 1
expect "the mixed ring homes and draws the circle" 0 \
	'CP4.*homed   Z.*1.000 turns.*moved   Z by 90.0000.*missed  0 ' '^$' \
	"$SERCOS_BUILD/examples/circle" "$examples/mixed.ini"

sercos up "$examples/mixed.ini" >/dev/null
door clear
expect "move prints where it ends" 0 '^-45.0000 deg$' '^$' sercos move X --to -45
is "the machine is there, and off" "$(seen 1 machine_position enabled torque_cuts)" '-231072 0 0'
is "a unit may follow a number" \
	"$(sercos move Y --by 0.5rev --speed 600rpm --json | jq '(.position - .start) * 1e4 | round')" 1800000
expect "a unit that the axis lacks" 1 '^$' 'drive 2 has no position in mm' sercos move Y --by 1mm
expect "a speed above the drive's limit" 1 '^$' 'S-0-0091 \(velocity limit.*\) allows 18000 deg/s' \
	sercos move X --by 1e5 --speed 4000rpm
expect "a move without end" 1 '^$' 'longer than a day' sercos move X --by 1e9
is "none of the three enabled a drive" "$(seen 1 enables) $(seen 2 enables)" '1 1'

sercos move Z --for 100 --speed -60rpm 2>errors &
await_motion 3
kill -INT $!
wait $!
like "Ctrl-C is a failure" "$? $(<errors)" '^1 .*drive 3 \(Z\) was stopped by a signal'
is "and leaves the axis standing, and free of faults" \
	"$(seen 3 velocity enabled torque_cuts) $(sercos status --json | jq '.drives[2].fault')" \
	'0 0 0 false'

is "home reports the reference" "$(sercos home X --json | jq -c '[.homed, .position]')" '[true,0]'
expect "home --set moves nothing" 0 '^12.5000 deg$' '^$' sercos home Y --set 12.5
door set 2 home none
expect "homing that does not end" 1 '^$' 'had not finished after 0.5 s' sercos home Y --timeout 0.5
is "is stopped and cleared" "$(seen 2 velocity enabled commands)" '0 0 0'
door set 2 home 200000
expect "a search that is too short" 1 '^$' 'found no marker within 1 deg' sercos home Y --search 1
is "a search that finds it" "$(sercos home Y --search 400 --json | jq .homed)" true
sercos move Y --to 0 >/dev/null
is "puts zero on the marker" $(($(seen 2 machine_position) % 3600000)) 300000
expect "a drive without that command" 1 '^$' 'S-0-0146 \(.*\): the drive has no command' \
	sercos home Z --search 400

door set 2 probe1 $(($(seen 2 machine_position) + 123456))
expect "probe finds no edge" 1 '^$' 'saw no edge within -5 deg' sercos probe Y --by -5
expect "probe moves up to an edge" 0 '^12.3456 deg$' '^$' sercos probe Y --by 90 --speed 60
check "and stops just past it" test "$(seen 2 position)" -lt 127000
expect "probe waits no longer than asked" 1 '^$' 'saw 0 of 1 edges' sercos probe X --timeout 0.1
sercos probe X --input 2 --edge falling --count 2 --json >edges &
while kill -0 $! 2>/dev/null; do
	door input 1 probe2 1
	sleep 0.05
	door input 1 probe2 0
	sleep 0.05
done
is "probe counts edges while it stands" "$(jq -c .latched edges) $(seen 1 commands)" '[0,0] 0'

expect "diag of a sound ring" 0 '(no error, no warning.*){3}' '^$' sercos diag
door fault 3 0x80 0x0202
door warn 3 1
expect "diag says it in words" 0 'error +overcurrent \(error 0x0202\).*warning +high I2t' '^$' \
	sercos diag Z
is "and in JSON" "$(sercos diag 3 --json | jq -c '.drives[0].errors | map([.idn, .bit])')" \
	'[["S-0-0011",7],["S-0-0129",null]]'
expect "a drive in fault does not move" 1 '^$' 'needs a reset.*overcurrent' sercos move Z --by 1

ring "$examples/s700.ini" s700@1
expect "s700.ini homes in mm" 0 '^0.00000 mm$' '^$' sercos home X
sercos move X --to 5 --speed 3000mm/min >/dev/null
is "and 5 mm are half a turn" "$(seen 1 machine_position)" $((524288 - 100000))
sercos write X S-0-0038 1000
sercos list X --json >list.json
is "list has every IDN" "$(jq -c '[.parameters[].idn]' list.json)" \
	"$(sercos read X S-0-0017 --json | jq -c .value)"
is "with value, unit and limits" \
	"$(jq -c '.parameters[] | select(.idn == "S-0-0002") | [.value, .unit, .minimum, .maximum]' list.json)" \
	'[1000,"us",250,8000]'
like "and goes on past a value that cannot be read" \
	"$(jq -r '.parameters[] | select(.refused) | .idn' list.json)" 'S-0-0091'

ring "$examples/bmaxx.ini" bmaxx@1,boot=0
expect "bmaxx.ini moves in a velocity mode" 0 '^450.0000 deg$' '^$' sercos move C --to 450
is "past its modulo limit" "$(seen 1 machine_position position)" '4500000 900000'

ring "$examples/v-regler.ini" v-regler@1,charge=0
check "v-regler.ini homes" sercos home A
expect "an operator may move" 0 '^10.0000 deg$' '^$' as_operator sercos move A --to 10
expect "list prints a table" 0 '^IDN +NAME.*S-0-0140 [^'$'\n'']* BMN-V-Regler' '^$' sercos list A
for name in s700 bmaxx v-regler mixed; do
	check "$name.ini can be planned" sercos plan "$examples/$name.ini"
done
finish
