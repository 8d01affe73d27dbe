#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Which files the picture of sercos plan replaces.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

printf '[drive X]\naddress = 1\n' >ring.ini
cp "$SERCOS_SRC/selftests/host/formats/backup-1.par" x.par
printf '<?xml version="1.0" encoding="UTF-8"?>\n<svg xmlns="http://www.w3.org/2000/svg"/>\n' >drawing.svg
chmod u+w x.par

for file in x.par drawing.svg; do
	cp $file before
	expect "$file is not replaced" 1 '^$' "$file exists, and is no picture.*--force" \
		sercos plan ring.ini --svg $file
	check "and stays whole" cmp $file before
done
check "unless that is forced" sercos plan ring.ini --svg x.par --force
expect "a picture replaces the last one" 0 '' '^$' sercos plan ring.ini --svg x.par
expect "not even --force replaces the ring file" 2 '^$' 'would replace' \
	sercos plan ring.ini --svg ring.ini --force
is "and nothing else is left" "$(echo x.par*)" x.par
finish
