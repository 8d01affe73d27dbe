#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# sercos backup, restore and diff, and parameter files in a ring file: what they must not do, and
# what they say when they are cut short.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"

trap 'sercos sim down; umount -q full' EXIT
formats=$SERCOS_SRC/selftests/host/formats
word=00000000000100010000000000000001

# par FILE [IDN ATTRIBUTE UNIT VALUE]...
par()
{
	printf 'SERCOS-ASCII\n' >"$1"
	printf '|\n%s\n%s\n%s\n--\n--\n%s\n' "${@:2}" >>"$1"
}

# ring [LINE]...: two drives, with those lines for X.
ring()
{
	printf '%s\n' '[ring]' 'baud = 16' 'cycle = 1000' '[drive Y]' 'address = 2' '[drive X]' \
		'address = 1' "$@" >ring.ini
	sercos up ring.ini
}

# await KEY VALUE [DRIVE]: until the drive, by default 1, has counted so far.
await()
{
	for _ in {1..2000}; do
		(($(seen "${3:-1}" "$1") >= $2)) && return
		sleep 0.02
	done
	not_ok "$1 reaches $2"
}

# results RESULT: the IDNs of a restore's JSON that have it.
results()
{
	jq -r --arg result "$1" '[.drives[0].parameters[] | select(.result == $result).idn] | join(" ")'
}

sercos sim up generic@1-2 >/dev/null
expect "a ring that is down has nothing to back up" 1 '^$' 'no drives: scan it' \
	sercos backup --all x.par
ring >/dev/null
expect "DRIVE and --all exclude each other" 2 '^$' 'either DRIVE FILE or --all' \
	sercos restore --all X x.par

# Every kind of value.
kinds='P-0-0001 77
P-0-0002 -1.250
P-0-0003 -9007199254740993
P-0-0004 0.1
P-0-0005 -2.5e-300
P-0-0007 5
P-0-0030 1, 2, 255
P-0-0031 -30000, 7
P-0-0034 | 90° |
S-0-0104 2.50'
values()
{
	local idn

	while read -r idn _; do
		door get 1 "$idn"
	done <<<"$kinds"
}
while read -r idn value; do
	sercos write X "$idn" -- "$value" || not_ok "the drive takes $idn"
done <<<"$kinds"
tuned=$(values)
door clear
expect "a backup" 0 '^drive 1 \(X\): [0-9]+ parameters from S-0-0192' '^$' sercos backup X x.par
is "writes nothing to the drive" "$(seen 1 writes)" 0
is "its lines end as Rexroth's do" "$(head -n1 x.par | od -An -c | xargs)" 'S E R C O S - A S C I I r n'

fresh()
{
	door swap 1 && sleep 0.1 && ring "$@" >/dev/null && door clear
}

fresh
expect "diff names both values" 1 'S-0-0104  Position loop.*: drive 6.00, file 2.50' '^$' \
	sercos diff X x.par
expect "a dry run tells what it would write" 0 'S-0-0104  to write.*10 to write.*nothing was written' \
	'^$' sercos restore X x.par --dry-run --save
sed 's/^[^|]*\( | [^|]* | [^|]* | \)/x\1/; /^S-0-0140/,$s/^[0-9]* [0-9]* .*/5 5 Other\r/' x.par >other.par
expect "a file from another type is refused" 1 '^$' "the file is from a 'Other'.*Nothing was written" \
	sercos restore X other.par
head -c -200 x.par >cut.par
expect "so is one that was cut short" 1 '^$' 'cut.par:[0-9]+: ' sercos restore X cut.par
sed 's/^2.50/2,50/' x.par >comma.par
expect "and one with a mistake anywhere" 1 '^$' "comma.par:[0-9]+: S-0-0104 \(gain.*\): '2,50' may have a decimal comma" \
	sercos restore X comma.par
is "none of them wrote" "$(seen 1 writes)" 0

sercos move X --for 1000 --speed 60rpm 2>/dev/null &
await enabled 1
door clear
expect "an enabled drive is not touched" 1 '^$' 'drive 1 \(X\) is enabled' sercos restore X x.par
par cp2.par P-0-0001 $word -- 20 P-0-0006 00000000000100100000000000000001 -- 9
expect "nor is the ring taken from its owner" 1 '^$' 'P-0-0006: this needs the ring in CP2.*Nothing was written' \
	sercos restore Y cp2.par
