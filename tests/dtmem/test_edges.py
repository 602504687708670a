"""The rules of test_findings.py again, one byte or one case to either side."""

from tests.dtmem.command import inspect, ranges
from tests.dtmem.test_findings import (ARM, CELLS, GIB, assert_findings, cpu,
                                       device, dma_user, initrd, region)
from tests.dtmem.test_rules import POOL, RAMOOPS, chosen, options
from tests.support.commands import each
from tests.support.trees import source

LOST = "linux-ignores: its own first allocations"
TOP = "0xffffffff"  # the upper cell of the last 4 GiB


def crash(base, ram=GIB, more="", **parts):
    return options(f"crashkernel=8M@{base:#x} {more}", ram=ram, **parts)


def nested(depth, node):
    """With `node` at this depth, under buses that move no address."""
    return source(nodes=f"b {{ {CELLS} ranges;" * (depth - 1) + node
                  + "};" * (depth - 1))


def aliased_pool(base, window):
    """RAM is at 0x60000000, and a bus sees it at 0x800000000 too."""
    return source(
        ram="0 0x60000000 0 0x8000000", cells=(2, 2),
        regions=f"a {{ {POOL} reg = <8 {base} 0 0x400000>; }};",
        nodes=f"soc {{ {CELLS} dma-ranges = <{window}>; }};")


def group(properties):
    return source(nodes=f"reserved-memory {{ ranges; {properties} }};")


SRAM = 's { compatible = "x"; reg = <0x61000000 1>; };'
STRAY = 'r: r { reg = <0x61000000 1>; };'
HOST_BRIDGE = 'device_type = "pci"; #address-cells = <3>; #size-cells = <2>;'

