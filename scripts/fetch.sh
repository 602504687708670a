#!/bin/sh
# Unpack one of the Debian packages that the project uses into build/NAME, unless it is there.
# usage: fetch.sh kernel|busybox|u-boot|boards
set -eu
# shellcheck source=scripts/progress.sh
. "$(dirname "$0")/progress.sh"

folder=build/$1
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

if [ ! -f "$folder/unpacked" ]; then
	case $1 in
	kernel)
		sh scripts/fetch-deb.sh 'linux-image(-[0-9]+\.[0-9]+)?-armmp' "$folder" armhf
		find "$folder" -type f -name '*.ko*' -delete
		;;
	busybox) sh scripts/fetch-deb.sh busybox-static "$folder" armhf ;;
	u-boot) sh scripts/fetch-deb.sh u-boot-qemu "$folder" ;;
	boards) sh scripts/fetch-deb.sh 'debian-installer-[0-9]+-netboot-armhf' "$folder" ;;
	*)
		echo "fetch.sh: no package '$1'" >&2
		exit 2
		;;
	esac
	touch "$folder/unpacked"
fi
if [ "$1" = busybox ] && { [ ! -f "$folder/initramfs.gz" ] || ! cmp -s scripts/linux-init.sh "$folder/root/init"; }; then
	step "CPIO $folder/initramfs.gz" make_initramfs
fi
