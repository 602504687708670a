"""Building and booting the kernels of docs/kernels/."""

import os
import random
import re
import shutil
from typing import NamedTuple

from scripts.runner import uarts
from tests.install.built import KERNELS, MIB, STRICT, flags, installed
from tests.support.commands import run, write

HIGHER_HALF_BASE = 0xffffff8040200000
PAGE = 4096
# An initrd or a module, which ends inside its 301st page.
PAYLOAD = random.Random(1).randbytes(300 * PAGE + 123)


class Target(NamedTuple):
    compiler: str
    options: list
    qemu: str
    ram: int  # where RAM starts
    base: int  # where the image starts


TARGETS = {
    "arm": Target(os.environ["CROSS"] + "gcc", ["-mcpu=cortex-a15"],
                  "qemu-system-arm -M virt", 0x40000000, 0x40200000),
    "aarch64": Target("aarch64-linux-gnu-gcc", ["-mgeneral-regs-only"],
                      "qemu-system-aarch64 -M virt -cpu cortex-a53",
                      0x40000000, 0x40200000),
    "riscv64": Target("riscv64-unknown-elf-gcc",
                      ["-march=rv64imac", "-mabi=lp64", "-mcmodel=medany"],
                      "qemu-system-riscv64 -M virt -bios none",
                      0x80000000, 0x80000000),
    "i686": Target("i686-linux-gnu-gcc", ["-mgeneral-regs-only", "-fno-pie"],
                   "qemu-system-i386 -M pc", 0, 0x100000)}
TARGETS["lpae"] = TARGETS["arm"]


def target(name):
    """Of an install such as aarch64-16."""
    return TARGETS[name.partition("-")[0]]


def kernel_archive(work, name):
    """Flags that give only <earlymem.h> and libearlymem-kernel.a."""
    shutil.copy(installed(name) / "include/earlymem/earlymem.h", work)
    return ["-I", work, installed(name) / "lib/libearlymem-kernel.a"]


def separate_archives(name):
    """Flags that give all headers, and the library under Linux's names."""
    prefix = installed(name)
    if name == "riscv64":
        return ["-L", prefix / "lib/lp64", *flags(prefix), "-lfdt",
                "-learlymem-string"]
    return [*flags(prefix), prefix / "lib/earlymem/libfdt.a",
            "-learlymem-string"]


def link(work, name, *more, source=KERNELS / "one-call.c", library=None,
         **changes):
    compiler, options, _, _, base = target(name)._replace(**changes)
    run(compiler, *STRICT, *options, "-O2", "-ffreestanding", "-nostdlib",
        "-static", source, "-T", KERNELS / "kernel.ld",
        f"-Wl,--defsym=BASE={base:#x},--gc-sections,--build-id=none",
        "-Wl,-z,noexecstack", *more, "-o", work / "kernel",
        *(library or kernel_archive(work, name)), "-lgcc")
    return work / "kernel"


def start(name, kernel, *options, mem="48M"):
    command = target(name).qemu.split() + [
        "-m", mem, "-display", "none", "-nic", "none", "-kernel", kernel]
    if name == "i686":
        command.append("-no-reboot")
    return uarts.run(list(map(str, command + list(options))), 120,
                     re.compile(b"done\n"), output=lambda chunk: None,
                     typing=False).decode()


def reported(log):
    """What a kernel that passed its own checks said: {what: [numbers]}."""
    assert "earlymem" not in log and "failed" not in log, log
    assert log.endswith("kernel: done\n"), log
    figures = {}
    for number, what in re.findall(r"^kernel: (\d+) (.*)", log, re.M):
        figures.setdefault(what, []).append(int(number))
    return figures


def checksum(data):
    total = 0
    for byte in data:
        total = (total * 31 + byte) % 2 ** 32
    return total


def check_higher_half(work, kernel):
    run("aarch64-linux-gnu-objcopy", "-O", "binary", kernel, work / "Image")
    figures = reported(start("aarch64", work / "Image", "-initrd",
                             write(work / "initrd", PAYLOAD), mem="4G"))
    assert figures["MiB mapped"] == [4096]
    assert figures["is the initrd's checksum"] == [checksum(PAYLOAD)]
    before, after = figures["pages written"]
    assert 0.99 * 4096 * MIB <= before * PAGE < 4096 * MIB
    assert 1024 <= figures["MiB is the buffer's address"][0] <= 4096 - 64
    assert figures["pages of the initrd given back"] == [301]
    [tree] = figures["pages of the tree given back"]
    assert 0 < tree <= 2 * MIB // PAGE
    assert after == before - 64 * MIB // PAGE + 301 + tree


def section_sizes(name, kernel):
    listing = run(target(name).compiler.removesuffix("gcc") + "size", "-A",
                  kernel).stdout
    return {section: int(size) for section, size in
            re.findall(r"^(\.\S+) +(\d+)", listing, re.M)}
