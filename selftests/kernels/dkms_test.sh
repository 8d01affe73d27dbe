#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What Debian's DKMS does when a new kernel arrives for which the simulator does not compile.
# All its trees are below the current directory, and nothing is loaded.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

kernel=$("$SERCOS_SRC/tools/vm/fetch" 6.1) || exit
release=$(<"$kernel/release")
dpkg-deb -x "$("$SERCOS_SRC/tools/vm/fetch" dkms)/dkms.deb" dkms || exit

# DKMS installs only as root. Without a program to sign with, it makes no key on this machine.
as_root=()
((EUID == 0)) || as_root=(unshare --map-root-user)
"${as_root[@]}" true || skip_all "this needs root or a user namespace"

dkms()
{
	"${as_root[@]}" env -u O sign_file=/nonexistent dkms/usr/sbin/dkms "$@" --no-depmod \
		--sourcetree "$PWD/usr/src" --dkmstree "$PWD/tree" --installtree "$PWD/modules" \
		--kernelsourcedir "$kernel/headers"
}

installed()
{
	find modules -name '*.ko' -printf '%f\n' | LC_ALL=C sort | xargs
}

mkdir -p tree "modules/$release"
check "the sources install" make -s -C "$SERCOS_SRC" install-dkms DESTDIR="$PWD"
packages=()
for source in usr/src/*; do
	packages+=("$(sed -E 's|-([0-9])|/\1|' <<<"${source##*/}")")
	check "DKMS takes ${packages[-1]}" dkms add "${packages[-1]}"
done

board=$(echo usr/src/*/kernel/sim/board.c)
echo '#error this kernel lacks a function' >>"$board"
expect "a simulator that does not compile is reported" 11 '' 'Bad return status' \
	dkms autoinstall -k "$release"
like "its log has the compiler's message" "$(cat tree/*/*/build/make.log)" 'lacks a function'
is "the driver is installed all the same" "$(installed)" 'sercon.ko sercon_pci.ko sercos.ko'

sed -i '$d' "$board"
check "a mended simulator builds" dkms autoinstall -k "$release"
is "and joins the driver" "$(installed)" 'sercon.ko sercon_pci.ko sercos.ko sercos_sim.ko'
like "whose symbols it has found" \
	"$(find modules -name sercos_sim.ko -exec modinfo -F depends {} +)" '(^|,)sercon(,|$)'
is "DKMS knows each module that the sources have" "$(installed)" \
	"$(sed -n 's/^obj-m += //p' "$SERCOS_SRC"/kernel/*/Kbuild | xargs -n1 | sed 's/\.o$/.ko/' |
		LC_ALL=C sort | xargs)"

for package in "${packages[@]}"; do
	check "DKMS removes $package" dkms remove "$package" -k "$release"
done
is "and leaves nothing" "$(find tree modules ! -type d)" ''
finish
