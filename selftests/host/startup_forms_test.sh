#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# sercos params on each kind of file that TwinCAT saves, and on files of several drives.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

seeds=$SERCOS_SRC/selftests/fuzz/twincat.seeds
real=$SERCOS_SRC/../shared/ethercat/data/config
two=$SERCOS_SRC/selftests/fuzz/par.seeds/addresses-in-line-5.par

# facts FILE FILTER
facts()
{
	sercos params "$1" --json 2>&1 | jq -cR "fromjson? // halt_error | $2" 2>&1
}

values='[.parameters[] | "\(.idn)=\(.value)"] | join(" ")'
for file in calc-beside-list.{tsproj,tcdmdrv} calc-without-data.tcdmdrv box.xti start-up-list.csv; do
	is "$file holds the list alone" "$(facts "$seeds/$file" "$values")" '"S-0-0104=250 S-0-0092=500"'
done
is "a section has the name of its box" "$(facts "$seeds/calc-beside-list.tsproj" '[.sections[].name]')" \
	'["Table"]'
is "JSON has channels and transitions" \
	"$(facts "$seeds/two-channels.csv" '[.format, [.sections[].channel], [.parameters[].transitions]]')" \
	'["twincat",[0,1],[["PS"],["PS"],["IP","SO"],["IP"]]]'

if [[ -d $real ]]; then
	is "a project by TwinCAT" "$(facts "$real"/Xae*.tsproj "[.sections[].name, ($values)]")" \
		'["Drive 7 (IndraDrive MPB20)","S-0-0001=2000 S-0-0032=11"]'
	is "a box by TwinCAT" "$(facts "$real"/Press*.xti "[.sections[].name[:17], ($values)]")" \
		'["Press (IndraDrive","S-0-0001=16000 S-0-0032=11"]'
else
	skip "projects by TwinCAT" "they are not part of the project"
fi

addresses='[.sections[].address]'
is "line 5 tells the drives of a file apart" "$(facts "$two" "$addresses")" '[3,7]'
is "unless it repeats" "$(sed 's/^7\b/3/' "$two" | facts - "$addresses")" '[null,null]'
is "or is no address" "$(sed 's/^7\b/255/' "$two" | facts - "$addresses")" '[null,null]'
is "in a file of one drive it proves nothing" "$(head -n13 "$two" | facts - "$addresses")" '[null]'

# with_address N: the first section, with S-0-1040.
with_address()
{
	head -n13 "$two"
	printf '%s\n' '|' S-0-1040.0.0 00000000000100010000000000000001 -- -- -- "$1"
}
is "but for S-0-1040" "$(with_address 3 | facts - "$addresses")" '[3]'
is "which may also speak against it" "$({ with_address 4 && tail -n13 "$two"; } | facts - "$addresses")" \
	'[null,null]'

printf '[drive Y]\naddress = %s\nparameters = %s\n' 7 "$two" >ring.ini
expect "a ring file finds the section" 0 '' '^$' sercos plan ring.ini
echo 'parameters-section = 1' >>ring.ini
expect "and remarks on another drive's" 0 '' 'parameters of drive 7 \(Y\) are from drive 3 \(Feed\)' \
	sercos plan ring.ini
finish
