"""The image one byte or one case beside what the other boots try."""

import re
import struct

from scripts import qemu
from scripts.runner.machines import Board
from tests.boot import board
from tests.boot.board import IMAGE, PAGE, audit, from_loader, make_qemu
from tests.boot.gdb import debug
from tests.boot.test_boards import UART
from tests.boot.test_hand_off import AT, NOTES, command, started, zimage
from tests.boot.test_monitor import session, whys
from tests.boot.test_monitor_model import answers, on_screen
from tests.boot.test_panics import ATAG_CORE
from tests.support import trees
from tests.support.commands import each, holds, run, write
from tests.support.trees import source

CORRUPT = "its size table is corrupt"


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
def test_a_kernel_is_refused(work, row):
    kernel, line, cause = row
    holds(started(work, line, kernel=kernel).splitlines()[-1], "panic", cause)


@each({"lowest-text": (zimage(text_offset=0x8000), "", "Linux at 0x61500000"),
       "linked-high": (zimage(start=0x8000), f"reserve=1@{AT + 0x100}",
                       f"[{AT:#x}-{AT + 0xff:#x}]"),
       "at-the-end-of-ram": (zimage(size=0x1000), "mem=0x1001000@0x60000000 "
                             "mem=128M@0x68000000",
                             "16.0 MiB of RAM below 0x68000000\n"),
       "no-initrd-in-ram": (zimage(), "initrd=0x10000000,4K", "Linux at")})
def test_a_kernel_is_started(work, row):
    kernel, line, words = row
    log = started(work, line, kernel=kernel).replace("\r", "")
    holds(log, words, "starting Linux")
    assert "has moved" not in log


# The pad has the zImage, its heap of 1 MiB, its stack of 64 KiB, and the tree
# with a page to spare: 0x113000 bytes.
@each({"just-fits": ("reserve=0x67ed000@0x61700000", "Linux at 0x67eed000"),
       "a-page-short": ("reserve=0x67ee000@0x61700000", "Linux at 0x69700000"),
       "bank-just-fits": ("mem=0x1813000 mem=64M@0x62000000",
                          "Linux at 0x61700000"),
       "only-over-the-initrd": (
           "initrd=0x61700000,4K reserve=0x67ed000@0x61813000",
           "Linux at 0x61700000", "has moved to 0x68000000")})
def test_the_pad(work, row):
    holds(started(work, row[0]), *row[1:])


@each({"in-it": 0x60380000, "into-it": 0x602fff80})
def test_the_image_keeps_off_a_kernel_in_its_window(work, at):
    log = board.plain_qemu(*command(work, zimage(table=0), "", at))
    holds(log, "running at 0x60400000", "lacks the size table")


def test_an_entry_moves_with_its_initrd(work):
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
    assert trees.entries(tree) == [(to, to + PAGE), (0x67000000, 0x67000010)]


@each({"uart0": (0x10009000, "", ""),
       "first-found": (0x1000c000, "", "moving to"),
       "named": (0x1000a000, 'stdout-path = "/u";', "stdout-path names")})
def test_a_pl011_gets_115200_baud_from_24_mhz(work, row):
    """24,000,000 / (16 * 115,200) is 13 and 1/64."""
    base, chosen, words = row
    tree = source(nodes=f"""chosen {{ {chosen} }};
        u {{ compatible = "arm,pl011"; reg = <{base} 0x100>; }};""")
    log = session(work, f"read {base + 0x24}\nread {base + 0x28}\n", DTB=tree)
    assert re.findall(r"^0x1000\w+: (\w+)", log, re.M) == [
        "0x0000000d", "0x00000001"]
    assert re.findall(r"console: (.*) the UART", log) == [words] * bool(words)


def psci(method, more=""):
    return (f'{method} {{ compatible = "arm,psci-1.0"; method = "{method}"; '
            f"{more} }};")


@each({"smc": ("virt,virtualization=on", psci("smc") + psci("hvc")),
       "hvc": ("virt", psci("smc", 'status = "disabled";') + psci("hvc"))})
def test_the_first_enabled_psci_powers_off(work, row):
    """Or QEMU would not end by itself."""
    dtb = write(work / "dtb", trees.blob(work, source(
        ram="0x40000000 0x4000000", nodes=row[1] + f"u {{ {UART} }};")))
    stub = struct.pack("<4I", 0xe59f2000, 0xe59ff000, 0x43000000, 0x41000000)
    out = run(*qemu.machine("64M", board=row[0]), *qemu.load(dtb, 0x43000000),
              *qemu.load(IMAGE, 0x41000000),
              *qemu.load(write(work / "stub", stub), 0x42000000),
              "-device", "loader,addr=0x42000000,cpu-num=0", timeout=20).stdout
    assert out.endswith("earlymem: boot ok\r\n")


