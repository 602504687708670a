"""What users get: the archive, the installed library, the set-up messages."""

import os
import re
import shutil
from pathlib import Path

from scripts import qemu
from tests.install.built import STRICT, flags, installed
from tests.support.commands import BUILD, each, holds, run, write

MANUAL = Path("docs/porting.md").read_text()
EXAMPLE, OUTPUT = (re.search(rf"```{kind}\n(.*?)```", MANUAL, re.S)[1]
                   for kind in ("c", "text"))


def unpack(work):
    """`make dist`, unpacked with no git. It shares the libfdt download."""
    archive, source = work / "dist.tar.gz", work / "source"
    run("make", "dist", f"ARCHIVE={archive}")
    (source / "build").mkdir(parents=True)
    run("tar", "-xf", archive, "-C", source, "--strip-components=1")
    for download in BUILD.glob("libfdt-*"):
        (source / "build" / download.name).symlink_to(download)
    return source


def make(source, *arguments):
    return run("make", "-j2", *arguments, cwd=source, timeout=600).stdout


def check_width(work, compiler, prefix, bits):
    run(compiler, "-std=c11", *STRICT, "-fsyntax-only", flags(prefix)[0],
        write(work / "width.c", "#include <mm/port.h>\n"
              f'_Static_assert(sizeof(phys_addr_t) * 8 == {bits}, "");'))


def check_host_install(work, prefix, bits):
    check_width(work, "cc", prefix, bits)
    run("cc", *STRICT, write(work / "example.c", EXAMPLE), *flags(prefix),
        "-o", work / "example")
    assert run(work / "example").stdout == OUTPUT
    holds(run(prefix / "bin/dtmem", "dts/example-layout.dts").stdout,
          "no findings")
    assert (prefix / "share/man/man1/dtmem.1").is_file()


def test_the_default_install(work):
    check_host_install(work, installed("host"), 64)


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


@each({"32-bit": ("arm", 32), "64-bit": ("lpae", 64)})
def test_the_example_runs_on_bare_metal(work, row):
    cross, prefix = os.environ["CROSS"], installed(row[0])
    assert not (prefix / "bin").exists()
    check_width(work, cross + "gcc", prefix, row[1])
    run(cross + "gcc", "-mcpu=cortex-a9", "--specs=rdimon.specs", *STRICT,
        "-Wl,-Ttext-segment=0x60010000", write(work / "example.c", EXAMPLE),
        *flags(prefix), "-o", work / "example")
    result = run(*qemu.machine(), "-semihosting", "-kernel", work / "example")
    assert result.stdout + result.stderr == OUTPUT


def test_installing_shows_its_log_only_on_failure(work):
    for name in ("env", "sh"):
        (work / name).symlink_to(shutil.which(name))
    write(work / "id", "#!/bin/sh\necho 0\n").chmod(0o755)
    write(work / "apt-get", "#!/bin/sh\necho noise $*; exit $END\n").chmod(
        0o755)

    def set_up(end):
        return run("/bin/sh", "scripts/setup.sh", "library", status=end, env={
            "PATH": work, "END": end, "NO_INSTALL": 0,
            "CROSS": "riscv64-unknown-elf-"}).stderr
    assert set_up(0) == "  APT update\n  APT install gcc-riscv64-unknown-elf\n"
    holds(set_up(1), "noise install")


def test_set_up_names_just_what_is_missing(work):
    for name in ("id", "dtc", "python3", "qemu-system-arm"):
        (work / name).symlink_to(shutil.which(name))

    def set_up():
        return run("/bin/sh", "scripts/setup.sh", "qemu", status=1, env={
            "PATH": work, "NO_INSTALL": 1, "CROSS": "none-"}).stderr
    holds(set_up(), "Please install: none-gcc, newlib-nano.")
    write(work / "apt-get", "#!/bin/sh\nexit 9\n").chmod(0o755)
    holds(set_up(), "apt-get install --no-install-recommends "
          "gcc-arm-none-eabi libnewlib-arm-none-eabi\n")
