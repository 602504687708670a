"""Faults, page tables, and what a core needs that QEMU does not demand."""

import os
import re
import struct

import pytest

from scripts import qemu
from scripts.runner.machines import Board
from tests.boot import board
from tests.boot.board import PAGE
from tests.boot.gdb import debug
from tests.boot.test_boots import HOLES
from tests.boot.test_hand_off import zimage
from tests.boot.test_monitor import session
from tests.boot.test_panics import executing
from tests.support import trees
from tests.support.commands import BUILD, each, holds, run, write
from tests.support.trees import source

pytestmark = pytest.mark.more_rows

TO_THUMB = (0xe28f0001, 0xe12fff10)  # add r0, pc, #1; bx r0


@each({"undefined": ((0xe7f000f0,), 0), "call": ((0xe1a00000, 0xef000000), 4),
       "abort": ((0xe3a00000, 0xe5900000), 4),
       "thumb-undefined": ((*TO_THUMB, 0xde00), 8),
       "thumb-call": ((*TO_THUMB, 0xdf00bf00), 10)})
def test_a_fault_names_its_own_instruction(work, row):
    symbols = run(os.environ["CROSS"] + "nm", board.ELF).stdout.split()
    pc = int(symbols[symbols.index("mem_init") - 2], 16) + row[1]
    holds(executing(*row[0])(work).splitlines()[-1], f"at pc {pc:#x}")


def test_a_fault_names_the_no_map_owner_of_its_page(work):
    log = session(work, "read 0x61000000\nread 0x61000800\nread 0x68000000\n",
                  "pages", DTB=source(regions="""
        a { reg = <0x61000000 4>; }; b { reg = <0x61000400 4>; no-map; };
        c { reg = <0x61000800 4>; no-map; }; d { reg = <0x68000000 4>; };"""))
    assert re.findall(r"owned by /reserved-memory/(\w)", log) == list("bcd")


def test_the_page_tables_map_exactly_the_whole_pages_of_ram(work):
    """By the ARMv7-A manual's short descriptors. Only the slot can run."""
    dtb = write(work / "dtb", trees.blob(work, HOLES))
    at = 0x67000000
    log, (ram,) = board.saving_ram(
        work, Board("vexpress-a9", "128M", "1").command()
        + ["-kernel", board.ELF] + qemu.load(dtb, 0x60000000),
        [(at, 4 << 20)], "boot ok")

    def entries(address, count):
        return enumerate(struct.unpack_from(f"<{count}I", ram, address - at))
    table, count = re.search(r"table at (\w+), (\d+) second", log).groups()
    cached, devices, tables = [], [], 0
    for section, entry in entries(int(table, 16), 4096):
        base = section << 20
        if entry & 3 == 1:
            tables += 1
            for index, page in entries(entry & ~0x3ff, 256):
                assert page in (0, base + index * PAGE | 0x5f)
                cached += [(page & ~0xfff, (page | 0xfff) + 1)] * bool(page)
        elif entry & 8:
            assert entry == base | 0x140e | 0x10 * (section != 0x603)
            cached.append((base, base + (1 << 20)))
        elif entry:
            devices.append(base)
    assert trees.union(cached) == [
        (0x60000000, 0x63000000), (0x63101000, 0x63200000),
        (0x63202000, 0x64000000), (0x66003000, 0x67237000)]
    assert (devices, tables) == ([0x10000000, 0x1e000000], int(count))


@each({"five-in-a-row": (1 << 20, 24), "all-in-one": (2 * PAGE, 20)})
def test_there_is_room_for_one_table_for_each_mib_with_a_hole(work, row):
    """16 KiB for the first level and 1 KiB a table, rounded up to pages."""
    step, kib = row
    holes = "".join(f"r@{at:x} {{ reg = <{at} 4096>; no-map; }};"
                    for at in range(0x61001000, 0x61001000 + 5 * step, step))
    log = board.make_qemu(work, MEM="64M", APPEND="test_regions=off",
                          DTB=source(regions=holes))
    assert [end - start for start, end, _, owner in board.map_rows(log)
            if owner == "page tables"] == [kib << 10]


