#!/bin/sh
# Unpack the parts of Debian's Linux source that we test and measure against.
# usage: unpack.sh FOLDER
set -eu

folder=$1
rm -rf "$folder"
sh scripts/fetch-deb.sh 'linux-source-6\.12' "$folder/deb"
echo "  UNPACK $folder" >&2
tar -xf "$folder"/deb/usr/src/linux-source-6.12.tar.xz -C "$folder" --strip-components=1 --touch \
	--wildcards '*/mm/memblock.c' '*/include/linux/memblock.h' '*/tools/testing/memblock' \
	'*/tools/testing/selftests/kselftest.h' '*/tools/include/linux/sizes.h' \
	'*/arch/arm/lib/mem*.S' '*/arch/arm/lib/copy_template.S' '*/scripts/dtc' \
	'*/arch/*/boot/dts' '*/include/dt-bindings' '*/include/uapi/linux/input-event-codes.h'
rm -r "$folder/deb"
cd "$folder"

# Empty stand-ins for kernel headers: what they must declare comes from one forced include.
mkdir -p empty/linux empty/asm empty/selftests
for name in kernel slab init bitops poison pfn debugfs kmemleak seq_file io mm linkage types \
	printk memory_hotplug build_bug const memblock; do
	: >"empty/linux/$name.h"
done
for name in asm/sections asm/dma asm/assembler asm/unwind internal; do
	: >"empty/$name.h"
done
cp tools/include/linux/sizes.h empty/linux/

# The only edits to the tests: here an empty list's cnt is 1, not 0.
cd tools/testing/memblock/tests
before=$(cat basic_api.c common.c)
sed -i '/^static int memblock_\(initialization\|remove_only_region\|free_only_region\)_check/,/^}/ {
	s/\(ASSERT_EQ(memblock\.[a-z]*\.cnt\), 0)/\1, 1)/
}' basic_api.c
sed -i 's/\(memblock\.[a-z]*\.cnt *\)= 0;/\1= 1;/' common.c
cat basic_api.c common.c >edited
edits=$(printf '%s\n' "$before" | diff - edited | grep -c '^>')
if [ "$edits" != 6 ]; then
	echo "unpack.sh: edited $edits lines of Linux's tests, not 6" >&2
	exit 1
fi
