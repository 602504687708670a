"""linux=, with a stand-in for a zImage that stops at its entry."""

import re
import struct

import pytest

from scripts import qemu
from scripts.runner import uarts
from scripts.runner.machines import Board
from tests.boot import board
from tests.support import trees
from tests.support.commands import each, holds, write
from tests.support.trees import source

AT = 0x61000000
HEAP = 0x100000
NOTES = 0x4c000000  # V2P-CA9's video memory

# Stores r0 to r2, the CPSR and SCTLR at NOTES, prints "!", and waits.
CODE = [0xe10f3000, 0xee114f10, 0xe3a05313, 0xe885001f, 0xe3a05201, 0xe3855a09,
        0xe3a06021, 0xe5856000, 0xeafffffe]


def zimage(magic=0x016f2818, start=0, size=0x100, table=0x45454545,
           inflated=20 << 20, words=6, text_offset=0x208000, inflated_at=0xfc):
    """Its table has an unknown entry, and then the sizes."""
    return struct.pack(
        "<9I6I3I6I", *CODE, magic, start, start + size & 0xffffffff,
        0x04030201, table, 0x3c, 3, 1, 0x5a534c4b,
        words, 0x5a534c4b, inflated_at, 0x1000, text_offset, HEAP
    ).ljust(0xfc, b"\0") + struct.pack("<I", inflated)


def command(work, kernel, append, at=AT):
    return ["-kernel", board.IMAGE, "-dtb", board.BOARD_TREE,
            "-append", f"test_regions=off linux={at:#x} {append}",
            *qemu.load(write(work / "kernel", kernel), at)]


@each({"first-window": ("memtest", 0x60000000),
       "second-window": ("reserve=1M@0x60800000", 0x68000000),
       "third-window": ("reserve=4K@0x60204000 reserve=4K@0x69608000",
                        0x70000000)})
def test_the_kernel_is_entered_by_the_protocol(work, row):
    append, window = row
    initrd = write(work / "initrd", bytes(range(256)) * 20)
    log, (notes, ram) = board.saving_ram(
        work, Board("vexpress-a9", "320M", "1").command()
        + command(work, zimage(), append) + ["-initrd", initrd],
        [(NOTES, 20), (window, 32 << 20)], "\n!")
    entry = int(re.search(r"starting Linux at (\w+)", log)[1], 16)
    assert window + 0x208000 + (20 << 20) + 0x1000 <= entry < window + 2**27
    # Zeros behind it, so that it takes nothing there for an appended tree.
    assert ram[entry - window:][:0x104] == zimage() + bytes(4)
    assert ("Linux loses" in log) == (window > 0x60000000)

    r0, r1, r2, cpsr, control = struct.unpack("<5I", notes)
    assert (r0, r1, cpsr & 0xff, control & 5) == (0, 0xffffffff, 0xd3, 0)
    assert r2 % 8 == 0 and r2 > entry + 0x100 + HEAP
    nodes = trees.nodes(ram[r2 - window:])
    assert (sum("/reserve@" in name for name in nodes)
            == append.count("reserve="))
    start = int.from_bytes(nodes["/chosen"]["linux,initrd-start"], "big")
    if start < window + len(ram):
        assert start >= window
        assert ram[start - window:].startswith(initrd.read_bytes())
    else:
        assert start == 0x68000000


@each({"no-zimage": (zimage(magic=1), "", "is no zImage"),
       "cut": (zimage(size=0x2000000), "mem=32M", "cut by the end of RAM"),
       "no-table": (zimage(table=0), "", "lacks the size table"),
       "on-a-claim": (zimage(), "reserve=1@0x610000ff", "lies on reserve="),
       "no-number": (zimage(), "linux=here", "takes the address"),
       "outside-ram": (zimage(), "linux=0x10009000", "is not in RAM"),
       "no-window": (zimage(), "reserve=1M@0x60800000",
                     "reserve= [0x60800000-0x608fffff] is in the way"),
       "too-large": (zimage(inflated=200 << 20), "", "no window")})
def test_a_kernel_that_cannot_start_is_refused_with_its_cause(work, row):
    kernel, append, cause = row
    last = board.plain_qemu(*command(work, kernel, append)).splitlines()[-1]
    holds(last, "earlymem: panic: linux=", cause)


