"""`dtmem --dtb`: the map written back."""

import os
import struct

from tests.dtmem.command import (DTMEM, inspect, kinds, ranges, unconcerned,
                                 write_back)
from tests.dtmem.test_rules import RULES, chosen
from tests.support import trees
from tests.support.commands import CASES, each, holds, run, write
from tests.support.trees import source

TREES = {**trees.CASE_TREES, **trees.FINDING_TREES,
         **{f"rule-{name}": row[0] for name, row in RULES.items()},
         "mem-across-a-ragged-bank": source(
             ram="0x60000100 0x2000000",
             nodes='chosen { bootargs = "mem=64M@0x5f000000"; };'),
         "two-parents": source(
             regions="a { reg = <0x61000000 1>; };",
             nodes="""reserved-memory@1 { #address-cells = <2>;
                 #size-cells = <1>; ranges = <0 0 0x62000000 0x1000>;
                 a { reg = <0 0 16>; no-map; }; b { size = <1>; }; };""")}


def no_map(report):
    return trees.union(ranges(
        region for region in report["memory"] if "nomap" in region["flags"]))


@each(TREES)
def test_the_map_survives(work, tree):
    narrow = ("--phys-bits", "32")
    text = tree if isinstance(tree, str) else tree.read_text()
    original = write(work / "in.dtb", trees.blob(work, text))
    written = write_back(work, original, *narrow)
    before = inspect(work, original, *narrow, status=None, program=DTMEM)
    # Its addresses may be wider.
    after = inspect(work, written, status=None, program=DTMEM)

    def free(report):
        return trees.without(ranges(report["free"]), [(0xffffffff, 1 << 64)])
    assert free(after) == free(before)
    assert trees.without(no_map(after), [(1 << 32, 1 << 64)]) == no_map(before)
    assert "unreserved" not in kinds(after)
    assert unconcerned(written) == unconcerned(original)
    assert write_back(work, written, *narrow, program=DTMEM,
                      name="again").read_bytes() == written.read_bytes()
    run("dtc", "-q", "-I", "dtb", "-O", "dtb", "-o", work / "x", written)


def written_nodes(work, tree, *options):
    return trees.nodes(write_back(work, tree, *options).read_bytes())


def cells(*values):
    return struct.pack(f">{len(values)}I", *values)


def test_options_become_nodes_or_are_pinned(work):
    nodes = written_nodes(
        work, source(regions="a { size = <0x1000>; phandle = <7>; };",
                     nodes='chosen { bootargs = "quiet mem=64M -- x"; };'),
        "--append", "reserve=4K@0x61000000 cma=8M ro",
        "--load", "firmware=1K@0x62000000")
    assert nodes["/memory"]["reg"] == cells(0x60000000, 0x4000000)
    assert nodes["/reserved-memory/a"] == {
        "phandle": cells(7), "reg": cells(0x63fff000, 0x1000)}
    assert nodes["/reserved-memory/reserve@61000000"] == {
        "reg": cells(0x61000000, 0x1000)}
    assert "/reserved-memory/firmware@62000000" in nodes
    assert nodes["/chosen"] == {
        "bootargs": b"quiet cma=0x800000@0x63000000 ro -- x\0"}


def test_status_and_a_terminal(work):
    with open(work / "out", "wb") as out:
        holds(run(DTMEM, "--dtb", trees.CASE_TREES["overlap"], stdout=out,
                  status=1).stderr, "error: overlap")
    holds(run(DTMEM, "--dtb", work / "out", stdout=os.openpty()[1],
              status=2).stderr, "not for a terminal")


WRITE_CASES = CASES / "write"


def test_a_pool_that_waits_for_ram_stays_a_pool(work):
    nodes = written_nodes(work, WRITE_CASES / "pool-without-ram.dts")
    pool, = (node for node in nodes.values() if "reusable" in node)
    assert {"compatible", "linux,cma-default"} <= set(pool)


@each({"low": ("crashkernel=1G crashkernel=16M,low", 16),
       "high": ("crashkernel=64M,high", 64)})
def test_a_crash_kernel_is_claimed_once(work, row):
    tree = WRITE_CASES / "two-crashkernels.dts"
    before = inspect(work, tree, "--append", row[0], status=None)
    after = inspect(work, write_back(work, tree, "--append", row[0]),
                    status=None)
    assert ranges(after["claims"]) == ranges(before["claims"])
    assert [end - base for base, end in ranges(after["claims"])].count(
        row[1] << 20) == 1


def test_2200_ranges_under_an_unreserved_frame_buffer(work):
    pairs = " ".join(f"{0x61000000 + i * 0x2000:#x} 0x1000"
                     for i in range(2200))
    report = inspect(work, source(
        regions=f"a {{ reg = <{pairs}>; }};",
        nodes='fb { compatible = "simple-framebuffer"; '
        "reg = <0x61000000 0x2000000>; };"), status=1, program=DTMEM)
    assert ranges(report["free"]) == [(0x60000000, 0x61000000),
                                      (0x63000000, 0x68000000)]


def test_the_boot_cpu_stays(work):
    tree = trees.with_header(trees.blob(work, source()), 7, 0x103)
    assert write_back(work, tree).read_bytes()[28:32] == cells(0x103)


