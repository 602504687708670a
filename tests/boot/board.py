"""Booting the image for a test, and reading its log."""

import re
import socket
import struct
import sys
import time
from pathlib import Path

from scripts import qemu
from scripts.runner.golden import comparable
from tests.support import commands, trees
from tests.support.commands import BUILD, holds, run, write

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


def loader(work, data, data_at, image_at, stub_at, image=None, r2=None):
    """QEMU options that put both in RAM, set r2 and jump, as a loader does."""
    load_r2, load_pc = 0xe59f2000, 0xe59ff000
    stub = struct.pack("<4I", load_r2, load_pc, r2 or data_at, image_at)
    return [*qemu.load(write(work / "image", image or IMAGE.read_bytes()),
                       image_at),
            *qemu.load(write(work / "data", data), data_at),
            *qemu.load(write(work / "stub", stub), stub_at),
            "-device", f"loader,addr={stub_at:#x},cpu-num=0"]


def from_loader(work, data, data_at=0x66000000, image_at=0x60010000,
                image=None, r2=None, mem="128M"):
    return plain_qemu(*loader(work, data, data_at, image_at, 0x60000800, image,
                              r2), mem=mem)


def saving_ram(work, command, ranges, until):
    """Boot, and have QEMU save these (address, size) after a line."""
    log, monitor = write(work / "log", ""), socket.socketpair()
    number = monitor[1].fileno()
    process = commands.start(
        *command, "-no-shutdown", "-serial", f"file:{log}", "-chardev",
        f"socket,id=m,fd={number}", "-mon", "m", pass_fds=[number])
    deadline = time.monotonic() + 2 * TIMEOUT
    while (until not in log.read_text(errors="replace")
           and process.poll() is None and time.monotonic() < deadline):
        time.sleep(0.05)
    monitor[0].sendall("".join(
        f'pmemsave {address} {size} "{work}/{address}"\n'
        for address, size in ranges).encode() + b"quit\n")
    commands.finish(process)
    return log.read_text(), [(work / str(address)).read_bytes()
                             for address, _ in ranges]


def golden(name, log):
    commands.golden(Path(f"tests/boot/golden/{name}.log"), comparable(log))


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
    assert trees.without(taken, [row[:2] for row in owned]) == []

    tables = [row for row in owned if row[2] == "metadata"]
    assert (trees.total(trees.without([row[:2] for row in tables], taken))
            == trees.total(row[:2] for row in tables))
    taken += [row[:2] for row in tables
              if row[3] not in ("bootmem bitmap", "memblock array")]
    free = sum(max(end // PAGE - -(-start // PAGE), 0)
               for start, end in trees.without(ram, taken))
    pages = sum(end // PAGE - start // PAGE
                for start, end in trees.union(ram))
    holds(log, f"\nMemory: {free * 4}K/{pages * 4}K available")
    if "memtest" in log:
        holds(log, f"\nmemtest: {free} pages ok\n")


def golden_outline(name, log):
    """For a tree that is not ours, whose size can change: no page counts."""
    audit(log)
    golden(name, "".join(re.findall(
        r"^(?:earlymem|CPU|OF|Region|Scan| memory\[|paging|zone).*\n", log,
        re.M)))
