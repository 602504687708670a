"""`dtmem --dtb`: the map written back."""

import os
import struct

from tests.dtmem.command import (DTMEM, inspect, kinds, ranges, unconcerned,
                                 write_back)
from tests.dtmem.test_rules import POOL, RULES, chosen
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


def test_no_map_goes_before_what_it_overlaps(work):
    assert list(written_nodes(work, trees.CASE_TREES["overlap-nomap"]))[-2:] \
        == ["/reserved-memory/tee@70080000", "/reserved-memory/log@70000000"]


def test_only_a_sound_pool_stays_a_pool(work):
    nodes = written_nodes(work, source(regions=f"""
        good {{ {POOL} size = <0x400000>; }};
        small {{ {POOL} size = <0x100000>; }};
        shared {{ {POOL} reg = <0x61000000 0x400000>; }};
        lodger {{ reg = <0x61100000 1>; }};"""))
    assert [name for name, node in nodes.items() if "reusable" in node] == [
        "/reserved-memory/good"]


def test_status_and_a_terminal(work):
    with open(work / "out", "wb") as out:
        holds(run(DTMEM, "--dtb", trees.CASE_TREES["overlap"], stdout=out,
                  status=1).stderr, "error: overlap")
    holds(run(DTMEM, "--dtb", work / "out", stdout=os.openpty()[1],
              status=2).stderr, "not for a terminal")


WRITE_CASES = CASES / "write"


def test_an_alias_follows_its_region(work):
    nodes = written_nodes(work, WRITE_CASES / "alias-into-group.dts")
    for path in nodes["/aliases"].values():
        assert "reg" in nodes[path.decode().rstrip("\0")]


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


def test_each_pair_gets_a_node(work):
    nodes = written_nodes(work, WRITE_CASES / "two-pairs.dts")
    assert [len(node["reg"]) for path, node in nodes.items()
            if path.startswith("/reserved-memory/")] == [8] * 4


def test_2200_ranges_under_an_unreserved_frame_buffer(work):
    pairs = " ".join(f"{0x61000000 + i * 0x2000:#x} 0x1000"
                     for i in range(2200))
    report = inspect(work, source(
        regions=f"a {{ reg = <{pairs}>; }};",
        nodes='fb { compatible = "simple-framebuffer"; '
        "reg = <0x61000000 0x2000000>; };"), status=1, program=DTMEM)
    assert ranges(report["free"]) == [(0x60000000, 0x61000000),
                                      (0x63000000, 0x68000000)]


def test_a_module_gets_an_entry_because_linux_knows_none(work):
    written = write_back(work, chosen(
        'm { compatible = "multiboot,module"; reg = <0x61000000 0x1800>; };'))
    assert trees.entries(written.read_bytes()) == [(0x61000000, 0x61001800)]


def test_a_usable_range_becomes_the_memory_node(work):
    nodes = written_nodes(work, chosen(
        "linux,usable-memory-range = <0x61000000 0x1000000>;"))
    assert nodes["/memory"]["reg"] == cells(0x61000000, 0x1000000)
    assert nodes["/chosen"] == {}


def test_the_boot_cpu_stays(work):
    tree = trees.with_header(trees.blob(work, source()), 7, 0x103)
    assert write_back(work, tree).read_bytes()[28:32] == cells(0x103)


def test_a_fixed_region_keeps_what_only_a_sized_one_needs(work):
    nodes = written_nodes(work, source(
        regions="a { reg = <0x61000000 0x1000>; alignment = <0x1000>; };"))
    assert nodes["/reserved-memory/a"]["alignment"] == cells(0x1000)
