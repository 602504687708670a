#!/bin/busybox sh
# shellcheck shell=sh
# /init of the initramfs that `make linux` boots.
/bin/busybox --install -s /bin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs dev /dev
dmesg -n 1 # so that the kernel's lines do not cut into ours

cat /proc/iomem
echo "init: $(nproc) cores online; command line: $(cat /proc/cmdline)"
echo "init: ok"
if [ -n "${EARLYMEM_SHELL:-}" ]; then
	echo "init: shell; leave it to power off"
	setsid cttyhack sh
fi
dmesg -n 7
poweroff -f
