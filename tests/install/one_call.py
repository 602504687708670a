"""Building and booting the kernel of docs/porting.md."""

import os
import re

from scripts.runner import uarts
from tests.install.built import (KERNEL, LINKER_SCRIPT, STRICT, flags,
                                 installed)
from tests.support.commands import run, write

# The compiler, its flags, QEMU, and where RAM and the image start.
TARGETS = {
    "arm": (os.environ["CROSS"] + "gcc",
            ["-mcpu=cortex-a15", "-Wl,--no-enum-size-warning"],
            "qemu-system-arm -M virt", 0x40000000, 0x40200000),
    "aarch64": ("aarch64-linux-gnu-gcc", ["-mgeneral-regs-only"],
                "qemu-system-aarch64 -M virt -cpu cortex-a53",
                0x40000000, 0x40200000),
    "riscv64": ("riscv64-unknown-elf-gcc", ["-mcmodel=medany"],
                "qemu-system-riscv64 -M virt -bios none",
                0x80000000, 0x80000000)}
TARGETS["lpae"] = TARGETS["arm"]


def link(work, name, *more):
    compiler, options, _, _, base = TARGETS[name.partition("-")[0]]
    prefix = installed(name)
    run(compiler, *STRICT, *options, "-O2", "-ffreestanding", "-nostdlib",
        "-static", write(work / "kernel.c", KERNEL), *more,
        f"-Wl,--defsym=BASE={base:#x},--gc-sections", "-T",
        write(work / "kernel.ld", LINKER_SCRIPT), "-o", work / "kernel",
        *flags(prefix), prefix / "lib/earlymem/libfdt.a",
        "-learlymem-string", "-lgcc")
    return work / "kernel"


def start(name, kernel, *options, mem="48M"):
    command = TARGETS[name.partition("-")[0]][2].split() + [
        "-m", mem, "-display", "none", "-nic", "none", "-kernel", str(kernel)]
    return uarts.run(command + list(options), 120, re.compile(b"done\n"),
                     output=lambda chunk: None, typing=False).decode()