def test_a_sysreg_of_the_tree_powers_off(work):
    dtb = write(work / "dtb", trees.blob(work, source(
        ram="0x80000000 0x4000000", nodes="""
        u { compatible = "arm,pl011"; reg = <0x1c090000 0x1000>; };
        s { compatible = "arm,vexpress-sysreg"; reg = <0x1c010000 1>; };""")))
    assert run(*qemu.machine("64M", board="vexpress-a15"), "-kernel", IMAGE,
               "-dtb", dtb, timeout=20).stdout.endswith("boot ok\r\n")


def atag(kind, data):
    return struct.pack("<2I", 2 + len(data) // 4, kind) + data


def test_atags_of_two_banks_and_a_line_without_its_nul(work):
    banks = b"".join(atag(0x54410002, struct.pack("<2I", 8 << 20, at))
                     for at in (0x60000000, 0x62000000))
    log = from_loader(work, ATAG_CORE + atag(0x54410009, b"test_regions=off")
                      + banks + atag(0x54410002, b"\0\0\0\1") + bytes(8))
    holds(log, "command line: test_regions=off\n")
    assert board.dumped(log, "memory") == [(0x60000000, 0x60800000, 0),
                                           (0x62000000, 0x62800000, 0)]


def test_atags_that_are_too_long_for_a_tree(work):
    holds(from_loader(work, ATAG_CORE + atag(0x54410009, b"x" * 5000)
                      + bytes(8)), "the ATAGS do not fit")


@each({"dtb": ("*((char *)boot_tree.fdt + 31)", "the DTB changed"),
       "second-page-of-a-file": ("*(char *)0x61801000", "the initrd changed"),
       "inside-a-region": ("*(char *)0x61900010", None),
       "a-short-region": ("*(char *)0x61a00002", "a reservation's edge"),
       "beside-a-short-region": ("*(char *)0x61a00003", None)})
def test_what_memtest_watches(work, row):
    _, log = debug(work, ["break check_and_free_pages", "continue",
                          f"set {row[0]} ^= 1"], MEM="64M",
                   APPEND="test_regions=off memtest initrd=0x61800800,2049 "
                   "reserve=33@0x61900000 "
                   "reserve=3@0x61a00000 mem=4M@0x60000000 "
                   "mem=2M@0x61800000 mem=4K@0x61a00000 mem=1M@0x62000000")
    holds(log, f"panic: memtest: {row[1]}" if row[1] else "boot ok")


@each({"claims-across-holes": "mem=8M mem=1M@0x61000800 mem=1M@0x61200000 "
       "reserve=0xa80800@0x607ff800 reserve=1@0x61000800",
       "a-bank-inside-a-page": "mem=8M mem=1K@0x61000400 "
       "reserve=16@0x61000400",
       "the-dtb-outside-ram": "mem=6M@0x60200000"})
def test_every_page_is_accounted_for(work, line):
    log = make_qemu(work, MEM="64M", DTB=source(), APPEND="memtest "
                    f"test_regions=off {line}")
    holds(log, "pages ok", "boot ok")


@each({"mem=63K": "try mem=64512M", "mem=64K": None, "mem=0": None})
def test_a_small_mem_gets_a_hint(work, request, hint):
    log = make_qemu(work, status=None, MEM="64M",
                    APPEND=request.node.callspec.id)
    assert re.findall(r"try mem=\w+", log) == [hint] * bool(hint)


@each({"4K": False, "2K": True, "": True})
def test_cma_align_is_a_page_at_least(work, request, is_ignored):
    log = make_qemu(work, MEM="64M",
                    APPEND=f"cma_align={request.node.callspec.id}")
    audit(log)
    assert ("cma_align= is ignored" in log) == is_ignored


def test_a_script_longer_than_the_buffer_loses_nothing(work):
    log = session(work, "help\n" * 30 + "".join(
        f"who {i}\n" for i in range(1500)) + "quit\n", status=1)
    assert [int(word, 16) for word in re.findall(r"(0x\w+): not RAM", log)
            ] == list(range(1500))


@each({"erased": ("x" * 140 + "\x15who 1", "who 1"),
       "arrows-do-nothing": ("who 1" + " " * 125 + "\x1b[D\x01" + "\b" * 125,
                             "who 1"),
       "ctrl-d-deletes": ("who 21\x02\x02\x04", "who 1"),
       "two-escapes": ("who 1\x1b\x1b[2;5C", "who 1"),
       "enter-ends-a-sequence": ("who 1\x1b[1", "who 1"),
       "a-comment": ("who  1#2 3 4 5", "who  1#2 3 4 5")})
def test_a_line(work, row):
    echo, reply = answers(session(work, row[0] + "\nquit\n", status=1))[
        0].splitlines()
    assert (on_screen(echo), reply) == (row[1], "0x00000001: not RAM")


A = 0x61000000


@each({
    "bridges-no-map": ("memblock", f"remove {A} 8K\nnomap {A + 8192} 4K\n"
                       f"add {A} 8K", "other flags do not merge"),
    "several": ("memblock", f"reserve {A} 1\nreserve {A + 2} 1\nfree {A} 3",
                "several regions: 2 B is free again"),
    "nothing": ("memblock", f"free {A} 1", "no region has a byte"),
    "equal-gaps": ("memblock", f"reserve {A} 1\nreserve {A + 4} 1\n"
                   f"reserve {A + 2} 1", "a gap after a region"),
    "nearest-up": ("memblock", "direction up\nreserve 0x60100000 1\nalloc 4M",
                   "over [0x60100001-0x602fffff] and 1 more: too small"),
    "nearest-down": ("memblock", "reserve 0x63ffe000 1\nreserve 0x63ffc000 1\n"
                     "alloc 8K", "over [0x63ffc001-0x63ffdfff] and 1 more"),
    "an-exact-gap": ("memblock", "reserve 0x63ffe000 1\nalloc 8191 4K",
                     "[0x63ffe001-0x63ffffff]: too small once aligned"),
    "exactly-under-the-limit": (
        "memblock", f"reserve {A} 1\nlimit {A + 4097}\nalloc 4K 4K",
        f"[{A + 1:#x}-0x61ffffff]: too small once aligned"),
    "cut-by-the-limit": (
        "memblock", f"reserve {A} 1\nlimit {A + 4096}\nalloc 4K 4K",
        f"[{A + 1:#x}-0x61ffffff] and 1 more: above the limit"),
    "across-blocks": ("pages", "reserve 0x613ff000 8K",
                      "[0x61000000-0x611fffff]"
                      " stays free\n  split order 10: the half [0x61600000"),
    "whole-again": ("pages", "reserve 0x61000000 4K\nfree 0x61000000 4K",
                    "order 10, the largest")})
def test_why(work, row):
    stage, typed, words = row
    holds(whys(session(work, typed + "\nquit\n", stage, status=1))[-2], words)


@each({"no-map": ("bootmem", "free 0x61000000 4K", "is mapped RAM"),
       "a-region": ("bootmem", "free 0x61100000 4K\nwho 0x61100000", ": free"),
       "an-initrd": ("memblock", "free 0x61200000 4K\nwho 0x61200000",
                     ": free"),
       "a-boot-page": ("pages", "free 0x61100000 4K", "is Reserved"),
       "two-owners": ("pages", "reserve 0x61100000 1\nwho 0x61100000",
                      "reserve=, reserved [0x61100000-0x61100fff]\n"
                      "0x61100000: monitor"),
       "a-pages-first-byte": ("pages", "reserve 0x61300800 1\nwho 0x61300000",
                              "unclaimed, but in a page that is taken"),
       "no-map-stays": ("memblock", "free 0x61000000 4K\nwho 0x61000000",
                        "/reserved-memory/a, no-map"),
       "the-lowest-ram": ("memblock", "add 0x60000000 4K", "nothing changes"),
       "four-words": ("memblock", "alloc 1 1 1 1", "usage: alloc SIZE"),
       "no-arguments": ("memblock", "map 1", "usage: map\n"),
       "the-last-address": ("memblock", "who 0xffffffff", "not RAM")})
def test_the_monitor_and_others_claims(work, row):
    stage, typed, words = row
    holds(answers(make_qemu(
        work, typed + "\nquit\n", status=1, MEM="64M",
        DTB=source(regions="a { reg = <0x61000000 0x1000>; no-map; };"),
        APPEND=f"test_regions=off monitor={stage} reserve=4K@0x61100000 "
        "initrd=0x61200000,4K"))[-2], words)
