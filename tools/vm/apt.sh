# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The use of apt that setup and fetch share. All output goes to standard error.

# What apt_private has chosen.
apt_options=()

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

# debian_sources [FILTER]...: "URI SUITE" for each of this machine's sources that is Debian's own.
debian_sources()
{
	# shellcheck disable=SC2016 # apt's own variables
	apt-get indextargets --format '$(REPO_URI) $(RELEASE)' 'Identifier: Packages' \
		'Origin: Debian' "$@" | sort -u | grep .
}

# apt_private DIR ARCHITECTURE: from here on, apt in this shell sees a machine of that architecture
# with nothing installed, whose sources are the lines "URI SUITE" on standard input. It keeps its
# state in DIR and downloads into the current directory. Fails if a source cannot be had or verified.
apt_private()
{
	local state=$PWD/$1 keyring=/usr/share/keyrings/debian-archive-keyring.gpg

	mkdir -p "$state/lists/partial"
	sed "s|.*|deb [signed-by=$keyring] & main|" >"$state/sources.list"
	cat >"$state/apt.conf" <<-END
		#clear APT::Architectures;
		#clear APT::Update;
		APT::Architecture "$2";
		APT::Architectures { "$2"; };
		APT::Install-Recommends "false";
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		Debug::NoLocking "true";
		Dir::Cache "$state";
		Dir::Cache::archives "$PWD";
		Dir::Etc::Preferences "/dev/null";
		Dir::Etc::PreferencesParts "/dev/null";
		Dir::Etc::SourceList "$state/sources.list";
		Dir::Etc::SourceParts "/dev/null";
		Dir::State "$state";
		Dir::State::status "/dev/null";
	END
	apt_options=(-c "$state/apt.conf")
	apt-get "${apt_options[@]}" -qq --error-on=any update >&2
}
