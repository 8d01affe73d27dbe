#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Every other result rests on the runner and tap.sh calling a failure a failure.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

unset SERCOS_TEST_SHORT

# verdict NAME 'PASSED FAILED SKIPPED' SCRIPT [RUNNER-OPTION...]
verdict()
{
	local passed failed skipped

	read -r passed failed skipped <<<"$2"
	printf '. %q\n%s\n' "$SERCOS_SRC/selftests/lib/tap.sh" "$3" >case.sh
	run "$SERCOS_SRC/selftests/run" "${@:4}" ./case.sh
	is "$1" "$status: ${out##*$'\n'}" \
		"$((failed > 0)): $passed passed, $failed failed, $skipped skipped"
}

verdict "cases are counted" '2 1 1' 'ok a; not_ok b; skip c why; ok d; finish'
verdict "a plan may come first" '1 0 0' 'plan 1; ok a'
verdict "a whole program may skip" '0 0 1' 'skip_all why'
verdict "a short plan fails" '1 1 0' 'plan 2; ok a'
verdict "a missing plan fails" '1 1 0' 'ok a'
verdict "silence fails" '0 1 0' 'true'
verdict "a program without cases fails" '0 1 0' 'finish'
verdict "a bad exit status fails" '1 1 0' 'plan 1; ok a; exit 3'
verdict "a failed case fails whatever the exit status" '0 1 0' 'plan 1; not_ok a; exit 0'
verdict "death by signal fails" '1 1 0' 'plan 1; ok a; kill -KILL $$'
verdict "a hang fails" '0 1 0' 'sleep 1000' -t 0.2
verdict "a process left behind holds up nothing" '1 0 0' 'sleep 10000 & ok a; finish'
verdict "comments are not cases" '1 0 0' 'diag $'"'x\nnot ok 1'"'; ok a; finish'
verdict "is and like can fail" '2 2 0' 'is a 1 1; is b 1 "*"; like c xy ^x; like d xy ^y; finish'
verdict "expect checks status and both outputs" '1 4 0' '
	both() { echo out; echo err >&2; return 3; }
	expect right 3 ^out$ ^err$ both
	expect status 0 out err both
	expect stdout 3 err err both
	expect stderr 3 out out both
	check fails false
	finish'
verdict "a run is full unless it is short" '1 0 0' 'check a test ! -v SERCOS_TEST_SHORT; finish'
verdict "a short run tells the tests" '1 0 0' 'check a test -v SERCOS_TEST_SHORT; finish' -s

list()
{
	"$SERCOS_SRC/selftests/run" -l "$@" ring sim
}

is "the parts of a run hold each program once" \
	"$({ list -p 1/3 && list -p 2/3 && list -p 3/3; } | sort)" "$(list | sort)"
is "all patterns apply" "$(list -o ^ring -o '/(phase|motion|service)_' -x motion -x service)" \
	ring/phase_test

# The second program works for a second of CPU time, in a child that has ended by the next mark.
run "$SERCOS_SRC/selftests/stopwatch" laps bash -c '
	echo "# ---- idle"; sleep 1; echo "# ---- busy"
	(ulimit -t 1; while :; do :; done) 2>/dev/null; echo "# ---- last"; exit 3'
is "the stopwatch passes on output and status" "$status ${out//$'\n'/ }" \
	'3 # ---- idle # ---- busy # ---- last'
is "it has a line for each program" "$(cut -d' ' -f3 <laps | xargs)" 'boot idle busy last'
is "and counts the CPU time of descendants" "$(awk '{ sum += $1 } END { print (sum > 0.7) }' laps)" 1
finish
