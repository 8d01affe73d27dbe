#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# sercos params, and parameter files in a ring file, without a card.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

samples=$SERCOS_SRC/../shared/samples
cp "$SERCOS_SRC"/selftests/{fuzz/par.seeds/every-kind.par,host/formats/startup-1.xml} .

# facts FILE FILTER
facts()
{
	sercos params "$1" --json | jq -c ".parameters | $2"
}

# plan_with LINE...
plan_with()
{
	printf '%s\n' '[drive X]' 'address = 1' "$@" >ring.ini
	sercos plan ring.ini
}

expect "values are listed with their units" 0 'S-0-0138 +Größte Beschleunigung +-12.500 mm/s²' '^$' \
	sercos params every-kind.par
like "what SERCOS II cannot address is marked" "$out" 'S-0-0601.1.11 .*cannot address it'
is "JSON has values of their own types" "$(facts every-kind.par 'map(.value)')" \
	'[0.834,74,-12.5,"a | b;  ",["S-0-0343","S-0-0000"],254,0.0015,[],null]'
is "standard input serves too" "$(facts - 'map(.section)' <startup-1.xml)" '[1,1,1,2]'
truncate -s 1T huge.par
expect "a file past the limit is refused at once" 1 '^$' 'huge.par: .*limit of 4 MiB' \
	sercos params huge.par
expect "also by way of a ring file" 1 '^$' 'ring.ini:3: huge.par: .*limit of 4 MiB' \
	plan_with 'parameters = huge.par'
rm huge.par

cp every-kind.par '1,5 kW.par'
check "a ring file takes any name" plan_with 'Parameters = 1,5 kW.par ; comment'
expect "a missing file is named" 1 '^$' 'ring.ini:3: none.par: No such file' \
	plan_with 'parameters = none.par'
mkfifo pipe
expect "a pipe is not waited for" 1 '^$' 'pipe is no ordinary file' plan_with 'parameters = pipe'
sed 's/^0.8340/0,8340/' every-kind.par >comma.par
expect "a mistake has both places" 1 '^$' 'ring.ini:3: comma.par:13: S-0-0057 \(in-position window\): .*decimal comma' \
	plan_with 'parameters = comma.par'
expect "a mistyped key has the right one" 1 '^$' "ring.ini:3: .*the nearest is 'parameters'" \
	plan_with 'paramters = comma.par'
expect "several sections need a choice" 1 '^$' "ring.ini:3: drive X: .*give 'parameters-section'" \
	plan_with 'parameters = startup-1.xml'
expect "among those that there are" 1 '^$' 'ring.ini:4: drive X: .*sections 1 to 2, not 3' \
	plan_with 'parameters = startup-1.xml' 'parameters-section = 3'
expect "a section needs a file" 1 '^$' "needs the key 'parameters'" plan_with 'parameters-section = 1'
{
	echo '<SoE>'
	printf '<InitCmd><IDN>57</IDN><Data>0%.0s0</Data></InitCmd>\n' {1..8192}
	echo '</SoE>'
} >many.xml
check "a ring takes 8192 values" plan_with 'parameters = many.xml'
check "and more" plan_with 'parameters = many.xml' 'S-0-0057 = 1'
for drive in {1..254}; do
	printf '[drive A%s]\naddress = %s\nparameters = many.xml\n' "$drive" "$drive"
done >ring.ini
expect "up to a limit" 1 '^$' 'ring.ini:381: drive A127: .*at most 64 MiB' sercos plan ring.ini

if [[ -d $samples ]]; then
	is "a backup by IndraWorks" "$(facts "$samples/indradrive-backup.par" '[length,
		(map(select(.addressable | not)) | length), (map(.unit | select(test("^(°C|mm/s[²³])$"))) | unique)]')" \
		'[647,78,["mm/s²","mm/s³","°C"]]'
	is "a start-up list by TwinCAT" "$(facts "$samples/ax5206-soe-startup.xml" '[length,
		(group_by(.section) | map(length)), map(select(.idn == "S-0-0001").value)]')" \
		'[87,[49,38],[1000]]'
else
	skip "files by IndraWorks and TwinCAT" "they are not part of the project"
fi
finish
