"""tests/cases/hand-off.md, and generated layouts, on Debian's kernels."""

import re

from scripts.runner.machines import Board
from tests.boot import board
from tests.conformance import debian, layouts
from tests.conformance.layouts import generator, image, logs, machines
from tests.conformance.test_real_linux import (PATIENCE, halves, read_until,
                                               running)
from tests.support import trees
from tests.support.commands import BUILD, each, holds, run, write

POOL = 'compatible = "shared-dma-pool"; reusable; linux,cma-default;'


def boot(append="", **settings):
    """Our log and Linux's, of a boot that has reached init."""
    settings = {"BOARD": "virt", "TIMEOUT": PATIENCE, **settings,
                "APPEND": f"{machines.SKIPPED} {append}"}
    words = [f"{key}={value}" for key, value in settings.items()]
    ours, theirs = halves(
        run("make", "linux", *words, timeout=2 * PATIENCE).stdout)
    holds(theirs, "init: ok")
    return ours, theirs


def virts_tree(work, mem, regions=""):
    run(*Board("virt", mem, "1").command(), "-M", f"dumpdtb={work}/virt")
    if not regions:
        return work / "virt"
    text = run("dtc", "-q", "-I", "dtb", "-O", "dts", work / "virt").stdout
    return write(work / "tree", trees.blob(work, text + f"""/ {{
        reserved-memory {{ #address-cells = <2>; #size-cells = <2>; ranges;
        {regions} }}; }};"""))


def memory_line(log, name):
    """A figure of Linux's line "Memory:", in KiB."""
    return int(re.search(rf"^Memory: .*?(\d+)K {name}", log, re.M)[1])


def initrd_of(work, size):
    data = (BUILD / "busybox/initramfs.gz").read_bytes()
    return write(work / "initrd", data.ljust(size, b"\0"))


def test_a_crash_kernel_is_where_our_map_has_it():
    ours, theirs = boot("crashkernel=128M")
    (first, end), = (row[:2] for row in board.map_rows(ours)
                     if row[3] == "crashkernel=")
    holds(theirs, f"{first:08x}-{end - 1:08x} : Crash kernel")


def test_cma_keeps_off_the_end_of_lowmem():
    assert memory_line(boot("cma=64M", MEM="800M")[1], "cma") == 65536


def test_a_pool_below_the_window():
    ours, _ = boot("reserve=1M@0x41000000 cma=16M@0x44000000")
    holds(ours, "the pool is lost")


def test_an_initrd_in_highmem_is_moved():
    holds(boot("vmalloc=900M")[0], "the initrd has moved")


@each({"across-lowmem": ("1G", 320), "not-twice": ("512M", 64)})
def test_a_sized_default_pool(work, row):
    mem, mib = row
    _, theirs = boot(MEM=mem, DTB=virts_tree(
        work, mem, f"linux,cma {{ {POOL} size = <0 {mib << 20}>; }};"))
    assert "could not be activated" not in theirs
    assert memory_line(theirs, "cma") == mib << 10


def test_the_test_regions_cost_nothing(work):
    ours, theirs = boot(DTB=virts_tree(
        work, "512M", "a { size = <0 0x400000>; "
        "alloc-ranges = <0 0x40000000 0 0x3000000>; };"))
    assert "Linux loses" not in ours
    assert memory_line(theirs, "available") == 512 << 10


def test_a_large_initrd_costs_no_window(work):
    ours, _ = boot("reserve=1M@0x41000000", MEM="1G",
                   INITRD=initrd_of(work, 150 << 20))
    holds(ours, "Linux loses the 128 MiB")


def test_ram_above_4g_reaches_an_lpae_kernel():
    """As far as Linux's count of its RAM."""
    with running(*board.RUNNER, env=dict(
            BOARD="virt", MEM="6G", APPEND="earlycon", TIMEOUT=PATIENCE,
            KERNEL=debian.kernel("kernel-lpae"))) as process:
        _, theirs = halves(read_until(process.stdout.fileno(),
                                      lambda log: "K cma-reserved" in log))
    assert memory_line(theirs, "available") == 6 << 20


def test_every_pair_of_a_reg_is_kept(work):
    """Linux 7.2 alone keeps only the first; run this with SUITE=sid too."""
    pairs = [(0x50000000 + (i << 24), 0x50100000 + (i << 24))
             for i in range(4)]
    _, theirs = boot("memblock=debug", DTB=virts_tree(work, "512M", "".join(
        f"r{i} {{ reg = <0 {pairs[i][0]} 0 0x100000 0 {pairs[i + 1][0]} 0 "
        f"0x100000>; {'no-map;' * (i // 2)} }};" for i in (0, 2))))
    kept = [row[:2] for row in board.dumped(theirs, "reserved")] + [
        row[:2] for row in board.dumped(theirs, "memory") if row[2] & 4]
    assert trees.without(pairs, kept) == []


def test_qemus_own_dumped_tree(work):
    boot(DTB=virts_tree(work, "512M"))


def test_the_trees_options_stay():
    holds(boot(BOARD="ast2600-evb")[1], "console=ttyS4")


def plain_layout(kernel):
    """256 MiB, with the zImage at this offset and nothing else in the way."""
    layout = generator.Layout("arm", 0)
    ram = layout.machine.ram
    layout.mib, layout.banks = 256, [(ram, ram + (256 << 20))]
    layout.image, layout.tree, layout.initrd, layout.kernel = (
        ram + (mib << 20) for mib in (1, 47, 48, kernel))
    return layout


@each({"sized-pool": (112, f"linux,cma {{ {POOL} size = <0xa000000>; }};",
                      "", 160),
       "inside-cma": (84, "", "cma=32M@0x45000000", 32),
       "cma-to-the-windows-end": (84, "", "cma=96M@0x42000000", 96)})
def test_the_zimages_file_costs_no_pool(work, row):
    offset, region, option, mib = row
    layout = plain_layout(offset)
    layout.header, layout.regions = ["/memreserve/ 0x40000000 4096;"], [region]
    layout.options = [option]
    if mib == 96:
        layout.tree, layout.initrd = 0x49000000, 0x4a000000
    faults, direct, through = image.compare(layout, work)
    assert faults == [] and "Linux loses" not in through
    for log in (direct, through):
        assert logs.cma_total(log) == mib << 10


@each({f"{arch}-{seed}": (seed, arch)
       for arch, count in (("arm", 30), ("arm64", 10), ("riscv64", 10))
       for seed in range(1, count + 1)})
def test_layout(row):
    assert layouts.compare(*row)[0] == []
