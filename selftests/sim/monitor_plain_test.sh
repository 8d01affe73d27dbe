#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# sercos monitor in a pipe, and in a terminal that tmux provides.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"
# shellcheck source=selftests/lib/tool.sh
. "$SERCOS_SRC/selftests/lib/tool.sh"

command -v tmux >/dev/null || skip_all "no tmux"
export LC_ALL=C.UTF-8
unset NO_COLOR
trap 'terminal kill-server; sercos sim down' EXIT

terminal()
{
	tmux -S "$PWD/tmux" -f /dev/null "$@"
}

# start COMMAND: run it in the terminal, and show how it ends.
start()
{
	terminal respawn-pane -k "$1; echo ended with \$?; exec sleep 9999"
}

# shows NAME PATTERN [OPTION-OF-CAPTURE]: the screen comes to match; '~' is any part of one line.
shows()
{
	local pattern=${2//\~/[^$'\n']*}

	for _ in {1..40}; do
		screen=$(terminal capture-pane -p "${@:3}")
		[[ $screen =~ $pattern ]] && break
		sleep 0.25
	done
	like "$1" "$screen" "$pattern"
}

snapshot()
{
	sercos monitor --json "${@:2}" | jq -c "$1"
}

expect "a ring that is not there is named" 1 '^$' 'no ring 0' sercos monitor
new_ring generic@1,position=123456 bmaxx@2,boot=0 generic@3
expect "one that is down is shown" 0 '^ring 0 is down$' '^$' sercos monitor
cat >ring.ini <<-END
	[drive X]
	address = 1
	feedback = S-0-0051, S-0-0189
	[drive Tür]
	address = 2
	mode = velocity
	[drive Z]
	address = 3
END
sercos up ring.ini >/dev/null

expect "a pipe gets one snapshot" 0 'CP4: 3 drives.* 1 X +disabled +12\.3456 deg +0\.0000 +0  ok' '^$' \
	env TERM=xterm sercos monitor
is "without a control character" "$(grep -c '[[:cntrl:]]' <<<"$out")" 0
is "JSON has the same" "$(snapshot '.drives[0] | [.position, .unit, .following_error, .errors]')" \
	'[12.3456,"deg",0,[]]'
steps=$(seen 1 steps)
is "--passive gives counts" "$(snapshot '.drives[0] | [.position, .unit, .errors]' --passive)" \
	'[123456,"counts",null]'
is "and leaves the service channel alone" "$(seen 1 steps)" "$steps"
expect "someone without rights sees the states, and why no more" 0 \
	"need the group 'sercos'.* 1 X +disabled +- " '^$' as_nobody sercos monitor

terminal new-session -d -x 80 -y 24 'sleep 9999'
door clear
start 'sercos monitor'
shows "the screen has the ring, its drives and the keys" \
	'^ring 0 is in CP4.*no owner.* 2 Tür  disabled~deg~ok.*drive 1 \(X\), generic.*q quit'

# In a velocity mode, the tool must be on time in every cycle.
sercos move Tür --by 720 >moved 2>&1 &
shows "it names the application and its margin, and follows the axis" \
	"owner: process $!.worst margin [0-9.]+ us.* 2 Tür +enabled +[1-6][0-9]{2}\.[0-9]{4} deg"
wait $!
like "which arrives" "$? $(<moved)" '^0 (719\.9|720\.0)'
is "and has missed no cycle" "$(sercos status --json | jq .missed)" 0
is "the monitor has written nothing" "$(seen 3 writes enables)" '0 0'

# At 360 deg/s and a gain of 100/s, an axis trails by 3.6 deg.
sercos move X --by 720 >/dev/null &
shows "the drive's following error is shown" ' 1 X +enabled~deg +3\.[0-9]{4}  ok'
wait $!
sercos move Z --by 36000 >/dev/null 2>&1 &
shows "without S-0-0189, it is worked out" ' 3 Z +enabled~deg +[^ 0-9-][34]\.[0-9]{4}  ok'
sercos sim fault error 1 0x0004
wait $!
shows "a fault is counted and put in words" '^2 FAULTS.* 1 X +FAULT~motor too hot.* 3 Z +FAULT~another drive'
shows "in red" $'\e\\[31m2 FAULTS' -e
terminal send-keys Down
shows "an arrow chooses the next drive" 'drive 2 \(Tür\), Baumueller'
terminal send-keys f
shows "f goes to the cause, not to a drive that stopped with it" 'drive 1 \(X\).*error: motor too hot'

terminal resize-window -x 30 -y 3
shows "a small terminal keeps the faults and the chosen drive" $'^2 FAULTS~>\naddr~\n +1 X +FAULT +motor to>$'
terminal resize-window -x 1 -y 1
sleep 0.5
terminal resize-window -x 132 -y 24
shows "a wide one, after the smallest, has it all" 'lost ATs  diagnosis.*another drive was stopped by a fault.*q quit'
terminal resize-window -x 80 -y 24

sercos sim fault error 1 0
sercos reset X && sercos reset Z
sercos sim fault warn 3 0x0002
shows "a reset and a warning are seen" '^ring 0.* 1 X +disabled~ok.* 3 Z +disabled~amplifier getting hot'
sercos sim fault drop at 1 3
shows "so is a lost telegram" 'lost ATs  diagnosis.* 3 Z~ 1  amplifier'
sercos sim fault nonsense 1 text
shows "a drive's control characters are shown as text" '^ring 0.*message: \\x1b\[2J\\x1b\]0;x'
sercos sim fault nonsense 1 off

sercos sim fault busy 1 1
shows "a drive that does not answer is named, and not called ok" ' 1 X +disabled~drive 1.*busy'
terminal send-keys q
shows "and does not hold up the end" '^ended with 0$'
sercos sim fault busy 1 0

start 'NO_COLOR=1 LC_ALL=C sercos monitor'
shows "a terminal without UTF-8 gets ASCII" ' 2 T\?r .*amplifier' -e
is "and NO_COLOR no colour" "$(grep -c $'\e\\[3[1-7]m' <<<"$screen")" 0
sercos sim fault cut 1
shows "a break is explained, and no old position stands" 'CP0.*no light.* 1 X +absent +- '
sercos sim down >/dev/null
shows "a card may go away" '^ring 0 is gone'

sercos sim up generic@1-40 >/dev/null
{
	printf '[ring]\nbaud = 16\ncycle = 4000\n'
	printf '[drive]\naddress = %d\n' {1..40}
} >many.ini
sercos up many.ini >/dev/null
shows "and another come, with more drives than rows" 'CP4: 40 drives.*  1 - +disabled~deg~ok.*\[1-[0-9]+ of 40\]'
terminal send-keys End
shows "the table scrolls" ' 40 - +disabled~deg~ok.*drive 40, generic.*-40 of 40\]'
sercos sim fault error 12 0x0080
shows "a fault out of sight is counted" '^1 FAULT'
terminal send-keys f
shows "and found" ' 12 - +FAULT~overcurrent'
is "a snapshot asks every drive" "$(snapshot '[.drives[] | select(.unit == "deg")] | length')" 40

start 'sercos monitor --once --passive'
shows "--once prints a snapshot on a terminal too" $'\e\\[31m1 FAULT.* 40 - .*ended with 0' -e -S -
start "TERM=nonesuch sercos monitor"
shows "an unknown terminal is named" "'nonesuch' is unknown.*ended with 1"
start "trap : INT; sercos monitor"
shows "the screen is up again" 'q quit'
terminal send-keys C-c
shows "Ctrl-C gives the terminal back" '^ended with 0$'

start "echo \$\$ >pid; exec sercos monitor"
shows "and once more" 'q quit'
start true
for _ in {1..40}; do
	[[ -e /proc/$(<pid)/exe ]] && sleep 0.25
done
check "the monitor ends with its terminal" test ! -e "/proc/$(<pid)/exe"
finish
