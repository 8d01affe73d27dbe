#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The manual keeps up with the tool's help, and the man pages with the manual.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

page=$SERCOS_SRC/Documentation/tool.rst

# options [COMMAND]: those of its help.
options()
{
	sercos --help "$@" | sed -nE '/^Options:/,$s/^  (--[a-z-]+) .*/\1/p'
}

# entry COMMAND: what the section "Commands" says of it.
entry()
{
	sed -n '/^Commands$/,/^\.\. _/p' "$page" |
		awk -v RS= -v name="$1" '$0 ~ "^([^\n]*, )?``" name "[ `]"'
}

# lacking TEXT WORD...: those of the words that the text lacks.
lacking()
{
	local word

	for word in "${@:2}"; do
		[[ $1 =~ (^|[^[:alnum:]_-])$word([^[:alnum:]_-]|$) ]] || echo "$word"
	done
}

mapfile -t commands < <(sercos --help | sed -nE 's/^  ([a-z][a-z-]*) .*/\1/p')
mapfile -t common < <(options)
like "the help has commands and options" "${commands[*]} ${common[*]}" 'scan.*monitor.*--json'
is "the common options are described" "$(lacking "$(sed '/^Commands$/q' "$page")" "${common[@]}")" ''
for command in "${commands[@]}"; do
	mapfile -t own < <(options "$command" | head -n -${#common[@]})
	is "$command is described, with all its options" \
		"$(lacking "$(entry "$command")" "$command" "${own[@]}")" ''
done

declare -A text
for name in sercos.1 libsercos.3 sercos-ring.5 sercos.7; do
	/usr/bin/python3 -B "$SERCOS_SRC/Documentation/mkman" 9.9 $name
	expect "$name is set without a warning" 0 'NAME.*DESCRIPTION.*SEE ALSO.*sercos 9\.9' '^$' \
		env LC_ALL=C.UTF-8 MANWIDTH=80 man --warnings -l ./$name
	text[$name]=$out
	is "no markup is left in it" "$(grep -E '``|:(doc|ref):|^ *\.\. [a-z_]' <<<"$out")" ''
	expect "whatis can index it" 0 "\"${name%.*} - " '^$' lexgrog $name
done

is "sercos(1) has every command" "$(lacking "${text[sercos.1]}" "${commands[@]}")" ''
like "and its links lead to man pages" "${text[sercos.1]}" 'file[[:space:]]+\(see[[:space:]]+sercos-ring\(5\)'
is "sercos-ring(5) has the keys" "$(lacking "${text[sercos-ring.5]}" baud max-step on-fault t1min)" ''
mapfile -t functions < <(grep -oP '^\s+\Ksercos_\w+(?=;)' "$SERCOS_SRC/lib/libsercos.map")
like "the library exports functions" "${functions[*]}" sercos_open
is "and libsercos(3) has them all" "$(lacking "${text[libsercos.3]}" "${functions[@]}")" ''
finish
