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
LOADER = "tests/bench/loader.c"
# The source and its flags; the budget with messages, and without.
SMALL_KERNELS = {
    "from ranges": ([LOADER], RANGES_BUDGET, RANGES_BUDGET),
    "  with every call": ([LOADER, "-DEVERY_CALL"], None, None),
    "from a tree": ([LOADER, "-DFROM_TREE"], None, TREE_BUDGET),
    "  with every call ": ([LOADER, "-DFROM_TREE", "-DEVERY_CALL"],
                           None, None),
    "the manual's first kernel": ([KERNELS / "one-call.c"], None, TREE_BUDGET)}


def sizes(work, name):
    size = section_sizes(name, link(work, name))
    return {"code and constants": size[".text"] + size[".rodata"],
            ".data": size[".data"], ".bss": size[".bss"]}


def code_in_thumb(work):
    print(f"\n{'bytes of code, Thumb-2 at -Os':30}{'default':>9}"
          f"{'MESSAGES=0':>12}")
    met = []
    for row, ((source, *more), *budgets) in SMALL_KERNELS.items():
        figures, note = [], ""
        for name, budget in zip(("arm-small", "arm-quiet"), budgets):
            size = section_sizes(name, link(work, name, "-Os", "-mthumb",
                                            *more, source=source))
            figures.append(size[".text"] + size.get(".rodata", 0))
            if budget:
                met.append(figures[-1] <= budget)
                note = note or (f"  at most {budget}"
                                + " without messages" * (not budgets[0]))
                note += "  MISSED" * (not met[-1])
        print(f"{row:30}{figures[0]:9}{figures[1]:12}{note}")
    return met


def cost_of_take(work):
    """Ten times the RAM has a little over ten times the free pages."""
    small, large = (reported(start("aarch64", link(
        work, "aarch64", "-I.", f"-DRAM_SIZE={mib * MIB}UL",
        source="tests/bench/take.c"), "-icount", "shift=0", mem=f"{mib}M"))
        for mib in (512, 5120))
    limit = large.pop("free pages")[0] / small.pop("free pages")[0]
    print(f"\n{'instructions of earlymem_take':30}{'512M':>9}{'5120M':>10}")
    met = []
    for row, [cost] in small.items():
        met.append(large[row][0] <= cost * limit)
        print(f"{row:30}{cost:9}{large[row][0]:10}{large[row][0] / cost:6.2f}"
              f" times, at most {limit:.2f}" + "  MISSED" * (not met[-1]))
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
        for kind in ("dt", "findings", "write"):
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
