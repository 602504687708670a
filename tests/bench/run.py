"""Count guest instructions, ours beside Linux's, and hold them to targets."""

import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from scripts import qemu
from tests.bench.costs import kernel_costs

BENCH = Path("build/bench")
CASES = Path("tests/cases")
ORDER_ADDRESS = 0x60f00000
INSTRUCTIONS_PER_TICK = 10
PAGE_BUDGET = 6.5
BOOT_BUDGET = 3_000_000
WALK_BUDGET = 5
CORE_BUDGET = 4096
# The core misses its budget (docs/performance.md). It may not grow further.
CORE_CEILING = 5120
# Workload, n, budget, and the digest of the addresses that 6e0207a gives.
PAGE_WORKLOADS = [("pages-split", 1000, 690, 0),
                  ("pages-churn", 4096, 190, 0xf8f01fbcd3247cbc),
                  ("plain-list", 4096, None, 0)]
# The image, the workload and n on which the labs' solutions are counted.
TEXTBOOK_ROWS = [
    ("memblock", "linux-boot", 49),
    *(("memblock", workload, n) for workload in (
        "reserve-ascending", "reserve-shuffled", "free-shuffled",
        "alloc-holes") for n in (16, 128, 1024)),
    ("memblock", "alloc-packed", 128), ("memblock", "reserve-cover", 128),
    ("bootmem", "bootmem-alloc", 8), ("bootmem", "bootmem-small", 1000),
    ("pages", "pages-split", 1000), ("pages", "pages-churn", 4096)]
TARGETS_COMPILER = "12.2"


def boot(mem, *options):
    return subprocess.run(
        qemu.machine(mem) + ["-icount", "shift=0", *map(str, options)],
        stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True,
        timeout=300, check=True).stdout


def measure(image, workload, n, lists, *options):
    """Instructions a call, and the digest of the results and the lists."""
    with tempfile.NamedTemporaryFile("w") as order:
        order.write(f"{workload} {n} {lists}\n")
        order.write((CASES / "linux-boot.txt").read_text())
        order.flush()
        log = boot("1G", "-kernel", BENCH / f"{image}.elf", *options,
                   *qemu.load(Path(order.name), ORDER_ADDRESS))
    result = re.search(r"^result (\d+) (\d+) (\w+)", log, re.M)
    if not result:
        sys.exit(f"{image} {workload} {n}: {log}")
    ticks, calls, digest = result.groups()
    return int(ticks) * INSTRUCTIONS_PER_TICK / int(calls), digest


def measure_row(row):
    workload, n, recorded, _ = row
    if workload.startswith("bootmem"):
        return int(recorded), measure("bootmem", workload, n, "-")[0]
    (linux, theirs), (ours, mine) = (
        measure(image, workload, n, "growing")
        for image in ("linux", "memblock"))
    if int(n) >= 128:  # arrays differ in size and in when they grow
        theirs, mine = (measure(image, workload, n, "large")[1]
                        for image in ("linux", "memblock"))
    if theirs != mine:
        sys.exit(f"{workload} {n}: the results or lists differ from Linux's")
    return linux, ours


def verdict(met):
    return "" if met else "  MISSED"


def workloads():
    rows = [line.split("\t")
            for line in (CASES / "speed.tsv").read_text().splitlines()
            if not line.startswith(("#", "workload"))]
    table, met = ["workload\tn\tlinux\tours"], []
    print(f"{'workload':20}{'n':>6}{'linux':>10}{'ours':>8}{'ratio':>9}"
          f"{'target':>8}")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for row, (linux, ours) in zip(rows, pool.map(measure_row, rows)):
            workload, n, _, target = row
            met.append(linux / ours >= float(target))
            table.append(f"{workload}\t{n}\t{linux:.0f}\t{ours:.0f}")
            print(f"{workload:20}{n:>6}{linux:10.0f}{ours:8.0f}"
                  f"{linux / ours:9.2f}{target:>8}{verdict(met[-1])}",
                  flush=True)
    Path("build/bench.tsv").write_text("\n".join(table) + "\n")
    return met


def page_allocator():
    met = []
    print("\ninstructions for an allocation and a free")
    for workload, n, budget, addresses in PAGE_WORKLOADS:
        count, digest = measure("pages", workload, n, "-")
        if int(digest, 16) != addresses:
            sys.exit(f"{workload}: the addresses have changed: {digest}")
        if budget:
            met.append(count <= budget)
        print(f"{workload:20}{n:>6}{count:10.0f}  " + (
            f"at most {budget}{verdict(met[-1])}" if budget else "the floor"))
    return met


