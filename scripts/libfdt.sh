#!/bin/sh
# Fill FOLDER with include/ and libfdt.a for bare metal, from the first of these that is to be had:
# the sources in $FDT_DIR; Debian's build, if one fits; the sources in Debian's linux-source.
# usage: libfdt.sh FOLDER COMPILER [FLAG...]
set -eu
# shellcheck source=scripts/progress.sh
. "$(dirname "$0")/progress.sh"

folder=$1 scripts=$(dirname "$0")
shift
ar=$(sh "$scripts/toolchain.sh" ar "$@")
objcopy=$(sh "$scripts/toolchain.sh" objcopy "$@")
macros=$(sh "$scripts/toolchain.sh" macros "$@")
rm -rf "$folder"
mkdir -p "$folder/include" build

defines() { # MACRO
	echo "$macros" | grep -qx "$1"
}

take_headers() { # FROM
	cp "$1/fdt.h" "$1/libfdt.h" "$1/libfdt_env.h" "$folder/include"
}

# Put the first of Debian's builds for this target in $folder/debian.a. They need nothing of Linux.
# Their attributes say how they would pass floats and enums, of which libfdt passes none, so the
# attributes are dropped and the build links with any ABI.
fetch_build() {
	architectures=
	! defines __ARM_ARCH_ISA_ARM || architectures='armel armhf'
	! defines __aarch64__ || architectures=arm64
	for architecture in $architectures; do
		package=build/libfdt-$architecture
		if [ ! -d "$package/usr" ]; then
			echo "  FETCH libfdt ($architecture)" >&2
			sh "$scripts/fetch-deb.sh" libfdt-dev "$package" "$architecture" \
				2>"$folder/$architecture.log" || continue
		fi
		"$objcopy" --remove-section=.ARM.attributes "$package"/usr/lib/*/libfdt.a "$folder/debian.a"
		return
	done
	return 1
}

unpack_sources() {
	tarball=$(find "$FDT_DIR/deb" -type f -name 'linux-source-*.tar.*' | head -n 1)
	tar -xf "$tarball" -C "$FDT_DIR" --strip-components=4 --wildcards '*/scripts/dtc/libfdt' &&
		rm -r "$FDT_DIR/deb"
}

fetch_sources() {
	FDT_DIR=build/libfdt-source
	[ ! -f "$FDT_DIR/fdt_ro.c" ] || return 0
	if ! sh "$scripts/fetch-deb.sh" 'linux-source-[0-9.]+' "$FDT_DIR/deb"; then
		cat >&2 <<-EOF
			No libfdt is to be had from Debian. It is part of dtc's sources. To get them, and say once where they are:
			  git clone https://git.kernel.org/pub/scm/utils/dtc/dtc.git ../dtc
			  echo LIBFDT_DIR=../dtc >>local.mk
		EOF
		exit 1
	fi
	sh "$scripts/setup.sh" unpack
	step "UNPACK $FDT_DIR" unpack_sources
}

compile_sources() { # COMPILER [FLAG...]
	for source in "$FDT_DIR"/fdt*.c; do
		"$@" -w -ffunction-sections -I "$FDT_DIR" -c "$source" \
			-o "$folder/$(basename "$source" .c).o" || return 1
	done
}

if [ -z "${FDT_DIR:-}" ]; then
	# The jobs of a parallel make share the downloads, so they take turns.
	exec 8>build/libfdt.turn
	! command -v flock >/dev/null 2>&1 || flock 8
	# Only the arm32 builds have no FPU instruction. They are too large for a build for size.
	if fetch_build && defines __arm__ && ! defines __OPTIMIZE_SIZE__; then
		take_headers "$package/usr/include"
		mv "$folder/debian.a" "$folder/libfdt.a"
	else
		fetch_sources
		# Linux's copy lacks fdt_check_full(), which has no FPU instruction in any build.
		[ ! -f "$folder/debian.a" ] || (cd "$folder" && "$ar" x debian.a fdt_check.o)
	fi
	exec 8>&-
fi
if [ ! -f "$folder/libfdt.a" ]; then
	take_headers "$FDT_DIR"
	step "CC $folder/libfdt.a" compile_sources "$@"
fi
"$@" -w -c "$scripts/freestanding/guard.c" -o "$folder/guard.o"
"$ar" rcsD "$folder/libfdt.a" "$folder"/*.o
