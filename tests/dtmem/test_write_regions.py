"""`dtmem --dtb`: /reserved-memory and /memreserve/ as they are written."""

from tests.dtmem.command import write_back
from tests.dtmem.test_rules import POOL, chosen
from tests.dtmem.test_write import WRITE_CASES, cells, written_nodes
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


def test_an_alias_follows_its_region(work):
    nodes = written_nodes(work, WRITE_CASES / "alias-into-group.dts")
    for path in nodes["/aliases"].values():
        assert "reg" in nodes[path.decode().rstrip("\0")]


def test_each_pair_gets_a_node(work):
    nodes = written_nodes(work, WRITE_CASES / "two-pairs.dts")
    assert [len(node["reg"]) for path, node in nodes.items()
            if path.startswith("/reserved-memory/")] == [8] * 4


def test_a_module_gets_an_entry_because_linux_knows_none(work):
    written = write_back(work, chosen(
        'm { compatible = "multiboot,module"; reg = <0x61000000 0x1800>; };'))
    assert trees.entries(written.read_bytes()) == [(0x61000000, 0x61001800)]


def test_a_fixed_region_keeps_what_only_a_sized_one_needs(work):
    nodes = written_nodes(work, source(
        regions="a { reg = <0x61000000 0x1000>; alignment = <0x1000>; };"))
    assert nodes["/reserved-memory/a"]["alignment"] == cells(0x1000)


def test_an_entry_stays_off_no_map(work):
    written = write_back(work, source(
        header="/memreserve/ 0x61000000 0x5000;",
        regions="a { reg = <0x61001000 0x1000>; no-map; };"
                "b { reg = <0x61002000 0x1000>; no-map; };"))
    assert trees.entries(written.read_bytes()) == [(0x61000000, 0x61001000),
                                                   (0x61003000, 0x61005000)]


def test_a_sized_default_pool_is_pinned_by_its_range(work):
    pool = written_nodes(work, source(
        regions=f"a {{ {POOL} linux,cma-default; size = <0x400000>; }};"))[
            "/reserved-memory/a"]
    assert (pool["size"], pool["alloc-ranges"]) == (
        cells(0x400000), cells(0x67c00000, 0x400000))
    assert "reg" not in pool


def test_new_names_are_valid_and_differ(work):
    nodes = written_nodes(
        work, source(regions="a@61000000 { reg = <0x62000000 1>; };"),
        *(f"--load={name}=1@{base}" for name, base in (
            ("a", "0x61000000"), ("9 B_c90AZaz", "0x63000000"),
            ("#", "0x64000000"), ("z" * 30, "0x65000000"))))
    names = {path[17:] for path in nodes if path[17:]}
    assert len(names) == 5 and names > {
        "a@61000000", "B-c90AZaz@63000000", "region@64000000",
        "z" * 20 + "@65000000"}


def test_other_aliases_stay(work):
    aliases = {"a": "/reserved-memory", "b": "/reserved-memory/ab",
               "c": "/reserved-memory/a/part", "d": "/memory"}
    nodes = written_nodes(work, source(
        regions="a { reg = <0x61000000 1>; part { deep { x; }; }; };",
        nodes="aliases { %s };" % "".join(
            f'{name} = "{path}";' for name, path in aliases.items())))
    assert nodes["/aliases"] == {name: path.encode() + b"\0"
                                 for name, path in aliases.items()}
    assert nodes["/reserved-memory/a/part/deep"] == {"x": b""}


def test_aliases_follow_regions_out_of_a_second_group(work):
    nodes = written_nodes(work, source(
        regions="a { reg = <0x61000000 1>; };", nodes="""reserved-memory@1 {
            #address-cells = <1>; #size-cells = <1>; ranges;
            a { reg = <0x62000000 1>; part { x; }; };
            b { reg = <0x63000000 1>; }; };
        aliases { a = "/reserved-memory@1/a"; b = "/reserved-memory@1/b";
                  part = "/reserved-memory@1/a/part";
                  group = "/reserved-memory@1"; };"""))
    named = {name: nodes[path.decode().rstrip("\0")]
             for name, path in nodes["/aliases"].items()}
    assert named == {"a": {"reg": cells(0x62000000, 1)}, "part": {"x": b""},
                     "b": {"reg": cells(0x63000000, 1)},
                     "group": nodes["/reserved-memory"]}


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
def test_an_empty_region_is_disabled_only_if_its_cells_change(work, row):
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