is "so neither was written" "$(seen 1 writes) $(seen 2 writes)" '0 0'
par one.par P-0-0001 $word -- 20
expect "a disabled drive is restored beside an application" 0 '1 written' '' sercos restore Y one.par
check "and a moving one compared" sercos diff Y one.par
is "which went on" "$(seen 1 enabled stops)" '1 0'
kill -INT $!
wait $!

# The restore is held while the ring passes to an application that enables its drive.
fresh
sercos move Y --for 1000 --speed 60rpm 2>/dev/null &
owner=$!
await enabled 1 2
door set 1 busy 20
sercos restore X x.par --json >cut.json 2>cut.err &
restore=$!
await writes 2
kill -STOP $restore
kill -INT $owner
wait $owner
door set 1 busy 0
sercos move X --for 1000 --speed 60rpm 2>/dev/null &
await enabled 1
door clear
kill -CONT $restore
wait $restore
like "a drive that is enabled meanwhile ends the restore" "$? $(<cut.err)" \
	'^1 .*drive 1 \(X\).*enabled meanwhile'
like "which leaves the rest unwritten" "$(seen 1 writes enabled) $(results pending <cut.json)" \
	'^0 1 .*P-0-0034'
kill -INT $!
wait $!

fresh
door set 1 busy 4
sercos restore X x.par --json >cut.json 2>cut.err &
await writes 3
door cut 1
wait $!
like "a fibre break fails the restore" "$? $(<cut.err)" '^1 .*ring is broken.*run it again'
written=$(results written <cut.json) unsure=$(results unconfirmed <cut.json)
pending=$(results pending <cut.json)
taken=$(door writes 1 | grep -oP 'idn=\K\S+' | xargs)
diag "written: $written" "unconfirmed: $unsure" "pending: $pending" "the drive took: $taken"
like "it names what the drive took" "$taken" "^$written( $unsure)?\$"
is "and what is still to write" "$(xargs -n1 <<<"$written $unsure $pending" | sort | xargs) ${pending:+some}" \
	"$(cut -d' ' -f1 <<<"$kinds" | xargs) some"
door set 1 busy 0
door mend
run sercos restore X x.par --json
like "running it again writes the rest" "$status $(results written <<<"$out")" "^0 ($unsure )?$pending\$"
is "and every kind of value is back" "$(values)" "$tuned"

fresh
par odd.par S-0-0148 $word -- 3 P-0-0040 $word -- 3 S-0-0047 $word -- 9 S-0-0051 $word -- 9 \
	S-0-0601.1.11 $word -- 1 P-0-0001 $word -- 5 P-0-0999 $word -- 1 S-0-0057 $word mm 1 \
	S-0-0104 $word -- 3 P-0-0042 $word -- 0
