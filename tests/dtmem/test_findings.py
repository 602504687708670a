"""Each rule of docs/device-tree.md and hand-off.md, beside its sound twin."""

from tests.dtmem.command import inspect, ranges
from tests.dtmem.test_rules import POOL, chosen, options
from tests.support.commands import each, holds
from tests.support.trees import source, union

GIB = "0x60000000 0x40000000"  # an arm kernel's lowmem ends at 0x90000000
ARM = "--arch arm --lowmem 768M"
CELLS = "#address-cells = <1>; #size-cells = <1>;"


def region(properties, name="a", **parts):
    return source(regions=f"{name} {{ {properties} }};", **parts)


def initrd(start, end, **parts):
    return chosen(f"linux,initrd-start = <{start}>; "
                  f"linux,initrd-end = <{end}>;", **parts)


def device(properties, **parts):
    return source(nodes=f'dev {{ compatible = "x"; {properties} }};', **parts)


def dma_user(dma_ranges, more="", pool="reg = <0x62000000 0x400000>;"):
    return source(
        regions=f"p: pool {{ {POOL} {pool} }};",
        nodes=f"soc {{ {CELLS} ranges; dma-ranges = <{dma_ranges}>;"
              f"dev {{ memory-region = <0 &p>; {more} }}; }};")


def pci(base):
    return source(nodes=f"""pci {{ device_type = "pci"; #address-cells = <3>;
        #size-cells = <2>;
        ranges = <0x2000000 0 0 {base} 0 0x100000>; }};""")


def cpu(properties):
    return f'cpus {{ cpu {{ device_type = "cpu"; {properties} }}; }};'


def sized(count):
    return source(regions="".join(f"r{i} {{ size = <64>; }};"
                                  for i in range(count)))


