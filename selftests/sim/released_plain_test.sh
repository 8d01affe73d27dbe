#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The tool and the examples of each release in selftests/releases/list, with the ring files that
# came with them, on today's kernel: first with their own library, then with today's.

# shellcheck disable=SC2317 # the parts are called by name

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"
# shellcheck source=selftests/lib/tool.sh
. "$SERCOS_SRC/selftests/lib/tool.sh"

trap '"$SERCOS_BUILD/sercos" sim down' EXIT

# json FILTER ARGUMENT...
json()
{
	sercos "${@:2}" --json | jq -c "$1"
}

# For the parts below: the name of the release and library, and where its files are.
who='' programs='' rings=''

run_up()
{
	is "$who: scan finds the drives" "$(json '[.baud, .drives[].address]' scan --baud 16)" '[16,1,2]'
	expect "$who: the ring runs up" 0 '^ring 0 is in CP4: 2 drives' '^$' sercos up "$rings/circle.ini"
	is "$who: status" "$(json '[.phase, (.drives[] | [.address, .name, .enabled, .fault])]' status)" \
		'[4,[1,"X",false,false],[2,"Y",false,false]]'
}

parameters()
{
	sercos write Y P-0-0002 -0.5
	is "$who: a number is written and read" "$(json .value read Y P-0-0002)" -0.5
	sercos write Y P-0-0032 -1, 2, 3
	is "$who: so is a list" "$(json .value read Y P-0-0032)" '[-1,2,3]'
	expect "$who: a drive's refusal arrives" 1 '^$' 'P-0-0001.*0x7007' sercos write Y P-0-0001 1001
	expect "$who: a command runs" 0 '^done$' '^$' sercos exec Y P-0-0040

	rm -f y.par
	check "$who: backup" sercos backup Y y.par
	sercos write Y P-0-0002 7
	check "$who: restore" sercos restore Y y.par
	is "$who: the value is back" "$(json .value read Y P-0-0002)" -0.5
}

motion()
{
	local start scope

	rm -f errors
	sercos scope X:position X:on --trigger X:position --above 45 --pre 50 --cycles 1000 --timeout 600 \
		--json >report 2>errors &
	scope=$!
	until grep -qs waiting errors || ! kill -0 "$scope" 2>/dev/null; do
		sleep 0.02
	done
	start=$(seen 1 machine_position)
	is "$who: move reports its goal" "$(json .position move X --to 90)" 90
	is "$who: and the machine has gone there" $(($(seen 1 machine_position) - start)) 900000
	wait "$scope"
	is "$who: the scope has recorded it" \
		"$(jq -c '[.cycles, .lost, .origin - .first, .channels[0].greatest]' report)" '[1000,0,50,90]'
}

fault()
{
	sercos sim fault error 2 4
	sleep 0.1
	is "$who: a drive's fault shows" "$(json '[.drives[].fault]' status)" '[false,true]'
	is "$who: diag names it" "$(json '.drives[0].errors[0] | [.idn, .bit]' diag Y)" '["S-0-0011",2]'
	is "$who: the flight recorder has it" "$(json .fault.address scope --last-fault)" 2
	sercos sim fault error 2 0
	sercos reset Y
	is "$who: reset clears it" "$(json '[.drives[].fault]' status)" '[false,false]'
}

examples()
{
	local start

	start=$(seen 1 machine_position)
	expect "$who: minimal runs" 0 '^$' '^$' "$programs/examples/minimal" "$rings/circle.ini"
	is "$who: and moves its axis" $(($(seen 1 machine_position) - start)) 100000
	new_ring s700@1 bmaxx@2 v-regler@3
	expect "$who: circle homes three makes and draws" 0 \
		'homed   Z.*1.000 turns.*moved   Z by 90.0000.*missed  0 ' '^$' \
		"$programs/examples/circle" "$rings/mixed.ini"
}

# with_library DIRECTORY PART...
with_library()
{
	local -x LD_LIBRARY_PATH=$1 PATH=$programs:$PATH
	local part program

	is "$who: the tool is the release's" "$(command -v sercos)" "$programs/sercos"
	is "$who: the programs load that library" \
		"$(for program in sercos examples/minimal; do
			LD_TRACE_LOADED_OBJECTS=1 "$programs/$program"
		done | grep -cF "=> $1/libsercos.so")" 2
	check "$who: a simulated card appears" new_ring generic@1-2
	for part in "${@:2}"; do
		$part
	done
}

while read -r -u 4 version commit; do
	[[ $version == [0-9]* ]] || continue
	release=$SERCOS_BUILD/releases/$version
	programs=$release/build rings=$release/tools/examples
	if [[ -e $release/no-history ]]; then
		skip "release $version" "the git history lacks its commit, $commit"
	elif [[ ! -e $release/.built ]]; then
		not_ok "release $version is built" "make releases builds it"
	else
		who="$version with its own library" with_library "$programs" \
			run_up parameters motion fault examples
		who="$version with today's library" with_library "$SERCOS_BUILD" run_up examples
	fi
done 4<"$SERCOS_SRC/selftests/releases/list"
finish
