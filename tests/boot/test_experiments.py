"""`make qemu EXPERIMENT=`, `make check`, and the checker of the lists."""

from pathlib import Path

import pytest

from tests.boot import board
from tests.support.commands import each, holds, run, write

long = pytest.mark.long
HEADER = "#include <boot/experiment.h>\n"
EXAMPLES = {
    "machine": "after reserving [0x63900000-0x639fffff], the count of regions "
               "is 1\n   0: 0x63800000..0x63afffff",
    "reservations": "top-down gives 0x7ff00000, and bottom-up gives 0x602",
    "full_list": "reserved has 128 regions, and room for 128",
    "bootmem": "block 1 is at 0x60601400",
    "pages": "whose struct page has 16 bytes"}


def make(work, target, code, *settings, status=0, **options):
    path = write(work / "it's $(my) file.c", HEADER + code)
    return run("make", "-s", target, f"EXPERIMENT={path}", *settings,
               f"IMAGE_DIR={work}/image", status=status, **options)


def test_each_function_runs_at_its_stage(work):
    log = make(work, "qemu", "".join(
        f'void after_{stage}(void) {{ pr_info("{stage}: %zu %llx %d\\n", '
        "sizeof(int), 1ULL << 40, !!memblock.reserved.total_size); }"
        for stage in ("machine", "reservations", "bootmem", "pages"))).stdout
    holds(log, "V2P-CA9\nmachine: 4 10000000000 0\nScan the empty list",
          "\nreservations: 4 10000000000 1\npaging: ",
          "\nbootmem: 4 10000000000 1\nMemory map:",
          "metadata)\npages: 4 10000000000 1\nearlymem: boot ok")


@long
@each({path.stem: path for path in Path("labs/experiments").glob("*.c")})
def test_an_example_boots(work, path):
    holds(run("make", "-s", "qemu", f"EXPERIMENT={path}",
              f"IMAGE_DIR={work}").stdout, EXAMPLES[path.stem], "boot ok")


@long
def test_an_edit_is_built_and_the_plain_image_stays_plain(work):
    for word in ("one", "two"):
        holds(make(work, "qemu", "#include <stdio.h>\nvoid after_pages(void) "
                   f'{{ printf("{word}\\n"); }}').stdout, f"\n{word}\n")
    assert run("make", "-s", "check").stdout == "PASS\n"


@long
@each({"misspelt": ("void after_page(void) {}", "does not call after_page()"),
       "none": ("int x;", "it defines none of after_machine"),
       "broken": ("void after_pages(void) { nonsense(); }", "nonsense")})
def test_an_experiment_that_would_not_run_is_refused(work, row):
    done = make(work, "qemu", row[0], status=2)
    holds(done.stderr, row[1])
    assert not done.stdout


@long
def test_an_endless_loop_that_prints_is_stopped(work):
    holds(make(work, "qemu", 'void after_pages(void) { for (;;) pr_info("a'
               '\\n"); }', "TIMEOUT=2", status=2).stderr, "an endless loop")


def test_check_prints_the_whole_diff():
    done = run("make", "-s", "check", "APPEND=test_regions=off", status=2)
    golden = Path("tests/boot/golden/512M.log").read_text().splitlines()
    assert [line for line in golden if line.startswith(("Scan", "Region"))
            ] == [line[1:] for line in done.stdout.splitlines()
                  if line.startswith(("-Scan", "-Region"))]
    holds(done.stdout, "\n+Memory: ", "\nFAIL\n")


@long
def test_check_takes_a_log_that_was_saved(work):
    log = board.make_qemu(work, MEM="64M").replace("\n", "\r\n")
    golden = f"GOLDEN={write(work / 'my log', log)}"
    assert run("make", "-s", "check", "MEM=64M", golden).stdout == "PASS\n"
    holds(run("make", "check", "GOLDEN=none", status=2).stderr, "no such file")


@long
@each({"v2p-ca9": "vexpress-a9", "another-slot": "virt"})
def test_a_crash_is_traced_to_its_line(work, name):
    result = make(work, "qemu", "void after_pages(void)\n{\n"
                  "*(volatile int *)0x100 = strlen(\"\");\n}\n",
                  f"BOARD={name}", "MEM=64M", status=2)
    holds(result.stdout, "panic: data abort")
    holds(result.stderr, "is in after_pages(), at ", " file.c:4\n")


@long
@each({"sorted": ("list[0].base = 0x7f000000", "not sorted"),
       "disjoint": ("list[0].size += 64 * MIB", "not disjoint"),
       "minimal": ("list[0].size += MIB", "not minimal"),
       "total": ("memblock.reserved.total_size++", "with the wrong total")})
def test_the_monitor_names_the_promise_that_broke(work, row):
    log = make(work, "monitor", "void after_reservations(void) { struct "
               "memblock_region *list = memblock.reserved.regions; "
               f"{row[0]}; }}", stdin="reserve 0x70000000 1M\nquit\n",
               status=None).stdout
    holds(log, "memblock_reserve(0x70000000, 0x100000), called by the "
          f"monitor, left the reserved list {row[1]}\n")