# The tree, dtmem's flags, and for each finding its kind and words of its text.
ROWS = {
    "pool-across-lowmem": (
        region(f"{POOL} reg = <0x8fc00000 0x800000>;", ram=GIB), ARM,
        "unusable: crosses the end of lowmem at 0x90000000"),
    "pool-across-assumed-lowmem": (
        region(f"{POOL} reg = <0x8fc00000 0x800000>;", ram=GIB), "--arch arm",
        "linux-ignores: crosses"),
    "pool-up-to-lowmem": (
        region(f"{POOL} reg = <0x8fc00000 0x400000>;", ram=GIB), ARM),
    "pool-from-highmem": (
        region(f"{POOL} reg = <0x90000000 0x400000>;", ram=GIB), ARM),
    "arm64-has-no-lowmem": (
        region(f"{POOL} reg = <0x8fc00000 0x800000>;", ram=GIB),
        "--arch arm64"),
    "initrd-past-lowmem": (initrd("0x8ffff000", "0x90000001", ram=GIB), ARM,
                           "unusable: which ends at 0x90000000"),
    "initrd-up-to-lowmem": (initrd("0x8ffff000", "0x90000000", ram=GIB), ARM),
    "vmalloc-moves-lowmem": (
        initrd("0x80000000", "0x80001000", ram=GIB),
        ARM + " --append vmalloc=496M", "unusable: ends at 0x80000000"),
    "another-lowmem": (initrd("0x70000000", "0x70001000", ram=GIB),
                       "--arch arm --lowmem 256M", "unusable: at 0x70000000"),
    "initrd-half-in-ram": (initrd("0x67fff000", "0x68001000"), "",
                           "unusable: only partly in RAM"),
    "initrd-without-an-end": (chosen("linux,initrd-start = <0x61000000>;"), "",
                              "malformed: need one or two cells each"),
    "empty-initrd": (initrd("0x61000010", "0x61000010"), ""),
    "entry-in-a-pool": (
        region(f"{POOL} reg = <0x61000000 0x400000>;",
               header="/memreserve/ 0x61100000 0x1000;"), "",
        "linux-ignores: entry lies in the pool [0x61000000-0x613fffff]"),
    "entry-on-no-map": (
        region("reg = <0x61000000 0x1000>; no-map;",
               header="/memreserve/ 0x61000fff 1;"), "",
        "linux-ignores: Linux 6.1 then maps it"),
    "entry-beside-no-map": (region("reg = <0x61000000 0x1000>; no-map;",
                                   header="/memreserve/ 0x61001000 1;"), ""),
    "64-sized": (sized(64), ""),
    "66-sized": (sized(66), "", "linux-ignores: r64: Linux 6.12 skips"),
    "bottom-up-onto-an-entry": (
        source(header="/memreserve/ 0x61001000 0x1000;", regions="""
            a { size = <0x1000>; alloc-ranges = <0x61000000 0x1000>; };
            b { size = <0x1000>; alloc-ranges = <0x61001000 0x8000>; };"""),
        "", "linux-ignores: b: Linux 6.12 will put it at 0x61001000"),
    "one-finding-for-an-entry": (
        source(header="/memreserve/ 0x67fff000 0x1000;",
               regions="a { size = <0x1000>; }; b { size = <0x1000>; };"),
        "", "linux-ignores: a: Linux 6.12 will put it at 0x67fff000"),
    "entry-in-too-small-a-gap": (
        source(header="/memreserve/ 0x67fff000 0x1000;",
               regions="a { reg = <0x67ffe000 0x1000>; };"
                       "b { size = <0x2000>; };"), ""),
    "entry-in-an-exact-gap": (
        source(header="/memreserve/ 0x67ffe000 0x1000;", regions="""
            a { reg = <0x67ffd000 0x1000>; }; c { reg = <0x67fff000 0x1000>; };
            b { size = <0x1000>; };"""),
        "", "linux-ignores: b: Linux 6.12 will put it at 0x67ffe000"),
    "entry-that-ends-in-a-region": (
        source(header="/memreserve/ 0x67ffe000 0x1001;", regions="""
            a { reg = <0x67fff000 0x1000>; }; b { size = <0x1000>; };"""),
        "", "linux-ignores: b: Linux 6.12 will put it at 0x67ffe000"),
    "entry-with-both-ends-in-regions": (
        source(header="/memreserve/ 0x67ffd000 0x2001;", regions="""
            a { reg = <0x67fff000 0x1000>; }; c { reg = <0x67ffd000 0x1000>; };
            b { size = <0x1000>; };"""),
        "", "linux-ignores: b: Linux 6.12 will put it at 0x67ffe000"),
    "entry-in-a-region-of-one-byte": (
        source(header="/memreserve/ 0x67fff000 1;", regions="""
            a { reg = <0x67fff000 1>; }; b { size = <0x1000>;
            alignment = <0x1000>; };"""), ""),
    "crashkernel-unaligned": (options("crashkernel=8M@0x61080000"), "",
                              "linux-ignores: not a multiple of 1 MiB"),
    "crashkernel-at-the-top": (options("crashkernel=8M@0x67800000"), ARM,
                               "linux-ignores: its own first allocations"),
    "crashkernel-lower": (options("crashkernel=8M@0x62000000"), ARM),
    "crashkernel-outside": (options("crashkernel=8M@0x70000000"), "",
                            "unplaced: is not in RAM"),
    "cma-half-outside": (options("cma=16M@0x67800000"), "",
                         "unplaced: only partly in RAM"),
    "past-ram": (region("reg = <0x67fff000 0x1001>;"), "",
                 "past-ram: [0x67fff000-0x68000000]"),
    "up-to-rams-end": (region("reg = <0x67fff000 0x1000>;"), ""),
    "ram-twice": (source(ram="0x60000000 0x2000 0x60001000 0x2000"), "",
                  "ram-twice: [0x60001000-0x60001fff]"),
    "banks-that-touch": (source(ram="0x60000000 0x2000 0x60002000 0x2000"),
                         ""),
    "registers": (device("reg = <0x5ffff000 0x1001>;"), "",
                  "ram-in-use: [0x60000000-0x60000000] is also its registers"),
    "registers-below": (device("reg = <0x5ffff000 0x1000>;"), ""),
    "registers-disabled": (
        device('reg = <0x61000000 1>; status = "disabled";'), ""),
    "registers-reserved": (device("reg = <0x61000000 1>;",
                                  regions="a { reg = <0x61000000 1>; };"), ""),
    "a-bus's-own-reg": (device("reg = <0x61000000 1>; ranges;"), ""),
    "sram-with-ranges": (
        source(nodes='s { compatible = "mmio-sram"; reg = <0x61000000 8>; '
               "ranges; };"), "", "ram-in-use: SRAM"),
    "offset-in-a-controller": (
        source(ram="0 0x8000000", nodes=f"""ctl {{ {CELLS} ranges;
            reg = <0x10000000 0x100>;
            c {{ compatible = "x"; reg = <0xfc 4>; }};
            d {{ compatible = "x"; reg = <0x100 4>; }}; }};"""),
        "", "ram-in-use: /ctl/d"),
    "four-devices-at-most": (
        source(nodes="".join(f'd{i} {{ compatible = "x"; reg = '
                             f"<{0x61000000 + i} 1>; }};" for i in range(6))),
        "", *(f"ram-in-use: /d{i}" for i in range(4))),
    "pci-range": (pci("0x67f80000"), "",
                  "ram-in-use: [0x67f80000-0x67ffffff] is also its PCI"),
    "pci-range-above": (pci("0x68000000"), ""),
    "spin-table": (source(nodes=cpu("cpu-release-addr = <0 0x60000100>;")), "",
                   "ram-in-use: [0x60000100-0x60000107] is also its spin"),
    "spin-table-unused": (source(nodes=cpu(
        'cpu-release-addr = <0 0x60000100>; enable-method = "psci";')), ""),
    "no-such-region": (device("memory-region = <77>;"), "",
                       "malformed: phandle 0x4d"),
    "disabled-region": (
        device("memory-region = <&r>;", regions='r: fw { status = "disabled";'
               "reg = <0x61000000 1>; };"), "",
        "linux-ignores: memory-region fw is disabled"),
    "pool-in-reach": (dma_user("0 0x62000000 0x400000"), ""),
    "pool-a-byte-out-of-reach": (dma_user("0 0x62000000 0x3fffff"), "",
                                 "linux-ignores: its user /soc/dev"),
    "pool-below-reach": (dma_user("0 0x62000001 0x800000"), "",
                         "linux-ignores: outside the dma-ranges"),
    "pool-behind-an-iommu": (dma_user("0 0 1", "iommus = <1>;"), ""),
    "empty-dma-ranges": (dma_user(""), ""),
    "restricted-no-map": (
        region('compatible = "restricted-dma-pool"; no-map; size = <64>;'), "",
        "unusable: neither no-map nor reusable; Linux frees it"),
    "restricted": (region('compatible = "restricted-dma-pool"; size = <64>;'),
                   ""),
    "default-not-reusable": (region("size = <64>; linux,cma-default;"), "",
                             "linux-ignores: is not reusable"),
    "no-map-and-reusable": (region("size = <64>; no-map; reusable;"), "",
                            "malformed: taken as no-map"),
    "size-of-two-cells": (region("size = <0 64>;"), "",
                          "malformed: size does not have"),
    "alignment-of-three": (region("size = <64>; alignment = <0 0 64>;"), "",
                           "malformed: alignment has neither"),
    "only-iommu-addresses": (region("iommu-addresses = <1 2 3>;"), ""),
    "unit-address-with-0x": (region("reg = <0x61000000 1>;", "a@0x61000000"),
                             ""),
    "unit-address-in-two-cells": (
        region("reg = <1 0x10 0 1>;", "a@1,10", ram="1 0 0 0x1000",
               cells=(2, 2)), ""),
    "unit-address-in-words": (region("reg = <0x61000000 1>;", "a@top"), "",
                              "suspect: Linux uses 0x61000000"),
    "region-wraps": (
        region("reg = <0xffffffff 0xfffff000 0 0x1001>;", cells=(2, 2),
               ram="0 0 0 0x1000"), "",
        "malformed: run past the end", "outside-ram: is not in RAM"),
    "group-without-cells": (
        source(nodes="reserved-memory { ranges; a { reg = <0x61000000 1>; };"
               "};"), "", "linux-ignores: it lacks #address-cells"),
    "five-address-cells": (source(cells=(5, 1)), "",
                           "malformed: from 1 to 4", "no-ram: no RAM"),
    "node-16": (source(nodes='m { device_type = "memory"; reg = <0 0x1000>;'
                       "numa-node-id = <16>; };"), "",
                "malformed: from 0 to 15"),
    "three-usable-ranges": (
        chosen("linux,usable-memory-range = <0x61000000 0x1000 0 0 1 1>;"), "",
        "malformed: more than two ranges"),
    "bootargs-of-cells": (chosen("bootargs = <0x41414141>;"), "",
                          "malformed: bootargs is not a string"),
    "mem-without-a-start": (options("mem=64M", ram=""), "",
                            "bad-option: add @BASE", "no-ram: no RAM"),
    "memmap-on-x86": (options("memmap=1M$0x61000000"), "--arch other"),
    **{f"memmap-on-{name}": (
        source(nodes=cpu(f'compatible = "{name}";')),
        "--append memmap=1M$0x61000000",
        *["linux-ignores: [0x61000000-0x610fffff]"] * (name != "mips,24Kc"))
       for name in ("arm,cortex-a7", "arm,cortex-a72", "riscv", "mips,24Kc")},
    **{f"plain-pool-on-{name}": (
        region('compatible = "shared-dma-pool"; size = <64>;',
               nodes=cpu(f'compatible = "{name}";')), "",
        *["unusable: an arm Linux frees it"] * is_arm)
       for name, is_arm in {"arm,cortex-a7": 1, "arm,cortex-a72": 0,
                            "arm,cortex-a5": 1, "arm,cortex-a53": 0,
                            "qcom,krait": 1, "qcom,kryo": 0,
                            "apm,strega": 0}.items()},
    **{f"bad-{word}": (options(word), "", f"bad-option: {word} is ignored")
       for word in """cma= cma=8M@ cma=8M@4-2 cma=8M@2-2 cma=8M@1- cma=8Mx
           crashkernel= crashkernel=8M@ crashkernel=2G-1G:8M crashkernel=1G:8M
           crashkernel=1G-1G:8M crashkernel=1G-: crashkernel=8M,top initrd=1
           reserve_mem=1M reserve_mem=1M:4K: reserve_mem=1M:3:a reserve=1M
           reserve_mem=0:4K:a ramoops.mem_address=x mem=0 vmalloc=1M@1
           memblock=on memtest=1 monitor=x test_regions""".split()},
    "the-images-options": (options(
        "vmalloc=64M memblock=debug bootmem_debug memtest monitor=pages "
        "test_regions=off ramoops.mem_address=0x61000000"), ""),
    "load-outside": (source(), "--load k=2M@0x67f00000",
                     "unusable: k: [0x67f00000-0x680fffff] is only partly in"),
    "load-to-the-end": (source(), "--load k=1M@0x67f00000"),
    "firmware-outgrows": (region("reg = <0x61000000 0x1000>;"),
                          "--firmware tee=4097@0x61000000",
                          "unreserved: [0x61001000-0x61001000]"),
    "firmware-astray": (source(), "--firmware tee=4K@0x1000",
                        "unreserved: neither RAM nor in a region"),
    "firmware-fits": (region("reg = <0x61000000 0x1000>;"),
                      "--firmware tee=4K@0x61000000"),
    "too-large-for-any-ram": (
        region("size = <0x2000>; alignment = <0x1000>; "
               "alloc-ranges = <0x1001 0x2ffe>;", ram=""), "",
        "no-ram: no RAM", "unplaced: 8 KiB aligned to 4 KiB in its alloc"),
    "just-fits-any-ram": (
        region("size = <0x2000>; alignment = <0x1000>; "
               "alloc-ranges = <0x1001 0x2fff>;", ram=""), "",
        "no-ram: no RAM"),
}


