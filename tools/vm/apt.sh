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

# Absent package lists, and lists that name versions which have left the archive, both show as
# a failure. So update on failure, and spare everyone else the wait and the password.
apt_retry()
{
	"$@" && return
	echo "setup: refreshing the package lists with apt-get update, then trying again" >&2
	apt_as_root update && "$@"
}
