"""Plain reservations and allocations in the boot's map and closing count."""

import pytest

from tests.boot import board
from tests.boot.board import make_qemu
from tests.support import trees
from tests.support.commands import each, holds, run, write
from tests.support.trees import source

more_rows = pytest.mark.more_rows
# The closing line of the golden log, in KiB.
AVAILABLE, RESERVED = 483284, 38936


def boot(work, code, *settings, status=0):
    path = write(work / "a.c", "#include <boot/experiment.h>\n" + code)
    return run("make", "-s", "qemu", f"EXPERIMENT={path}", *settings,
               f"IMAGE_DIR={work}/image", status=status).stdout


def test_a_range_taken_without_a_claim_has_a_row_and_is_counted(work):
    log = boot(work, """
        void after_machine(void) { memblock_reserve(0x64000000, 0x200000); }
        void after_reservations(void) {
            memblock_alloc_from(0x100000, 0x100000, 0x7ff00000);
            memblock_reserve(0x65000010, 16);
            memblock_reserve(0x65000100, 16);
            memblock_reserve(0x68005ff0, 16); /* in the DTB's last page */ }
        void after_bootmem(void) { __alloc_bootmem(5000, 8, 0x66000000); }""")
    assert {(0x64000000, 0x64200000, "reserved", "after_machine()"),
            (0x65000010, 0x65000020, "reserved", "after_reservations()"),
            (0x66000000, 0x66002000, "reserved", "after_bootmem()"),
            (0x7ff00000, 0x80000000, "reserved", "after_reservations()")
            } <= set(board.map_rows(log))
    taken = 2048 + 1024 + 4 + 8
    holds(log, f"Memory: {AVAILABLE - taken}K/524288K available "
          f"({RESERVED + taken}K reserved", "boot ok")


@more_rows
def test_more_allocations_than_there_are_notes_still_add_up(work):
    holds(boot(work, """void after_bootmem(void) {
        for (int i = 0; i < 300; i++)
            __alloc_bootmem(1, 8, 0x70000000 + i * 0x2000); }"""),
          f"Memory: {AVAILABLE - 1200}K", "reserved  (no owner)", "boot ok")


@more_rows
def test_a_reservation_that_is_given_back_is_free_again(work):
    holds(boot(work, """
        void after_reservations(void) {
            memblock_reserve(0x64000000, 0x200000);
            memblock_set_node(0x65000100, 0x1000, &memblock.memory, 1); }
        void after_bootmem(void) {
            free_bootmem(0x64000000, 0x100000);
            free_reserved_pages(0x64100, 0x64200); }""", "APPEND=memtest"),
          f"Memory: {AVAILABLE}K", "boot ok")


@more_rows
def test_a_lost_page_fails_the_closing_count(work):
    holds(boot(work, """#include <mm/bitmap.h>
        void after_bootmem(void) {
            bitmap_set(NODE_DATA(0)->bdata->node_bootmem_map, 0x4000, 1); }""",
               status=2), "do not add up: 131071 are accounted for")


@more_rows
def test_a_page_that_is_counted_twice_fails_the_closing_count(work):
    holds(boot(work, """void after_bootmem(void) {
        NODE_DATA(0)->node_zones[ZONE_NORMAL].free_pages++; }""", status=2),
          "do not add up: 131073 are accounted for")


@each({"32": (32, 128), "33": (33, 4352)})
def test_only_a_tree_of_more_than_32_ranges_gets_longer_lists(work, row):
    ranges, room = row
    tree = write(work / "a.dts", trees.many_regions(ranges - 1))
    holds(boot(work, 'void after_machine(void) { pr_info("room %lu\\n", '
               "memblock.reserved.max); }", f"DTB={tree}"), f"room {room}\n")


@pytest.mark.more_rows
@each({"claims-across-holes": "mem=8M mem=1M@0x61000800 mem=1M@0x61200000 "
       "reserve=0xa80800@0x607ff800 reserve=1@0x61000800",
       "a-bank-inside-a-page": "mem=8M mem=1K@0x61000400 "
       "reserve=16@0x61000400",
       "the-dtb-outside-ram": "mem=6M@0x60200000"})
def test_every_page_is_accounted_for(work, line):
    log = make_qemu(work, MEM="64M", DTB=source(), APPEND="memtest "
                    f"test_regions=off {line}")
    holds(log, "pages ok", "boot ok")