@each({  # the options; the written ones, the entries, and the new node
    "sound-cma": ("cma=8M@0x62000000", "cma=0x800000@0x62000000", [], None),
    "cma-across-lowmem": ("cma=16M@0x8f800000", "cma=0", [], "cma@8f800000"),
    "only-the-last-cma": ("cma=4M x cma=8M", "x cma=0x800000@0x9f800000", [],
                          None),
    "crashkernel-linux-loses": (
        "crashkernel=8M@0x8f800000", "crashkernel=0x800000@0x8f800000",
        [(0x8f800000, 0x90000000)], None),
    "sound-crashkernel": ("crashkernel=8M@0x62000000",
                          "crashkernel=0x800000@0x62000000", [], None),
    "two-initrds": ("initrd=0x61000000,4K initrd=0x62000000,4K",) * 2
    + ([(0x61000000, 0x61001000)], None),
    "memmap": ("memmap=4K$0x61000000 x", "x", [], "memmap@61000000"),
    "reserve-mem": ("reserve_mem=1M:4K:a",) * 2 + ([], None),
    "bad-options": ("mem=x cma=x -- mem=1M", "cma=x -- mem=1M", [], None)})
def test_options_on_arm(work, row):
    line, written_line, entries, node = row
    data = write_back(work, chosen(f'bootargs = "{line}";',
                                   ram="0x60000000 0x40000000"),
                      "--arch", "arm").read_bytes()
    nodes = trees.nodes(data)
    assert nodes["/chosen"]["bootargs"] == written_line.encode() + b"\0"
    assert trees.entries(data) == entries
    assert [path for path in nodes if path.startswith("/reserved-memory/")
            ] == [f"/reserved-memory/{node}"] * bool(node)


@each({"kept": ("", [(2 << 30, 5 << 30)]),
       "by-mem": ("mem=1G@2G mem=1G@4G",
                  [(2 << 30, 3 << 30), (4 << 30, 5 << 30)]),
       "dropped": ("mem=1G", [(2 << 30, 3 << 30)])})
def test_what_32_bits_cannot_reach(work, row):
    line, ram = row
    data = write_back(work, source(
        ram="0 0x80000000 0 0xc0000000", cells=(2, 2),
        header="/memreserve/ 0 1; /memreserve/ 0x100002000 0x1000;",
        regions="a { reg = <1 0 0 0x1000 1 0x8000 0 0x1000>; no-map; };"),
        "--phys-bits", "32", "--append", line).read_bytes()
    nodes, is_kept = trees.nodes(data), ram[-1][1] > 4 << 30
    banks = [(base, base + size) for base, size
             in struct.iter_unpack(">2Q", nodes["/memory"]["reg"])]
    assert trees.union(banks) == ram
    assert trees.entries(data) == [(0, 1)] + [
        (0x100002000, 0x100003000)] * is_kept
    assert ("status" in nodes["/reserved-memory/a"]) != is_kept
    assert ({"no-map": b"", "reg": cells(1, 0x8000, 0, 0x1000)}
            in nodes.values()) == is_kept


@each({"too-wide": (source(), "--append=mem=1M@0x100000000", "does not fit"),
       "bad-cells": (source(cells=(5, 1)), "--strict", "is malformed")})
def test_what_cannot_be_written(work, row):
    result = run(DTMEM, "--dtb", row[1], write(work / "t", row[0]), status=2)
    holds(result.stderr, row[2], "cannot be written back")
    assert result.stdout == ""


@each({"a-pool-in-its-range": ("cma=8M@0x61000000", "0x61000000", True),
       "anywhere": ("crashkernel=8M@0x61000000", None, True),
       "a-pool-elsewhere": ("cma=8M@0x62000000", "0x70000000", False),
       "an-early-claim": ("reserve=8M@0x61000000", "0x61000000", False)})
def test_an_unplaced_region_cannot_land_on_a_claim(work, row):
    """Linux places it before it reserves cma= and crashkernel=."""
    line, start, is_disabled = row
    properties = (f"size = <0x400000>; alloc-ranges = <{start} 0x800000>;"
                  if start else "size = <0x7c00000>;")
    nodes = written_nodes(work, source(regions=f"a {{ {properties} }};"),
                          "--append", line)
    assert ("status" in nodes["/reserved-memory/a"]) == is_disabled


def test_a_frame_buffer_beside_2200_ranges_is_an_ordinary_claim(work):
    pairs = " ".join(f"{0x61000000 + i * 0x2000:#x} 1" for i in range(2200))
    holds(inspect(work, source(
        regions=f"a {{ reg = <{pairs}>; }};",
        nodes='fb { compatible = "simple-framebuffer"; reg = <0x60000000 1>;'
        "};"), status=1, program=DTMEM)["findings"][-1]["message"],
        "which nothing reserves")


@each({"last-byte": (0xfff, False), "just-above": (0x1000, True)})
def test_a_region_above_all_ram_is_not_passed_on(work, row):
    """A kernel with 32-bit addresses would reserve its low half."""
    nodes = written_nodes(work, source(
        ram="0 0 1 0x1000", cells=(2, 2),
        regions=f"a {{ reg = <1 {row[0]} 0 1>; }};"), "--phys-bits", "32")
    assert ("status" in nodes["/reserved-memory/a"]) == row[1]


def test_a_tree_with_nothing_to_mend_is_the_same(work):
    tree = trees.blob(work, source(nodes="""chosen {
        bootargs = " a  initrd=0x61000000,4k"; linux,initrd-end = <0 0>;
        linux,initrd-start = <0 0>; x { y; }; };"""))
    assert written_nodes(work, tree) == trees.nodes(tree)
    for ram in (trees.RAM_128M, ""):
        tree = trees.blob(work, source(ram=ram))
        assert written_nodes(work, tree) == trees.nodes(tree)


def test_more_than_512_names_of_properties_survive(work):
    tree = trees.blob(work, source(nodes="x { %s };" % "".join(
        f"p{i}q;" for i in range(600))))
    assert written_nodes(work, tree) == trees.nodes(tree)
