"""The image with a lab in it, and the handout."""

import re
import tarfile
from pathlib import Path

import pytest

from tests.boot import board
from tests.boot.gdb import debug
from tests.boot.test_monitor_model import random_calls
from tests.labs.mistakes import folder_of, with_mistake
from tests.support import trees
from tests.support.commands import BUILD, each, holds, run, write

long = pytest.mark.long


def make(work, *arguments, status=0, **options):
    return run("make", "-s", f"IMAGE_DIR={work}/image", *arguments,
               status=status, **options).stdout


def test_the_solutions_boot_with_the_golden_log(work):
    assert make(work, "check", "LAB=all", "SOLUTION=1") == "PASS\n"


@long
def test_other_algorithms_boot_and_pass_memtest(work):
    assert make(work, "check", "LAB=all", "LABS_DIR=tests/labs/other",
                "MEM=16M", "APPEND=memtest",
                "GOLDEN=tests/boot/golden/16M-memtest.log") == "PASS\n"


@long
@each({"1": (1, "memblock_add_region"), "2": (2, "memblock_remove_range"),
       "3": (3, "alloc_bootmem_bdata"), "4": (4, "free_one_page")})
def test_a_skeleton_names_its_lab_and_function(work, row):
    lab, function = row
    assert make(work, "qemu", f"LAB={lab}", status=2).endswith(
        f"earlymem: panic: lab {lab}: {function}() is not written yet; "
        f"write it in {folder_of(lab)}/lab.c\n")


CROWDED = trees.source(
    ram="0x60000000 0x3000000 0x64000000 0x4000000", regions="".join(
        f"r{i} {{ reg = <{0x65000000 + i * 0x3000:#x} 0x1800>; "
        + "no-map; " * (i % 3 == 0) + "};" for i in range(600)))
GROWTH = "".join(f"reserve {0x61000000 + 0x4000 * (i * 37 % 140):#x} 12K\n"
                 for i in range(140)) + "".join(
    f"free {0x61001000 + 0x4000 * i:#x} 4K\n" for i in range(140))
ALLOCATIONS = "".join(f"alloc {size} {align}\n" for size in (100, 5000, "1M")
                      for align in (8, "4K", "64K"))


@long
@each({"highmem": ("", "MEM=1G", "APPEND=bootmem=debug memblock=debug"),
       "virt": ("", "BOARD=virt", "MEM=64M", "APPEND=memtest"),
       "crowded": ("", "DTB", "APPEND=memtest"),
       "growth": (GROWTH, "APPEND=monitor"),
       **{stage: ("".join(f"{call[0]}\n" for call in random_calls(7, 1))
                  + ALLOCATIONS, "MEM=64M", f"APPEND=monitor={stage} memtest")
          for stage in ("memblock", "bootmem", "pages")}})
def test_the_solutions_do_what_the_library_does(work, row):
    typed, *settings = row
    settings = [f"DTB={write(work / 'tree.dts', CROWDED)}" if word == "DTB"
                else word for word in settings]
    assert (make(work, "qemu", "LAB=all", "SOLUTION=1", *settings, stdin=typed)
            == run("make", "-s", "qemu", *settings, stdin=typed).stdout)


@long
@each({"appends": ("appends", "left the reserved list not sorted"),
       "ignores-overlap": ("ignores-overlap", "reserved list not disjoint"),
       "no-total": ("no-total", "list with the wrong total"),
       "walks-backwards": ("walks-backwards", "with the wrong total"),
       "takes-nothing": ("takes-nothing", "is not marked as taken"),
       "leaves-the-buddy": ("leaves-the-buddy", "panic: lab 4: "),
       "keeps-its-own-pfn": ("keeps-its-own-pfn",
                             "does not start at a multiple of its size"),
       "drops-the-halves": ("drops-the-halves", "pages off the lists")})
def test_the_image_stops_at_a_mistake(work, row):
    lab = with_mistake(row[0], work).parent.name[0]
    log = make(work, "qemu", f"LAB={lab}", f"LABS_DIR={work}", "MEM=64M",
               "APPEND=memtest", status=2)
    holds(log.splitlines()[-1], "earlymem: panic: ", row[1])


