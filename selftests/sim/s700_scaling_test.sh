#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Where the S700 scales its positions otherwise than the standard, the tool moves and records the
# right distance, or refuses.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"

trap 'sercos sim down' EXIT

cat >ring.ini <<'END'
[ring]
cycle = 2000
[drive X]
address = 1
mode = position
S-0-0079 = 1048576
S-0-0076 = 2
[drive GEARED]
address = 2
mode = position
S-0-0122 = 2
[drive LINEAR]
address = 3
mode = velocity
feedback = S-0-0053
S-0-0076 = 1
[drive SLOW]
address = 4
mode = position
S-0-0055 = 5
S-0-0038 = 100
parameters = motor.par
END
{
	echo SERCOS-ASCII
	printf '|\n%s\n%s\n--\n--\n--\n%s\n' S-0-0111 00000000000100100000000000000001 2500 \
		P-0-3046 00000000001000010000000000000001 7
} >motor.par
sercos sim up s700@1-4,warm_start=10 >/dev/null
sercos up ring.ini >/dev/null

expect "preferred rotary scaling moves" 0 '' '' sercos move X --by 90 --speed 300rpm
is "by S-0-0079 counts to the turn" "$(seen 1 position_command machine_position)" '262144 262144'

expect "positions at the motor of a gear are refused" 1 '' 'GEARED.*bit 6 of S-0-0076' \
	sercos move GEARED --by 90 --speed 300rpm
expect "so is S-0-0053 as the position of a linear axis" 1 '' 'LINEAR.*S-0-0053.*increments' \
	sercos move LINEAR --by 1 --speed 10
is "before anything moves" "$(seen 2 machine_position) $(seen 3 machine_position)" '0 0'

expect "a recording has the same units" 0 \
	$'X:S-0-0051 \\[deg\\],LINEAR:S-0-0053 \\[counts\\].*\n[0-9]+,0.0000000,90.0000,' '' \
	sercos scope X:S-0-0051 LINEAR:S-0-0053 --cycles 1

# Its positions are inverted, so the drive's positive limit holds for falling ones.
expect "a speed above a one-sided limit is refused" 1 '' 'S-0-0038.* allows 600 deg/s' \
	sercos move SLOW --by -360 --speed 300rpm
expect "but not in the other direction" 0 '' '' sercos move SLOW --by 360 --speed 300rpm

is "a file's motor number does not overwrite the current that torques are scaled by" \
	"$(door get 4 S-0-0111) $(door get 4 P-0-3046)" 'value=2500 value=7'
finish
