#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Using a drive changes nothing that a backup compares, and a restore changes no position.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"

trap 'sercos sim down' EXIT

sercos sim up bmaxx@2,boot=0 v-regler@3,charge=0 >/dev/null
printf '[drive Y]\naddress = 2\n[drive Z]\naddress = 3\n' >ring.ini
sercos up ring.ini >/dev/null
sercos backup --all ring.par >/dev/null
for drive in Y Z; do
	check "$drive moves" sercos move $drive --by 1rev --speed 600rpm
done
expect "no drive differs from its backup" 0 '^$' '' sercos diff --all ring.par

door put 2 S-0-0104 500 >/dev/null
sercos restore --all ring.par >/dev/null
is "a restore puts a setting back, and leaves the position" \
	"$(door get 2 S-0-0104) $(seen 3 position)" 'value=1000 3600000'

# Position, speed, torque and target of the b maXX's controller, and its operation mode.
{
	echo SERCOS-ASCII
	for idn in P370 P1171 P331 P600 P1000; do
		printf '|\n%s\n00000000001000010000000000000001\n--\n--\n--\n1\n' $idn
	done
} >native.par
expect "nor does it give a b maXX set-points" 0 '(not a setting.*){5}' '' \
	sercos restore Y native.par --dry-run
finish
