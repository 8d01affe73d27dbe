#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A test fails for what the simulator has counted, without any check of its own. The runs that
# fail on purpose take a guest of their own, in which the PCI card is ring 0.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

cat >ring.ini <<-'END'
	[ring]
	baud = 16
	cycle = 2000
	[drive X]
	address = 1
	mode = position
END

# Two drives with one address answer at once.
cat >collide <<-'END'
	sercos -r 1 sim up generic@1 generic@1
	[[ ! $1 ]] || echo "expect violations" >/sys/kernel/debug/sercos_sim/ring1
	sercos -r 1 up "$here/ring.ini"
	sercos -r 1 down
	echo clear >/sys/kernel/debug/sercos_sim/ring1
	printf '1..1\nok 1\n'
END
printf '. %q; sercos -r 1 sim down\n' "$PWD/collide" >removed.sh
printf '. %q expect; sercos -r 1 sim down\n' "$PWD/collide" >expected.sh
printf '. %q\n' "$PWD/collide" >left.sh

cat >job <<-'END'
	export here=$PWD
	witness=$SERCOS_BUILD/selftests/ring/audit_witness
	SERCOS_TEST_CARD=pci-msi-dma "$witness" >pci 2>&1
	SERCOS_TEST_CARD=sim "$witness" >sim 2>&1
	"$SERCOS_SRC/selftests/run" -b ./removed.sh ./expected.sh ./left.sh
END
O=$SERCOS_BUILD run "$SERCOS_SRC/tools/vm/run" --pci 'generic@1 generic@1' --timeout 600 -- \
	bash job

for card in sim pci; do
	is "$card: of three cases in C, the one with a surprise fails" \
		"$(grep -E '^(not )?ok' $card | xargs)" \
		'ok 1 audit.expected not ok 2 audit.unexpected ok 3 audit.innocent'
	like "$card: it says why" "$(<$card)" 'the simulator counted violations=[1-9]'
done
like "a script fails for a card that it has removed" "$out" \
	'FAIL \./removed\.sh: [^:]*: [^:]*: the simulator counted violations=[1-9]'
like "and for one that it has left" "$out" 'FAIL \./left\.sh: the simulator counted violations=[1-9]'
is "but not for what it expects" "$status: ${out##*$'\n'}" '1: 3 passed, 2 failed, 0 skipped'
finish
