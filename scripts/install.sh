#!/bin/sh
# Copy what `make install` has built to $DESTDIR$PREFIX.
# usage: install.sh VERSION PHYS_BITS [DTMEM]
set -eu
umask 022

version=$1 bits=$2 dtmem=${3:-}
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

put 644 build/libearlymem.a lib/libearlymem.a
for header in mm/*.h drivers/of/*.h; do
	case $header in
	*internal.h | mm/util.h | mm/regions.h | drivers/of/cells.h) ;;
	*) put 644 "$header" "include/earlymem/$header" ;;
	esac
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

if [ -n "$dtmem" ]; then
	put 755 "$dtmem" bin/dtmem
	put 644 scripts/dtmem/dtmem.1 share/man/man1/dtmem.1
fi
echo "Installed earlymem $version with $bits-bit addresses in $root"
