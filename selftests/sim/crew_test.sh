#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Commands on the whole ring ask all drives at once, in one thread.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"

trap 'sercos sim down' EXIT

DRIVES=8

# alone ARGUMENT...: the tool, forbidden to start a thread. Sets $cycles.
alone()
{
	local before

	[[ $(door ring) =~ (^|[[:space:]])cycle=([0-9]+) ]] && before=${BASH_REMATCH[2]}
	run as_operator prlimit --nproc=1 sercos "$@"
	[[ $(door ring) =~ (^|[[:space:]])cycle=([0-9]+) ]] && cycles=$((BASH_REMATCH[2] - before))
}

# at_once NAME LIMIT PATTERN ARGUMENT...: each drive has a line with PATTERN within LIMIT cycles.
at_once()
{
	alone "${@:4}"
	diag "$cycles cycles, of $2 allowed"
	is "$1" "$status $err $(grep -cE "$3" <<<"$out") $((cycles < $2))" "0  $DRIVES 1"
}

sercos sim up "generic@1-$DRIVES" >/dev/null
{
	printf '[ring]\nbaud = 16\ncycle = 8000\n'
	for ((address = 1; address <= DRIVES; address++)); do
		printf '[drive A%d]\naddress = %d\n' $address $address
	done
} | sercos up - >/dev/null
files=$(mktemp -d /run/crew.XXXXXX)
chmod 777 "$files"

# The first run fetches the programs from the host, and the guest's clock runs on meanwhile.
alone diag 1
alone diag 1
limit=$((2 * cycles))
at_once "diag takes no longer for all than for two" $limit '^drive ' diag
is "and keeps their order" "$(grep -oP '^drive \K[0-9]+' <<<"$out" | xargs)" "$(seq -s ' ' $DRIVES)"
at_once "nor does fibre" $limit ' A[0-9] ' fibre

alone backup 1 "$files/one.par" --set list
limit=$((2 * cycles))
at_once "backup --all" $limit 'parameters from' backup --all "$files/all.par" --set list
for ((address = 1; address <= DRIVES; address++)); do
	door put $address S-0-0104 $((100 + address))
done
alone diff --all "$files/all.par"
is "diff --all" "$status $(grep -cE '^S-0-0104 .* drive 1.0[1-8],' <<<"$out") $((cycles < limit))" \
	"1 $DRIVES 1"
at_once "restore --all" $((2 * limit)) '^S-0-0104 +written' restore --all "$files/all.par"

door freeze 2 1
alone diag
like "a silent drive does not hide the others" "$status $(grep -c '^drive ' <<<"$out") $err" \
	"^1 $((DRIVES - 1)) sercos: drive 2 .*no handshake[^"$'\n'"]*$"
finish