def test_an_address_beyond_32_bits_does_not_move_the_image(work):
    """Cut to 32 bits, it would lie in the image's usual MiB."""
    log = board.plain_qemu(*command(work, zimage(), "linux=0x160300000"))
    holds(log, "takes the address")
    assert "running at" not in log


@each({"chosen": "linux,initrd-start = <0x60800000>; "
                 "linux,initrd-end = <0x60801400>; bootargs = \"%s\";",
       "option": 'bootargs = "%s initrd=0x60800000,0x1400";'})
def test_an_initrd_where_the_kernel_inflates_moves(work, chosen):
    data = bytes(range(256)) * 20
    dtb = write(work / "dtb", trees.blob(work, trees.source(
        nodes=f"chosen {{ {chosen % f'linux={AT:#x}'} }};")))
    log, (notes, ram) = board.saving_ram(
        work, Board("vexpress-a9", "128M", "1").command()
        + ["-kernel", board.ELF] + qemu.load(dtb, 0x60000000)
        + qemu.load(write(work / "kernel", zimage()), AT)
        + qemu.load(write(work / "initrd", data), 0x60800000),
        [(NOTES, 20), (0x60000000, 32 << 20)], "\n!")
    assert "Linux loses" not in log
    tree_at = struct.unpack("<5I", notes)[2]
    node = trees.nodes(ram[tree_at - 0x60000000:])["/chosen"]
    start = int(re.search(r"the initrd has moved to (\w+)", log)[1], 16)
    assert start > tree_at and ram[start - 0x60000000:].startswith(data)
    if "linux,initrd-start" in node:
        assert [int.from_bytes(node[f"linux,initrd-{edge}"], "big")
                for edge in ("start", "end")] == [start, start + len(data)]
    else:
        holds(node["bootargs"].decode(), f"initrd={start:#x},0x1400")


def started(work, line, mem="320M", kernel=zimage(), **parts):
    """The log up to the kernel's entry, or to a panic."""
    dtb = write(work / "dtb", trees.blob(work, trees.source(
        ram=f"0x60000000 {int(mem[:-1]) << 20}", **parts,
        nodes=f'chosen {{ bootargs = "test_regions=off linux={AT:#x} '
              f'{line}"; }};')))
    return uarts.run(
        Board("vexpress-a9", mem, "1").command()
        + ["-kernel", str(board.ELF)] + qemu.load(dtb, 0x60000000)
        + qemu.load(write(work / "kernel", kernel), AT), 20,
        re.compile(rb"(starting Linux|panic: ).*\n"),
        output=lambda chunk: None, typing=False).decode()


# The kernel has [0x60203000, 0x61609000). The zImage goes to the next MiB.
@pytest.mark.more_rows
@each({
    "beside-both-ends": ("reserve=1@0x60202fff reserve=1@0x61609000",
                         "Linux at 0x61700000"),
    "first-byte": ("reserve=1@0x60203000", "Linux at 0x69700000",
                   "loses the 128 MiB of RAM below 0x68000000, because "
                   "reserve= is in the way"),
    "last-byte": ("reserve=1@0x61608fff", "Linux at 0x69700000"),
    "where-it-would-run": ("reserve=1@0x61700000", "Linux at 0x61701000"),
    "a-hole-where-it-would-run": ("mem=24M@0x60000000 mem=64M@0x62000000",
                                  "Linux at 0x62000000"),
    "no-room-in-the-window": ("reserve=0x6900000@0x61700000",
                              "Linux at 0x69700000"),
    "initrd-stays": ("initrd=0x61700000,4K", "Linux at 0x61701000"),
    "initrd-in-highmem": ("vmalloc=900M initrd=0x70000000,4K",
                          "the initrd has moved to 0x618"),
    "initrd-below-the-window": ("reserve=1@0x60800000 initrd=0x64000000,4K",
                                "the initrd has moved to 0x698"),
    "initrd-too-large": ("vmalloc=976M initrd=0x70000000,16M",
                         "panic: linux=: no room for the initrd (16 MiB)"),
    "pool-in-the-way-of-nothing": ("cma=8M@0x62000000 reserve=1@0x60800000",
                                   "the pool is lost"),
    "pool-under-the-kernel": ("cma=8M@0x60800000", "Linux at 0x61700000",
                              "unusable: cma=: the kernel will inflate"),
    "crashkernel-under-the-kernel": ("crashkernel=1M@0x60800000",
                                     "Linux at 0x61700000", "will inflate"),
    "pools-of-8m": ("cma=5M", "[0x73800000-0x73ffffff]"),
    "pools-of-2m": ("cma=5M cma_align=2M", "[0x73a00000-0x73ffffff]"),
    "bad-alignment": ("cma_align=3M", "cma_align= is ignored"),
    "crashkernel-below": ("reserve=1@0x60800000 crashkernel=8M@0x62000000",
                          "lies below the kernel's window")})
