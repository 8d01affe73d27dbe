# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The use of apt that setup and fetch share. All output goes to standard error.

apt_as_root()
{
	local sudo=()

	((EUID == 0)) || sudo=(sudo)
	DEBIAN_FRONTEND=noninteractive "${sudo[@]}" \
		apt-get -qq -y -o DPkg::Lock::Timeout=600 -o Dpkg::Use-Pty=0 "$@" </dev/null >&2
}

# Stale package lists show as a failure, since they name versions that have left the archive.
# So update only then, or if there are none, and spare everyone else the wait and the password.
apt_retry()
{
	[[ $(apt-get indextargets 'Identifier: Packages') ]] && "$@" && return
	echo "setup: refreshing the package lists with apt-get update" >&2
	apt_as_root update && "$@"
}
