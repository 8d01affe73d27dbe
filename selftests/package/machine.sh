# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Turn a bare guest into a motion PC before the install: systemd, udev, DKMS, two users.

# shellcheck source=selftests/package/kernel.sh
. "$SERCOS_SRC/selftests/package/kernel.sh"

kernels=$("$SERCOS_SRC/tools/vm/fetch" --root)

# Hide what the host has in these directories. What is written there still shows in /run/changes.
empty()
{
	local directory

	for directory; do
		mkdir -p "$directory" "/srv/empty$directory"
		mount --bind "/srv/empty$directory" "$directory"
	done
}

# Of the kernel's own modules, ours need only configfs.
add_kernel()
{
	local modules

	modules=/lib/modules/$(<"$kernels/$1/release")
	mkdir -p "$modules/kernel"
	cp "$kernels/$1$modules"/modules.{order,builtin,builtin.modinfo} "$modules"
	cp "$kernels/$1$modules"/kernel/fs/configfs/configfs.ko "$modules/kernel"
	place_headers "$kernels/$1" ''
	ln -s "/usr/src/linux-headers-${modules##*/}" "$modules/build"
	depmod "${modules##*/}"
}

# Start none of the host's services, and lift what marks the host as a container.
prepare_root()
{
	empty /boot /usr/src /usr/lib/modules /var/lib/dkms /etc/systemd/system \
		/usr/lib/systemd/system-generators /usr/lib/systemd/system/{sysinit,local-fs}.target.wants
	# With clang on the host, each nm and ld would load LLVM first.
	empty /usr/lib/bfd-plugins
	rm -f /.dockerenv /usr/sbin/policy-rc.d /var/lib/man-db/auto-update
	grep -slZ '^path-exclude' /etc/dpkg/dpkg.cfg.d/* | xargs -0 rm -f
	printf '[Unit]\nWants=systemd-udevd.service systemd-journald.service\n' \
		>/etc/systemd/system/test.target
	add_kernel 6.1
	add_kernel 6.12
	useradd --create-home --shell /bin/bash machinist
	useradd --create-home --shell /bin/bash visitor
}

# Run the calling test anew in a PID namespace whose first process is systemd.
boot()
{
	local init=''

	if [[ ! -d /run/changes ]]; then
		skip_all "this installs packages, so it runs only under tools/vm/run --bare"
	fi
	[[ ! -d /run/systemd/system ]] || return 0
	prepare_root
	env -i unshare --pid --fork --mount-proc /lib/systemd/systemd --system --unit=test.target \
		--show-status=no &>/dev/null &
	until [[ -S /run/udev/control ]]; do
		sleep 0.5
		((SECONDS < 3000)) || { echo 'Bail out! systemd does not start udev' && exit 1; }
	done
	read -r init <"/proc/$!/task/$!/children"
	exec nsenter --target "$init" --pid --mount --wd=/tmp bash "$0"
}

# as USER COMMAND-LINE: in a login of that user.
as()
{
	runuser --login "$1" --command "$2"
}

# The paths that differ from the host's files, less those that were deleted.
changes()
{
	find /run/changes -mindepth 1 ! -type c -printf '/%P\n' | sed 's|^/srv/empty/|/|' | sort -u
}

# eventually TEXT COMMAND...: repeat the command until it prints that; print what it said last.
eventually()
{
	local said tries=40

	until said=$("${@:2}"); [[ $said == "$1" ]] || ((--tries == 0)); do
		sleep 0.5
	done
	echo "$said"
}
