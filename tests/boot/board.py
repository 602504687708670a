"""Booting the image for a test, and reading its log."""

import re
import struct
import sys
from pathlib import Path

from scripts import qemu
from tests import harness, trees
from tests.harness import BUILD, holds, run, same, write

IMAGE, ELF = BUILD / "earlymem.bin", BUILD / "earlymem.elf"
BOARD_TREE = BUILD / "vexpress-v2p-ca9.dtb"
RUNNER = [sys.executable, "scripts/qemu.py", BUILD]
TIMEOUT = 60
PAGE = 4096


def make_qemu(work, typed="", status=0, **settings):
    """As `make qemu` boots. DTB and INITRD may be contents, not paths."""
    for name in ("DTB", "INITRD"):
        if isinstance(settings.get(name), (str, bytes)):
            settings[name] = write(work / name, settings[name])
    return run(*RUNNER, env=settings, stdin=typed, status=status,
               timeout=TIMEOUT).stdout


def plain_qemu(*options, mem="128M", smp="1"):
    return run(*qemu.machine(mem, smp), *options,
               timeout=TIMEOUT).stdout.replace("\r", "")


def from_loader(work, data, data_at=0x66000000, image_at=0x60010000,
                image=None, r2=None, mem="128M"):
    """As a boot loader would: put both in RAM, set r2 and jump."""
    load_r2, load_pc, stub_at = 0xe59f2000, 0xe59ff000, 0x60000800
    stub = struct.pack("<4I", load_r2, load_pc, r2 or data_at, image_at)
    return plain_qemu(
        *qemu.load(write(work / "image", image or IMAGE.read_bytes()),
                   image_at),
        *qemu.load(write(work / "data", data), data_at),
        *qemu.load(write(work / "stub", stub), stub_at),
        "-device", f"loader,addr={stub_at:#x},cpu-num=0", mem=mem)


def golden(name, log):
    """The CPU line depends on QEMU's version, and a pc on the compiler."""
    log = re.sub(r"\[410fc09\w\] revision \d \(ARMv7\), cr=\w{8}",
                 "[MIDR] revision N (ARMv7), cr=SCTLR", log)
    log = re.sub(r"at pc 0x603\w{5}", "at pc IMAGE", log)
    harness.golden(Path(f"tests/boot/golden/{name}.log"), log)


def dumped(log, name):
    """A list in the MEMBLOCK dump, as (start, end, flags)."""
    return [(int(first, 16), int(last, 16) + 1, int(flags, 16))
            for first, last, flags in re.findall(
                rf"^ {name}\[\w+\]\t\[(\w+)-(\w+)\].* flags: (\w+)$", log,
                re.M)]


def map_rows(log):
    """The last memory map, as (start, end, kind, owner)."""
    return [(int(first, 16), int(last, 16) + 1, kind, owner)
            for first, last, kind, owner in re.findall(
                r"^  \[(\w+)-(\w+)\] +[\d.]+ \w*B +(\S+) *(.*)$",
                log.rpartition("Memory map:")[2], re.M)]


def audit(log):
    """Work out the free pages from the dump and the map, and compare."""
    holds(log, "\nearlymem: boot ok\n")
    ram = [(start, end) for start, end, _ in dumped(log, "memory")]
    taken = [(start, end) for start, end, _ in dumped(log, "reserved")]
    taken += [row[:2] for row in dumped(log, "memory") if row[2] & 4]
    owned = [row for row in map_rows(log) if row[2] not in ("RAM", "free")]
    same(trees.without(taken, [row[:2] for row in owned]), [])

    tables = [row for row in owned if row[2] == "metadata"]
    same(trees.total(trees.without([row[:2] for row in tables], taken)),
         trees.total(row[:2] for row in tables))
    taken += [row[:2] for row in tables
              if row[3] not in ("bootmem bitmap", "memblock array")]
    free = sum(max(end // PAGE - -(-start // PAGE), 0)
               for start, end in trees.without(ram, taken))
    holds(log, f"\nMemory: {free * 4}K/{trees.total(ram) // 1024}K available")
    if "memtest" in log:
        holds(log, f"\nmemtest: {free} pages ok\n")
