#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# sercos latency: its figures under deterministic time, and each setting that it finds wrong.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

throttle=/proc/sys/kernel/sched_rt_runtime_us
runtime=$(<$throttle)
trap 'sercos sim down; echo "$runtime" >$throttle' EXIT
short=(sercos latency --duration 0.05 --json)

# holds NAME CONDITION: of the JSON that the last run printed.
holds()
{
	if [[ $status == "${3-0}" ]] && jq -e "$2" <<<"$out" >/dev/null; then
		ok "$1"
	else
		not_ok "$1" "status: $status" "$out" "$err"
	fi
}

# names NAME ID...: the last run found these, and nothing else that a test can set right.
names()
{
	is "$1" "$(jq -r '[.findings[].id] - ["no-preempt-rt"] | join(" ")' <<<"$out")" "${*:2}"
}

# until_owned: wait for a command in the background to claim the ring.
until_owned()
{
	while kill -0 $! && [[ $(sercos status) != *"process $!"* ]]; do
		sleep 0.05
	done
}

run "${short[@]}" --cycle 500
holds "without a card a timer serves" '.source == "timer" and .ring == null and .samples == 100
	and .late == 0 and 0 < .latency_min_ns and .latency_min_ns <= .latency_mean_ns
	and .latency_mean_ns <= .latency_max_ns and .margin_min_ns == 500000 - .latency_max_ns'
holds "the histogram has each sample, from the least to the worst" '
	([.histogram[].count] | add) == .samples and .histogram[0].from_ns <= .latency_min_ns
	and .histogram[0].count > 0 and .histogram[-1].count > 0'
holds "a kernel without PREEMPT_RT is named, and no other" "
	any(.findings[]; .id == \"no-preempt-rt\") ==
	$([[ $(uname -v) == *PREEMPT_RT* ]] && echo false || echo true)"
names "so is throttling" rt-throttling
echo -1 >$throttle
expect "a person gets bars" 0 'On a timer.*from us.*#.*worst [0-9.]+ us.*0 of 50 wake-ups' '^$' \
	sercos latency --duration 0.05
run as_nobody prlimit --memlock=0 --rtprio=0 "${short[@]}"
names "missing rights are named" no-fifo unlocked-memory
expect "a ring that was asked for must be there" 1 '^$' 'no ring 0' sercos latency -r 0

# A CPU and a clock of our own making, in a mount namespace.
mkdir -p system/cpu/cpu0/{cpufreq,cpuidle/state{0,1,2}} system/clocksource/clocksource0
(
	cd system/cpu/cpu0 || exit
	echo powersave >cpufreq/scaling_governor
	echo 2 >cpuidle/state0/latency
	echo 80 >cpuidle/state1/latency
	echo 1 >cpuidle/state1/disable
	echo 200 >cpuidle/state2/latency
	echo hpet >../../clocksource/clocksource0/current_clocksource
)
# shellcheck disable=SC2016
bound=(unshare --mount sh -c 'mount --bind "$0" "$1" && shift && exec "$@"')
run "${bound[@]}" system /sys/devices/system "${short[@]}"
names "a slow clock, a governor and a deep sleep are named" slow-clock cpu-governor deep-idle
like "that being the state that is enabled" "$out" 'take 200 us to wake from idle state 2'

sercos sim up generic@1-2 >/dev/null
expect "a ring that is down cannot be claimed" 1 '^$' 'not in CP4' sercos latency --claim
sercos up "$SERCOS_SRC/tools/examples/circle.ini" >/dev/null
window=$(sercos status --json | jq .window)
run "${short[@]}"
holds "a ring in CP4 is observed" ".source == \"observer\" and .cycle_ns == 2000000 and
	.samples == 25 and .late == 0 and .latency_min_ns > 0 and
	((.margin_min_ns + .latency_max_ns) / 1000 - $window | fabs) < 20"
names "and nothing is wrong"
run "${short[@]}" --claim
holds "or owned" '.source == "owner" and .samples == 25 and .late == 0'
is "which enables nothing, and leaves no fault" \
	"$(sercos read X P-0-0055) $(sercos status --json | jq 'any(.drives[]; .fault)')" '0 false'

run "${short[@]}" --priority 50
names "a loop must run below the interrupt's thread" \
	"$([[ $(uname -v) != *PREEMPT_RT* ]] || echo irq-priority)"
handlers=(/proc/irq/*/sercon)
list=${handlers[0]%/*}/effective_affinity_list
echo 1-3,5 >elsewhere
run "${bound[@]}" elsewhere "$list" "${short[@]}"
names "and on its CPU" irq-affinity

prlimit --memlock=0 setpriv --bounding-set -ipc_lock \
	sercos latency --claim --priority 0 --duration 86400 --json >owner.json &
until_owned
run "${short[@]}"
names "an owner is examined too" owner-no-fifo owner-unlocked-memory
expect "and keeps its claim" 1 '^$' 'own' sercos latency --claim
kill -STOP $!
sleep 0.1
kill -CONT $!
sleep 0.1
kill -INT $!
wait $!
status=$? out=$(<owner.json)
holds "a stall shows in full, and Ctrl-C gives the figures so far" \
	'.latency_max_ns > 90e6 and .margin_min_ns < -90e6 and .late > 0 and .skipped >= 45'

sercos latency --claim --duration 86400 --json >owner.json 2>errors &
until_owned
sleep 0.1
sercos sim fault cut 1 >/dev/null
wait $!
status=$? out=$(<owner.json)
holds "so does a broken ring, but as a failure" '.samples > 0' 1
like "with its cause" "$(<errors)" "not in CP4: $(sercos status --json | jq -r .fault)"

sercos sim down
sercos sim up generic@1 --ppm -900 >/dev/null
printf '[drive]\naddress = 1\n' | sercos up - >/dev/null
sleep 2
run "${short[@]}"
holds "a slow card's clock is followed, so its drift is not taken for latency" '.late == 0'
finish
