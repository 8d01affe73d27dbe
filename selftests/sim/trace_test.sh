#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The tracepoints.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

tracing=/sys/kernel/tracing
[[ -d $tracing/events ]] || mount -t tracefs none $tracing || skip_all "no tracefs"
trap 'echo 0 >$tracing/events/sercos/enable; sercos sim down' EXIT

sercos sim up generic@5 >/dev/null
printf '[ring]\ncycle = 4000\n[drive X]\naddress = 5\n' >ring.ini
echo >$tracing/trace
echo 1 >$tracing/events/sercos/enable
sercos up ring.ini >/dev/null
sercos move X --by 1 >/dev/null
sercos sim fault error 5 0x0004
sleep 0.1
sercos sim fault cut 0
sleep 0.1
echo 0 >$tracing/events/sercos/enable
grep -o 'sercos_[a-z_]*: .*' $tracing/trace >events

is "each phase is marked" "$(sed -n 's/^sercos_phase: .*phase=//p' events | xargs)" '1 2 3 4'
check "each interrupt" grep -q '^sercos_interrupt: ring=0 cycle=100 latency_ns=[0-9]' events
check "the step that opens S-0-0127" grep -q '^sercos_service_step: .*drive=5 .*word=0x007f' events
check "a commit, which move takes from the queue" \
	grep -q '^sercos_commit: .* margin_ns=[0-9]* queued=1' events
is "the faults of the drive and of the ring" \
	"$(sed -n 's/^sercos_fault: .* drive=//p' events | xargs)" '5 cause=4 0 cause=1'
finish
