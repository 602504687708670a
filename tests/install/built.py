"""Programs built against the installed library, which make has put there."""

import re
import shlex
from pathlib import Path

from tests.support.commands import BUILD, holds, run, write

HERE = Path("tests/install")
STRICT = ["-Wall", "-Wextra", "-Werror"]
MIB = 1 << 20
MANUAL = Path("docs/porting.md").read_text()
KERNELS = Path("docs/kernels")
EXAMPLE, OUTPUT = (re.findall(rf"```{kind}\n(.*?)```", MANUAL, re.S)[-1]
                   for kind in ("c", "text"))
# For each format of object file: what a kernel's code must not contain. On
# x86-64 that includes a use of the red zone, below the stack pointer.
X86_FPU = r"^f|^emms|%[xyz]?mm\d|%st"
FORBIDDEN = {
    "elf32-littlearm": r"^v|^f(ld|st)m|^(ldc|stc|mcr|mrc)",
    "elf64-littleaarch64": r"[\s{][bhsdqvzp]\d+\b(?! <)|fp[cs]r",
    "elf64-littleriscv": r"^f(?!ence)|^v",
    "elf32-i386": X86_FPU,
    "elf64-x86-64": X86_FPU + r"|^(?!lea).*-0x\w+\(%rsp\)"}


def installed(name):
    return BUILD / "tests/installed" / name


def flags(prefix):
    return shlex.split(run(
        "pkg-config", "--cflags", "--libs", "earlymem",
        env={"PKG_CONFIG_PATH": prefix / "lib/pkgconfig"}).stdout)


def no_libc(compiler):
    own = run(compiler, "-print-file-name=include").stdout.strip()
    return ["-ffreestanding", "-nostdinc", "-isystem", own]


def fpu_instructions(objdump, archive):
    listing = run(objdump, "-d", "--no-show-raw-insn", archive).stdout
    forbidden = re.compile(FORBIDDEN[re.search(r"format (\S+)", listing)[1]])
    instructions = re.findall(r"^ *\w+:\t(.*)", listing, re.M)
    assert instructions
    return list(filter(forbidden.search, instructions))


def global_names(nm, archive, which):
    return set(re.findall(r" [A-Za-z] (\S+)$",
                          run(nm, "-g", which, archive).stdout, re.M))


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
        "-isystem", prefix / "lib/earlymem/include",
        f"-Wl,-Ttext-segment={at:#x},-z,noexecstack",
        *(HERE / f"{part}.c" for part in ("kernel", "bare")),
        *flags(prefix), prefix / "lib/earlymem/libfdt.a",
        "-learlymem-string", "-o", work / "k")
    kernel_passes(run(*qemu, "-display", "none", "-nic", "none",
                      "-semihosting", "-kernel", work / "k"), banks)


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
