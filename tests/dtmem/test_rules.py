"""The device-tree rules. Results are from the cases, or worked by hand."""

from tests.support import trees
from tests.dtmem.command import inspect, kinds, ranges
from tests.support.commands import each, holds
from tests.support.trees import source

RAM = [(0x60000000, 0x68000000)]
CASE_FINDINGS = {"overlap": "overlap", "overlap-nomap": "overlap",
                 "no-ranges": "linux-ignores", "own-cells": "linux-ignores",
                 "unaligned-banks": "trimmed", "two-cells": "trimmed",
                 "reserved-above-4g": "outside-ram"}


@each(trees.CASE_TREES)
def test_case_tree(work, path):
    report = inspect(work, path, "--phys-bits", "32", status=None)
    for name, expected in trees.expected_lists(path).items():
        assert ([(int(e["base"], 16), int(e["size"], 16), e.get("flags", []))
                 for e in report[name]]
                == expected)
    if path.stem in CASE_FINDINGS:
        holds(kinds(report), CASE_FINDINGS[path.stem])


@each(trees.FINDING_TREES)
def test_reported_mistake(work, path):
    report = inspect(work, path, *trees.stated_options(path) or (
        "--phys-bits", "32", "--arch", "arm"), status=None)
    for result, *words in trees.stated_results(path):
        if result == "taken":
            base, size = (int(word, 16) for word in words)
            free = ranges(report["free"])
            assert trees.without(free, [(base, base + size)]) == free
        elif result == "clean":
            assert {f["severity"] for f in report["findings"]} <= {"note"}
        else:
            finding, = (f for f in report["findings"] if f["kind"] == words[0]
                        and words[1] in " ".join(f["owners"]))
            assert finding["severity"] == result
            if finding["owners"][0].startswith("/"):
                assert finding["where"][0].startswith(f"{path}:")


def chosen(properties, **parts):
    return source(nodes=f"chosen {{ {properties} }};", **parts)


def options(line, **parts):
    return chosen(f'bootargs = "{line}";', **parts)


def on_bus(children, more=""):
    """Behind a bus that shows 0x61000000 as 0."""
    return source(nodes=f"""soc {{ #address-cells = <1>; #size-cells = <1>;
        ranges = <0 0x61000000 0x100000>; {more} {children} }};""")


POOL = 'compatible = "shared-dma-pool"; reusable;'
RAMOOPS = 'log { compatible = "ramoops"; reg = <0x1000 0x1000>; };'
INITRD = "linux,initrd-start = <0x61000010>; linux,initrd-end = <0x61000020>;"

# tree, RAM, claims, findings
RULES = {
    "empty-bank-first": (source(ram="0x70000000 0 0x60000000 0x8000000"),
                         RAM, [], []),
    "memreserve-then-a-page": (
        source(header="/memreserve/ 0x67fff000 0x1000;",
               regions="page { size = <0x1000>; };"),
        RAM, [(0x67ffe000, 0x67fff000), (0x67fff000, 0x68000000)],
        ["linux-ignores"]),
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
        RAM, [(0x67c00000, 0x67d00000)], ["linux-ignores"] * (name == "size"))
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
                             RAM, [], ["suspect"]),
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
    "mem-in-mb": (options("mem=64MB"), [(0x60000000, 0x64000000)], [], []),
    "mem-in-bytes": (options("mem=256"), [], [],
                     ["bad-option", "trimmed", "no-ram"]),
    "second-usable-range": (
        chosen("linux,usable-memory-range = <0x61000000 0x1000>,"
               "<0x50000000 0x1000>;"),
        [(0x50000000, 0x50001000), (0x61000000, 0x61001000)], [], []),
    "ramoops-behind-a-bus": (on_bus(RAMOOPS), RAM,
                             [(0x61001000, 0x61002000)], ["unreserved"]),
    "at-a-bus-ranges-last-byte": (
        on_bus(RAMOOPS.replace("<0x1000 ", "<0xfffff ")), RAM,
        [(0x610fffff, 0x61100fff)], ["unreserved"]),
    "just-past-a-bus": (on_bus(RAMOOPS.replace("<0x1000 ", "<0x100000 ")),
                        RAM, [], []),
    "cma-stays-below-4g": (
        options("cma=16M", ram="0 0x80000000 1 0", cells=(2, 2)),
        [(0x80000000, 0x180000000)], [(0xff000000, 1 << 32)], []),
    "ramoops-on-a-disabled-bus": (on_bus(RAMOOPS, 'status = "disabled";'),
                                  RAM, [], []),
    "ramoops-outside-ram": (source(nodes=RAMOOPS), RAM, [], []),
    "framebuffer-partly-covered": (
        source(regions="a { reg = <0x61001000 0x1000>; };", nodes="""fb {
            compatible = "x", "simple-framebuffer";
            reg = <0x61000000 0x3000>; };"""),
        RAM, [(0x61000000 + i * 0x1000, 0x61001000 + i * 0x1000)
              for i in range(3)], 2 * ["unreserved"]),
    "module-over-initrd": (
        chosen(INITRD + 'm { compatible = "multiboot,kernel", '
               '"multiboot,module"; reg = <0x61000800 0x1000>; };'),
        RAM, [(0x61000000, 0x61001000), (0x61000800, 0x61001800)],
        ["overlap"]),
    "memreserve-repeats-the-initrd": (
        chosen(INITRD, header="/memreserve/ 0x61000010 0x10;"),
        RAM, [(0x61000000, 0x61001000), (0x61000010, 0x61000020)], []),
    "initrd-named-twice": (
        chosen(INITRD + 'bootargs = "initrdmem=0x61000000,4K initrd=a.gz";'),
        RAM, [(0x61000000, 0x61001000)], []),
    "initrd-option-outside-ram": (options("initrd=0x70000000,1M"), RAM,
                                  [(0x70000000, 0x70100000)], ["unusable"]),
    "reserve-outside-ram": (options("reserve=1M@0x70000000"), RAM,
                            [(0x70000000, 0x70100000)], ["outside-ram"]),
    # The next three are as measured on Debian's Linux 6.12.
    "cma-is-rounded": (options("cma=5M"), RAM, [(0x67800000, 0x68000000)], []),
    "cma-in-a-range": (options("cma=1G cma=8M@0-0x64000000"), RAM,
                       [(0x63800000, 0x64000000)], []),
    "crashkernel-by-ram": (
        options("crashkernel=1G-:1G,384M-:64M", ram="0x60000000 0x20000000"),
        [(0x60000000, 0x80000000)], [(0x78000000, 0x7c000000)], []),
    "crashkernel-for-more-ram": (options("crashkernel=384M-:64M"), RAM,
                                 [], []),
    "crashkernel-too-large": (options("crashkernel=1G"), RAM, [],
                              ["unplaced"]),
    "fixed-cma-over-a-region": (
        options("cma=8M@0x61000000", regions="a { reg = <0x61100000 1>; };"),
        RAM, [(0x61000000, 0x61800000), (0x61100000, 0x61100001)],
        ["overlap"]),
    "pool-base": (
        source(regions=f"a {{ {POOL} reg = <0x61100000 0x400000>; }};"),
        RAM, [(0x61100000, 0x61500000)], ["unusable"]),
    "sized-pool-without-ram": (
        source(ram="", regions=f"a {{ {POOL} size = <0x100000>; }};"),
        [], [], ["no-ram", "unusable"]),
    "pool-in-an-alias-of-ram": (
        source(ram="0 0x60000000 0 0x8000000", cells=(2, 2),
               regions=f"a {{ {POOL} reg = <8 0 0 0x400000>; }};",
               nodes="""soc { #address-cells = <1>; #size-cells = <1>;
                        dma-ranges = <0x60000000 8 0 0x8000000>; };"""),
        RAM, [(8 << 32, (8 << 32) + 0x400000)], ["outside-ram"]),
    "size-0": (source(regions="a { size = <0>; };"), RAM, [], ["suspect"]),
    "sized-clear-of-a-memreserve": (
        source(header="/memreserve/ 0x61000000 0x1000;",
               regions="a { size = <0x1000>; };"),
        RAM, [(0x61000000, 0x61001000), (0x67fff000, 0x68000000)], []),
    "both-ends-at-sized-regions": (
        source(regions="""
            a { size = <0x1000>; alloc-ranges = <0x61000000 0x1000>; };
            b { size = <0x1000>; alloc-ranges = <0x61009000 0x1000>; };
            c { size = <0x1000>; alloc-ranges = <0x61001000 0x8000>; };"""),
        RAM, [(0x61000000, 0x61001000), (0x61008000, 0x61009000),
              (0x61009000, 0x6100a000)], []),
}


