# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What the host and the guest must do alike, for the guest to find the host's objects in ccache.

# place_headers KERNEL-DIR ROOT: where Debian's package has them.
place_headers()
{
	local headers

	headers=$2/usr/src/linux-headers-$(<"$1/release")
	mkdir -p "$headers"
	ln -s "$1"/headers/{*,.config,.kernelvariables} "$headers"
}

# use_ccache CACHE-DIR ROOT
use_ccache()
{
	export DEBIAN_KERNEL_USE_CCACHE=yes CCACHE_DIR=$1 CCACHE_BASEDIR=$2/var/lib/dkms
	export CCACHE_NOHASHDIR=yes CCACHE_MAXSIZE=200M
	export CCACHE_SLOPPINESS=file_stat_matches,include_file_ctime,include_file_mtime,locale
}
