# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# TAP for shell tests:
#
#	. "$SERCOS_SRC/selftests/lib/tap.sh"
#	expect "an unknown command is wrong usage" 2 '' 'unknown command' sercos frobnicate
#	run sercos status --json
#	is "the ring is in CP4" "$(jq .phase <<<"$out")" 4
#	finish
#
# Each of ok, not_ok, skip, check, is, like and expect is one case. A script either states its
# plan first or calls finish last; one that does neither, or ends early, fails.

tap_cases=0
tap_failures=0
tap_planned=''

# What the last run left.
status=0 out='' err=''

# plan COUNT
plan()
{
	tap_planned=$1
	echo "1..$1"
}

# finish: print the plan if there was none, and exit.
finish()
{
	[[ $tap_planned ]] || echo "1..$tap_cases"
	exit $((tap_failures > 0))
}

# skip_all REASON
skip_all()
{
	echo "1..0 # SKIP $1"
	exit 4
}

# diag TEXT...: comment lines.
diag()
{
	local text

	for text; do
		echo "# ${text//$'\n'/$'\n'# }"
	done
}

# ok NAME
ok()
{
	echo "ok $((++tap_cases)) $1"
}

# not_ok NAME [DETAIL...]
not_ok()
{
	tap_failures=$((tap_failures + 1))
	diag "${@:2}"
	echo "not ok $((++tap_cases)) $1"
	return 1
}

# skip NAME REASON
skip()
{
	ok "$1 # SKIP $2"
}

# run COMMAND...: set $status, $out and $err. This is not a case.
run()
{
	local errors=${TMPDIR:-/tmp}/tap-stderr.$BASHPID

	status=0
	out=$("$@" 2>"$errors") || status=$?
	err=$(<"$errors")
	rm -f "$errors"
}

# check NAME COMMAND...: the command succeeds.
check()
{
	expect "$1" 0 '' '' "${@:2}"
}

# is NAME ACTUAL EXPECTED
is()
{
	if [[ $2 == "$3" ]]; then
		ok "$1"
	else
		not_ok "$1" "got:      $2" "expected: $3"
	fi
}

# like NAME ACTUAL PATTERN: an extended regular expression, anchored only where it says so.
like()
{
	if [[ $2 =~ $3 ]]; then
		ok "$1"
	else
		not_ok "$1" "got:      $2" "expected: /$3/"
	fi
}

# expect NAME STATUS STDOUT-PATTERN STDERR-PATTERN COMMAND...: '' allows anything, '^$' nothing.
expect()
{
	run "${@:5}"
	if [[ $status == "$2" && $out =~ $3 && $err =~ $4 ]]; then
		ok "$1"
	else
		not_ok "$1" "command: ${*:5}" "status: $status, expected $2" \
			"stdout, expected /$3/:" "$out" "stderr, expected /$4/:" "$err"
	fi
}

# as_nobody COMMAND...: without privileges.
as_nobody()
{
	setpriv --reuid=nobody --regid=nogroup --clear-groups "$@"
}

# as_operator COMMAND...: without privileges, but in the group that may use a ring.
as_operator()
{
	setpriv --reuid=nobody --regid=nogroup --groups=sercos "$@"
}
