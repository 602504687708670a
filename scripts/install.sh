#!/bin/sh
# Copy what `make install` has built to $DESTDIR$PREFIX.
# usage: install.sh FOLDER VERSION PHYS_BITS MAX_NUMNODES PAGE_SHIFT [DTMEM]
# FOLDER holds the archives. $LIBFDT, if not empty, is a folder from scripts/libfdt.sh. $LP64, if
# not empty, holds the archives again, for RISC-V's soft-float ABI.
set -eu
umask 022

archives=$1 version=$2 bits=$3 nodes=$4 shift_bits=$5 dtmem=${6:-}
case $PREFIX in
/* | "") ;;
\~/*) PREFIX=$HOME/${PREFIX#??} ;;
*) PREFIX=$PWD/$PREFIX ;;
esac
root=${DESTDIR:-}$PREFIX

put() { # MODE SOURCE TARGET
	mkdir -p "$(dirname "$root/$3")"
	install -m "$1" "$2" "$root/$3"
}

put_archives() { # FOLDER TARGET
	for name in libearlymem.a libearlymem-string.a libearlymem-kernel.a; do
		put 644 "$1/$name" "$2/$name"
	done
}

put_archives "$archives" lib
if [ -n "${LP64:-}" ]; then
	put_archives "$archives" lib/lp64d
	put 644 "$LIBFDT/libfdt.a" lib/lp64d/libfdt.a
	put_archives "$LP64" lib/lp64
	put 644 "$LP64/libfdt/libfdt.a" lib/lp64/libfdt.a
	put 644 "$LP64/libearlymem-kernel.a" lib/libearlymem-kernel.a
fi
for header in mm/*.h drivers/of/*.h; do
	put 644 "$header" "include/earlymem/$header"
done

# Both headers that know the size of a page have it fixed.
page_shift="#if defined(EARLYMEM_PAGE_SHIFT) && EARLYMEM_PAGE_SHIFT != $shift_bits
#error \"this libearlymem.a was built with PAGE_SHIFT=$shift_bits\"
#endif
#undef EARLYMEM_PAGE_SHIFT
#define EARLYMEM_PAGE_SHIFT $shift_bits"
{
	sed '/^#ifndef EARLYMEM_PAGE_SHIFT/,$d' drivers/earlymem.h
	echo "$page_shift"
	sed -n '/^#define EARLYMEM_PAGE_SIZE/,$p' drivers/earlymem.h
} >"$root/include/earlymem/earlymem.h"

cat >"$root/include/earlymem/mm/config.h" <<END
/* How the installed library was built. */
#ifndef MM_CONFIG_H
#define MM_CONFIG_H

#define EARLYMEM_VERSION "$version"

/* A host's own calls of the log work in every build of the library. */
#undef EARLYMEM_MESSAGES
#define EARLYMEM_MESSAGES 1

#if defined(EARLYMEM_PHYS_BITS) && EARLYMEM_PHYS_BITS != $bits
#error "this libearlymem.a was built with PHYS_BITS=$bits"
#endif
#undef EARLYMEM_PHYS_BITS
#define EARLYMEM_PHYS_BITS $bits

#if defined(MAX_NUMNODES) && MAX_NUMNODES != $nodes
#error "this libearlymem.a was built with MAX_NUMNODES=$nodes"
#endif
#undef MAX_NUMNODES
#define MAX_NUMNODES $nodes

$page_shift

#endif
END

mkdir -p "$root/lib/pkgconfig"
cat >"$root/lib/pkgconfig/earlymem.pc" <<END
prefix=$(printf '%s' "$PREFIX" | sed "s/[\\\\ #\"']/\\\\&/g")
includedir=\${prefix}/include
libdir=\${prefix}/lib
phys_bits=$bits

Name: earlymem
Description: Boot-stage memory allocators; add -lfdt to use <earlymem.h> or <drivers/of/tree.h>
Version: $version
Cflags: -I\${includedir}/earlymem
Libs: -L\${libdir} -learlymem
END

put 644 scripts/cmake/earlymemConfig.cmake lib/cmake/earlymem/earlymemConfig.cmake
cat >"$root/lib/cmake/earlymem/earlymemConfigVersion.cmake" <<END
# A later release does all that an earlier one did.
set(PACKAGE_VERSION $version)
if(NOT PACKAGE_FIND_VERSION VERSION_GREATER PACKAGE_VERSION)
	set(PACKAGE_VERSION_COMPATIBLE TRUE)
endif()
END

# In a folder of its own, where it cannot be taken for a libfdt that the user has.
if [ -n "${LIBFDT:-}" ]; then
	put 644 "$LIBFDT/libfdt.a" lib/earlymem/libfdt.a
	for header in "$LIBFDT"/include/*.h; do
		put 644 "$header" "lib/earlymem/include/${header##*/}"
	done
	put 644 scripts/freestanding/earlymem_libc.h lib/earlymem/include/earlymem_libc.h
	sed -E 's/^#include <(stdlib|string|limits)\.h>/#include "earlymem_libc.h"/' \
		"$LIBFDT/include/libfdt_env.h" >"$root/lib/earlymem/include/libfdt_env.h"
fi
if [ -n "$dtmem" ]; then
	put 755 "$dtmem" bin/dtmem
	put 644 scripts/dtmem/dtmem.1 share/man/man1/dtmem.1
fi
echo "Installed earlymem $version with $bits-bit addresses in $root"
