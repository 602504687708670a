"""The rules of test_write.py again, one byte or one case to either side."""

import struct

from tests.dtmem.command import write_back
from tests.dtmem.test_rules import POOL, chosen
from tests.dtmem.test_write import cells, written_nodes
from tests.support import trees
from tests.support.commands import each
from tests.support.trees import source

GROUP = "/reserved-memory"
NARROW = ("--phys-bits", "32")


def regions_of(nodes):
    return {path.removeprefix(GROUP + "/"): node
            for path, node in nodes.items() if path.startswith(GROUP + "/")}


def second_group(regions, cells=1, name="reserved-memory@1"):
    return (f"{name} {{ #address-cells = <1>; #size-cells = <{cells}>; "
            f"ranges; {regions} }};")


@each({"the-lower-one": (0x61000000, "bca"),
       "the-higher-one": (0x62000000, "bca"), "neither": (0x63000000, "abc")})
def test_no_map_goes_first_only_if_one_is_overlapped(work, row):
    assert "".join(regions_of(written_nodes(work, source(regions=f"""
        a {{ reg = <{row[0]} 0x1000>; }};
        b {{ reg = <0x61000000 0x1000>; no-map; }};
        c {{ reg = <0x62000000 0x1000>; no-map; }};""")))) == row[1]


def test_a_second_pair_of_no_map_goes_first_too(work):
    assert list(regions_of(written_nodes(work, source(regions="""
        a { reg = <0x62000000 1 0x63000000 1>; };
        b { reg = <0x61000000 0x1000 0x62000000 0x1000>; no-map; };""")))) == [
            "b", "b@62000000", "a", "a@63000000"]


@each({"nested": ([(0x1000, 0x3000), (0x2000, 0x1000)],
                  [(0, 0x1000), (0x4000, 0x5000)]),
       "at-both-ends": ([(0, 0x1000), (0x4000, 0x1000)], [(0x1000, 0x4000)]),
       "all": ([(0, 0x6000)], [])})
def test_an_entry_is_what_no_map_leaves_of_it(work, row):
    at = 0x61000000
    written = write_back(work, source(
        header=f"/memreserve/ {at} 0x5000;", regions="".join(
            f"r{i} {{ reg = <{at + base} {size}>; no-map; }};"
            for i, (base, size) in enumerate(row[0]))))
    assert trees.entries(written.read_bytes()) == [
        (at + start, at + end) for start, end in row[1]]


@each({"same": (0x61000000, 0x1000, 1), "starts-later": (0x61000001, 0xfff, 2),
       "ends-sooner": (0x61000000, 0xfff, 2)})
def test_a_module_needs_no_entry_if_one_covers_it(work, row):
    base, size, count = row
    assert len(trees.entries(write_back(work, source(
        header=f"/memreserve/ {base} {size};", nodes="""chosen {
        #address-cells = <1>; #size-cells = <1>;
        m { compatible = "multiboot,module"; reg = <0x61000000 0x1000>; };
        };""")).read_bytes())) == count


@each({"sound": ("initrd=0x61000000,4K", []),
       "in-a-region": ("initrd=0x61000000,4K reserve=1@0x61000fff",
                       [(0x61000000, 0x61001000)]),
       "half-outside": ("initrd=0x67fff000,8K", [(0x67fff000, 0x68001000)]),
       "crash-half-outside": ("crashkernel=8M@0x67c00000",
                              [(0x67c00000, 0x68400000)]),
       "cma-on-a-claim": ("cma=4M@0x61000000 reserve=1@0x61000000",
                          [(0x61000000, 0x61400000)])})
def test_what_linux_would_not_take_gets_an_entry(work, row):
    assert trees.entries(write_back(
        work, source(), "--append", row[0]).read_bytes()) == row[1]


def test_entries_keep_their_order(work):
    entries = [(0x63000000, 0x63000010), (0x61000000, 0x61000020),
               (0x63000000, 0x63000010), (0, 0x30)]
    assert trees.entries(write_back(work, source(header="".join(
        f"/memreserve/ {start} {end - start};" for start, end in entries))
    ).read_bytes()) == entries