# As ROWS of test_findings.py.
EDGES = {
    # Linux needs 16 MiB for its pool, and 32 bytes of lowmem for each page.
    "crash-under-mem-map": (crash(0x8f000000), ARM),
    "crash-on-mem-map": (crash(0x8f100000), ARM, LOST),
    "crash-from-highmem": (crash(0x90000000), ARM),
    "crash-under-the-pool": (crash(0x9e800000), ARM),
    "crash-on-the-pool": (crash(0x9e900000), ARM, LOST),
    "crash-on-the-pool-of-arm64": (crash(0x9e800000), "--arch arm64", LOST),
    "crash-on-no-pool-of-others": (crash(0x9e900000), "--arch other"),
    "crash-under-a-claim": (crash(0x9e800000, more="reserve=1@0x9f000000"),
                            ARM, LOST),
    "crash-over-a-claim": (crash(0x9e800000, more="reserve=1@0x9e7fffff"),
                           ARM),
    "crash-under-reserve-mem": (
        crash(0x9e800000, more="reserve_mem=1M:4K:a"), ARM),
    "crash-under-cma": (crash(0x9f000000, more="cma=8M"), ARM),
    "pool-just-fits-highmem": (crash(0x8f100000, "0x60000000 0x31000000"),
                               ARM),
    "pool-comes-into-lowmem": (crash(0x8f100000, "0x60000000 0x30f00000"),
                               ARM, LOST),
    **{f"lpae-crash-at-{base:x}": (
        crash(base, "0 0x80000000 1 0", cells=(2, 2)),
        ARM + " --phys-bits 32", "trimmed: cannot all be addressed", *lost)
       for base, *lost in ([0xff000000], [0xad800000], [0xad900000, LOST])},
    "crash-of-nothing": (options("crashkernel=0@0x61080000"), ""),
    "cma-of-nothing": (options("cma=0@0x61080000"), ""),
    "cma-in-exactly-its-range": (
        options("cma=8M@0x61000000-0x61800000 reserve=1@0x61000000"), "",
        "overlap: cma="),
    "cma-in-a-longer-range": (
        options("cma=8M@0x61000000-0x61800001 reserve=1@0x61000000"), "",
        "unplaced: in its range"),
    "cma-from-0": (options("cma=8M@0-8M"), "", "unplaced: in its range"),
    "memmap-of-nothing": (options("memmap=0$0x61000000 memmap=exactmap "
                                  "memmap=1M$ memmap=1M%4"), ARM),
    "ramoops-of-nothing": (
        options("ramoops.mem_address=0x61000000 ramoops.mem_size=0"), ""),
    "mem-of-64k": (options("mem=65536"), ""),
    "mem-under-64k": (options("mem=65529"), "", "bad-option: mem=65529M",
                      "trimmed: not whole pages"),
    "small-mem-with-a-base": (options("mem=4096@0"), ""),
    **{f"bad-{word}": (options(word), "", f"bad-option: {word} is ignored")
       for word in """initrd=9 initrd=0 initrd=1,x initrdmem=x,1 mem mem=1@x
           crashkernel=x-1G:8M crashkernel=1G-x:8M crashkernel=1G-2G-:8M
           reserve_mem=x:4K:a reserve_mem=1M:x:a reserve_mem=1M:4K reserve=x@1
           vmalloc=x memblock=debog test_regions=of monitor=page
           mem=99999999999999999999999""".split()},
    "other-words": (options("initrd= initrd=/a initrd=:a me memx=1 -x mem-=1 "
                            "reserve_mem=1M:0:a monitor=memblock"), ""),

    "alias-to-the-byte": (aliased_pool(0, "0x60000000 8 0 0x400000"), "",
                          "outside-ram: /a"),
    "alias-a-byte-short": (aliased_pool(0, "0x60000000 8 0 0x3fffff"), "",
                           "unusable: is not in RAM"),
    "alias-a-byte-late": (aliased_pool(0, "0x60000001 8 1 0x800000"), "",
                          "unusable: is not in RAM"),
    "alias-of-rams-end": (aliased_pool(0x400000, "0x67800000 8 0 0x800000"),
                          "", "outside-ram: /a"),
    "alias-past-rams-end": (aliased_pool(0x400000, "0x67800001 8 0 0x800000"),
                            "", "unusable: is not in RAM"),
    "pool-at-0": (region(f"{POOL} reg = <0 0x400000>;", ram="0 0x8000000"),
                  ARM),
    "restricted-reusable": (
        region('compatible = "restricted-dma-pool"; reusable; size = <64>;'),
        "", "unusable: neither no-map nor reusable; Linux frees it"),
    "alignment-0": (region("size = <64>; alignment = <0>;"), ""),
    "pairs-of-one-node-meet": (
        region("reg = <0x61000000 2 0x61000001 2 0x62000000 1>;"), "",
        "linux-ignores: Linux reserves [0x61000001-0x61000002]"),
    "group-without-size-cells": (
        group("#address-cells = <1>; a { size = <1>; };"), "",
        "linux-ignores: it lacks"),
    "group-with-other-size-cells": (
        group("#address-cells = <1>; #size-cells = <2>; a { size = <0 1>; };"),
        "", "linux-ignores: differ from the root's"),
    "empty-group": (group(""), ""),
    "five-size-cells": (source(cells=(1, 5)), "", "malformed: #size-cells",
                        "no-ram: no RAM"),
    "entry-at-0": (source(header="/memreserve/ 0 1; /memreserve/ 2 1;"), "",
                   "outside-ram: 0x00000000", "outside-ram: 0x00000002"),
    **{f"to-4g-and-{more}": (
        region(f"reg = <0 0xfffff000 0 {0x1000 + more}>;", cells=(2, 2),
               ram="0 0 0 0x1000"), "--phys-bits 32",
        *["outside-ram: the rest is claimed"] * more, "outside-ram: not in")
       for more in (0, 1)},
    "initrd-without-a-start": (chosen("linux,initrd-end = <0x61000000>;"), "",
                               "malformed: need one or two cells each"),
    "initrd-up-to-the-last-page": (
        initrd(f"{TOP} 0xffffe000", f"{TOP} 0xffffefff"), "",
        "unusable: not in RAM"),
    "initrd-in-the-last-page": (
        initrd(f"{TOP} 0xffffe000", f"{TOP} 0xfffff000"), "",
        "malformed: cannot start at"),
    "initrd-without-ram": (initrd(1, 2, ram=""), ARM, "no-ram: no RAM"),
    "a-longer-initrd-is-another": (
        options("initrd=0x61000000,4K initrd=0x61000000,8K"), "",
        "overlap: share [0x61000000-0x61000fff]"),
    "usable-range-of-nothing": (
        chosen("linux,usable-memory-range = <0x61000000 0>;"), ""),
    "usable-range-twice": (
        chosen("linux,usable-memory-range = <0x61000000 0x2000>,"
               "<0x61001000 0x2000>;"), ""),
    "memory-without-a-type": (
        source(nodes='memory@0 { compatible = "memory"; reg = <0 1>; };'
               'memory@1 { reg = <1 1>; status = "off"; }; memory@2 { };'), "",
        "linux-ignores: /memory@0: it is RAM neither"),
    "mem-needs-an-empty-bank": (
        options("mem=1M", ram="").replace(
            "chosen", 'memory { reg = <4096 0>; status = "off"; }; chosen'),
        "", "bad-option: add @BASE", "no-ram: no RAM"),
    "module-outside-chosen": (source(nodes="x { %s ranges; m { compatible = "
                              '"multiboot,module"; reg = <0 1>; }; };'
                                     % CELLS), ""),
    "cpu-by-its-type": (
        region('compatible = "shared-dma-pool"; size = <64>;', nodes="""cpus {
            l2 { compatible = "mips,cache"; };
            core { device_type = "cpu"; compatible = "arm,cortex-a9"; }; };"""
               ), "", "unusable: an arm Linux frees it"),

    "registers-at-depth-16": (nested(16, SRAM), "", "ram-in-use: /b/s"),
    "registers-at-depth-17": (nested(17, SRAM), ""),
    **{f"{name}-at-depth-{depth}": (
        nested(depth, node), "", *["unreserved: 0x6100"] * (depth == 16))
       for name, node in (
           ("ramoops", RAMOOPS.replace("<0x1000 ", "<0x61000000 ")),
           ("stray", STRAY + "d { memory-region = <&r>; };"))
       for depth in (16, 17)},
    "stray-of-a-disabled-user": (source(nodes=STRAY + """
        d { memory-region = <&r>; status = "disabled"; };"""), ""),
    "stray-after-32-regions": (source(
        regions="a: a { size = <1>; };",
        nodes=STRAY + "d { memory-region = <%s &r>; };" % ("&a " * 32)), "",
        "unreserved: /r"),
    "frame-buffer-without-ram-or-region": (source(ram="", nodes=RAMOOPS), "",
                                           "no-ram: no RAM"),
    "registers-that-do-not-translate": (
        source(nodes=f"i2c {{ {CELLS} {SRAM} }};"), ""),
    "registers-below-a-window": (source(
        nodes=f"b {{ {CELLS} ranges = <0x61000001 0x61000001 8>; {SRAM} }};"),
        ""),
    "a-controllers-own-address": (source(nodes=f"""ctl {{ {CELLS} ranges;
        reg = <0x61000000 0x70000000>; {SRAM} }};"""), "", "ram-in-use: /s"),
    "a-host-bridges-registers": (
        device(f"{HOST_BRIDGE} reg = <0x61000000 1>; ranges;"), "",
        "ram-in-use: its registers"),
    "a-bridge-behind-it": (source(nodes=f"""p {{ {HOST_BRIDGE} ranges;
        q {{ {HOST_BRIDGE} ranges = <0 0 0 0 0 0x61000000 0 1>; }}; }};"""),
                           ""),
    "pci-in-name-only": (source(nodes=f"""p {{ device_type = "pci"; {CELLS}
        ranges = <0 0x61000000 1>; }};"""), ""),
    "one-spin-table-for-two": (source(ram="0 0x1000", nodes="""cpus {
        a { cpu-release-addr = <8>; }; b { cpu-release-addr = <8>; };
        c { cpu-release-addr = <0>; }; };"""), "", "ram-in-use: /cpus/a"),
    "spin-table-reserved": (source(header="/memreserve/ 0x60000100 8;",
                                   nodes=cpu("cpu-release-addr = <0x60000100>;"
                                             )), ""),
    "only-its-own-pool-must-be-in-reach": (
        dma_user("0 0x62000000 0x400000").replace(
            "p: pool", "other { size = <1>; }; p: pool"), ""),
    "a-bus-reaches-its-own-pool": (
        dma_user("0 0 1").replace("dev { memory-region = <0 &p>;  };",
                                  "memory-region = <&p>;"), ""),
    "aligned-past-any-ram": (
        region("size = <1>; alignment = <0x2000>; alloc-ranges = <1 0x1fff>;",
               ram=""), "", "no-ram: no RAM", "unplaced: in its alloc-ranges"),
    "starts-any-ram": (
        region("size = <1>; alloc-ranges = <0x2000 1>;", ram=""), "",
        "no-ram: no RAM"),
    # Linux would come to the entry first, but for what else is there.
    "entry-under-a-region": (source(
        header="/memreserve/ 0x67ffe000 0x1000;",
        regions="a { reg = <0x67ffe000 0x1000>; }; b { size = <0x2000>; };"),
        ""),
    "entry-under-no-map": (source(
        header="/memreserve/ 0x67ffe000 0x1000;", regions="""
        a { reg = <0x67ffe000 0x1000>; no-map; }; b { size = <0x2000>; };"""),
        "", "linux-ignores: Linux 6.1 then maps it"),
    **{f"entry-{name}-ram": (source(header=f"/memreserve/ {base} 0x1000;",
                                    regions="a { size = <0x1000>; };"),
                             "", "outside-ram: not in")
       for name, base in (("below", 0x5ffff000), ("above", 0x68000000))},
    "alignment-1": (region("size = <64>; alignment = <1>;"), ""),
    "mem-in-k": (options("mem=60K"), ""),
    "ram-of-chosen-again": (
        chosen("linux,usable-memory-range = <0x60000000 0x8000000>,"
               "<0x61000000 0x2000>;"), ""),
    "entry-on-no-map-outside-ram": (
        region("reg = <0x70000000 0x1000>; no-map;",
               header="/memreserve/ 0x70000000 1;"), "",
        "outside-ram: not in", "outside-ram: not in"),
    "reusable-but-no-pool": (region("reg = <0x61000001 1>; reusable;"), ARM),
    "a-bus-that-moves-no-dma": (
        dma_user("").replace("dma-ranges = <>", "dma-ranges"), ""),
    "a-pci-window-that-does-not-translate": (source(nodes=f"""b {{ {CELLS}
        p {{ {HOST_BRIDGE} ranges = <0 0 0 0x61000000 0 1>; }}; }};"""), ""),
    "an-entrys-lower-end": (source(
        header="/memreserve/ 0x67ffc000 0x3000;",
        regions="a { reg = <0x67ffd000 0x3000>; }; b { size = <0x1000>; };"),
        "", "linux-ignores: will put it at 0x67ffc000"),
    "an-entry-in-the-second-range": (source(
        header="/memreserve/ 0x61000000 0x1000;", regions="""a {
        size = <0x1000>; alloc-ranges = <0 1 0x61000000 0x1000
        0x61000000 0x1000 0x62000000 0x1000>; };"""),
        "", "linux-ignores: will put it at 0x61000000"),
    "two-entries-after-an-empty-one": (
        source(header="/memreserve/ 1 0; /memreserve/ 0x61000000 1;"
               "/memreserve/ 0x62000000 1;"), "",
        "linux-ignores: misses [0x61", "linux-ignores: misses [0x62"),
    "one-initrd-twice": (
        options("initrd=0x61000000,4K initrd=0x61000000,4K"), ""),
    "bad-ramoops-size": (options("ramoops.mem_size=x"), "",
                         "bad-option: the form is ramoops.mem_size=SIZE"),
    "another-option-like-memmap": (options("x=1M$0x70000000"), ""),
    "an-empty-first-pair": (region("reg = <0 0 0x61000000 1>;"), "",
                            "suspect: its size is 0",
                            "linux-ignores: only the first pair"),
    "group-with-five-size-cells": (
        group("#address-cells = <1>; #size-cells = <5>;"), "",
        "malformed: the root's is used"),
    "unit-address-with-a-0": (
        region("reg = <0x61000000 1>;", name="a@061000000"), ""),
    "strays-of-two-users": (
        source(nodes=STRAY + """q: q { reg = <0x62000000 1>; };
            d { memory-region = <&r>; }; e { memory-region = <&q>; };"""),
        "", "unreserved: /r", "unreserved: /q"),
    "ram-as-a-memory-region": (source(nodes="""d { memory-region = <&m>; };
        m: memory@0 { device_type = "memory"; reg = <0 0x1000>; };"""), ""),
    **{f"{name}-needs-no-ranges": (
        source(nodes=f"soc {{ {CELLS} ranges; {name} {{ {CELLS} "
               'f { compatible = "simple-framebuffer"; reg = <0x61000000 1>;'
               "}; }; };"), "", "unreserved: 0x61000000")
       for name in ("chosen", "reserved-memory")},
    "an-offset-that-ranges-moves": (source(nodes=f"""ctl {{ {CELLS}
        reg = <0x70000000 0x1000>; ranges = <0 0x61000000 0x1000>;
        s {{ compatible = "x"; reg = <0 1>; }}; }};"""), "", "ram-in-use: /s"),
    "reusable-across-lowmem": (
        region("reg = <0x8fc00000 0x800000>; reusable;", ram=GIB), ARM),
    **{f"lowmem-of-a-ragged-start-to-{end:x}": (
        initrd(0x90100000, end, ram="0x60100000 0x40000000"), ARM, *lost)
       for end, *lost in ([0x90200000],
                          [0x90201000, "unusable: at 0x90200000"])},
    "load-without-ram": (source(ram=""), "--load k=1@0", "no-ram: no RAM"),
}


