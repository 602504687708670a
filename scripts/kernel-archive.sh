#!/bin/sh
# Make libearlymem-kernel.a: the members of several archives in one, with only earlymem_ names.
# usage: kernel-archive.sh OUTPUT ARCHIVE... -- COMPILER [FLAG...]
#
# Each other global name gets the prefix earlymem__, where it is defined and where it is used. A
# kernel can then have its own alloc_pages or memcpy. The members stay apart, so a linker still
# takes only those that the kernel needs.
set -eu

output=$1
shift
work=$output.parts
rm -rf "$work" "$output"
mkdir -p "$work"
trap 'rm -rf "$work"' EXIT

# ar's own scripts cannot quote a path, so the archives are copied under plain names.
script='CREATE all.a'
while [ "$1" != -- ]; do
	cp "$1" "$work/$#.a"
	script="$script
ADDLIB $#.a"
	shift
done
shift
toolchain=$(dirname "$0")/toolchain.sh
ar=$(sh "$toolchain" ar "$@")
nm=$(sh "$toolchain" nm "$@")
objcopy=$(sh "$toolchain" objcopy "$@")

# A native build has no libfdt of its own, so the machine's static one goes in, if there is one.
if ! "$nm" --defined-only "$work"/*.a 2>/dev/null | grep -q ' fdt_next_tag$'; then
	libfdt=$("$@" -print-file-name=libfdt.a)
	if [ "$libfdt" != libfdt.a ]; then
		cp "$libfdt" "$work/libfdt.a"
		"$@" -w -c "$(dirname "$0")/freestanding/guard.c" -o "$work/guard.o"
		script="$script
ADDLIB libfdt.a
ADDMOD guard.o"
	fi
fi

printf '%s\nSAVE\nEND\n' "$script" | (cd "$work" && "$ar" -M)
# The library applies no overlays, and that part of libfdt needs strtoul().
for member in $("$ar" t "$work/all.a" | grep '^fdt_overlay'); do
	"$ar" d "$work/all.a" "$member"
done
# nm remarks on each member without symbols, such as the assembly for another CPU.
"$nm" --extern-only --defined-only "$work/all.a" >"$work/symbols" 2>/dev/null
awk 'NF == 3 && $3 !~ /^earlymem_/ && !seen[$3]++ { print $3, "earlymem__" $3 }' \
	"$work/symbols" >"$work/names"
"$objcopy" -D --redefine-syms="$work/names" "$work/all.a" "$output"
