"""The findings on RAM and the initrd, at each rule's limit."""

from tests.dtmem.test_findings import ARM, CELLS, assert_findings, initrd
from tests.dtmem.test_rules import chosen, options
from tests.support.commands import each
from tests.support.trees import source

TOP = "0xffffffff"  # the upper cell of the last 4 GiB


# Each row is as in ROWS of test_findings.py.
@each({
    "five-size-cells": (source(cells=(1, 5)), "", "malformed: #size-cells",
                        "no-ram: no RAM"),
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
    "module-outside-chosen": (source(nodes="x { %s ranges; m { compatible = "
                              '"multiboot,module"; reg = <0 1>; }; };'
                                     % CELLS), ""),
    "ram-of-chosen-again": (
        chosen("linux,usable-memory-range = <0x60000000 0x8000000>,"
               "<0x61000000 0x2000>;"), ""),
    "one-initrd-twice": (
        options("initrd=0x61000000,4K initrd=0x61000000,4K"), ""),
    **{f"lowmem-of-a-ragged-start-to-{end:x}": (
        initrd(0x90100000, end, ram="0x60100000 0x40000000"), ARM, *lost)
       for end, *lost in ([0x90200000],
                          [0x90201000, "unusable: at 0x90200000"])},
    "load-without-ram": (source(ram=""), "--load k=1@0", "no-ram: no RAM"),
})
def test_each_finding_begins_exactly_at_its_limit(work, row):
    assert_findings(work, *row)