def assert_findings(work, tree, flags, *expected):
    findings = inspect(work, tree, *flags.split(), status=None)["findings"]
    assert ([finding["kind"] for finding in findings]
            == [text.partition(":")[0] for text in expected])
    for finding, text in zip(findings, expected):
        holds(finding["message"], text.partition(": ")[2])


@each(ROWS)
def test_findings(work, row):
    assert_findings(work, *row)


# In GIB of RAM on arm: options, regions, and the claims as (base, MiB).
PLACES = {
    "cma-in-highmem": ("cma=64M", "", [(0x9c000000, 64)]),
    "cma-too-large-for-highmem": ("cma=320M", "", [(0x7c000000, 320)]),
    "cma-fixed-by-its-range": ("cma=8M@0x61000000-0x61800000", "",
                               [(0x61000000, 8)]),
    "cma-replaces-the-default": (
        "cma=8M", f"a {{ {POOL} linux,cma-default; size = <0x400000>; }};",
        [(0x9f800000, 8)]),
    "pool-to-one-side": ("", f"a {{ {POOL} size = <0x14000000>; }};",
                         [(0x7c000000, 320)]),
    "second-alloc-range": ("", """a { size = <0x200000>; alloc-ranges =
        <0x61000000 0x1fffff 0x62000000 0x200000>; };""", [(0x62000000, 2)]),
    "crashkernel-under-first-needs": ("crashkernel=128M", "",
                                      [(0x80000000, 128)]),
    "crashkernel-high-under-the-built-in-pool": ("crashkernel=64M,high", "",
                                                 [(0x9b000000, 64)]),
    "crashkernel-under-mem-map": ("crashkernel=124M", "", [(0x80000000, 124)]),
    "fixed-cma-is-rounded-up": ("cma=5M@0x61000000", "", [(0x61000000, 8)]),
    "a-plain-region-may-cross-lowmem": ("", "a { size = <0x14000000>; };",
                                        [(0x8c000000, 320)]),
    "packed-at-both-ends": ("", """
        a { size = <0x100000>; alloc-ranges = <0x61000000 0x100000>; };
        b { size = <0x100000>; alloc-ranges = <0x61700000 0x100000>; };
        c { size = <0x100000>; alloc-ranges = <0x61000000 0x800000>; };""",
                            [(0x61000000, 1), (0x61600000, 1),
                             (0x61700000, 1)]),
    "crashkernel-by-exact-ram": ("crashkernel=0-1G:8M,1G-2G:16M", "",
                                 [(0x88000000, 16)]),
    "crashkernel-high-beside-another-pool": (
        "crashkernel=64M,high",
        f"a {{ {POOL} size = <0x400000>; alloc-ranges = <0x61000000 0x400000>;"
        "};", [(0x61000000, 4), (0x9b000000, 64)]),
    "crashkernel-high-beside-the-default-pool": (
        "crashkernel=64M,high", f"a {{ {POOL} size = <0x400000>; "
        "linux,cma-default; alloc-ranges = <0x61000000 0x400000>; };",
        [(0x61000000, 4), (0x9c000000, 64)]),
    "crashkernel-high-beside-no-pool": (
        "crashkernel=64M,high", "a { size = <0x400000>; linux,cma-default; "
        "alloc-ranges = <0x61000000 0x400000>; };",
        [(0x61000000, 4), (0x9b000000, 64)]),
    "crashkernel-high-beside-a-fixed-default-pool": (
        "crashkernel=64M,high",
        f"a {{ {POOL} linux,cma-default; reg = <0x61000000 0x400000>; }};",
        [(0x61000000, 4), (0x9b000000, 64)]),
    "reserve-mem-comes-last": ("reserve_mem=1M:4M:a cma=8M", "",
                               [(0x9f400000, 1), (0x9f800000, 8)]),
    "memmap-list": ("memmap=1M$0x61000000,4M@0,2M!0x62000000,1M#0x63000000",
                    "", [(0x61000000, 1), (0x62000000, 2), (0x63000000, 1)]),
    "ramoops": ("ramoops.mem_size=1M ramoops.mem_address=0x61000000", "",
                [(0x61000000, 1)]),
}


