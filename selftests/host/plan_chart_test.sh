#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The drawing of sercos plan, in characters and as SVG; and where the tool uses colour.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

export LC_ALL=C.UTF-8
unset NO_COLOR

# chart: the rows of the drawing in standard input.
chart()
{
	grep '|.*|'
}

# svg XPATH: its value in plan.svg.
svg()
{
	sed 's/ xmlns="[^"]*"//' plan.svg | xmllint --xpath "$1" -
}

# on_terminal COLUMNS COMMAND
on_terminal()
{
	TERM=xterm script -qec "stty cols $1; $2" /dev/null | tr -d '\r'
}

cat >ring.ini <<-END
	[drive X]
	address = 1
	t1min = 500
	[drive Y]
	address = 2
	t1min = 100
END

# The 56 cells are 17.9 us each.
is "each event is drawn at its time, the ATs in the order of their slots" \
	"$(sercos plan ring.ini | tail -n 9)" "$(
		cat <<-'END'
			             0          200        400        600        800        1000 us
			             +----------+----------+----------+----------+----------+
			AT 2 (Y)    |     ###                                                | 100-131
			AT 1 (X)    |                            ##                          | 500-531
			application |                              ==================        | 537-844
			MDT         |                                               ####     | 844-894
			MST         |                                                       #| 986-1000
			t4 feedback |                                            ^           | 800
			t3 commands |                                                       ^| 1000
		END
	)"

expect "the picture comes beside the table" 0 'window' '^$' sercos plan ring.ini --svg plan.svg
check "and is well-formed" xmllint --noout plan.svg
origin=$(svg 'string(//text[.="0"]/@x)')
end=$(svg 'string(//text[.="1000"]/@x)')
bar='//text[.="537-844 µs"]/following-sibling::rect[1]'
is "its window lies where its axis says" \
	"$(svg "concat(round(($bar/@x - $origin) * 1000 div ($end - $origin)), ' ',
		round($bar/@width * 1000 div ($end - $origin)))")" '537 307'
is "standard output takes it alone" "$(sercos plan ring.ini --svg -)" "$(<plan.svg)"
expect "but not with JSON" 2 '^$' 'cannot share' sercos plan ring.ini --svg - --json
expect "it does not replace the ring file" 2 '^$' 'would replace' sercos plan ring.ini --svg ./ring.ini
expect "a file that cannot be written is named" 1 '^$' 'cannot write none/a.svg' \
	sercos plan ring.ini --svg none/a.svg
before=$(<plan.svg)
run sercos plan - --svg plan.svg <<<$'[ring]\ncycle = 62.5\n[drive]\naddress = 1'
is "a ring that does not fit leaves the old picture" "$status $(<plan.svg)" "1 $before"

sercos plan - --svg plan.svg <<<$'[drive <a>&"ü%n]\naddress = 7' >/dev/null
is "a name stays text" "$(svg 'string(//text[starts-with(., "AT")])')" 'AT 7 (<a>&"ü%n)'

for count in 16 17 254; do
	{
		printf '[ring]\nbaud = 16\ncycle = 16000\n'
		printf '[drive]\naddress = %d\n' $(seq $count)
	} >many.ini
	run sercos plan many.ini --svg plan.svg
	is "$count ATs all have a row, within 80 columns" \
		"$(chart <<<"$out" | awk 'length < 80 && /AT/ { n += $1 == "AT" ? 1 : $1 } END { print n }')" $count
	is "and a bar each" "$(svg 'count(//rect[@fill = //text[contains(., "AT")][1]/following-sibling::rect[1]/@fill])')" $count
done

for columns in 50 120; do
	is "the drawing fills a terminal of $columns columns" \
		"$(on_terminal $columns 'NO_COLOR=1 sercos plan ring.ini' | chart | wc -L)" $((columns - 1))
done

for command in 'sercos plan ring.ini' 'sercos plan none.ini'; do
	like "'$command' has colour on a terminal" "$(on_terminal 80 "$command")" $'\e\\[[0-9;]+m'
	for plain in "NO_COLOR=1 $command" "TERM=dumb $command" "$command 2>&1 | cat"; do
		like "'$plain' has none" "$(on_terminal 80 "$plain")" $'^[^\e]+$'
	done
done
finish
