#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What make deb has built, without installing it. selftests/package does that, in a guest.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

debs=$SERCOS_BUILD/deb

# holds PACKAGE PATTERN...: each pattern matches a whole path in it.
holds()
{
	local paths pattern missing=''

	paths=$(dpkg-deb --fsys-tarfile "$debs/$1"_*.deb | tar -t)
	for pattern in "${@:2}"; do
		grep -qx "\./$pattern" <<<"$paths" || missing+="$pattern "
	done
	is "$1 has its files" "$missing" ''
}

# With the packages as its only source, and lists of its own.
private_apt()
{
	apt-get -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=- \
		-o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/cache" \
		-o "APT::Sandbox::User=$(id -un)" "$@"
}

expect "lintian finds no error and no warning" 0 '^$' '' \
	lintian --fail-on error,warning "$debs"/*.changes

holds sercos-dkms 'usr/src/sercos-[0-9.]*/'{dkms.conf,save-symvers,kernel/core/Kbuild}
holds sercos-sim-dkms 'usr/src/sercos-sim-[0-9.]*/'{dkms.conf,kernel/sim/Kbuild}
holds libsercos0 'usr/lib/.*/libsercos.so.0'
holds libsercos-dev usr/include/{sercos/sercos.h,linux/sercos.h} 'usr/lib/.*/libsercos.'{a,so} \
	'usr/lib/.*/pkgconfig/libsercos.pc' usr/share/man/man3/libsercos.3.gz \
	usr/share/doc/sercos/examples/minimal.c
holds sercos-tools usr/bin/sercos etc/sercos/ lib/udev/rules.d/60-sercos.rules \
	lib/systemd/system/sercos@.service usr/share/man/man{1/sercos.1,5/sercos-ring.5}.gz \
	usr/share/bash-completion/completions/sercos 'usr/lib/.*/wireshark/plugins/sercos.lua' \
	usr/share/doc/sercos/examples/circle.ini
holds linuxcnc-sercos usr/lib/linuxcnc/modules/sercos.so usr/share/man/man9/sercos.9.gz \
	usr/share/doc/sercos/examples/linuxcnc/{mill.ini,mill.hal,ring.ini}

mkdir -p lists/partial cache
ln -s "$debs" debs
echo "deb [trusted=yes] file:$PWD/debs ./" >sources.list
run private_apt update
expect "apt knows the library as libsercos" 0 'Inst libsercos0 |libsercos0 is already' '' \
	private_apt --simulate install libsercos libsercos-dev
finish
