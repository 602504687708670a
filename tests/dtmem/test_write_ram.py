"""`dtmem --dtb`: the memory nodes and /chosen as they are written."""

import struct

from tests.dtmem.test_rules import chosen
from tests.dtmem.test_write import cells, written_nodes
from tests.dtmem.test_write_regions import GROUP, NARROW
from tests.support import trees
from tests.support.commands import each
from tests.support.trees import source


def test_a_usable_range_becomes_the_memory_node(work):
    nodes = written_nodes(work, chosen(
        "linux,usable-memory-range = <0x61000000 0x1000000>;"))
    assert nodes["/memory"]["reg"] == cells(0x61000000, 0x1000000)
    assert nodes["/chosen"] == {}


@each({"no-node": (dict(ram=""), "mem=16M@0x80000000",
                   "/memory@80000000", [0x80000000, 0x1000000]),
       "empty-slot": (dict(ram="0x80000000 0"), "", "/memory",
                      [0x80000000, 0]),
       "around-the-banks": (
           dict(ram="0x62000000 0x1000000 0x61000000 0x800000"),
           "mem=64M@0x60000000", "/memory",
           [0x62000000, 0x1000000, 0x61000000, 0x800000, 0x60000000, 0x1000000,
            0x61800000, 0x800000, 0x63000000, 0x1000000]),
       "all-4g-in-one-cell": (dict(ram=""), "mem=4G@0", "/memory@0",
                              [0, 1 << 31, 1 << 31, 1 << 31])})
def test_memory_nodes(work, row):
    parts, line, path, reg = row
    assert written_nodes(work, source(**parts), "--append", line)[path] == {
        "device_type": b"memory\0", "reg": cells(*reg)}


@each({"neither": ("a", "b", "a b"), "the-tree's": ("a -- x", "b", "a b -- x"),
       "the-appended": ("a-b", "c -- y", "a-b c -- y"),
       "both": ("-- x", "-- y", "-- x y")})
def test_inits_words_come_last(work, row):
    assert written_nodes(work, chosen(f'bootargs = "{row[0]}";'), "--append",
                         row[1])["/chosen"]["bootargs"].split() == (
                             row[2].encode() + b"\0").split()


def test_an_option_makes_a_chosen(work):
    assert written_nodes(work, source(), "--append=quiet")["/chosen"] == {
        "bootargs": b"quiet\0"}


@each({"without-reg": ('memory { device_type = "memory"; x { y; }; };',
                       "/memory"),
       "its-name-is-taken": ("memory@80000000 { };", "/memory-1@80000000")})
def test_the_ram_of_mem_goes_into_an_empty_or_a_new_node(work, row):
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


def test_a_usable_range_goes_when_the_options_change_too(work):
    assert written_nodes(work, chosen(
        'bootargs = "quiet mem=8M";'
        "linux,usable-memory-range = <0x60000000 0x1000000>;"
    ))["/chosen"] == {"bootargs": b"quiet\0"}
