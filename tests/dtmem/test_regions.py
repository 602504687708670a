"""The findings on /reserved-memory and /memreserve/, at each rule's limit."""

from tests.dtmem.command import inspect, ranges
from tests.dtmem.test_findings import ARM, CELLS, GIB, assert_findings, region
from tests.dtmem.test_rules import POOL
from tests.support.commands import each
from tests.support.trees import source


def aliased_pool(base, dma_range):
    """RAM is at 0x60000000, and a bus sees it at 0x800000000 too."""
    return source(
        ram="0 0x60000000 0 0x8000000", cells=(2, 2),
        regions=f"a {{ {POOL} reg = <8 {base} 0 0x400000>; }};",
        nodes=f"soc {{ {CELLS} dma-ranges = <{dma_range}>; }};")


def group(properties):
    return source(nodes=f"reserved-memory {{ ranges; {properties} }};")


# Each row is as in ROWS of test_findings.py.
@each({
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
    "entry-at-0": (source(header="/memreserve/ 0 1; /memreserve/ 2 1;"), "",
                   "outside-ram: 0x00000000", "outside-ram: 0x00000002"),
    **{f"to-4g-and-{more}": (
        region(f"reg = <0 0xfffff000 0 {0x1000 + more}>;", cells=(2, 2),
               ram="0 0 0 0x1000"), "--phys-bits 32",
        *["outside-ram: the rest is claimed"] * more, "outside-ram: not in")
       for more in (0, 1)},
    "cpu-by-its-type": (
        region('compatible = "shared-dma-pool"; size = <64>;', nodes="""cpus {
            l2 { compatible = "mips,cache"; };
            core { device_type = "cpu"; compatible = "arm,cortex-a9"; }; };"""
               ), "", "unusable: an arm Linux frees it"),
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
    "entry-on-no-map-outside-ram": (
        region("reg = <0x70000000 0x1000>; no-map;",
               header="/memreserve/ 0x70000000 1;"), "",
        "outside-ram: not in", "outside-ram: not in"),
    "reusable-but-no-pool": (region("reg = <0x61000001 1>; reusable;"), ARM),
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
    "an-empty-first-pair": (region("reg = <0 0 0x61000000 1>;"), "",
                            "suspect: its size is 0",
                            "linux-ignores: only the first pair"),
    "group-with-five-size-cells": (
        group("#address-cells = <1>; #size-cells = <5>;"), "",
        "malformed: the root's is used"),
    "unit-address-with-a-0": (
        region("reg = <0x61000000 1>;", name="a@061000000"), ""),
    "reusable-across-lowmem": (
        region("reg = <0x8fc00000 0x800000>; reusable;", ram=GIB), ARM),
})
def test_each_finding_begins_exactly_at_its_limit(work, row):
    assert_findings(work, *row)


def test_a_pool_keeps_an_alignment_larger_than_linux_needs(work):
    report = inspect(work, region(f"{POOL} size = <0x400000>; "
                                  "alignment = <0x2000000>;"), *ARM.split())
    assert ranges(report["claims"]) == [(0x66000000, 0x66400000)]
