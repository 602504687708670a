"""What users get: the archive, the installed library, the set-up messages."""

import os
import shutil

from scripts import qemu
from tests.install.built import (EXAMPLE, OUTPUT, STRICT, check_host_install,
                                 check_width, flags, installed)
from tests.support.commands import each, holds, run, write


def test_a_native_install_runs_the_example_and_dtmem(work):
    check_host_install(work, installed("host"), 64)


@each({"32-bit": ("arm", 32), "64-bit": ("lpae", 64)})
def test_the_example_runs_on_bare_metal(work, row):
    cross, prefix = os.environ["CROSS"], installed(row[0])
    assert not (prefix / "bin").exists()
    check_width(work, cross + "gcc", prefix, row[1])
    run(cross + "gcc", "-mcpu=cortex-a9", "--specs=rdimon.specs", *STRICT,
        "-Wl,-Ttext-segment=0x60010000", write(work / "example.c", EXAMPLE),
        *flags(prefix), "-o", work / "example")
    result = run(*qemu.machine(), "-semihosting", "-kernel", work / "example")
    assert OUTPUT in result.stdout + result.stderr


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