def test_symbols_follow_a_region_too(work):
    nodes = written_nodes(work, source(
        regions="a { reg = <0x61000000 1>; };",
        nodes=second_group("a { reg = <0x62000000 1>; };") + """
        __symbols__ { x = "/reserved-memory@1/a"; y = "/reserved-memory/a";
                      longer = "/reserved-memory@1/ab"; z = [2f 72]; };
        other { x = "/reserved-memory@1/a"; };"""))
    paths = nodes["/__symbols__"]
    assert [nodes[paths[name].decode()[:-1]]["reg"] for name in "xy"] == [
        cells(0x62000000, 1), cells(0x61000000, 1)]
    assert (paths["longer"], paths["z"], nodes["/other"]["x"]) == (
        b"/reserved-memory@1/ab\0", b"/r", b"/reserved-memory@1/a\0")


def test_the_group_keeps_its_name_and_other_properties(work):
    nodes = written_nodes(work, source(
        cells=(2, 2), ram="0 0x60000000 0 0x8000000", nodes=second_group(
            "phandle = <5>; a { reg = <0x61000000 16>; };")
        + 'aliases { g = "/reserved-memory@1"; };'))
    assert nodes["/reserved-memory@1"] == {
        "#address-cells": cells(2), "#size-cells": cells(2), "ranges": b"",
        "phandle": cells(5)}
    assert nodes["/reserved-memory@1/a"] == {
        "reg": cells(0, 0x61000000, 0, 16)}
    assert nodes["/aliases"]["g"] == b"/reserved-memory@1\0"


@each({"an-empty-slot": ("reg = <0x61000000 0>;", 1, None),
       "in-other-cells": ("reg = <0x61000000 0 0>;", 2, b"disabled\0"),
       "off-already": ('reg = <0x61000000 1>; status = "fail";', 1, b"fail\0"),
       "no-size": ("size = <0>;", 1, None)})
def test_a_region_that_claims_nothing(work, row):
    properties, size_cells, status = row
    assert written_nodes(
        work, source(nodes=second_group(f"a {{ {properties} }};", size_cells,
                                        "reserved-memory")),
        "--append", "crashkernel=8M")[GROUP + "/a"].get("status") == status


def test_no_map_wins_over_reusable(work):
    assert regions_of(written_nodes(work, source(
        regions="a { reg = <0x61000000 0x1000>; no-map; reusable; };"))) == {
            "a": {"no-map": b"", "reg": cells(0x61000000, 0x1000)}}


@each({"fixed": (f"{POOL} reg = <0x61000000 0x400000>;",
                 {"compatible", "reusable", "linux,cma-default", "reg"}),
       "refused": (f"{POOL} size = <0x1000>;", {"reg"}),
       "no-pool": ("size = <0x1000>;", {"linux,cma-default", "reg"})})
def test_any_other_default_pool_is_pinned_by_reg(work, row):
    assert set(written_nodes(work, source(
        regions=f"a {{ {row[0]} linux,cma-default; }};"))[GROUP + "/a"]
    ) == row[1]


@each({"neither": ("a", "b", "a b"), "the-tree's": ("a -- x", "b", "a b -- x"),
       "the-appended": ("a-b", "c -- y", "a-b c -- y"),
       "both": ("-- x", "-- y", "-- x y")})
def test_inits_words_come_last(work, row):
    assert written_nodes(work, chosen(f'bootargs = "{row[0]}";'), "--append",
                         row[1])["/chosen"]["bootargs"].split() == (
                             row[2].encode() + b"\0").split()


def test_a_tree_with_nothing_to_mend_is_the_same(work):
    tree = trees.blob(work, source(nodes="""chosen {
        bootargs = " a  initrd=0x61000000,4k"; linux,initrd-end = <0 0>;
        linux,initrd-start = <0 0>; x { y; }; };"""))
    assert written_nodes(work, tree) == trees.nodes(tree)
    for ram in (trees.RAM_128M, ""):
        tree = trees.blob(work, source(ram=ram))
        assert written_nodes(work, tree) == trees.nodes(tree)


