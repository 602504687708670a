"""gdb attached to the running image, as `make debug` and `make gdb` do it."""

import re
import struct

import pytest

from tests.support import trees
from tests.boot.gdb import debug
from tests.support.commands import each, holds, write


def test_stops_in_memblock_reserve(work):
    out, log = debug(work, ["break memblock_reserve", "continue", "continue",
                            "backtrace", "print/x memblock.reserved",
                            "print/x memblock.reserved.regions[0]"])
    holds(out, "memblock_reserve (", "reserve_walk", "setup_arch",
          "cnt = 0x1, max = 0x80, total_size = 0x200000",
          "base = 0x60000000, size = 0x200000")
    assert "corrupt stack" not in out, out
    holds(log, "boot ok")


def test_commands_agree_with_the_log(work):
    out, log = debug(work, [
        "zones", "break setup_arch", "continue",
        "memblock", "bootmem", "zones", "page 0x60000", "memblock all",
        "break mem_init", "continue", "memblock", "bootmem",
        "break memtest", "continue", "bootmem", "zones", "page 0x60300",
        "page 0x70005", "page 0x10", "page"], MEM="1G")
    holds(out, "reserved: 0 of 128 entries", "the bitmap is not built yet",
          "has yet to move to its link address",
          "there are no zones yet", "no mem_map covers pfn 0x60000",
          "usage: memblock [", "[0x60300000-0x603fffff] 0x00100000 image",
          "[0x60e00000-0x62ffffff] 0x02200000 test region",
          "the bitmap has been handed over", "usage: page PFN",
          "pfn 0x60300 [0x60300000-0x60300fff]: Reserved\n"
          "  node 0, zone Normal, count 1, movable pageblock\n  owner: image",
          "free, in the block of order 10 at pfn 0x70000",
          "HighMem: pfn [0x90000, 0xa0000) spanned 65536")
    runs = r"\[\S+\] +\d+ pages \w+"
    assert re.findall(runs, out) == re.findall(runs, log)
    assert ([line.split() for line in re.findall(r"by order: (.*)", out)]
            == [line.split()[:-1] for line in
                re.findall(r"^  (?:Normal|HighMem) (.*)", log, re.M)])
    assert "Python" not in out, out


def test_the_ram_probe_writes_to_no_claim(work):
    out, log = debug(work, ["watch *(char (*)[0x8000])0x62000000",
                            "break paging_init", "continue"], MEM="64M",
                     APPEND="mem=1G")
    holds(out, "Hardware watchpoint 1", "Breakpoint 2, paging_init")
    holds(log, "RAM [0x64000000-0x9fffffff] is declared but missing")


def test_names_stay_text(work):
    out, _ = debug(work, ["break paging_init", "continue", "memblock"],
                   DTB=write(work / "dtb", trees.hostile(work)))
    holds(out, "/reserved-memory/a\"b<c>&d%n%s'\\\\x1b[2J\\n\\x07e")


@each({"virt": (dict(BOARD="virt"), 0x40000000, 0x40300),
       "moved": (dict(APPEND="reserve=1M@0x60300000"), 0x60000000, 0x60400)})
def test_symbols_follow_the_image(work, row):
    settings, ram, pfn = row
    out, log = debug(work, [
        "break memblock_reserve", "continue", "backtrace", "delete",
        "break mem_init", "continue", "memblock", "bootmem", "zones",
        f"page {pfn}"], **settings)
    holds(out, "in reserve_walk", f"={ram}, size", "setup_arch",
          "pages taken", "Normal: pfn", "owner: image")
    holds(log, "boot ok")


def test_the_first_map_has_no_memory_but_the_slot(work):
    """By the ARMv7-A manual: TEX, C and B of 0, 0, 1 are a device."""
    debug(work, ["break setup_arch", "continue",
                 f"dump binary value {work}/table first_table"])
    for section, (entry,) in enumerate(struct.iter_unpack(
            "<I", (work / "table").read_bytes())):
        is_device = entry & 0x701f == 0x16  # and never executed
        assert (entry == 0 or is_device) == (section != 0x603)
    assert section == 4095


@pytest.mark.more_rows
def test_the_ram_probe_stays_near_ram(work):
    """Its steps double, so it goes at most twice as far as RAM does."""
    out, _ = debug(work, ['dprintf ram_answers,"probe %lx\\n",address',
                          "break paging_init", "continue"], BOARD="virt",
                   MEM="64M", APPEND="mem=1G test_regions=off")
    words = [int(word, 16) for word in re.findall(r"probe (\w+)\n", out)]
    assert 0x44000000 <= max(words) <= 0x48000000
