#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A short seeded round of each libFuzzer target.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
shopt -s nullglob

runs=20000

for file in "$SERCOS_SRC"/selftests/fuzz/*_fuzz.c; do
	stem=${file%_fuzz.c}
	name=${stem##*/}
	mkdir "$name"
	expect "$name" 0 '' "Done $runs runs" "$SERCOS_BUILD/selftests/fuzz/${name}_fuzz" \
		-seed="${SERCOS_FUZZ_SEED:-1}" -runs=$runs -reload=0 -dict="$stem.dict" \
		"$name" "$stem".seed[s]
done
finish
