#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Suspend and shutdown, which take a guest of their own.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

export O=$SERCOS_BUILD SERCOS_TEST_CARD=pci-msi-dma
expect "the guest stops" 125 '^$' '' "$SERCOS_SRC/tools/vm/run" --pci generic@1-4 \
	--timeout 180 --console console -- "$SERCOS_BUILD/selftests/ring/power_witness"
console=$(<console)

like "a card whose ring is down suspends" "$console" 'witness: suspended: yes'
like "it moves an axis afterwards" "$console" 'witness: moving: yes'
like "shutdown brakes the axis under control" "$console" 'witness: braked: yes'
like "it stops the card before the power goes" "$console" 'witness: card off: yes.*Power down'
finish
