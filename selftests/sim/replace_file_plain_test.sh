#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Which files the tool's outputs replace; and backups of several drives that are not whole.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"

trap 'sercos sim down' EXIT
formats=$SERCOS_SRC/selftests/host/formats
seeds=$SERCOS_SRC/selftests/fuzz
few=(--set probe --probe 1)

# spares NAME FILE ARGUMENT...: sercos, with a copy of FILE as its last argument, leaves that alone.
spares()
{
	cp "$2" victim
	run sercos "${@:3}" victim
	like "$1" "$status $(cmp "$2" victim 2>&1) $err" '^1  sercos: victim.*--force$'
}

# drives FILE...: the names in their headers.
drives()
{
	grep -ahoP '^\w+(?= \(address)' "$@" 2>&1 | xargs
}

sercos sim up generic@3 generic@7 >/dev/null
printf '%s\n' '[ring]' 'baud = 16' '[drive X]' 'address = 3' '[drive Y]' 'address = 7' >ring.ini
sercos up ring.ini >/dev/null
sercos backup --all all.par "${few[@]}" >/dev/null

sed '1i ; before the rebuild' all.par >bad
spares "a backup spares one with a comment on top" bad backup X "${few[@]}"
sed '1s/ASCII/ASCI/' all.par >bad
spares "one with a typo in line 1" bad backup X "${few[@]}"
{ cat all.par && head -c 9 /dev/zero; } >bad
spares "one with NUL bytes" bad backup X "${few[@]}"
truncate -s 5M bad
spares "one past the limit" bad backup X "${few[@]}"
spares "a TwinCAT project" "$seeds/twincat.seeds/calc-beside-list.tsproj" backup X "${few[@]}"
spares "another program's file of the same drives" "$seeds/par.seeds/addresses-in-line-5.par" \
	backup --all "${few[@]}"
spares "and the ring file" ring.ini backup --all "${few[@]}"
sercos backup X victim --force "${few[@]}" >/dev/null
is "unless it is forced" "$(drives victim)" X

: >one.par
expect "an empty file is replaced" 0 '' '^$' sercos backup X one.par "${few[@]}"
expect "and so is the drive's own backup" 0 '' '^$' sercos backup X one.par "${few[@]}"
expect "another drive's too, with a remark" 0 '' 'former one.par is kept as .*one.par~' \
	sercos backup Y one.par "${few[@]}"
sercos backup X one.par "${few[@]}" &>/dev/null
is "and none is lost" "$(drives one.par one.par~ one.par.~1~)" 'X Y X'
sed 's/^X (/Z (/' one.par >z.par
sed 's/^7 7 generic/5 5 Other/' one.par >type.par
sercos backup X z.par "${few[@]}" &>/dev/null
sercos backup X type.par "${few[@]}" &>/dev/null
is "nor that of another name or type at the address" "$(drives z.par~ type.par~)" 'Z X'
sed 's/(address 1)/(address 3)/' "$formats/backup-1.par" >old.par
expect "its own of release 0.2 is replaced" 0 '' '^$' sercos backup X old.par "${few[@]}"

awk '/^SERCOS-ASCII/ && NR > 1 { exit } 1' all.par >cut.par
expect "a backup that lacks its second section is not restored" 1 '^$' \
	'cut.par:1: the backup is cut short: section 2 of its 2' sercos restore Y cut.par --save
expect "nor taken by a run-up" 1 '^$' 'cut.par:1: the backup is cut short' \
	sercos up <(cat ring.ini && echo "parameters = $PWD/cut.par")
expect "one drive's whole backup serves another, with a remark" 0 'CP4' \
	'parameters of drive 7 \(Y\) are from drive 3 \(X\)' \
	sercos up <(cat ring.ini && echo "parameters = $PWD/one.par")
sercos restore --all "$seeds/par.seeds/addresses-in-line-5.par" >/dev/null
is "sections find their drives by line 5" "$(door get 3 S-0-0092) $(door get 7 S-0-0092)" \
	'value=500 value=700'

spares "a recording spares a backup" all.par scope X:on --cycles 2 --csv
spares "its picture the ring file" ring.ini scope X:on --cycles 2 --svg
spares "and a trace a start-up list" "$seeds/twincat.seeds/start-up-list.csv" trace --cycles 2 --pcapng
sercos trace --cycles 2 --pcapng victim --force >/dev/null
expect "unless it is forced; then it replaces itself" 0 '2 cycles' '^$' sercos trace --cycles 2 --pcapng victim
zcat "$formats/trace-1.pcapng.gz" >old.pcapng
expect "and one of release 0.2" 0 '2 cycles' '^$' sercos trace --cycles 2 --pcapng old.pcapng
cp ring.ini a.csv
cp "$SERCOS_SRC/Documentation/pictures/scope.svg" a.svg
sercos scope X:on --cycles 2 --csv a.csv --force >/dev/null
expect "so does a recording" 0 '' '^$' sercos scope X:on --cycles 3 --csv a.csv --svg a.svg
expect "CSV and picture cannot share a file by two names" 2 '^$' 'a file each' \
	sercos scope X:on --cycles 2 --csv b --svg ./b

cp a.csv whole.csv
sercos scope X:on --cycles 10000000 --csv a.csv &>/dev/null &
until compgen -G 'a.csv.??????' >/dev/null && [[ -s $(compgen -G 'a.csv.??????') ]]; do
	sleep 0.1
done
kill -TERM $!
wait $!
check "a recording that ends early keeps the former one" cmp a.csv~ whole.csv
sercos down >/dev/null
cp old.pcapng whole.pcapng
sercos trace --pcapng old.pcapng -- true &>/dev/null
check "and so does a trace of nothing" cmp old.pcapng~ whole.pcapng
finish
