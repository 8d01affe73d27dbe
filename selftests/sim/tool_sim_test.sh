#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What of the sercos tool needs a simulated card: sim itself, rights, signals, long values.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

cards=/sys/kernel/config/sercos_sim
trap 'sercos sim down' EXIT

expect "a ring that is not there is named" 1 '^$' 'no ring 0.*sim up' sercos status
expect "a bad drive is named" 1 '^$' "'nosuch'" sercos sim up generic@1 nosuch@2
expect "sim needs root" 1 '^$' 'needs root' as_nobody sercos sim up generic@1
is "neither leaves a card behind" "$(ls $cards)" ''

expect "sim up prints its ring" 0 '^ring 0 ' '^$' sercos sim up generic@1 generic@2
is "a second card is the next ring" "$(sercos sim up generic@7 --no-dma --json | jq .ring)" 1
is "and has no DMA" "$(sercos status --json | jq .dma) $(sercos -r 1 status --json | jq .dma)" \
	'true false'
is "-r picks the ring" "$(sercos scan -r1 --json | jq -c '[.drives[].address]')" '[7]'
check "sim down takes one ring" sercos sim down -r 1
expect "which is then gone" 1 '^$' 'no simulated card' sercos sim down -r 1

ring=$SERCOS_SRC/tools/examples/circle.ini
expect "the circle is drawn" 0 'DMA.*CP0.*CP1.*CP2.*CP3.*CP4.*1.000 turns.*missed  0 ' '^$' \
	"$SERCOS_BUILD/examples/circle" "$ring"
printf 'S-0-0091 = 1\n' | cat "$ring" - >slow.ini
expect "but not by an axis that is too slow" 1 '' 'did not follow' \
	"$SERCOS_BUILD/examples/circle" slow.ini

sed 's/^cycle.*/cycle = 250/' "$ring" >ring.ini
expect "an operator needs no root" 0 'CP4' '^$' as_operator sercos up ring.ini
expect "anyone may see the status" 0 'CP4' '^$' as_nobody sercos status
expect "but is told which right a read needs" 1 '^$' "write to /dev/sercos0.*group 'sercos'" \
	as_nobody sercos read 1 S-0-0002

awk 'BEGIN { for (i = 0; i < 65532; i++) printf "%s0x%02X", i ? ", " : "", i * 7 % 251; print "" }' \
	>list.txt
expect "the longest list is written, in silence" 0 '^$' '^$' sercos write X P-0-0035 --file list.txt
is "and reads back" "$(sercos read X P-0-0035 | cksum)" "$(cksum <list.txt)"
if command -v script >/dev/null; then
	expect "a terminal shows progress" 0 'CP4: reading [0-9]+/[0-9]+' '' \
		env TERM=xterm script -qec 'sercos read X P-0-0035 >/dev/null' /dev/null
else
	skip "a terminal shows progress" "no script program"
fi

sercos write X P-0-0041 100000000
sercos exec X P-0-0040 2>errors &
for _ in {1..200}; do
	[[ $(sercos exec X P-0-0040 --status) != running ]] || break
	sleep 0.05
done
kill -INT $!
wait $!
like "Ctrl-C ends a command as a failure" "$? $(<errors)" '^1 .*cancel'
is "and has cleared it in the drive" "$(sercos exec X P-0-0040 --status)" 'not set'

mkdir $cards/foreign
check "sim down needs no ring" sercos sim down
is "and takes only the tool's cards" "$(ls $cards)" foreign
rmdir $cards/foreign
sercos sim down >/dev/null
sercos sim up generic@1-4 >/dev/null
expect "the runner starts no test beside a card that it has not made" 1 '^$' 'already there' \
	"$SERCOS_SRC/selftests/run" "$SERCOS_SRC/selftests/ring/tool_test.sh"
finish