@each(RULES)
def test_rule(work, row):
    tree, ram, claims, findings = row
    errors = {"overlap", "unplaced", "malformed", "unreserved",
              "unusable"} & set(findings)
    report = inspect(work, tree, status=int(bool(errors)))
    assert trees.union(ranges(report["memory"])) == ram
    assert ranges(report["claims"]) == claims
    assert kinds(report) == findings


def test_overlap_names_both_nodes_and_the_bytes(work):
    report = inspect(work, source(
        regions="dsp { reg = <0x62000000 0x400000>; no-map; };"
                "log { reg = <0x62200000 0x10000>; };"), status=1)
    finding, = report["findings"]
    assert (finding["owners"]
            == ["/reserved-memory/dsp", "/reserved-memory/log"])
    holds(finding["message"], "[0x62200000-0x6220ffff]")


def test_every_claim_in_a_pile_is_named(work):
    report = inspect(work, source(regions="".join(
        f"r{i} {{ reg = <0x61000000 0x1000>; }};" for i in range(300))),
        status=1)
    assert ({owner for f in report["findings"] for owner in f["owners"]}
            == {claim["owner"] for claim in report["claims"]})


def test_nodes_and_hotplug(work):
    report = inspect(work, source(nodes="""
        more { device_type = "memory"; reg = <0x68000000 0x1000>;
               hotpluggable; numa-node-id = <3>; };"""))
    assert (report["memory"][1]
            == {"base": "0x68000000", "size": "0x1000",
                "flags": ["hotplug"], "node": "0x3"})


def test_append_gives_ram(work):
    report = inspect(work, source(ram="", regions="a { size = <0x1000>; };"),
                     "--append", "mem=1G@0x80000000")
    assert ranges(report["claims"]) == [(0xbffff000, 0xc0000000)]
    assert kinds(report) == []


@each({"unknown": ([], ["linux-ignores"], 0),
       "2M": (["--cma-align=2M"], [], 0),
       "4M": (["--cma-align=4M"], ["unusable"], 1),
       "strict": (["--strict"], ["linux-ignores"], 1)})
def test_a_pool_of_6_mib(work, row):
    flags, findings, status = row
    assert kinds(inspect(work, trees.FINDING_TREES["pool-2m"], *flags,
                         status=status)) == findings


def test_loads_take_room_and_conflict(work):
    report = inspect(
        work, source(regions="a { size = <0x1000>; };"), "--load",
        "a=b %n=1M@0x67f00000", "--load=dtb=4K@0x67fff000", status=1)
    assert ranges(report["claims"])[0] == (0x67eff000, 0x67f00000)
    assert [f["owners"] for f in report["findings"]] == [["a=b %n", "dtb"]]