def test_the_zimage_initrd_and_pools_keep_clear_of_claims(work, row):
    line, *words = row
    log = started(work, line)
    holds(log, *words)
    assert ("has moved" in log) == ("has moved" in words[0])


@pytest.mark.more_rows
def test_the_window_is_chosen_again_once_sized_regions_are_placed(work):
    """This one leaves the zImage no room to run in the first window."""
    holds(started(work, "", regions="a { size = <0x6900000>; "
                  "alloc-ranges = <0x61700000 0x6900000>; };"),
          "because /reserved-memory/a is in the way", "Linux at 0x69700000")


@pytest.mark.more_rows
def test_a_zimage_that_runs_in_a_pool_keeps_clear_of_its_tree(work):
    """The tree takes the first pages of a gap that the zImage would have."""
    log = started(work, "reserve=0xf7000@0x61609000 cma=104M@0x61800000")
    assert 0x61700000 < int(
        re.search(r"starting Linux at (\w+)", log)[1], 16) < 0x61710000


def test_a_sized_region_keeps_out_of_the_kernels_way(work):
    holds(started(work, "", regions="a { size = <0x1000>; "
                  "alloc-ranges = <0x60000000 0x1609000>; };"),
          "[0x60202000-0x60202fff]", "Linux at 0x61700000")


POOL = 'compatible = "shared-dma-pool"; reusable;'


# The zImage is at 0x61000000, and the kernel will end below 0x60600000.
@each({
    "fixed-cma": ("cma=32M@0x60800000", "", "reusable", 32),
    "crashkernel": ("crashkernel=32M@0x60800000", "", "reserved", 32),
    "fixed-pool": ("", f"p {{ {POOL} reg = <0x60800000 0x2000000>; }};",
                   "reusable", 32),
    "sized-cma": ("cma=32M@0x60800000-0x62900000", "", "reusable", 32),
    "sized-pool": ("", f"p {{ {POOL} size = <0x2000000>; "
                   "alloc-ranges = <0x60800000 0x2000000>; };",
                   "reusable", 32),
    "sized-no-map": ("", "p { no-map; size = <0x2000000>; "
                     "alloc-ranges = <0x60800000 0x2000000>; };",
                     "no-map", 32),
    "the-rest-of-the-window": ("cma=120M@0x60800000 reserve=2M@0x60600000", "",
                               "reusable", 120)})
def test_the_zimage_takes_no_room_from_what_holds_nothing_yet(work, row):
    line, regions, kind, mib = row
    log = started(work, line, kernel=zimage(inflated=3 << 20), regions=regions)
    assert (0x60800000, 0x60800000 + (mib << 20), kind) in (
        row[:3] for row in board.map_rows(log))
    holds(log, "the zImage has moved", "starting Linux at 0x60")
    assert "OF: " not in log.partition("Kernel command line")[2]


@pytest.mark.more_rows
def test_a_moved_zimage_is_whole_when_it_is_entered(work):
    log, (ram,) = board.saving_ram(
        work, Board("vexpress-a9", "320M", "1").command()
        + command(work, zimage(), "memtest cma=32M@0x62000000", 0x63000000),
        [(0x60000000, 32 << 20)], "\n!")
    entry = int(re.search(r"starting Linux at (\w+)", log)[1], 16)
    assert "has moved" in log and ram[entry - 0x60000000:].startswith(zimage())


def test_an_initrd_in_no_map_is_refused(work):
    holds(started(work, "initrd=0x64000000,4K",
                  regions="a { reg = <0x64000fff 1>; no-map; };"),
          "panic: linux=: the initrd lies in the no-map region")


CORRUPT = "its size table is corrupt"


