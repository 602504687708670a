"""What users get: the archive, the installed library, the set-up messages."""

import os
import re
import shlex
import shutil
from pathlib import Path

from scripts import qemu
from tests.harness import BUILD, each, holds, run, same, test, write

MANUAL = Path("docs/porting.md").read_text()
EXAMPLE, OUTPUT = (re.search(rf"```{kind}\n(.*?)```", MANUAL, re.S)[1]
                   for kind in ("c", "text"))
STRICT = ["-Wall", "-Wextra", "-Werror"]


def unpack(work):
    """`make dist`, unpacked with no git. It shares the libfdt download."""
    archive, source = work / "dist.tar.gz", work / "source"
    run("make", "dist", f"ARCHIVE={archive}")
    (source / "build").mkdir(parents=True)
    run("tar", "-xf", archive, "-C", source, "--strip-components=1")
    if (BUILD / "libfdt-armel").exists():
        (source / "build/libfdt-armel").symlink_to(BUILD / "libfdt-armel")
    return source


def make(source, *arguments):
    return run("make", "-j2", *arguments, cwd=source, timeout=600).stdout


def flags(prefix):
    return shlex.split(run(
        "pkg-config", "--cflags", "--libs", "earlymem",
        env={"PKG_CONFIG_PATH": prefix / "lib/pkgconfig"}).stdout)


def check_headers(work, compiler, prefix, bits):
    for header in (prefix / "include/earlymem").rglob("*.h"):
        run(compiler, "-std=c11", *STRICT, "-fsyntax-only", flags(prefix)[0],
            write(work / "alone.c", f'#include "{header}"\n'
                  "#include <mm/port.h>\n"
                  f'_Static_assert(sizeof(phys_addr_t) * 8 == {bits}, "");'))


@test
def the_archive_boots_and_installs(work):
    source = unpack(work)
    holds(make(source, "qemu"), "earlymem: boot ok")
    make(source, "install", f"PREFIX={work}/my 64")
    make(source, "install", "PHYS_BITS=32", f"PREFIX={work}/32",
         f"DESTDIR={work}/stage")
    shutil.rmtree(source)
    (work / "stage" / work.relative_to("/") / "32").rename(work / "32")

    for prefix, bits in ((work / "my 64", 64), (work / "32", 32)):
        check_headers(work, "cc", prefix, bits)
        run("cc", *STRICT, write(work / "example.c", EXAMPLE), *flags(prefix),
            "-o", work / "example")
        same(run(work / "example").stdout, OUTPUT)
        holds(run(prefix / "bin/dtmem", "dts/example-layout.dts").stdout,
              "no findings")
        assert (prefix / "share/man/man1/dtmem.1").is_file()


@each({"32-bit": 32, "64-bit": 64})
def the_example_runs_on_bare_metal(work, bits):
    cross, prefix = os.environ["CROSS"], work / "arm"
    source = unpack(work)
    make(source, "install", f"CROSS_COMPILE={cross}", f"PREFIX={prefix}",
         f"PHYS_BITS={bits}")
    shutil.rmtree(source)
    assert not (prefix / "bin").exists()
    check_headers(work, cross + "gcc", prefix, bits)
    run(cross + "gcc", "-mcpu=cortex-a9", "--specs=rdimon.specs", *STRICT,
        "-Wl,-Ttext-segment=0x60010000", write(work / "example.c", EXAMPLE),
        *flags(prefix), "-o", work / "example")
    result = run(*qemu.machine(), "-semihosting", "-kernel", work / "example")
    same(result.stdout + result.stderr, OUTPUT)


@test
def set_up_names_just_what_is_missing(work):
    for name in ("id", "dtc", "python3", "qemu-system-arm"):
        (work / name).symlink_to(shutil.which(name))

    def set_up():
        return run("/bin/sh", "scripts/setup.sh", "qemu", status=1, env={
            "PATH": work, "NO_INSTALL": 1, "CROSS": "none-"}).stderr
    holds(set_up(), "Please install: none-gcc, newlib-nano.")
    write(work / "apt-get", "#!/bin/sh\nexit 9\n").chmod(0o755)
    holds(set_up(), "apt-get install --no-install-recommends "
          "gcc-arm-none-eabi libnewlib-arm-none-eabi\n")