@long
@each({"below-the-goal": (
    "rounds-the-goal-down", "bootmem", "alloc 8K 64 0x61001800",
    "gave a block at 0x61001000, which is below the goal"),
    "an-empty-entry": (
    "moves-bytes", "memblock", "reserve 0x60003000 0x3000",
    "stands before an entry of size 0 at 0x00000000")})
def test_the_monitor_names_a_mistake_in_its_own_terms(work, row):
    mistake, stage, typed, words = row
    lab = with_mistake(mistake, work).parent.name[0]
    log = make(work, "monitor", f"LAB={lab}", f"LABS_DIR={work}", "MEM=64M",
               f"APPEND=test_regions=off monitor={stage}", status=2,
               stdin=typed + "\nquit\n")
    holds(log.partition("earlymem> ")[2], words)


@long
def test_a_list_that_does_not_merge(work):
    """The boot stops, as the labs' page shows. The monitor draws it."""
    with_mistake("never-merges", work)
    settings = ["LAB=1", f"LABS_DIR={work}"]
    shown = re.search(r"```text\n(checker: .*?)```",
                      Path("labs/README.md").read_text(), re.S)[1]
    holds(make(work, "qemu", *settings, status=2), *shown.split("...\n"))
    log = make(work, "monitor", *settings, "APPEND=test_regions=off",
               stdin="reserve 0x61000000 1M\nreserve 0x61100000 1M\nquit\n")
    holds(log, "checker: memblock_reserve(0x61100000, 0x100000)",
          "after  [0x61000000-0x610fffff] [0x61100000-0x611fffff]",
          "why: touching a region's end: the edit went wrong")
    assert "other flags" not in log


@long
def test_gdb_finds_the_labs_code_by_itself(work):
    run("make", "-s", "LAB=all", "SOLUTION=1", f"IMAGE_DIR={work}",
        f"{work}/debug/earlymem.bin")
    out, log = debug(work, ["break memblock_insert_region", "continue",
                            "print *list", "backtrace"], images=work)
    holds(out, "labs/1-reserve/solution.c:", "cnt = 0, max = 128",
          "in setup_arch")
    assert log == board.make_qemu(work)


@long
def test_make_linux_on_the_solutions(work):
    holds(make(work, "linux", "LAB=all", "SOLUTION=1", "APPEND=memtest",
               "MEM=256M", "TIMEOUT=240", timeout=480),
          "pages ok\n", "earlymem: starting Linux at", "\ninit: ok\n")


@each({"lab": ("LAB=5", "names no lab"), "word": ("SOLUTION=y", "neither"),
       "no-lab": ("SOLUTION=1", "needs a lab")})
def test_a_wrong_choice_is_refused(row):
    holds(run("make", "qemu", row[0], status=2).stderr, row[1])


@long
def test_the_handout_builds_and_grades_and_has_no_solution(work):
    run("make", "handout", f"HANDOUT={work}/handout.tar.gz")
    with tarfile.open(work / "handout.tar.gz") as archive:
        text = b"".join(archive.extractfile(member).read()
                        for member in archive if member.isfile())
    for name in (b"walk_gaps", b"place_in_gap", b"count_free(",
                 b"__find_buddy_pfn", b"paint the list anew"):
        assert name not in text
    run("tar", "-xf", "handout.tar.gz", cwd=work)
    (source,) = work.glob("earlymem-*")
    (source / "build").mkdir()
    run("cp", "-a", *BUILD.glob("libfdt-arm*"), source / "build")

    def student(*arguments, status=0):
        done = run("make", "-s", "-j2", *arguments, cwd=source, status=status,
                   timeout=600)
        return done.stdout + done.stderr

    holds(student("grade", status=2), "Score: 0/100")
    holds(student("grade", "SOLUTION=1", status=2), "has no solutions")
    holds(student("qemu", "LAB=4", status=2), "is not written yet")
    holds(student("check"), "PASS")
    # An older file takes the skeleton's place, and is built all the same.
    run("cp", "-p", "labs/4-buddy/solution.c", source / "labs/4-buddy/lab.c")
    holds(student("check", "LAB=4"), "PASS")
    holds(student("grade", status=2), "Score: 25/100")
    holds(student("handout", status=2), "may hold a solution")
