#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# sparse and W=1 for the kernels that make lint leaves out to save time.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

for kernel in 6.1-stock 6.12-stock; do
	check "no finding for $kernel" make -s -C "$SERCOS_SRC" O="$SERCOS_BUILD" lint-modules-$kernel
done
finish