def test_an_asynchronous_abort_has_no_address(work):
    """DFSR = 0x406, then a jump to the vector of data aborts."""
    log = executing(0xe3000406, 0xee050f10, 0xee1c0f10, 0xe280f010)(work)
    assert re.search(r"data abort at pc \w+, from an earlier access\n$", log)


@each({"a-fault": (["jump *0x100"], "prefetch abort at pc 0x00000100, "
                   "fetching address 0x00000100"),
       "two-faults": (["set claims_ledger.entries = 0", "jump *0x100"],
                      "a fault while reporting a fault"),
       "the-stack": (["jump __stack_chk_fail"], "stack overrun in libfdt")})
def test_a_panic_begins_a_line(work, row):
    _, log = debug(work, ["break read_line", "continue", *row[0]],
                   APPEND="monitor=pages")
    assert log.endswith(f"\nearlymem: panic: {row[1]}\n")
    holds(log, "earlymem> \n")


def test_output_has_left_before_the_uart_is_given_up(work):
    out, _ = debug(work, [
        "break setup_arch", "continue", *(
            f'dprintf {name},"{name} "' for name in (
                "console_flush", "console_use", "enter_kernel")),
        "break enter_kernel", "continue", "jump power_off"],
        KERNEL=write(work / "kernel", zimage()), DTB=write(
            work / "dtb", source(nodes="""u { compatible = "arm,pl011";
            reg = <0x1000a000 1>; };""")),
        MEM="128M")
    assert re.findall(r"\b(console_\w+|enter_kernel) (?!\()", out) == [
        "console_use", "console_flush", "console_flush", "enter_kernel",
        "console_flush"]


def system_writes(work):
    """Each barrier and write to CP15 in mmu.c, as it runs: (what, value)."""
    listing = run(os.environ["CROSS"] + "objdump", "-d", "-l",
                  "-Mreg-names-raw", BUILD / "debug/earlymem.elf").stdout
    script = ""
    for function in listing.split("\n\n"):
        if not re.search(r"boot/cpu/(mmu.c|registers.h)|<mmu_switch>:|"
                         "<try_write_actlr>:", function):
            continue
        for at, barrier, opc1, source_register, name in re.findall(
                r"^(\w+):.*\t(?:([di]sb)|mcr\t15, (\d), (r\d+), (.*))",
                function, re.M):
            what = barrier or ".".join(re.findall(r"\d+", f"{opc1} {name}"))
            script += (f'dprintf *0x{at},"@{what} %x\\n",'
                       f"{'0' if barrier else '$' + source_register}\n")
    out, _ = debug(work, [f"source {write(work / 'script', script)}",
                          "break setup_arch", "continue"])
    return [(what, int(value, 16))
            for what, value in re.findall(r"@(\S+) (\w+)\n", out)]


def test_the_caches_are_made_ready_before_they_are_turned_on(work):
    """By the ARMv7-A manual. QEMU's Cortex-A9 has 4 ways of 128 lines."""
    csselr, dcisw, actlr, iciallu = "2.0.0.0", "0.7.6.2", "0.1.0.1", "0.7.5.0"
    ttbcr, dacr, sctlr = "0.2.0.2", "0.3.0.0", "0.1.0.0"
    writes = system_writes(work)
    barriers = [("dsb", 0), ("isb", 0)]
    assert writes[:3] == [(csselr, 0)] + barriers
    assert sorted(value for what, value in writes if what == dcisw) == [
        way << 30 | line << 5 for way in range(4) for line in range(128)]
    before_the_mmu = writes[:[what for what, _ in writes].index(sctlr)]
    assert {(actlr, 0x40), (iciallu, 0), (ttbcr, 0), (dacr, 1)} <= set(
        before_the_mmu)
    what, value = writes[-3]
    assert (what, value & 0x1807, writes[-2:]) == (sctlr, 0x1805, barriers)


@each({"ram-elsewhere": ({}, True), "ram-at-0": (dict(
    BOARD="highbank", MEM="128M", DTB=source(ram="0 0x8000000", nodes="""
    u { compatible = "arm,pl011"; reg = <0xfff36000 1>; };""")), False)})
def test_null_faults_from_the_start_unless_it_is_ram(work, row):
    settings, faults = row
    log = board.make_qemu(work, "read 0\nquit\n", status=1, APPEND="monitor",
                          **settings)
    assert ("reading address 0x00000000" in log) == faults
