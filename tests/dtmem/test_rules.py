"""The device-tree rules. Results are from the cases, or worked by hand."""

from tests import trees
from tests.dtmem.command import inspect, kinds, ranges
from tests.harness import each, holds, same, test
from tests.trees import source

RAM = [(0x60000000, 0x68000000)]
CASE_FINDINGS = {"overlap": "overlap", "overlap-nomap": "overlap",
                 "no-ranges": "linux-ignores", "own-cells": "linux-ignores",
                 "unaligned-banks": "trimmed", "two-cells": "trimmed",
                 "reserved-above-4g": "outside-ram"}


@each(trees.CASE_TREES)
def case_tree(work, path):
    report = inspect(work, path, "--phys-bits", "32", status=None)
    for name, expected in trees.expected_lists(path).items():
        same([(int(e["base"], 16), int(e["size"], 16), e.get("flags", []))
              for e in report[name]], expected)
    if path.stem in CASE_FINDINGS:
        holds(kinds(report), CASE_FINDINGS[path.stem])


def chosen(properties, **parts):
    return source(nodes=f"chosen {{ {properties} }};", **parts)


# tree, RAM, claims, findings
RULES = {
    "empty-bank-first": (source(ram="0x70000000 0 0x60000000 0x8000000"),
                         RAM, [], []),
    "memreserve-then-a-page": (
        source(header="/memreserve/ 0x67fff000 0x1000;",
               regions="page { size = <0x1000>; };"),
        RAM, [(0x67ffe000, 0x67fff000), (0x67fff000, 0x68000000)], []),
    "memreserve-repeats-a-node": (
        source(header="/memreserve/ 0x61000000 0x1000;",
               regions="a { reg = <0x61000000 0x1000>; };"),
        RAM, 2 * [(0x61000000, 0x61001000)], []),
    "memreserve-after-an-empty-one": (
        source(header="/memreserve/ 1 0; /memreserve/ 0x61000000 0x10;"),
        RAM, [(0x61000000, 0x61000010)], ["linux-ignores"]),
    **{f"alignment-{name}": (
        source(ram="0 0x60000000 0x8000000", cells=(2, 1), regions=f"""
               a {{ size = <0x100000>; alignment = <{cells}>; }};"""),
        RAM, [(0x67c00000, 0x67d00000)], [])
       for name, cells in (("size", "0x400000"), ("address", "0 0x400000"))},
    "fixed-before-sized": (
        source(regions="a { size = <0x10>; };"
                       "b { reg = <0x67fff000 0x1000>; };"),
        RAM, [(0x67ffefc0, 0x67ffefd0), (0x67fff000, 0x68000000)], []),
    "disabled": (source(regions='a { reg = <0x61000000 1>; status = "no"; };'),
                 RAM, [], []),
    "unplaced": (source(regions="a { size = <0x9000000>; };"),
                 RAM, [], ["unplaced"]),
    "half-a-pair": (source(regions="a { reg = <0x61000000 0x10 7>; };"),
                    RAM, [(0x61000000, 0x61000010)], ["malformed"]),
    "bad-alignment": (source(regions="a { size = <1>; alignment = <3>; };"),
                      RAM, [], ["malformed"]),
    "neither-reg-nor-size": (source(regions="a { no-map; };"),
                             RAM, [], ["malformed"]),
    "initrd-backwards": (
        chosen("linux,initrd-start = <9>; linux,initrd-end = <1>;"),
        RAM, [], ["malformed"]),
    "node-over-initrd": (
        chosen("linux,initrd-start = <0x61000010>;"
               "linux,initrd-end = <0x61000020>;",
               regions="a { reg = <0x61000800 8>; };"),
        RAM, [(0x61000000, 0x61001000), (0x61000800, 0x61000808)],
        ["overlap"]),
    "no-ram-still-checked": (
        source(ram="", regions="a { reg = <0 0x20>; }; c { size = <1>; };"
                               "b { reg = <0x10 0x20>; };"),
        [], [(0, 0x20), (0x10, 0x30)], ["no-ram", "overlap"]),
    "ram-at-0": (source(ram="0 0x3000", regions="a { size = <0x3000>; };"),
                 [(0, 0x3000)], [], ["unplaced"]),
    "above-4g": (source(ram="1 0 1 0", cells=(2, 2),
                        regions="a { size = <0 0x1000>; no-map; };"),
                 [(1 << 32, 2 << 32)], [(0x1fffff000, 2 << 32)], []),
    "wrapping-bank": (source(ram="0xffffffff 0 2 0", cells=(2, 2)),
                      [], [], ["malformed", "no-ram"]),
    "quoted-and-bad-options": (
        chosen(r'bootargs = "x=\"mem=1M\" mem=1Q reserve=4k@0x61000000 '
               '-- mem=1M";'),
        RAM, [(0x61000000, 0x61001000)], ["bad-option"]),
}


@each(RULES)
def rule(work, row):
    tree, ram, claims, findings = row
    errors = {"overlap", "unplaced", "malformed"} & set(findings)
    report = inspect(work, tree, status=int(bool(errors)))
    same(trees.union(ranges(report["memory"])), ram)
    same(ranges(report["claims"]), claims)
    same(kinds(report), findings)


@test
def overlap_names_both_nodes_and_the_bytes(work):
    report = inspect(work, source(
        regions="dsp { reg = <0x62000000 0x400000>; no-map; };"
                "log { reg = <0x62200000 0x10000>; };"), status=1)
    finding, = report["findings"]
    same(finding["owners"], ["/reserved-memory/dsp", "/reserved-memory/log"])
    holds(finding["message"], "[0x62200000-0x6220ffff]")


@test
def every_claim_in_a_pile_is_named(work):
    report = inspect(work, source(regions="".join(
        f"r{i} {{ reg = <0x61000000 0x1000>; }};" for i in range(300))),
        status=1)
    same({owner for f in report["findings"] for owner in f["owners"]},
         {claim["owner"] for claim in report["claims"]})


@test
def nodes_and_hotplug(work):
    report = inspect(work, source(nodes="""
        more { device_type = "memory"; reg = <0x68000000 0x1000>;
               hotpluggable; numa-node-id = <3>; };"""))
    same(report["memory"][1], {"base": "0x68000000", "size": "0x1000",
                               "flags": ["hotplug"], "node": "0x3"})


@test
def append_gives_ram(work):
    report = inspect(work, source(ram="", regions="a { size = <0x1000>; };"),
                     "--append", "mem=1G@0x80000000")
    same(ranges(report["claims"]), [(0xbffff000, 0xc0000000)])
    same(kinds(report), [])