def test_an_option_makes_a_chosen(work):
    assert written_nodes(work, source(), "--append=quiet")["/chosen"] == {
        "bootargs": b"quiet\0"}


@each({"without-reg": ('memory { device_type = "memory"; x { y; }; };',
                       "/memory"),
       "its-name-is-taken": ("memory@80000000 { };", "/memory-1@80000000")})
def test_where_the_ram_of_mem_goes(work, row):
    nodes = written_nodes(work, source(ram="", nodes=row[0]), "--append",
                          "mem=16M@0x80000000")
    assert {path: node["reg"] for path, node in nodes.items()
            if "reg" in node} == {row[1]: cells(0x80000000, 16 << 20)}
    assert ("/memory/x" in nodes) == (row[1] == "/memory")


def test_each_memory_node_keeps_its_own_whole_pages(work):
    nodes = written_nodes(work, source(
        ram="0x60000100 0x1000000", nodes="""
        second { device_type = "memory"; reg = <0x61000000 0x1000000>;
                 linux,usable-memory = <0x61000000 0x800000>; };
        third { device_type = "memory"; };"""))
    assert nodes["/memory"]["reg"] == cells(0x60001000, 0xfff000)
    assert nodes["/second"] == {"device_type": b"memory\0",
                                "reg": cells(0x61000000, 0x800000)}
    assert nodes["/third"] == {"device_type": b"memory\0"}


def test_a_usable_range_drops_high_ram(work):
    nodes = written_nodes(work, source(
        ram="0 0x80000000 1 0", cells=(2, 2),
        regions="a { reg = <1 0 0 0x1000>; };",
        nodes="chosen { linux,usable-memory-range = <0 0x80000000 0 4096>; };"
    ), *NARROW)
    assert nodes["/memory"]["reg"] == cells(0, 0x80000000, 0, 4096)
    assert nodes[GROUP + "/a"]["status"] == b"disabled\0"


def test_mem_without_a_base_reaches_past_4g(work):
    reg = written_nodes(work, source(ram="0 0xc0000000 1 0", cells=(2, 2)),
                        *NARROW, "--append=mem=2G")["/memory"]["reg"]
    assert trees.union((base, base + size) for base, size
                       in struct.iter_unpack(">2Q", reg)) == [(3 << 30,
                                                               5 << 30)]


def test_high_pairs_of_one_base_get_names_that_differ(work):
    regions = regions_of(written_nodes(work, source(
        ram="0 0x80000000 1 0", cells=(2, 2), regions="""
        a { reg = <0 0x90000000 0 1  1 0 0 2  1 0 0 3>; };
        off { reg = <1 0 0 4  1 8 0 5>; status = "disabled"; };"""), *NARROW))
    assert sorted(node["reg"] for node in regions.values()) == [
        cells(0, 0x90000000, 0, 1), cells(1, 0, 0, 2), cells(1, 0, 0, 3),
        cells(1, 0, 0, 4, 1, 8, 0, 5)]


def test_claims_of_one_base_get_names_that_differ(work):
    regions = regions_of(written_nodes(work, source(), "--append", " ".join(
        f"reserve={size}@0x61000000" for size in (1, 2, 3))))
    assert sorted(node["reg"] for node in regions.values()) == [
        cells(0x61000000, size) for size in (1, 2, 3)]


def test_three_address_cells_begin_with_a_zero(work):
    assert written_nodes(work, source(
        ram="0 1 0 0x1000000", cells=(3, 1)), "--append",
        "reserve=1@0x100000010")[GROUP + "/reserve@100000010"] == {
            "reg": cells(0, 1, 0x10, 1)}


def test_more_than_512_names_of_properties(work):
    tree = trees.blob(work, source(nodes="x { %s };" % "".join(
        f"p{i}q;" for i in range(600))))
    assert written_nodes(work, tree) == trees.nodes(tree)


def test_a_usable_range_goes_when_the_options_change_too(work):
    assert written_nodes(work, chosen(
        'bootargs = "quiet mem=8M";'
        "linux,usable-memory-range = <0x60000000 0x1000000>;"
    ))["/chosen"] == {"bootargs": b"quiet\0"}
