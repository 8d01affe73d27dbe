#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each test that a drive's page names exists, and each item has a test or is declared the user's.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

cases=$(grep -rhoP '^(RIG_)?TEST\w*\((\w+, *)?\K\w+' "$SERCOS_SRC/selftests" --include='*_test.c')

for drive in s700:22 bmaxx:17 v-regler:20; do
	items=$(sed -n '/^   \* - 1$/,$p' "$SERCOS_SRC/Documentation/drives/${drive%:*}.rst" |
		tr -d '\n' | sed 's/   \* - /\n/g' | tail -n +2)
	# shellcheck disable=SC2016
	names=$(grep -oP '``\K[a-z][a-z0-9]*_[a-z0-9_]+\*?(?=``)' <<<"$items")
	missing=''
	while read -r name; do
		grep -qx "${name/\*/.*}" <<<"$cases" || missing+=" $name"
	done <<<"$names"

	is "${drive%:*} has all its items" "$(wc -l <<<"$items")" "${drive#*:}"
	is "each has a test, or is the user's" "$(grep -vF -e Yours -f <(echo "$names") <<<"$items")" ''
	is "the tests exist" "$missing" ''
done
finish
