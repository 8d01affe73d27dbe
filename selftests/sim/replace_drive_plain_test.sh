#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Replacing each of the three makes of drive: by a restore, and by a file that the ring file names.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"

trap 'sercos sim down' EXIT
ring=$SERCOS_SRC/tools/examples/mixed.ini

# DRIVE IDN VALUE, in an order that the drive takes. Each drive gets another scaling and polarity.
changes='1 S76 0x4a
1 S55 5
1 S121 5
1 S122 2
1 S113 6000
1 S91 5000
1 S38 4000
1 S104 3.5
1 S142 Gantry
1 P3015 1
2 S76 9
2 S78 -6
2 S123 50000
2 S55 5
2 S272 1.5
2 S157 12
2 S39 -2000
2 S104 7.25
2 S26 S330 S336
2 S301 S405
2 P831 30
3 S76 10
3 S79 65536
3 S55 5
3 S104 3.6
3 S52 1234
3 P3 50
3 P492 20'

# What the model itself holds for those IDNs.
held()
{
	local drive idn

	while read -r drive idn _; do
		echo "$drive $idn $(door get "$drive" "$(printf '%s-0-%04d' "${idn:0:1}" "${idn:1}")" | xargs)"
	done <<<"$changes"
}

# How far each machine goes for 11 units of its axis, in its own counts, to two digits.
travel()
{
	local drive before

	for drive in 1 2 3; do
		before=$(seen $drive machine_position)
		sercos move $drive --by 11 --speed 50 >/dev/null || echo failed
		printf '%.0f\n' "$(printf %.2g $(($(seen $drive machine_position) - before)))"
	done | xargs
}

swap_all()
{
	door swap 1 && door swap 2 && door swap 3 && sleep 0.1
}

sercos sim up s700@1 bmaxx@2,boot=0 v-regler@3,charge=0 >/dev/null
sercos up "$ring" >/dev/null
factory=$(travel)
sercos phase 2 >/dev/null
while read -r -a change; do
	sercos write "${change[@]}" || not_ok "the drive takes ${change[*]}"
done <<<"$changes"
sercos phase 4 >/dev/null
sercos write X S141 'AKM 42'
tuned=$(travel) settings=$(held)
read -r -a was <<<"$factory"
read -r -a now <<<"$tuned"
is "each axis moves otherwise than a new one" \
	"$((now[0] * was[0] < 0)) $((now[1] * was[1] < 0)) $((now[2] * was[2] < 0))" '1 1 1'

run sercos backup --all all.par --json
is "the whole ring is backed up" "$status $err$(jq -c '[.drives[].sets]' <<<"$out")" \
	'0 [["list","writable"],["list","writable"],["writable","probe"]]'
expect "S-0-0192 alone would not do for a b maXX" 0 ': 6 parameters from S-0-0192' '^$' \
	sercos backup Y short.par --set list
expect "and the V-Regler has none" 1 '^$' 'drive 3 \(Z\): it has no list in S-0-0192' \
	sercos backup Z none.par --set list

swap_all
sercos up "$ring" >/dev/null
run sercos diff --all all.par --json
is "new drives differ" \
	"$status $(jq -c '[.drives[].differences[] | select(.idn == "S-0-0104") | .file]' <<<"$out")" \
	'1 [3.5,7.25,3.6]'
expect "a restore in CP4 goes by way of CP2" 0 'S-0-0141  written.*ring 0 is in CP4' \
	'drive 2 \(Y\): S-0-0264 \(command: save the parameters\) keeps only.*drive 3 \(Z\) has no S-0-0264' \
	sercos restore --all all.par --save
expect "a save warns of what it leaves out, also with nothing to write" 0 \
	'P-0-0831  equal[^:]*does not keep it.*drive 2 \(Y\): 0 written' \
	'drive 2 \(Y\): S-0-0264 \(command: save the parameters\) keeps only.*drive 3 \(Z\) has no S-0-0264' \
	sercos restore --all all.par --save
expect "then nothing differs" 0 '^$' '^$' sercos diff --all all.par
is "the drives hold what they did" "$(held)" "$settings"
is "and the axes move as before" "$(travel)" "$tuned"
door restart 1
sleep 0.1
is "the S700 has saved its values" "$(door get 1 S-0-0104)" value=350

swap_all
sercos down >/dev/null
sercos scan >/dev/null
run sercos restore --all all.par --json
is "after a scan, all that CP2 takes is restored" \
	"$status $(jq -c '[.drives[].parameters[] | select(.result | test("pending|refused")) | .idn]' <<<"$out")" \
	'1 ["S-0-0141"]'
sercos up "$ring" >/dev/null
expect "and the rest after a run-up" 0 'drive 1 \(X\): 1 written' '' sercos restore X all.par
is "with the same result" "$(held) $(travel)" "$settings $tuned"

swap_all
mkdir machine
mv all.par machine
sed '/^address/a parameters = all.par' "$ring" >machine/ring.ini
check "a ring file names the backup" sercos up machine/ring.ini
expect "which replaces the drives too" 0 '^$' '^$' sercos diff --all machine/all.par
is "so that they move as before" "$(held) $(travel)" "$settings $tuned"

# record IDN ATTRIBUTE VALUE
record()
{
	printf '|\n%s\n%s\n--\n--\n--\n%s\n' "$@"
}

sercos up "$ring" >/dev/null
word=00000000000100010000000000000001 long=00000000000100100000000000000001
{ echo SERCOS-ASCII && record S121 $long 12700 && record S122 $long 12000; } >gear.par
expect "an S700 gets a gear of which neither half can come first" 0 \
	'S-0-0121  written +5 -> 12700.S-0-0122  written +2 -> 12000' '' sercos restore X gear.par
sed -i 's/12700/3/; s/12000/2/' gear.par
expect "and back" 0 '2 written' '' sercos restore X gear.par
sed -i 's/^3$/1000/; s/^2$/1/' gear.par
expect "but none that it cannot have" 1 'S-0-0121  refused.*0x7008' '' sercos restore X gear.par
is "which leaves that half alone" "$(door get 1 S-0-0121)" value=3

{ echo SERCOS-ASCII && record S301 "${word/0001/0101}" S-0-0406; } >bit.par
expect "a b maXX gets a real-time bit by way of none" 0 'S-0-0405 -> S-0-0406' '' \
	sercos restore Y bit.par
{ echo SERCOS-ASCII && record P122 "${word/0001/0010}" -3 && record S104 $word 1; } >mode.par
expect "a V-Regler keeps the ring file's mode, and what it rounds is told" 1 \
	'P-0-0122  skipped.*sets the mode.*S-0-0104  refused.*now has 0.96' '' sercos restore Z mode.par

# Neither these files nor the ring file tell the make.
{ echo SERCOS-ASCII && record P3009 "${word/0001/0010}" 1; } >brake.par
sed -e '/^address = 1/a parameters = brake.par' -e '/^address = 3/a parameters = mode.par' "$ring" >blind.ini
sercos up blind.ini >/dev/null
is "a run-up takes neither a brake's release nor a mode from a file" \
	"$? $(door get 1 P-0-3009) $(door get 3 P-0-0122)" '0 value=0 value=-5'
sercos backup X x.par >/dev/null
sed '/^address = 1/a model = generic' "$ring" >generic.ini
sercos up generic.ini >/dev/null 2>&1
expect "nor does a restore, whatever the model" 0 'P-0-3009  skipped' '' sercos restore X x.par --dry-run
finish
