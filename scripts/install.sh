#!/bin/sh
# Copy what `make install` has built to $DESTDIR$PREFIX.
# usage: install.sh ARCHIVE VERSION PHYS_BITS MAX_NUMNODES [DTMEM]
# $LIBFDT, if not empty, is a folder from scripts/libfdt.sh.
set -eu
umask 022

archive=$1 version=$2 bits=$3 nodes=$4 dtmem=${5:-}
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

put 644 "$archive" lib/libearlymem.a
for header in mm/*.h drivers/of/*.h; do
	put 644 "$header" "include/earlymem/$header"
done

cat >"$root/include/earlymem/mm/config.h" <<END
/* How the installed library was built. */
#ifndef MM_CONFIG_H
#define MM_CONFIG_H

#define EARLYMEM_VERSION "$version"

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

#endif
END

mkdir -p "$root/lib/pkgconfig"
cat >"$root/lib/pkgconfig/earlymem.pc" <<END
prefix=$(printf '%s' "$PREFIX" | sed "s/[\\\\ #\"']/\\\\&/g")
includedir=\${prefix}/include
libdir=\${prefix}/lib
phys_bits=$bits

Name: earlymem
Description: Boot-stage memory allocators; add -lfdt to use <drivers/of/tree.h>
Version: $version
Cflags: -I\${includedir}/earlymem
Libs: -L\${libdir} -learlymem
END

# In a folder of its own, where it cannot be taken for a libfdt that the user has.
if [ -n "${LIBFDT:-}" ]; then
	put 644 "$LIBFDT/libfdt.a" lib/earlymem/libfdt.a
	for header in "$LIBFDT"/include/*.h; do
		put 644 "$header" "lib/earlymem/include/${header##*/}"
	done
fi
if [ -n "$dtmem" ]; then
	put 755 "$dtmem" bin/dtmem
	put 644 scripts/dtmem/dtmem.1 share/man/man1/dtmem.1
fi
echo "Installed earlymem $version with $bits-bit addresses in $root"