@each(EDGES)
def test_edge(work, row):
    assert_findings(work, *row)


@each({"whole": ("0x88000000 0x200000", 0x80000000),
       "ragged-start": ("0x88001000 0x1ff000", 0x78000000),
       "ragged-end": ("0x88000000 0x1000", 0x78000000),
       "half-a-pair": ("0x88100000 0x100000", 0x78000000),
       "higher": ("0x88200000 0x1000", 0x80000000),
       "in-highmem": ("0x90000000 0x1000", 0x80000000)})
def test_a_crash_kernel_leaves_room_for_early_page_tables(work, row):
    """They lie below the first edge of RAM that is no multiple of 2 MiB."""
    report = inspect(work, options(
        "crashkernel=128M", ram=GIB,
        regions=f"a {{ reg = <{row[0]}>; no-map; }};"), *ARM.split())
    assert ranges(report["claims"])[0] == (row[1], row[1] + (128 << 20))


@each({"low": ("crashkernel=2G,low", []),
       "any": ("crashkernel=2G", [(4 << 30, 6 << 30)])})
def test_only_the_low_crash_kernel_must_lie_below_4g(work, row):
    report = inspect(work, options(row[0], ram="1 0 0 0x80000000",
                                   cells=(2, 2)), status=None)
    assert ranges(report["claims"]) == row[1]


