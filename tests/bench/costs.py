"""What the installed library costs a kernel: code, data and stack."""

import re
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from scripts.runner.machines import load
from tests.install.one_call import (TARGETS, link, section_sizes,
                                    separate_archives, start)
from tests.support.commands import CASES, run

NAMES = ("arm", "aarch64", "riscv64")
STACK_BUDGET, BSS_BUDGET = 2048, 16384


def sizes(work, name):
    size = section_sizes(name, link(work, name))
    return {"code and constants": size[".text"] + size[".rodata"],
            ".data": size[".data"], ".bss": size[".bss"]}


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
                        lambda row: STACK_BUDGET))
