"""Programs built against the installed library, which make has put there."""

import shlex
from pathlib import Path

from tests.support.commands import BUILD, holds, run

HERE = Path("tests/install")
STRICT = ["-Wall", "-Wextra", "-Werror"]
MIB = 1 << 20


def installed(name):
    return BUILD / "tests/installed" / name


def flags(prefix):
    return shlex.split(run(
        "pkg-config", "--cflags", "--libs", "earlymem",
        env={"PKG_CONFIG_PATH": prefix / "lib/pkgconfig"}).stdout)


def no_libc(compiler):
    own = run(compiler, "-print-file-name=include").stdout.strip()
    return ["-ffreestanding", "-nostdinc", "-isystem", own]


def with_banks(banks):
    return "-DBANKS=" + ",".join(f"{{{base:#x},{size:#x}}}"
                                 for base, size in banks)


def kernel_passes(result, banks):
    holds(result.stdout + result.stderr,
          f"kernel ok: {sum(size for _, size in banks) // 4096} pages\n")


def run_bare_kernel(work, compiler, name, banks, at, qemu, *options):
    prefix = installed(name)
    run(compiler, *STRICT, *no_libc(compiler), "-O1", "-mgeneral-regs-only",
        "-fno-builtin", "-nostdlib", "-static", with_banks(banks), *options,
        "-isystem", "scripts/freestanding",
        "-isystem", prefix / "lib/earlymem/include",
        f"-Wl,-Ttext-segment={at:#x},-z,noexecstack",
        *(HERE / f"{part}.c" for part in ("kernel", "bare", "strings")),
        *flags(prefix), prefix / "lib/earlymem/libfdt.a", "-o", work / "k")
    kernel_passes(run(*qemu, "-display", "none", "-nic", "none",
                      "-semihosting", "-kernel", work / "k"), banks)
