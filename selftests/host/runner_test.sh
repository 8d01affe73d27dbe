#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Every other result rests on the runner and tap.sh calling a failure a failure.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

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
finish
