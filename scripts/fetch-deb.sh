#!/bin/sh
# Unpack a Debian package into a folder, without installing it and without root.
# usage: fetch-deb.sh NAMES FOLDER [ARCHITECTURE]
# NAMES is a regular expression, because releases name their packages differently: the match with
# the highest version is taken. A kernel's meta package stands for the kernel that it depends on.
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
work=$PWD/build/apt/$architecture
mkdir -p "$work/lists/partial" "$work/cache/archives/partial"
: >"$work/status"
exec 9>"$work/turn"
! command -v flock >/dev/null 2>&1 || flock 9

private() { # PROGRAM ARGUMENT...
	program=$1
	shift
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

download() {
	package=$(newest)
	[ -n "$package" ] || return 1
	case $package in linux-image-*)
		kernel=$(private apt-cache depends "$package" | sed -n 's/.*Depends: linux-image-//p')
		package=linux-image-${kernel:-${package#linux-image-}}
		;;
	esac
	rm -f "$work"/*.deb
	private apt-get download "$package"
}

fetch() {
	# The lists may be missing or stale. One unreachable source need not matter.
	if ! download; then
		private apt-get update || true
		if ! download; then
			echo "This machine's apt sources give no package $names for $architecture."
			return 1
		fi
	fi
	rm -rf "$folder" && mkdir -p "$folder" && dpkg-deb -x "$work"/*.deb "$folder" &&
		rm "$work"/*.deb
}

step "FETCH $folder ($architecture)" fetch
