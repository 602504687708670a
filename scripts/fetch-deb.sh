#!/bin/sh
# Unpack a Debian package into a folder, without installing it and without root.
# usage: fetch-deb.sh PACKAGE FOLDER [ARCHITECTURE]
set -eu

package=$1 folder=$2
if ! command -v apt-get >/dev/null 2>&1; then
	echo "This needs Debian's package $package, and there is no apt-get." >&2
	[ "$package" != libfdt-dev ] || echo "Give LIBFDT_DIR=, a dtc source tree, instead." >&2
	exit 1
fi
architecture=${3:-$(dpkg --print-architecture)}

# Package lists of its own, so that the machine's apt learns of no new architecture.
mkdir -p "$folder"
work=$(cd "$folder" && pwd).apt
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/lists/partial" "$work/cache/archives/partial"
: >"$work/status"
private_apt() {
	(cd "$work" && apt-get -qq -o Dir::State::lists="$work/lists" -o Dir::Cache="$work/cache" \
		-o Dir::State::status="$work/status" -o APT::Architecture="$architecture" \
		-o APT::Architectures="$architecture" -o APT::Sandbox::User="$(id -un)" \
		-o Debug::NoLocking=1 -o Acquire::Retries=3 "$@")
}

echo "Fetching $package ($architecture) into $folder" >&2
private_apt update || true
if ! private_apt download "$package"; then
	echo "Could not download $package for $architecture from this machine's apt sources." >&2
	[ "$package" != libfdt-dev ] || echo "Give LIBFDT_DIR=, a dtc source tree, instead." >&2
	exit 1
fi
dpkg-deb -x "$work"/*.deb "$folder"