@pytest.mark.more_rows
@each({"last-address": (zimage(), "linux=0xffffffff", "takes the address"),
       "no-value": (zimage(), "linux", "takes the address"),
       "odd": (zimage(), f"linux={AT + 2}", "not aligned to 4"),
       "header-on-a-claim": (zimage(magic=1), f"reserve=1@{AT + 0x3f}",
                             "lies on"),
       "ends-before-it-starts": (zimage(start=8, size=-4), "", "no zImage"),
       "less-than-a-header": (zimage(start=8, size=0x3b), "", "no zImage"),
       "only-a-header": (zimage(size=0x3c), "", "lacks the size table"),
       "wraps": (zimage(size=0xa0000000), "", "cut by the end of RAM"),
       "short-entry": (zimage(words=5), "", "lacks the size table"),
       "size-past-the-end": (zimage(inflated_at=0xfd), "", CORRUPT),
       "size-wraps": (zimage(inflated=0xfffff000), "", CORRUPT),
       "tables-below-ram": (zimage(text_offset=0x7fff), "", CORRUPT),
       "too-large": (zimage(inflated=126 << 20), "", "has enough RAM")})
def test_a_damaged_or_misplaced_zimage_is_refused(work, row):
    kernel, line, cause = row
    holds(started(work, line, kernel=kernel).splitlines()[-1], "panic", cause)


@pytest.mark.more_rows
@each({"lowest-text": (zimage(text_offset=0x8000), "", "Linux at 0x61500000"),
       "linked-high": (zimage(start=0x8000), f"reserve=1@{AT + 0x100}",
                       f"[{AT:#x}-{AT + 0xff:#x}]"),
       "at-the-end-of-ram": (zimage(size=0x1000), "mem=0x1001000@0x60000000 "
                             "mem=128M@0x68000000",
                             "16.0 MiB of RAM below 0x68000000\n"),
       "no-initrd-in-ram": (zimage(), "initrd=0x10000000,4K", "Linux at")})
def test_an_unusual_but_sound_zimage_is_started(work, row):
    kernel, line, words = row
    log = started(work, line, kernel=kernel).replace("\r", "")
    holds(log, words, "starting Linux")
    assert "has moved" not in log


@pytest.mark.more_rows
# The room is for the zImage, its heap of 1 MiB, its stack of 64 KiB, and the
# tree with a page to spare: 0x113000 bytes. If only 0x111000 are left, the
# tree goes elsewhere.
@each({"just-fits": ("reserve=0x67ed000@0x61700000", "Linux at 0x67eed000"),
       "tree-apart": ("reserve=0x67ef000@0x61700000", "Linux at 0x67eef000"),
       "a-page-short": ("reserve=0x67f0000@0x61700000", "Linux at 0x69700000"),
       "bank-just-fits": ("mem=0x1813000 mem=64M@0x62000000",
                          "Linux at 0x61700000"),
       "only-over-the-initrd": (
           "initrd=0x61700000,4K reserve=0x67ed000@0x61813000",
           "Linux at 0x61700000", "has moved to 0x68000000")})
def test_the_zimage_moves_to_where_it_has_room_to_run(work, row):
    holds(started(work, row[0]), *row[1:])


@pytest.mark.more_rows
@each({"in-it": 0x60380000, "into-it": 0x602fff80})
def test_the_image_keeps_off_a_kernel_in_its_usual_slot(work, at):
    log = board.plain_qemu(*command(work, zimage(table=0), "", at))
    holds(log, "running at 0x60400000", "lacks the size table")


@pytest.mark.more_rows
def test_a_memreserve_entry_moves_with_its_initrd(work):
    dtb = write(work / "dtb", trees.blob(work, source(
        header="/memreserve/ 0x60800000 0x1000; /memreserve/ 0x67000000 16;",
        nodes=f'chosen {{ bootargs = "linux={AT} initrd=0x60800000,4K"; }};')))
    log, (notes, ram) = board.saving_ram(
        work, Board("vexpress-a9", "128M", "1").command()
        + ["-kernel", board.ELF] + qemu.load(dtb, 0x60000000)
        + qemu.load(write(work / "kernel", zimage()), AT),
        [(NOTES, 20), (0x60000000, 32 << 20)], "\n!")
    to = int(re.search(r"has moved to (\w+)", log)[1], 16)
    tree = ram[struct.unpack("<5I", notes)[2] - 0x60000000:]
    assert trees.entries(tree) == [(to, to + board.PAGE),
                                   (0x67000000, 0x67000010)]