@each(PLACES)
def test_places(work, row):
    line, regions, claims = row
    report = inspect(work, options(line, ram=GIB, regions=regions),
                     *ARM.split(), status=None)
    assert ranges(report["claims"]) == [(base, base + (mib << 20))
                                        for base, mib in claims]


def test_an_alloc_range_past_the_last_address_reaches_the_top_of_ram(work):
    report = inspect(work, region(
        "size = <0 0x1000>; alloc-ranges = <0 0x61000000 0xffffffff "
        "0xffffffff>;", ram="0 0x60000000 0 0x8000000", cells=(2, 2)))
    assert ranges(report["claims"]) == [(0x67fff000, 0x68000000)]


@each({"first-byte": ("0x61000001 15", [0]),
       "last-byte": ("0x61000000 15", [15]),
       "between": ("0x61000000 7 0x61000008 8", [7]),
       "all-but-the-last": ("0x6100000f 1", range(15)),
       "none": ("0x61000000 8 0x61000008 8", [])})
def test_exactly_the_unreserved_bytes_of_a_user_are_claimed(work, row):
    reg, offsets = row
    report = inspect(work, region(
        f"reg = <{reg}>;",
        nodes='log { compatible = "ramoops"; reg = <0x61000000 16>; };'),
        status=None)
    assert ranges(claim for claim in report["claims"]
                  if claim["owner"] == "/log") == union(
        (0x61000000 + offset, 0x61000001 + offset) for offset in offsets)


def rivals_of_the_last(work, pairs):
    """Regions r0, r1, ... of (offset, size); those named with the last one."""
    report = inspect(work, source(regions="".join(
        f"r{i} {{ reg = <{0x61000000 + offset} {size}>; }};"
        for i, (offset, size) in enumerate(pairs))), status=1)
    named = [[int(owner.rpartition("r")[2]) for owner in finding["owners"]]
             for finding in report["findings"]]
    return sorted(first for first, last in named if last == len(pairs) - 1)


def test_a_deep_pile_names_the_first_eight_of_equal_claims(work):
    assert rivals_of_the_last(work, [(0, 16)] * 10) == list(range(8))


def test_in_a_deep_pile_a_longer_claim_displaces_the_oldest(work):
    assert rivals_of_the_last(
        work, [(0, 16)] * 8 + [(1, 32), (2, 1)]) == list(range(1, 9))


def test_mem_starts_at_an_empty_memory_node(work):
    report = inspect(work, options("mem=64M", ram="0x80000000 0"))
    assert ranges(report["memory"]) == [(0x80000000, 0x84000000)]
