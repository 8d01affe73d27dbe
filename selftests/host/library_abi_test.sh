#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The library exports what its headers declare and no more, and each header stands alone.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

declared=$(grep -ohP '^\w.*?\b\Ksercos_\w+(?=\()' "$SERCOS_SRC"/include/sercos/*.h |
	grep -v '_fn$' | sort)
exported=$(nm -D --defined-only "$SERCOS_BUILD/libsercos.so" | awk '$2 != "A" { print $3 }')
is "the exports are the declared functions" "$(cut -d@ -f1 <<<"$exported" | sort)" "$declared"
is "each has a version" "$(grep -vc @@SERCOS_ <<<"$exported")" 0

flags=(-Wall -Wextra -Wshadow -Werror -pedantic -fsyntax-only
	"-I$SERCOS_SRC/include" "-I$SERCOS_SRC/include/uapi")
for header in "$SERCOS_SRC"/include/sercos/*.h; do
	check "${header##*/} compiles as C11" cc -std=c11 "${flags[@]}" -x c "$header"
	if command -v c++ >/dev/null; then
		check "${header##*/} compiles as C++" c++ "${flags[@]}" -x c++ "$header"
	else
		skip "${header##*/} compiles as C++" "no C++ compiler"
	fi
done
check "the first program has at most 40 lines" \
	test "$(wc -l <"$SERCOS_SRC/tools/examples/minimal.c")" -le 40
finish