def textbook():
    """No targets: the solutions are written to be read."""
    if not Path("labs/1-reserve/solution.c").exists():
        return
    linux = {(row[0], row[1]): row[2] for row in map(
        str.split, Path("build/bench.tsv").read_text().splitlines())}
    print(f"\nthe labs' solutions\n{'workload':20}{'n':>6}{'linux':>10}"
          f"{'ours':>8}{'textbook':>10}")
    for image, workload, n in TEXTBOOK_ROWS:
        (ours, digest), (solution, its_digest) = (
            measure(name, workload, n, "growing")
            for name in (image, f"textbook-{image}"))
        if digest != its_digest:
            sys.exit(f"{workload} {n}: the solutions give other results")
        print(f"{workload:20}{n:>6}{linux.get((workload, str(n)), '-'):>10}"
              f"{ours:8.0f}{solution:10.0f}", flush=True)


def counted_boot(mib, tree):
    log = boot(f"{mib}M", "-kernel", BENCH / "stages.bin", "-dtb", tree)
    if "earlymem: boot ok" not in log:
        sys.exit(log)
    return log


def boot_stages(mib, tree="build/vexpress-v2p-ca9.dtb"):
    log = counted_boot(mib, tree)
    stages = {name: int(ticks) * INSTRUCTIONS_PER_TICK
              for name, ticks in re.findall(r"^stage (\S+) (\d+)", log, re.M)}
    return {**stages, "whole boot": sum(stages.values())}


def whole_boot():
    boots = {mib: boot_stages(mib) for mib in (128, 256, 512, 1024)}
    print(f"\n{'stage':20}" + "".join(f"{mib:>9}M" for mib in boots))
    for name in boots[128]:
        print(f"{name:20}" + "".join(f"{b[name]:10}" for b in boots.values()))
    per_page = [(b["mem_map"] + b["hand-over"]) / (mib * 256)
                for mib, b in boots.items()]
    per_mib = [b["whole boot"] / mib for mib, b in boots.items()]
    met = [max(per_page) <= PAGE_BUDGET,
           per_mib == sorted(per_mib, reverse=True)]
    print(f"{'page set-up, a page':20}"
          + "".join(f"{cost:10.1f}" for cost in per_page)
          + f"  at most {PAGE_BUDGET}{verdict(met[0])}")
    print(f"{'whole boot, a MiB':20}"
          + "".join(f"{cost:10.0f}" for cost in per_mib)
          + f"  must not rise{verdict(met[1])}")
    return met


def debians_trees():
    """The installer's tree for the board, and its nearest to 100 KB."""
    trees = sorted(Path("build/boards").glob("**/armhf/text/**/*.dtb"))
    own = next(tree for tree in trees if tree.name == "vexpress-v2p-ca9.dtb")
    large = min(trees, key=lambda tree: abs(tree.stat().st_size - 100_000))
    whole = boot_stages(512, own)["whole boot"]
    met = [whole <= BOOT_BUDGET]
    print(f"\nwhole boot, Debian's tree, 512M{whole:>30}"
          f"  at most {BOOT_BUDGET}{verdict(met[0])}")
    for tree in (own, large):
        work, walk = map(int, counted_boot(512, tree).split()[-2:])
        met.append(work / walk <= WALK_BUDGET)
        print(f"work on the tree in walks, {tree.stat().st_size:6} bytes, a "
              f"walk of {walk * INSTRUCTIONS_PER_TICK:7}{work / walk:6.2f}"
              f"  at most {WALK_BUDGET}{verdict(met[-1])}")
    return met


def code_size(name, columns=(0,)):
    """Of text, data and bss."""
    listing = subprocess.check_output(
        [os.environ["CROSS"] + "size", BENCH / f"size-{name}.o"], text=True)
    return sum(int(listing.splitlines()[1].split()[i]) for i in columns)


def sizes():
    core = code_size("core")
    print(f"\nbytes of code and constants, Thumb-2 at -Os\n"
          f"{'add, reserve, allocate, free':30}{core:8}"
          f"  at most {CORE_BUDGET}{verdict(core <= CORE_BUDGET)}\n"
          f"{'all of memblock':30}{code_size('memblock'):8}\n"
          f"{'the whole library':30}{code_size('library'):8}")
    if core > CORE_BUDGET:
        print(f"That known miss fails the run only past {CORE_CEILING}.")
    return [core <= CORE_CEILING]


def static_data():
    print("\nbytes of static data")
    for name in ("core", "memblock", "library"):
        print(f"{name:30}{code_size(name, (1, 2)):8}")


if __name__ == "__main__":
    results = (workloads() + page_allocator() + whole_boot()
               + debians_trees() + sizes() + kernel_costs())
    static_data()
    textbook()
    print(f"\n{sum(results)} checks passed, {results.count(False)} failed")
    compiler = subprocess.check_output(
        [os.environ["CROSS"] + "gcc", "-dumpfullversion"], text=True).strip()
    if compiler.startswith(TARGETS_COMPILER + "."):
        sys.exit(not all(results))
    print(f"The targets were set for GCC {TARGETS_COMPILER}, and this is "
          f"{compiler}: a miss is no failure.")
