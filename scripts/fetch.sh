#!/bin/sh
# Unpack one of the Debian packages that the project uses into build/NAME, unless it is there.
# usage: fetch.sh kernel|kernel-lpae|busybox|u-boot|boards|linux
# kernel and busybox are armhf's; the suffixes -arm64 and -riscv64 name the others.
# With SUITE set, a kernel comes from that Debian suite, into build/NAME-SUITE.
set -eu
# shellcheck source=scripts/progress.sh
. "$(dirname "$0")/progress.sh"

folder=build/$1
case ${SUITE:-} in *[!a-z0-9-]* | -*)
	echo "SUITE is not the name of a Debian suite, such as sid." >&2
	exit 2
	;;
esac
case $1 in kernel*) folder=$folder${SUITE:+-$SUITE} ;; esac
mkdir -p build
exec 8>"$folder.turn"
! command -v flock >/dev/null 2>&1 || flock 8

make_initramfs() {
	root=$folder/root
	rm -rf "$root" && mkdir -p "$root/bin" "$root/dev" "$root/proc" "$root/sys" &&
		install -m 755 "$(find "$folder" -type f -path '*bin/busybox')" "$root/bin/busybox" &&
		install -m 755 scripts/linux-init.sh "$root/init" &&
		(cd "$root" && find . | cpio -o -H newc -R 0:0 >../initramfs) &&
		gzip -9nf "$folder/initramfs"
}

# Debian has riscv64 since its release 13.
architecture=armhf own_suite=
case $1 in
*-arm64) architecture=arm64 ;;
*-riscv64) architecture=riscv64 own_suite=trixie ;;
esac

fetch_kernel() { # FLAVOUR
	FROM_SUITE=${SUITE:-$own_suite} sh scripts/fetch-deb.sh "linux-image(-[0-9]+\\.[0-9]+)?-$1" \
		"$folder" "$architecture"
	find "$folder" -type f -name '*.ko*' -delete
}

# The kernel's place depends on the release, so it gets one name here.
name_kernel() {
	kernel=$(cd "$folder" && find . -type f -name 'vmlinu[xz]*' | head -n 1)
	if [ -z "$kernel" ]; then
		rm -f "$folder/unpacked"
		echo "Debian's kernel packages${SUITE:+ of $SUITE} hold no vmlinuz; they are in $folder." >&2
		exit 1
	fi
	ln -s "$kernel" "$folder/vmlinuz"
}

if [ ! -f "$folder/unpacked" ]; then
	case $1 in
	kernel) fetch_kernel armmp ;;
	kernel-lpae) fetch_kernel armmp-lpae ;;
	kernel-arm64 | kernel-riscv64) fetch_kernel "$architecture" ;;
	busybox | busybox-arm64 | busybox-riscv64)
		FROM_SUITE=$own_suite sh scripts/fetch-deb.sh busybox-static "$folder" "$architecture"
		;;
	u-boot) sh scripts/fetch-deb.sh u-boot-qemu "$folder" ;;
	linux) make -s build/linux/unpacked ;;
	boards) sh scripts/fetch-deb.sh 'debian-installer-[0-9]+-netboot-armhf' "$folder" ;;
	*)
		echo "fetch.sh: no package '$1'" >&2
		exit 2
		;;
	esac
	touch "$folder/unpacked"
fi
case $1 in kernel*) [ -e "$folder/vmlinuz" ] || name_kernel ;; esac
if [ "$1" = busybox ] && { [ ! -f "$folder/initramfs.gz" ] || ! cmp -s scripts/linux-init.sh "$folder/root/init"; }; then
	step "CPIO $folder/initramfs.gz" make_initramfs
fi
