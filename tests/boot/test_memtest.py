"""The memtest option notices the damage that gdb does while it runs."""

import pytest

from tests.boot.gdb import debug
from tests.support.commands import each, holds, write


@each({"page": (0x63000010, "page 0x63000 lost its pattern"),
       "guard": (0x610fffff, "a reservation's edge changed"),
       "low-guard": (0x6100000f, "a reservation's edge changed"),
       "code": (0x60300000, "the image's code changed"),
       "initrd": (0x62001100, "the initrd changed")})
def test_memtest_notices_damage(work, row):
    address, message = row
    _, log = debug(work, ["break check_and_free_pages", "continue",
                          f"set *(char *){address:#x} ^= 1"], MEM="64M",
                   INITRD=write(work / "initrd", bytes(8192)),
                   APPEND="test_regions=off memtest reserve=1M@0x61000000 "
                   "mem=4M@0x60000000 mem=2M@0x61000000 mem=1M@0x62000000 "
                   "mem=64K@0x63000000")
    holds(log, f"earlymem: panic: memtest: {message}")


@pytest.mark.more_rows
@each({"dtb": ("*((char *)boot_tree.fdt + 31)", "the DTB changed"),
       "second-page-of-a-file": ("*(char *)0x61801000", "the initrd changed"),
       "inside-a-region": ("*(char *)0x61900010", None),
       "a-short-region": ("*(char *)0x61a00002", "a reservation's edge"),
       "beside-a-short-region": ("*(char *)0x61a00003", None)})
def test_memtest_watches_files_whole_and_regions_at_their_edges(work, row):
    _, log = debug(work, ["break check_and_free_pages", "continue",
                          f"set {row[0]} ^= 1"], MEM="64M",
                   APPEND="test_regions=off memtest initrd=0x61800800,2049 "
                   "reserve=33@0x61900000 "
                   "reserve=3@0x61a00000 mem=4M@0x60000000 "
                   "mem=2M@0x61800000 mem=4K@0x61a00000 mem=1M@0x62000000")
    holds(log, f"panic: memtest: {row[1]}" if row[1] else "boot ok")
