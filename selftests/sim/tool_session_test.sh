#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What "sercos move" and "home" say and leave behind when something gets in their way.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"

trap 'sercos sim down' EXIT

# await_motion DRIVE: or the end of the job in the background.
await_motion()
{
	while kill -0 $! 2>/dev/null && [[ $(seen "$1" velocity) == 0 ]]; do
		sleep 0.2
	done
}

cat >ring.ini <<'END'
[ring]
cycle = 4000
[drive X]
address = 1
mode = position
END
sercos sim up bmaxx@1,boot=0,home=none >/dev/null
sercos up ring.ini >/dev/null

sercos home X --search 1e5 --speed 30 2>errors &
await_motion 1
kill -HUP $!
wait $!
like "a hang-up ends a search like Ctrl-C" "$? $(<errors)" '^1 .*stopped by a signal'
is "and leaves no command" "$(seen 1 commands enabled)" '0 0'
sercos reset X

sercos home X --search 1e5 --speed 30 &
await_motion 1
kill -KILL $!
wait $! 2>/dev/null
sleep 0.5
is "nor does a search that is killed" "$(seen 1 commands enabled)" '0 0'
sercos reset X

sercos exec X S-0-0148 --start >/dev/null
door clear
expect "another's command is named" 1 '^$' \
	"drive 1 \(X\).*S-0-0148 \(.*homing.*sercos exec X S-0-0148 --cancel" sercos move X --by 10
is "before the enable" "$(seen 1 enables commands)" '0 1'
sercos exec X S-0-0148 --cancel >/dev/null
expect "once it is cancelled, the axis moves" 0 'deg$' '^$' sercos move X --by 10
is "as far as asked" "$(seen 1 travel)" 100000

sercos reset X
sercos move X --for 100 --speed 30 2>errors &
await_motion 1
door cut 1
wait $!
status=$?
cause=$(sercos status --json | jq -r .fault)
is "a cut ends a move with the cause that status gives" "$status $(grep -cF "$cause" errors)" '1 1'
sercos move X --by 1 2>errors
is "and so does the next move" "$? $(grep -cF "$cause" errors)" '1 1'
finish
