"""The proof can fail: on faults in a copy of mm/, and on a contradiction."""

import shutil
from pathlib import Path

import pytest

from tests.support.commands import BUILD, each, holds, run, write

pytestmark = pytest.mark.long

# The file, its text and the fault; the call, and the regions that it takes.
FAULTS = {
    "no-merge": ("lists.c", "next->base <= splice.end",
                 "next->base < splice.end", "memblock_add", 1),
    "total-size": ("lists.c", "removed += end - next->base;", "",
                   "memblock_remove", 1),
    "flags-spill": ("lists.c", "edge < memblock_region_end(region) &&",
                    "edge + 1 < memblock_region_end(region) &&",
                    "memblock_mark_nomap", 1),
    "exact-fit": ("alloc.c", "next->base < low + size",
                  "next->base <= low + size", "memblock_phys_alloc_range", 1),
    "wraps-at-the-top": ("alloc.c", "high < low || high - low < search->size",
                         "high < low + search->size",
                         "memblock_phys_alloc_range", 1)}
REPLAY = """#include <mm/memblock.h>
#include <stdio.h>
static void show(const struct memblock_type *type)
{
    printf("%%llx\\n", (unsigned long long)type->total_size);
    for (unsigned long i = 0; i < type->cnt; i++)
        printf("%%llx %%llx %%d\\n", (unsigned long long)type->regions[i].base,
               (unsigned long long)type->regions[i].size,
               type->regions[i].flags);
}
int main(void)
{
%s
    show(&memblock.memory);
    show(&memblock.reserved);
}
"""


def prove_with(work, file, text, fault, call, regions):
    path = shutil.copytree("mm", work / "mm") / "memblock" / file
    assert path.read_text().count(text) == 1
    write(path, path.read_text().replace(text, fault))
    run("c++", "-std=gnu++17", "-I", work, "-I.", "-O1", "-Dflatten=", "-w",
        "-fpermissive", "tests/prove/memblock.cc", BUILD / "prove/prove.o",
        "-lz3", "-o", work / "prove", timeout=300)
    return run(work / "prove", 32, regions, call, status=1, timeout=300).stdout


def replay(work, root, calls):
    run("cc", "-I", root, "-I.", "-DEARLYMEM_PHYS_BITS=32", "-w",
        write(work / "replay.c", REPLAY % calls), "tests/support/port.c",
        *(path for folder in ("memblock", "common", "arch/arm")
          for path in (root / "mm" / folder).glob("*.c")),
        "-ffunction-sections", "-Wl,--gc-sections", "-o", work / "replay")
    return run(work / "replay").stdout


@each(FAULTS)
def test_a_fault_gives_calls_that_show_it(work, row):
    verdict, _, calls = prove_with(work, *row).partition("\n")
    holds(verdict, "NOT PROVED at 32 bits")
    assert replay(work, work, calls) != replay(work, Path("."), calls)


def test_a_fault_that_needs_the_array_to_slide(work):
    holds(prove_with(work, "lists.c", "(type->max - used + 1) / 2",
                     "(type->max - used) / 2", "memblock_remove", 5),
          "the list stays in its array")


def test_a_removal_from_a_full_list_must_not_fail(work):
    text = "phys_addr_t removed = 0;"
    holds(prove_with(work, "lists.c", text,
                     text + "if (!has_room(type, 1)) return false;",
                     "memblock_remove", 1), "needs more entries than are")


def test_a_vacuous_path_is_no_proof(work):
    run("c++", "-std=gnu++17", "-I.", write(work / "a.cc", """
        #include <tests/prove/paths.hh>
        int main() { paths.explore([] {
            const Sum x = paths.unknown();
            if (paths.is_negative(x)) paths.assume(x.term() > 0); }); }"""),
        "-lz3", "-o", work / "a", timeout=300)
    holds(run(work / "a", status=2).stdout, "a path is vacuous")
