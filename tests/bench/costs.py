"""What the installed library costs a kernel: code, data, stack and time."""

import re
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from scripts.runner.machines import load
from tests.install.built import KERNELS, MIB
from tests.install.one_call import (TARGETS, link, reported, section_sizes,
                                    separate_archives, start)
from tests.support.commands import CASES, run

NAMES = ("arm", "aarch64", "riscv64")
STACK_BUDGET, BSS_BUDGET = 2048, 16384
RANGES_BUDGET, TREE_BUDGET = 28 * 1024, 44 * 1024
# A tree misses its budget (docs/performance.md). It may not grow much further.
TREE_CEILING = 48 * 1024
# For ten times the RAM, with 1% for the pages that are never free.
TAKE_GROWTH = 10.1
LOADER = "tests/bench/loader.c"
SMALL_KERNELS = {
    "from ranges": [LOADER],
    "from ranges, every call": [LOADER, "-DEVERY_CALL"],
    "from a tree": [LOADER, "-DFROM_TREE"],
    "from a tree, every call": [LOADER, "-DFROM_TREE", "-DEVERY_CALL"],
    "the manual's first kernel": [KERNELS / "one-call.c"]}


def sizes(work, name):
    size = section_sizes(name, link(work, name))
    return {"code and constants": size[".text"] + size[".rodata"],
            ".data": size[".data"], ".bss": size[".bss"]}


def code_in_thumb(work):
    def code(name, source, *more):
        size = section_sizes(name, link(work, name, "-Os", "-mthumb", *more,
                                        source=source))
        return size[".text"] + size[".rodata"]

    print(f"\n{'bytes of code, Thumb-2 at -Os':30}{'default':>9}"
          f"{'MESSAGES=0':>12}")
    figures = {}
    for row, words in SMALL_KERNELS.items():
        figures[row] = [code(name, *words)
                        for name in ("arm-small", "arm-quiet")]
        print(f"{row:30}{figures[row][0]:9}{figures[row][1]:12}")
    ranges, tree = figures["from ranges"][0], figures["from a tree"][1]
    print(f"from ranges: at most {RANGES_BUDGET}"
          + "  MISSED" * (ranges > RANGES_BUDGET))
    print(f"from a tree with MESSAGES=0: at most {TREE_BUDGET}"
          + f"  MISSED\nThat known miss fails the run only past "
          f"{TREE_CEILING}." * (tree > TREE_BUDGET))
    return [ranges <= RANGES_BUDGET, tree <= TREE_CEILING]


def cost_of_take(work):
    small, large = (reported(start("aarch64", link(
        work, "aarch64", "-I.", f"-DRAM_SIZE={mib * MIB}UL",
        source="tests/bench/take.c"), "-icount", "shift=0", mem=f"{mib}M"))
        for mib in (512, 5120))
    print(f"\n{'instructions of earlymem_take':30}{'512M':>9}{'5120M':>10}")
    met = []
    for row, [cost] in small.items():
        growth = large[row][0] / cost
        met.append(growth <= TAKE_GROWTH)
        print(f"{row:30}{cost:9}{large[row][0]:10}{growth:6.2f} times, "
              f"at most {TAKE_GROWTH}" + "  MISSED" * (not met[-1]))
    return met


def stacks(work, name, blobs):
    """The deepest of each call, over all the trees."""
    ram = TARGETS[name][3]
    kernel = link(work, name, "tests/bench/stack.c",
                  "-Wl,--wrap=earlymem_init", f"-DRAM_START={ram:#x}UL",
                  library=separate_archives(name))
    deepest = {}
    with ThreadPoolExecutor() as pool:
        for log in pool.map(lambda blob: start(
                name, kernel, *load(blob, ram + (16 << 20)), mem="2G"), blobs):
            assert log.endswith("kernel: done\n"), log
            for call, depth in re.findall(r"^stack of (.*): (\d+)", log, re.M):
                deepest[call] = max(deepest.get(call, 0), int(depth))
    return deepest


def table(title, columns, budgets):
    print(f"\n{title:30}" + "".join(f"{name:>9}" for name in NAMES))
    met = []
    for row in columns[0]:
        figures, budget, note = [c[row] for c in columns], budgets(row), ""
        if budget:
            met.append(max(figures) <= budget)
            note = f"  at most {budget}" + "  MISSED" * (not met[-1])
        print(f"{row:30}" + "".join(f"{n:9}" for n in figures) + note)
    return met


def kernel_costs():
    with tempfile.TemporaryDirectory() as folder:
        work, blobs = Path(folder), []
        for kind in ("dt", "findings", "write", "arch"):
            for source in sorted(CASES.glob(f"{kind}/*.dts")):
                blobs.append(work / f"{len(blobs)}.dtb")
                run("dtc", "-q", "-f", "-o", blobs[-1], source)
        return (table("bytes of the manual's kernel",
                      [sizes(work, name) for name in NAMES],
                      lambda row: BSS_BUDGET * row.startswith(".bss"))
                + table(f"bytes of stack, on {len(blobs)} trees",
                        [stacks(work, name, blobs) for name in NAMES],
                        lambda row: STACK_BUDGET)
                + code_in_thumb(work) + cost_of_take(work))
