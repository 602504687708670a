#!/bin/sh
# Unpack a Debian package into a folder, without installing it and without root.
# usage: fetch-deb.sh NAMES FOLDER [ARCHITECTURE]
# NAMES is a regular expression, because releases name their packages differently: the match with
# the highest version is taken. A kernel's meta package stands for the packages that hold its kernel
# and its trees. With FROM_SUITE set, they come from that suite on this machine's Debian mirror.
set -eu
# shellcheck source=scripts/progress.sh
. "$(dirname "$0")/progress.sh"

names=$1 folder=$2
if ! command -v apt-get >/dev/null 2>&1; then
	echo "This needs Debian's package $names, and there is no apt-get." >&2
	exit 1
fi
architecture=${3:-$(dpkg --print-architecture)}

# Package lists of its own, so that the machine's apt learns of no new architecture.
suite=${FROM_SUITE:-}
work=$PWD/build/apt/$architecture${suite:+-$suite}
mkdir -p "$work/lists/partial" "$work/cache/archives/partial"
: >"$work/status"
exec 9>"$work/turn"
! command -v flock >/dev/null 2>&1 || flock 9

if [ -n "$suite" ]; then
	# shellcheck disable=SC2016 # apt's own variables
	mirror=$(apt-get indextargets --no-release-info --format '$(REPO_URI)' | grep -m1 '/debian/*$') || {
		echo "SUITE=$suite needs a Debian mirror among this machine's apt sources." >&2
		exit 1
	}
	mkdir -p "$work/sources.list.d"
	echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" \
		>"$work/sources.list"
fi

private() { # PROGRAM ARGUMENT...
	program=$1
	shift
	[ -z "$suite" ] || set -- -o Dir::Etc::sourcelist="$work/sources.list" \
		-o Dir::Etc::sourceparts="$work/sources.list.d" "$@"
	(cd "$work" && "$program" -q -o Dir::State::lists="$work/lists" -o Dir::Cache="$work/cache" \
		-o Dir::Cache::pkgcache=pkgcache.bin -o Dir::State::status="$work/status" \
		-o APT::Architecture="$architecture" -o APT::Architectures="$architecture" \
		-o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=1 -o Acquire::Retries=3 "$@")
}

newest() {
	matches=$(private apt-cache pkgnames | grep -Ex -- "$names") || return 0
	# shellcheck disable=SC2086 # a list of words
	private apt-cache --no-all-versions show $matches |
		awk '/^Package:/ { name = $2 } /^Version:/ { print $2, name }' |
		sort -V | sed -n '$s/.* //p'
}

# Up to Linux 6.12 the image package holds it all. Later ones depend on linux-binary and linux-base.
kernel_packages() { # META
	image=$(private apt-cache depends "$1" | sed -n 's/.*Depends: \(linux-image-\)/\1/p')
	echo "${image:=$1}"
	private apt-cache depends "$image" | sed -n 's/.*Depends: \(linux-\(binary\|base\)-[0-9]\)/\1/p' |
		sort -u
}

download() {
	packages=$(newest)
	[ -n "$packages" ] || return 1
	case $packages in linux-image-*) packages=$(kernel_packages "$packages") ;; esac
	rm -f "$work"/*.deb
	# shellcheck disable=SC2086 # a list of words
	private apt-get download $packages
}

fetch() {
	# The lists may be missing or stale. One unreachable source need not matter.
	if ! download; then
		private apt-get update || true
		if ! download; then
			echo "This machine's apt sources give no package $names for $architecture${suite:+ in $suite}."
			return 1
		fi
	fi
	rm -rf "$folder" && mkdir -p "$folder" || return 1
	for package in "$work"/*.deb; do
		dpkg-deb -x "$package" "$folder" && rm "$package" || return 1
	done
}

step "FETCH $folder ($architecture)" fetch
