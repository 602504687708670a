"""The source archive on other machines, and the library on other targets."""

import os
import shutil

from tests.install.built import (MIB, check_host_install, installed,
                                 run_bare_kernel)
from tests.support.commands import each, holds, run, write


def unpack(work):
    """`make dist`, unpacked with no git."""
    archive, source = work / "dist.tar.gz", work / "source"
    run("make", "dist", f"ARCHIVE={archive}")
    source.mkdir()
    run("tar", "-xf", archive, "-C", source, "--strip-components=1")
    return source


def make(source, *arguments, **options):
    return run("make", "-j2", *arguments, cwd=source, timeout=900,
               **options).stdout


def test_the_archive_boots_and_installs(work):
    """Without optimising, which is quick, and shows that CFLAGS arrives."""
    source, quick = unpack(work), "CFLAGS=-O0 -g0"
    holds(make(source, "qemu", quick), "earlymem: boot ok")
    assert ".debug_info" not in run(
        "readelf", "-S", source / "build/obj/arm/boot/setup.o").stdout
    make(source, "install", quick, "PHYS_BITS=32", f"PREFIX={work}/my 32",
         f"DESTDIR={work}/stage")
    shutil.rmtree(source)
    (work / "stage" / work.relative_to("/") / "my 32").rename(work / "my 32")
    check_host_install(work, work / "my 32", 32)


@each({"armhf": ("armel", "libfdt-armhf/usr"),
       "sources": ("armel|armhf", "libfdt-source/fdt_ro.c")})
def test_libfdt_falls_back(work, row):
    """On a machine whose apt sources lack these architectures."""
    absent, used = row
    write(work / "apt-get", f"""#!/bin/sh
        echo "$*" | grep -Eq 'Architecture=({absent})' && exit 100
        exec {shutil.which("apt-get")} "$@"\n""").chmod(0o755)
    source = unpack(work)
    holds(make(source, "qemu", "LIBFDT_DIR=",
               env={"PATH": f"{work}:{os.environ['PATH']}"}), "boot ok")
    assert (source / "build" / used).exists()


@each({"low": [(0x41000000, 16 * MIB)],
       "sparse": [(0x41000000, 64 * MIB), (0x100000000, 64 * MIB)]})
def test_a_kernel_on_aarch64(work, banks):
    run_bare_kernel(
        work, "aarch64-linux-gnu-gcc", "aarch64", banks, 0x40200000,
        ["qemu-system-aarch64", "-M", "virt", "-cpu", "cortex-a53", "-m",
         "4G"], "-mstrict-align", "-fno-pie", "-no-pie")


def test_the_library_builds_for_riscv():
    holds(run("riscv64-unknown-elf-nm", installed("riscv64")
              / "lib/libearlymem.a").stdout, " T earlymem_pages_init\n")
