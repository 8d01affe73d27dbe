#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Builds without a warning: the modules for Debian's newest kernel, and the modules, the library,
# the tool and the examples for arm64.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

not_offered=3
names='sercon sercon_pci sercos sercos_sim'

build()
{
	make -s -C "$SERCOS_SRC" O="$SERCOS_BUILD" "$@"
}

# The processors that these files are for, each once.
machines()
{
	readelf -h "$@" | sed -n 's/^ *Machine: *//p' | sort -u
}

# modules KERNEL DIRECTORY MACHINE
modules()
{
	local release files

	release=$(<"$2/release")
	check "the modules build for Linux $release" build modules KERNEL="$1" || return
	files=("$SERCOS_BUILD/modules/$1"/kernel/*/*.ko)
	is "all are there" "$(modinfo -F name "${files[@]}" | LC_ALL=C sort | xargs)" "$names"
	is "for that kernel" "$(modinfo -F vermagic "${files[@]}" | cut -d' ' -f1 | sort -u)" "$release"
	like "and its processor" "$(machines "${files[@]}")" "^$3\$"
}

# user_space SYSROOT. Without optimisation, to save time.
user_space()
{
	local to=$SERCOS_BUILD/arm64 triplet=aarch64-linux-gnu
	local -x PKG_CONFIG_SYSROOT_DIR=$1 PKG_CONFIG_LIBDIR=$1/usr/lib/$triplet/pkgconfig

	check "user space builds for arm64" build user O="$to" LINUXCNC=no CARD_SOURCES= \
		CC="$triplet-gcc-12 --sysroot=$1" AR=$triplet-ar CFLAGS='-O0 -Werror' \
		LDFLAGS="-Wl,-rpath-link=$1/lib/$triplet:$1/usr/lib/$triplet" || return
	is "and is for that processor" "$(machines "$to"/{libsercos.so,sercos,examples/*})" AArch64
}

run "$SERCOS_SRC/tools/vm/fetch" newest
case $status in
0) modules newest "$out" '.*X86-64' ;;
"$not_offered") skip "the newest kernel" "${err##*setup: }" ;;
*) not_ok "the newest kernel is fetched" "$err" ;;
esac

if check "the arm64 kernel is fetched" "$SERCOS_SRC/tools/vm/fetch" arm64; then
	arm64=$out
	modules arm64 "$arm64" AArch64
	user_space "$arm64/sysroot"
fi
finish
