#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What tools/vm/run promises to its callers. Boots are slow, so one serves many cases.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

vm()
{
	O=$SERCOS_BUILD "$SERCOS_SRC/tools/vm/run" "$@"
}

mkdir 'a, b' && cd 'a, b' || exit
head -c 1000000 /dev/urandom >data
arguments=('' 'a  b' "it's" '"$*"' $'new\nline' $'\xff' --help)
printf '[%s]' "${arguments[@]}" >expected

cat >job <<'END'
printf '[%s]' "$@" >arguments
cat
printf 'to stderr' >/dev/stderr
touch /usr/outside 2>refusal
touch ../outside
rmmod sercos_sim && modprobe sercos_sim && cut -d' ' -f1 /proc/modules >modules
command -v sercos >tool
sleep 100000 &
exit 42
END
vm -- sh job "${arguments[@]}" <data >stdout 2>stderr
is "the exit status is the command's" $? 42
check "standard input comes back byte for byte" cmp data stdout
is "standard error holds nothing else" "$(<stderr)" 'to stderr'
check "arguments arrive as given" cmp expected arguments
like "the host's files are read-only" "$(<refusal)" /usr/outside
check "only the current directory is written" test ! -e ../outside -a ! -e /usr/outside
is "the modules are loaded" "$(grep ^serco modules | LC_ALL=C sort | xargs)" \
	'sercon sercon_pci sercos sercos_sim'
is "the tool is on PATH" "$(<tool)" "$SERCOS_BUILD/sercos"

expect "a panic fails and shows the console" 125 '^$' 'Kernel panic.*guest stopped' \
	vm -- sh -c 'echo c >/proc/sysrq-trigger'
expect "a hang ends at the time limit" 124 '^$' 'no result after 1 seconds' \
	vm --timeout 1 -- sleep infinity
expect "an unknown kernel is refused" 2 '^$' "unknown kernel '5.10'" vm --kernel 5.10 -- true
expect "card options need a card" 2 '^$' 'add --pci' vm --no-dma -- true
finish
