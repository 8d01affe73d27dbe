#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The life of an install: the packages, a newer kernel, an ordinary user's first program, the
# systemd unit, removal. Then the same for make install.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"
# shellcheck source=selftests/lib/door.sh
. "$SERCOS_SRC/selftests/lib/door.sh"
# shellcheck source=selftests/package/machine.sh
. "$SERCOS_SRC/selftests/package/machine.sh"

boot
PATH=/usr/local/bin:/usr/bin:/usr/sbin:/bin:/sbin
unset LD_LIBRARY_PATH LANG "${!LC_@}"
running=$(uname -r)
newer=$(<"$kernels/6.12/release")
examples=/usr/share/doc/sercos/examples

# What dpkg, DKMS and the user database keep for themselves.
not_ours='^/(tmp|home|var/(log|cache|tmp)|var/lib/(dpkg|systemd))(/|$)|^/var/lib/dkms/mok\.'
not_ours+='|^/etc/(ld.so.cache|g?shadow-?|group-?)$'

# New files, and new directories that the host lacks too. The checkout counts wherever it is.
leftovers()
{
	local path

	changes | comm -13 /tmp/before - | while read -r path; do
		[[ $path == "$SERCOS_SRC"/* || $path == "$SERCOS_BUILD"/* || ! $path =~ $not_ours ]] ||
			continue
		[[ -d $path && -d /run/original$path ]] || echo "$path"
	done
	getent group sercos
	find /dev/sercos0 -nogroup
	dkms status
}

# The DKMS packages that are installed, each once for a kernel.
installed()
{
	dkms status "$@" 2>/dev/null | sed -n 's|/.*: installed$||p' | LC_ALL=C sort | xargs
}

ring()
{
	sercos status --json | jq -c "$1"
}

# replug DRIVE...: another simulated card takes the place of the last.
replug()
{
	sercos sim down >/dev/null
	udevadm settle
	sercos sim up "$@" >/dev/null
	udevadm settle
}

unload()
{
	sercos sim down >/dev/null
	rmmod sercos_sim sercon sercos
}

mkdir -p /mnt/{deb,ccache}
cp "$SERCOS_BUILD"/deb/*.deb /mnt/deb
# Even when told to be read-only, ccache touches each entry that it uses.
mount --bind -o ro "$SERCOS_BUILD/package/ccache" /mnt/ccache
if [[ ${SERCOS_CCACHE-} != no ]]; then
	use_ccache /mnt/ccache ''
	export CCACHE_READONLY=yes CCACHE_NOSTATS=yes CCACHE_TEMPDIR=/tmp CCACHE_STATSLOG=/tmp/ccache.log
fi
packages=(/mnt/deb/*.deb)
packages=("${packages[@]##*/}")
packages=("${packages[@]%%_*}")

check "DKMS installs" dpkg --install "$kernels/dkms/dkms.deb"
changes >/tmp/before

checkout=("$SERCOS_BUILD" "$SERCOS_SRC"/{include,kernel,lib,tools})
for directory in "${checkout[@]}"; do
	mount -t tmpfs -o ro hidden "$directory"
done

check "the packages install" dpkg --install /mnt/deb/*.deb
is "DKMS has built for the running kernel" "$(installed -k "$running")" 'sercos sercos-sim'
check "the headers of a newer kernel arrive" /etc/kernel/header_postinst.d/dkms "$newer"
for module in sercos sercon sercon_pci sercos_sim; do
	is "DKMS has built $module for it" \
		"$(modinfo -k "$newer" -F vermagic $module | cut -d' ' -f1)" "$newer"
done
[[ ! -e /tmp/ccache.log ]] || diag "ccache: $(grep -E '_hit|^cache_miss' /tmp/ccache.log | sort | uniq -c)"
is "the modules are signed" "$(modinfo -F signer sercos)" "DKMS module signing key"

is "the card's PCI id leads to its driver" \
	"$(modprobe --resolve-alias pci:v00001234d00005E2Csv00000000sd00000000bc0Csc80i00)" sercon_pci
expect "the first use of the tool loads the core" 1 '' 'there is no ring 0' as visitor 'sercos status'
check "the simulator loads" modprobe sercos_sim
is "the loaded module is DKMS's" "$(modinfo -n sercos_sim)" \
	"/lib/modules/$running/updates/dkms/sercos_sim.ko"
check "a simulated card appears" sercos sim up generic@1-2
udevadm settle
is "udev gives it to the group" "$(stat -c '%U:%G %a' /dev/sercos0)" 'root:sercos 660'

adduser --quiet machinist sercos
compile="cc $examples/minimal.c -o /tmp/minimal \$(pkg-config --cflags --libs libsercos) -lm"
expect "a user compiles the example" 0 '' '^$' as machinist "$compile"
expect "a user outside the group cannot move an axis" 1 '' "join the group 'sercos'" \
	as visitor "/tmp/minimal $examples/circle.ini"
is "and the ring is still off" "$(ring .running)" false
start=$(seen 1 position)
expect "a member can, in real time" 0 '' '^$' as machinist "/tmp/minimal $examples/circle.ini"
is "the model's axis has moved as the example says" $(($(seen 1 position) - start)) 100000
sercos down >/dev/null

replug s700@1 bmaxx@2 v-regler@3
printf '%s\n' "loadrt sercos file=$examples/linuxcnc/ring.ini" 'show pin sercos.0.z' >/tmp/load.hal
expect "LinuxCNC runs the sample mill's ring up" 0 'sercos\.0\.z\.pos-cmd' '' \
	as machinist 'halrun /tmp/load.hal'
replug generic@1-2

expect "the unit fails without its ring file" 1 '' '' systemctl start sercos@0
journalctl --sync
like "and the journal says why" "$(journalctl -o cat -u sercos@0)" '/etc/sercos/ring0.ini: No such file'
cp $examples/circle.ini /etc/sercos/ring0.ini
check "the unit is enabled and started" systemctl enable --now sercos@0
is "the ring is in CP4 with its drives disabled" "$(ring '[.phase, .drives[].enabled]')" '[4,false,false]'

as machinist 'sercos move X --for 3600 --speed 10rpm' 2>/tmp/mover &
is "a member enables an axis on it" "$(eventually true ring '.drives[0].enabled')" true
check "the unit stops while an axis moves" systemctl stop sercos@0
wait $!
like "the move ends in an error" "$? $(</tmp/mover)" '^1 sercos: .*not in CP4'
is "the ring is off" "$(ring .running)" false

replug generic@1-2
is "the unit starts when the card appears" "$(eventually active systemctl is-active sercos@0)" active
check "the tool is upgraded" dpkg --install /mnt/deb/sercos-tools_*.deb
is "and the ring is still up" "$(ring .phase)" 4

mkdir /tmp/source
cp -r /usr/src/sercos-* /tmp/source
for release in "$running" "$newer"; do
	cp -r "/lib/modules/$release/updates/dkms" "/tmp/$release"
done
cp -L /usr/bin/sercos /usr/lib/*/libsercos.so.0 /tmp
check "the packages are purged" dpkg --purge "${packages[@]}"
is "the ring is off" "$(LD_LIBRARY_PATH=/tmp PATH=/tmp:$PATH ring .running)" false
check "the user's ring file has stayed" rm /etc/sercos/ring0.ini
rmdir /etc/sercos
is "nothing of the packages is left" "$(leftovers)" ''
LD_LIBRARY_PATH=/tmp PATH=/tmp:$PATH unload

umount "${checkout[@]}"
# Building the same sources again would take minutes: DKMS gets the modules that it made of them.
cat >/etc/dkms/sercos.conf <<-'END'
	MAKE[0]="cp /tmp/$kernelver/*.ko . && touch Module.symvers"
	BUILT_MODULE_LOCATION=(. . .)
END
cat >/etc/dkms/sercos-sim.conf <<-'END'
	MAKE[0]="cp /tmp/$kernelver/sercos_sim.ko ."
	BUILT_MODULE_LOCATION=(.)
END
rm "/tmp/$newer/sercos_sim.ko"
make=(make -s -C "$SERCOS_SRC" "O=$SERCOS_BUILD")
expect "make install works for the whole system, though one simulator does not build" 0 \
	"Simulator left out for Linux ${newer%%[-+]*}" '' "${make[@]}" install
check "DKMS has the same sources as from the packages" diff -r -x 'linux-*' /tmp/source /usr/src
is "and has installed the driver for both kernels" "$(installed)" 'sercos sercos sercos-sim'
check "the simulator loads" modprobe sercos_sim
cp /usr/local/share/doc/sercos/examples/circle.ini /etc/sercos/ring0.ini
adduser --quiet machinist sercos
systemctl --quiet enable sercos@0
sercos sim up generic@1-2 >/dev/null
is "the unit starts when the card appears" "$(eventually active systemctl is-active sercos@0)" active
expect "the user's program finds the library" 0 '' '^$' as machinist '/tmp/minimal /etc/sercos/ring0.ini'
rm /etc/sercos/ring0.ini /etc/dkms/sercos{,-sim}.conf
dpkg --install /mnt/deb/libsercos0_*.deb >/dev/null
expect "make uninstall leaves alone what a package shares" 2 '' 'libsercos0 is installed' \
	"${make[@]}" uninstall
dpkg --purge libsercos0 >/dev/null
check "make uninstall works" "${make[@]}" uninstall
is "the ring is off" "$(LD_LIBRARY_PATH=/tmp PATH=/tmp:$PATH ring .running)" false
is "nothing of it is left" "$(leftovers)" ''
LD_LIBRARY_PATH=/tmp PATH=/tmp:$PATH unload
finish
