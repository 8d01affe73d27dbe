#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The kernel's own netlink client, given only our specification.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

client=$SERCOS_KSRC/tools/net/ynl/cli.py
[[ -f $client ]] || skip_all "no kernel source"

ynl()
{
	/usr/bin/python3 -B "$client" --no-schema \
		--spec "$SERCOS_SRC/Documentation/netlink/specs/sercos.yaml" "$@"
}

trap 'sercos sim down' EXIT
sercos sim up generic@1-2 >/dev/null

expect "it runs a ring up" 0 "'phase': 4" '' ynl --do ring-up --json '{"id": 0, "baud": 4,
	"cycle-time": 4000000, "drive": [{"address": 2, "name": "Y", "telegram": 4}]}'
expect "it reads the status" 0 "'cycle-time': 4000000.*'phase': 4.*'running': True" '' \
	ynl --do ring-get --json '{"id": 0}'
expect "it lists the drives" 0 "'address': 2.*'idn': 47.*'name': 'Y'" '' \
	ynl --dump drive-get --json '{"id": 0}'
expect "it reads an IDN" 0 "'data': \[b'\\\\xa0\\\\x0f'\]" '' \
	ynl --do idn-read --json '{"id": 0, "address": 2, "idn": 2}'
expect "it shows a drive's refusal" 1 'drive 2 \(Y\): S-0-0999.*0x1001' '' \
	ynl --do idn-read --json '{"id": 0, "address": 2, "idn": 999}'
finish
