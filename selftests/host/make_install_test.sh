#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# make install and make uninstall from a new clone, into a DESTDIR and into a private prefix.
# selftests/package has the install for a whole system.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

[[ -e $SERCOS_SRC/.git ]] || skip_all "the source tree is no git repository"

in_clone()
{
	env -u O make -s -C clone CFLAGS=-O0 KDIR=/nonexistent "$@"
}

tree()
{
	find "$1" -mindepth 1 -printf '%P\n' | sort
}

# compile PKG-CONFIG-OPTION...
compile()
{
	# shellcheck disable=SC2046 # a list of flags
	cc "$@" "$prefix/share/doc/sercos/examples/minimal.c" -o minimal \
		$(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config "$@" --cflags --libs libsercos) -lm
}

check "a local URL clones" git clone -q "file://$SERCOS_SRC" clone

root="$PWD/a root"
mkdir -p "$root"/{etc,usr/local/{bin,lib}}
touch "$root/usr/local/bin/other"
before=$(tree "$root")
umask 077
check "it installs into a DESTDIR" in_clone install DESTDIR="$root" DKMS=yes
umask 022
is "everyone can read it, whatever the umask" "$(find "$root" ! -perm -o=r)" ''
is "the clone is clean" "$(git -C clone status --porcelain)" ''
check "DKMS gets its sources" \
	ls "$root"/usr/src/sercos-{*/kernel/core,sim-*/kernel/sim}/Kbuild
check "the manual has its picture and the netlink spec" \
	ls "$root"/usr/local/share/doc/sercos/manual/{drives/s700.rst,pictures/scope.svg,netlink/specs/sercos.yaml}
like "the unit names the tool and the ring file" \
	"$(<"$root/usr/local/lib/systemd/system/sercos@.service")" \
	'ExecStart=/usr/local/bin/sercos -r %i up /etc/sercos/ring%i.ini'
is "no file names the DESTDIR" "$(grep -rlF "$root" "$root")" ''
check "it installs over itself" in_clone install DESTDIR="$root" DKMS=yes
check "it uninstalls" in_clone uninstall DESTDIR="$root"
is "the tree is as it was" "$(tree "$root")" "$before"
expect "a second uninstall says so" 0 'Nothing is installed' '^$' in_clone uninstall DESTDIR="$root"

expect "a relative prefix is refused" 2 '' 'absolute path' in_clone install PREFIX=here
prefix=$PWD/prefix
check "it installs into a prefix" in_clone install PREFIX="$prefix"
is "and nowhere else" "$(grep -v " $prefix" "$prefix/share/sercos/installed")" ''
rm -rf clone/build
expect "the tool finds its library" 0 '[0-9]' '^$' "$prefix/bin/sercos" --version
check "the example links with the shared library" compile
expect "and runs" 1 '' 'usage: minimal' env LD_LIBRARY_PATH="$prefix/lib" ./minimal
check "the example links statically" compile --static
touch "$prefix/etc/sercos/ring0.ini"
expect "uninstall needs no build" 0 "Kept $prefix/etc/sercos" '^$' in_clone uninstall PREFIX="$prefix"
is "only the user's ring file is left" "$(tree "$prefix" | xargs)" 'etc etc/sercos etc/sercos/ring0.ini'
expect "the static example runs without the library" 1 '' 'usage: minimal' ./minimal
finish
