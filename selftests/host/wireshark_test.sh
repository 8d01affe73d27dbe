#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# tshark decodes a new trace with our dissector, and one of each format that was released.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

# shark FILE FILTER FIELD...
shark()
{
	local fields=("${@:3}")

	tshark -X "lua_script:$SERCOS_SRC/tools/wireshark/sercos.lua" -r "$1" -Y "$2" -T fields \
		"${fields[@]/#/-e}" 2>>complaints
}

# decodes FILE: the trace of the job below.
decodes()
{
	local name=${1##*/}

	is "$name: every packet is ours and sound" \
		"$(shark "$1" '!sercos2 || _ws.malformed || _ws.lua.error || sercos2.malformed' \
			frame.number)" ''
	is "$name: the MSTs pass all phases" \
		"$(shark "$1" 'sercos2.kind == 0' sercos2.phase | uniq | xargs)" '0 1 2 3 4'
	like "$name: the service channel is followed" \
		"$(shark "$1" 'sercos2.kind == 1 && sercos2.service.step' _ws.col.Source _ws.col.Info)" \
		$'1 \\(X\\)\tCP2 AT: write S-0-0002 = 1000\n.*refused with 0x1001'
	is "$name: the last position command is in counts" \
		"$(shark "$1" 'sercos2.kind == 2 && sercos2.control.run == 1' sercos2.cyclic.idn \
			sercos2.cyclic.value | tail -n1)" $'S-0-0047,S-0-0036\t12345,0'
	is "$name: a lost AT is marked" "$(shark "$1" sercos2.lost sercos2.address)" 2
}

printf '[ring]\nbaud = 16\ncycle = 1000\n[drive X]\naddress = 1\nmode = position
[drive Y]\naddress = 2\nmode = velocity\n' >ring.ini
cat >job <<'END'
sercos sim up generic@1-2
sercos trace --pcapng /tmp/new.pcapng -- sh -ec '
	sercos up ring.ini
	! sercos read X S-0-0999
	sercos sim fault drop at 1 2
	sercos move X --to 12345counts --accel 100000' && cp /tmp/new.pcapng .
END
expect "a run-up is traced" 0 '[0-9]+ cycles written, 0 lost' '' \
	env O="$SERCOS_BUILD" "$SERCOS_SRC/tools/vm/run" -- sh job

decodes new.pcapng
decodes "$SERCOS_SRC/selftests/host/formats/trace-1.pcapng.gz"
is "Wireshark has no complaint about the dissector" "$(grep -ci lua complaints)" 0
finish
