#!/bin/sh
# Fill FOLDER with include/ and libfdt.a for bare metal, from the first of these that is to be had:
# the sources in $FDT_DIR; Debian's build for one of ARCHITECTURES; the sources in a linux-source.
# usage: libfdt.sh FOLDER ARCHITECTURES COMPILER [FLAG...]
set -eu
# shellcheck source=scripts/progress.sh
. "$(dirname "$0")/progress.sh"

folder=$1 architectures=$2 compiler=$3
shift 3
tools=${compiler%gcc} scripts=$(dirname "$0")
rm -rf "$folder"
mkdir -p "$folder/include"

take_headers() { # FROM
	cp "$1/fdt.h" "$1/libfdt.h" "$1/libfdt_env.h" "$folder/include"
}

# Debian's builds need nothing of Linux, and have no FPU instruction. armhf's only says that it
# would pass floats in registers, which a soft-float link refuses.
from_package() { # ARCHITECTURE FLAG...
	package=build/libfdt-$1 strip=
	[ -d "$package/usr" ] || sh "$scripts/fetch-deb.sh" libfdt-dev "$package" "$1" 2>"$folder/$1.log" || return 1
	take_headers "$package/usr/include"
	case "$*" in
	*-mfloat-abi=hard*) ;;
	armhf*) strip=--remove-section=.ARM.attributes ;;
	esac
	"${tools}objcopy" ${strip:+"$strip"} "$package"/usr/lib/*/libfdt.a "$folder/libfdt.a" || return 1
	shift
	"$compiler" "$@" -c "$scripts/freestanding/guard.c" -o "$folder/guard.o" &&
		"${tools}ar" rsD "$folder/libfdt.a" "$folder/guard.o"
}

from_sources() { # SOURCES FLAG...
	sources=$1
	shift
	take_headers "$sources" || return 1
	for source in "$sources"/fdt*.c; do
		"$compiler" -w -ffunction-sections -I "$sources" "$@" -c "$source" \
			-o "$folder/$(basename "$source" .c).o" || return 1
	done
	"${tools}ar" rcsD "$folder/libfdt.a" "$folder"/*.o
}

unpack_sources() {
	tarball=$(find build/libfdt-source/deb -type f -name 'linux-source-*.tar.*' | head -n 1)
	tar -xf "$tarball" -C build/libfdt-source --strip-components=4 --wildcards '*/scripts/dtc/libfdt' &&
		rm -r build/libfdt-source/deb
}

if [ -z "${FDT_DIR:-}" ]; then
	for architecture in $architectures; do
		echo "  FETCH libfdt ($architecture)" >&2
		! from_package "$architecture" "$@" || exit 0
	done
	FDT_DIR=build/libfdt-source
	if [ ! -f "$FDT_DIR/fdt_ro.c" ]; then
		if ! sh "$scripts/fetch-deb.sh" 'linux-source-[0-9.]+' "$FDT_DIR/deb"; then
			echo "No libfdt is to be had. Give LIBFDT_DIR=, a dtc source tree." >&2
			exit 1
		fi
		sh "$scripts/setup.sh" unpack
		step "UNPACK $FDT_DIR" unpack_sources
	fi
fi
step "CC $folder/libfdt.a" from_sources "$FDT_DIR" "$@"
