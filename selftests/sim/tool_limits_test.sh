#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "sercos move" keeps within the limits of the ring file, or refuses before the enable.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"

trap 'sercos sim down' EXIT

limits=$'max-speed = 300 rpm\nmin-position = -90 deg\nmax-position = 720 deg'
cat >ring.ini <<END
[ring]
cycle = 4000
[drive X]
address = 1
mode = position
$limits
[drive V]
address = 2
mode = velocity
$limits
END
sercos sim up generic@1-2 >/dev/null
sercos up ring.ini >/dev/null

for address in 1 2; do
	expect "drive $address: too fast" 1 '^$' 'max-speed in the ring file allows (1799\.9|1800)' \
		sercos move $address --by 700 --speed 301rpm
	expect "too far" 1 '^$' 'to 721.0000 deg; max-position in the ring file is 720.0000 deg' \
		sercos move $address --by 721
	expect "too far back" 1 '^$' 'min-position in the ring file is -90.0000 deg' \
		sercos move $address --to -90.5
	is "without an enable" "$(seen $address enables)" 0
done
expect "a position mode goes right up to the limit" 0 '^720.0000 deg$' '^$' \
	sercos move X --to 720 --speed 299rpm
expect "a velocity mode does not" 1 '^$' 'room to settle' sercos move V --to 720
expect "but keeps max-speed while it catches up" 0 '^(719\.0|718\.9)' '^$' \
	sercos move V --to 719 --speed 300rpm --accel 1e7
finish