def test_a_pool_keeps_an_alignment_larger_than_linux_needs(work):
    report = inspect(work, region(f"{POOL} size = <0x400000>; "
                                  "alignment = <0x2000000>;"), *ARM.split())
    assert ranges(report["claims"]) == [(0x66000000, 0x66400000)]


# RAM, more options, more of /chosen, and the size in MiB that this chooses.
@each({"128M": ("0x60000000 0x8000000", "", "", 2),
       "rounded-up": ("0x60000000 0x8001000", "", "", 3),
       "two-banks": ("0x60000000 0x4000000 0x70000000 0x8000000", "", "", 3),
       "past-the-bounded-ones": (GIB, "", "", 4),
       "after-mem": (GIB, "mem=64M", "", 2),
       "a-usable-range": (
           GIB, "", "linux,usable-memory-range = <0x60000000 0x4000000>;", 2)})
def test_the_first_range_that_holds_all_ram_sizes_a_crash_kernel(work, row):
    ram, line, more, size = row
    line += " crashkernel=0-128M:1M,128M-256M:2M,256M-384M:3M,0-:4M"
    for base in ("", "@0x61000000"):
        claim, = inspect(work, chosen(f'bootargs = "{line}{base}"; {more}',
                                      ram=ram))["claims"]
        assert int(claim["size"], 16) == size << 20


def test_mem_starts_at_the_lowest_bank(work):
    for ram in ("0x70000000 4096 0x60000000 4096",
                "0x60000000 4096 0x70000000 4096"):
        assert ranges(inspect(work, options("mem=4M", ram=ram))["memory"]) == [
            (0x60000000, 0x60400000)]


def test_cma_goes_above_4g_if_it_must(work):
    report = inspect(work, options("cma=8M", ram="1 0 0 0x8000000",
                                   cells=(2, 2)))
    assert ranges(report["claims"]) == [(0x107800000, 0x108000000)]
