"""Boots that must end in a panic that names the cause, and a power-off."""

import os
import struct

from tests.support import trees
from tests.boot import board
from tests.boot.board import BOARD_TREE, from_loader, make_qemu
from tests.support.commands import each, holds, run
from tests.support.trees import source, with_header

ATAG_CORE = struct.pack("<2I", 2, 0x54410001)


def failing(work, mem="128M", append="test_regions=off", **settings):
    return make_qemu(work, status=1, MEM=mem, APPEND=append, **settings)


def damaged(change):
    return lambda work: failing(work, append="",
                                DTB=change(BOARD_TREE.read_bytes()))


def with_tree(**parts):
    return lambda work: failing(work, DTB=source(**parts))


def executing(*instructions):
    """The image, with these at the start of a late stage."""
    def boot(work):
        symbols = run(os.environ["CROSS"] + "nm", board.ELF).stdout.split()
        offset = int(symbols[symbols.index("mem_init") - 2], 16) - 0x60300000
        code = struct.pack(f"<{len(instructions)}I", *instructions)
        image = bytearray(board.IMAGE.read_bytes())
        image[offset:offset + len(code)] = code
        return from_loader(work, trees.blob(work, source(
            regions="secret { reg = <0x64000000 0x1000>; no-map; };",
            nodes='chosen { bootargs = "test_regions=off"; };')), image=image)
    return boot


MOV_R0_64000000 = 0xe3a00464
PANICS = {
    "no-tree": (lambda work: board.plain_qemu("-kernel", board.ELF),
                "no device tree or ATAGS at 0x60000000"),
    "bad-magic": (damaged(lambda data: b"junk" + data[4:]), "bad magic"),
    "truncated": (damaged(lambda data: data[:len(data) // 2]), "truncated"),
    "bad-header": (damaged(lambda data: with_header(data, 2, 0x7ffffff0)),
                   "offsets or sizes are impossible"),
    "bad-version": (damaged(lambda data: with_header(data, 5, 1)), "version"),
    "endless-property": (
        damaged(lambda data: with_header(data, 17, 0xfffffff4)), "corrupt"),
    "too-large": (damaged(lambda data: with_header(data, 1, 3 << 20)),
                  "limit of 2 MiB"),
    "too-many-ranges": (lambda work: failing(
        work, DTB=trees.many_regions(4096)), "limit of 4096"),
    "odd-r2": (lambda work: from_loader(work, b"1234", r2=0x66000001),
               "r2 is 0x66000001"),
    "endless-atags": (lambda work: from_loader(work, ATAG_CORE * 40000),
                      "corrupt ATAGS"),
    "no-ram": (with_tree(ram=""), "no RAM"),
    "2M": (lambda work: failing(work, mem="2M"), "too little RAM"),
    "no-room-for-page-tables": (with_tree(ram="0x60300000 0x100000"),
                                "too little RAM for the page tables"),
    "no-room-for-bitmap": (with_tree(ram="0x60300000 0x105000"),
                           "too little RAM for the bootmem bitmap"),
    "no-room-for-mem-map": (with_tree(ram="0x60300000 0x108000"),
                            "too little RAM for mem_map"),
    "all-claimed": (
        with_tree(regions="tee { reg = <0x60001000 0x7fff000>; };"),
        "no MiB of RAM is unclaimed for the image's window"),
    "large-dtb-in-no-map": (
        with_tree(regions="tee { reg = <0x60000000 0x1000>; no-map; };",
                  nodes=f'big {{ text = "{"x" * 300000}"; }};'),
        "lies in the no-map region /reserved-memory/tee"),
    "mem-in-bytes": (lambda work: failing(work, append="mem=256"),
                     "try mem=256M"),
    "undefined-instruction": (executing(0xe7f000f0), "undefined instruction"),
    "supervisor-call": (executing(0xef000000), "supervisor call at pc 0x603"),
    "data-abort": (executing(MOV_R0_64000000, 0xe5800000),  # str r0, [r0]
                   "writing address 0x64000000 (no-map, owned by "
                   "/reserved-memory/secret)"),
    "prefetch-abort": (executing(MOV_R0_64000000, 0xe12fff10),  # bx r0
                       "prefetch abort at pc 0x64000000"),
}


@each({name: name for name in PANICS})
def test_a_boot_that_cannot_go_on_panics_with_the_cause(work, name):
    boot, cause = PANICS[name]
    log = boot(work)
    last = log.splitlines()[-1]
    assert last.startswith("earlymem: panic: "), log
    holds(last, cause)
    board.golden(f"panic-{name}", log)


def test_a_mem_of_0_is_not_taken_for_a_size_that_lacks_its_unit(work):
    log = failing(work, append="mem=0", DTB=source(ram=""))
    assert log.splitlines()[-1].endswith("nor mem= declares any"), log
