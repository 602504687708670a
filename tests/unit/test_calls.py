"""The order of calls between folders, and what a program therefore links."""

import sys
from pathlib import Path

from tests.support.commands import BUILD, each, holds, run, write


def check(work, caller, callee, status):
    objects = []
    for folder, text in ((caller, "void g(void); void f(void) { g(); }"),
                         (callee, "void g(void) {}")):
        (work / folder).mkdir(parents=True, exist_ok=True)
        objects.append(work / folder / f"{len(objects)}.o")
        run("cc", "-c", write(work / "a.c", text), "-o", objects[-1])
    return run(sys.executable, Path("scripts/check_calls.py"), "nm", work,
               *objects, status=status).stderr


def test_a_call_down_the_order_passes(work):
    assert check(work, "mm/handover", "mm/bootmem", 0) == ""


@each({"mm": ("mm/bootmem", "mm/pages", "mm/pages/ is above mm/bootmem/"),
       "of": ("drivers/of/read", "drivers/of/map", "uses g of drivers/of/map"),
       "new-folder": ("mm/new", "mm/common", "mm/new/ has no place")})
def test_a_call_up_the_order_is_refused(work, row):
    caller, callee, cause = row
    holds(check(work, caller, callee, 1), cause)


def test_bootmem_alone_links_neither_the_ledger_nor_the_zones(work):
    prefix = BUILD / "tests/installed/host"
    run("cc", "-I", prefix / "include/earlymem", "-I.",
        write(work / "a.c", """#include <mm/bootmem.h>
        int main(void) {
            init_bootmem_node(NODE_DATA(0), 0x100, 0x200, 0x300);
            free_bootmem(0x200000, 0x100000);
            reserve_bootmem(0x200000, 1, BOOTMEM_DEFAULT);
            return earlymem_virt_to_phys(alloc_bootmem(8)) != 0x201000; }"""),
        "tests/support/port.c", prefix / "lib/libearlymem.a", "-o", work / "a")
    run(work / "a")
    names = run("nm", work / "a").stdout.split()
    assert "free_bootmem" in names
    assert not {"claims_ledger", "free_area_init_node", "mem_map",
                "alloc_pages"} & set(names)
