#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The limits and modes of a ring file, as sercos plan reads them. Needs no module.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

plan()
{
	printf '[drive X]\naddress = 1\n%b\n' "$1" >ring.ini
	sercos plan ring.ini "${@:2}"
}

for keys in 'max-step = 20000' 'max-step = 0x100' 'max-step = 2.5mm' 'max-step = 36°' \
	'max-step = 36\xb0' 'max-speed = 3000 RPM' 'max-speed = 0.125 inch/s' \
	'max-speed = 90 °/s' 'mode = torque\nmax-torque = 80%' \
	'min-position = -1 rev\nmax-position = -90 deg' 'max-position = "0 counts"'; do
	expect "$keys is taken" 0 't2' '^$' plan "$keys"
done

while IFS='|' read -r keys cause; do
	expect "$keys is refused" 1 '^$' "ring.ini:3: .*$cause" plan "$keys"
done <<'CASES'
max-speed = 3000|no number with a unit, such as 500 mm/s or 3000 rpm
max-speed =|no number with a unit
max-speed = fast|no number with a unit
max-speed = 5 mm|'mm' is no unit of velocity
max-speed = 3.000 rpm|thousands separator
max-speed = 1,5 mm/s|comma
max-speed = -5 rpm|not above 0
max-torque = 0 Nm|not above 0
max-step = 0|no whole number
max-step = 1.5 counts|no whole number of counts
max-position = 99999999999999999999999 mm|too many digits
min-position = 1 inch\nmax-position = 25 mm|min-position is not below max-position
CASES

is "drive-internal interpolation maps its target and speed" \
	"$(plan 'mode = 0x13' --json 2>&1 | jq -c '[.drives[0] | .command[].idn, .feedback[].idn]')" \
	'["S-0-0258","S-0-0259","S-0-0051"]'
for mode in 0x23 0x4003 0x8001 7; do
	expect "mode $mode gets a warning" 0 't2' \
		'warning: ring.ini:3: drive X: the guard does not understand operation mode' \
		plan "mode1 = $mode"
done
expect "so does a limit without its command" 0 't2' 'warning: ring.ini:3: .*S-0-0092' \
	plan 'max-torque = 50 %'
expect "and a speed limit in torque control" 0 't2' 'warning: ring.ini:3: .*S-0-0091' \
	plan 'max-speed = 5 rpm\nmode = torque'

finish
