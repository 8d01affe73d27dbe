#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each command of Documentation/walkthrough.rst succeeds, and prints what the page shows.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"
# shellcheck source=selftests/lib/tool.sh
. "$SERCOS_SRC/selftests/lib/tool.sh"

trap 'sercos sim down' EXIT
chown nobody .

# The lines of the page's console blocks, without their indentation.
transcript()
{
	awk '/^[^ ]/ { inside = $0 == ".. code-block:: console"; next } inside { print substr($0, 4) }' \
		"$SERCOS_SRC/Documentation/walkthrough.rst"
}

# as_pattern TEXT: it, as a regular expression in which a line "..." stands for any lines.
as_pattern()
{
	sed -Ez 's/[][\\.*+?(){}|^$]/\\&/g; s/\n*$//; s/\n?(\\\.){3}\n?/.*/g' <<<"$1"
}

# perform COMMAND OUTPUT. It may fail only if the page asks for its status. The lines that begin
# with the tool's name are those of standard error.
perform()
{
	local user=(as_operator)

	[[ $1 == 'sudo '* ]] && user=()
	expect "$1" 0 "^$(as_pattern "$(grep -v '^sercos: ' <<<"$2")")\$" \
		"^$(as_pattern "$(grep '^sercos: ' <<<"$2")")\$" "${user[@]}" bash -c "${1#sudo }" </dev/null
}

command='' output=''
while IFS= read -r line; do
	if [[ $line == '$ '* ]]; then
		[[ -z $command ]] || perform "$command" "$output"
		command=${line#'$ '} output=''
	else
		output+=$line$'\n'
	fi
done < <(transcript)
perform "$command" "$output"

like "the axis has moved under power, and is homed" \
	"$(seen 1 travel referenced)" '^[1-9][0-9]{5,} 1$'
finish