run sercos restore X odd.par --save --json
is "each IDN has its result and reason" \
	"$status $(jq -r '.drives[0].parameters[] | "\(.idn) \(.result) \(.reason // "-")"' <<<"$out")" \
	'1 S-0-0148 skipped it is a procedure command
P-0-0040 skipped it is a procedure command
S-0-0047 skipped it is a set-point
S-0-0051 skipped it is read-only
S-0-0601.1.11 skipped SERCOS II cannot address it
P-0-0001 refused the value is below the minimum (error 0x7006); the minimum is 10
P-0-0999 refused the drive has no such IDN
S-0-0057 refused the file has it in mm, but the drive in deg
S-0-0104 written -
P-0-0042 equal -'
is "no command was started, not even to save" "$(door writes 1 | grep -oP 'idn=\K\S+') $(seen 1 commands)" \
	'S-0-0104 0'

par gear.par S-0-0121 "${word/00010001/00010010}" -- 2000000 S-0-0122 "${word/00010001/00010010}" -- 50000
expect "a gear that fails in its last step" 1 'S-0-0121  refused.*S-0-0122  written +1 -> 50000' '' \
	sercos restore X gear.par
is "leaves the refused half as it was" "$(door get 1 S-0-0121)" value=1

fresh
expect "a start-up list of two channels needs a choice" 1 '^$' 'give --section' \
	sercos restore X "$formats/startup-1.xml"
expect "and is restored" 0 'P-0-0031  written.*-> 1, -2.*S-0-0104  written.*-> 4.00' 'which type of drive' \
	sercos restore X "$formats/startup-1.xml" --section 1
expect "a backup of release 0.2 is restored" 0 'S-0-0104  written.*-> 2.50.* 0 refused' '' \
	sercos restore X "$formats/backup-1.par"
par limit.par S-0-0092 "${word/00000000/00000001}" -- 50.0
fresh 'command = S-0-0047, S-0-0092'
expect "a limit in the MDT is restored below CP4" 0 'S-0-0092  written.*in CP4' '' sercos restore X limit.par
is "and the cycle keeps it" "$(door get 1 S-0-0092)" value=500

fresh 'S-0-0104 = 9' 'parameters = x.par'
is "a ring file's own value prevails over its file" "$(values)" "${tuned/%250/900}"
door clear
ring 'parameters = x.par' >/dev/null
is "a run-up writes only what differs" "$(door writes 1 | grep -cE 'idn=(P-|S-0-0104)')" 1
fresh "parameters = $formats/startup-1.xml" 'parameters-section = 1'
is "a ring file takes a start-up list" "$(door get 1 P-0-0031 | xargs) $(door get 1 S-0-0104)" \
	'length=4 item=1 item=-2 value=400'
par long.par P-0-0035 00000000001101000000000000000001 -- \
	"$(printf '1100\n1100\n' && yes 0x07 | head -n1100)"
ring 'parameters = long.par' >/dev/null
like "and a list of over 1024 items" "$(door get 1 P-0-0035 | xargs)" '^length=1100 item=7 '
sed 's/>040008/>060008/' "$formats/startup-1.xml" >false.xml
expect "but none with a false length" 1 '^$' 'P-0-0031 \(Test list.*\): the value does not begin with the length' \
	ring 'parameters = false.xml' 'parameters-section = 1'
door clear
expect "and no file of another type" 1 '^$' "drive 1 \(X\): S-0-0140 \(type of.*\): .*its parameters are for a 'Other'" \
	ring 'parameters = other.par'
is "of which it writes nothing" "$(seen 1 writes)" 0
expect "a refusal names the key and the IDN" 1 '^$' 'ring.ini:8: drive 1 \(X\): P-0-0001 \(Test value.*\): .*0x7006.*the minimum is 10$' \
	ring 'parameters = odd.par'
is "and no command was started" "$(door writes 1 | grep -cE 'S-0-0148|P-0-0040')" 0

ring >/dev/null
mkdir full
mount -t tmpfs -o size=8k none full
cp one.par full/x.par
expect "a full disk fails a backup" 1 '^$' 'cannot write full/x.par: No space' sercos backup X full/x.par
is "and leaves the old file, and no other" "$(ls full) $(<full/x.par)" "x.par $(<one.par)"
mkdir safe
cp one.par safe/x.par
sercos backup X safe/x.par 2>cut.err &
door clear
await steps 100
door cut 0
wait $!
like "so does a fibre break" "$? $(<cut.err)" '^1 .*no backup was written'
door mend
sercos phase 4 >/dev/null
sercos backup X safe/x.par &
door clear
await steps 100
kill -KILL $!
wait $! 2>/dev/null
is "and a tool that is killed" "$? $(ls safe) $(<safe/x.par)" "137 x.par $(<one.par)"
sercos backup --all both.par --set probe --probe 2 >/dev/null
expect "one drive does not replace the backup of two" 1 '^$' 'also holds another drive' \
	sercos backup X both.par
head -c -200 both.par >cut.par
expect "nor one that cannot be read" 1 '^$' 'cut.par:[0-9]+: .*may hold other drives' sercos backup X cut.par
sed 's/(address 1)/(address 7)/' x.par >away.par
expect "nor does the ring replace that of a drive which is away" 1 '^$' 'also holds another drive' \
	sercos backup --all away.par
check "unless it is forced" sercos backup --all away.par --set probe --probe 2 --force
finish
