"""The findings on devices that use RAM, at each rule's limit."""

from tests.dtmem.test_findings import (CELLS, assert_findings, cpu, device,
                                       dma_user)
from tests.dtmem.test_rules import RAMOOPS
from tests.support.commands import each
from tests.support.trees import source

SRAM = 's { compatible = "x"; reg = <0x61000000 1>; };'
STRAY = 'r: r { reg = <0x61000000 1>; };'
HOST_BRIDGE = 'device_type = "pci"; #address-cells = <3>; #size-cells = <2>;'


def nested(depth, node):
    """With `node` at this depth, under buses that move no address."""
    return source(nodes=f"b {{ {CELLS} ranges;" * (depth - 1) + node
                  + "};" * (depth - 1))


# Each row is as in ROWS of test_findings.py.
@each({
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
    "registers-below-a-bus-range": (source(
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
    "a-bus-that-moves-no-dma": (
        dma_user("").replace("dma-ranges = <>", "dma-ranges"), ""),
    "a-pci-range-that-does-not-translate": (source(nodes=f"""b {{ {CELLS}
        p {{ {HOST_BRIDGE} ranges = <0 0 0 0x61000000 0 1>; }}; }};"""), ""),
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
})
def test_each_finding_begins_exactly_at_its_limit(work, row):
    assert_findings(work, *row)
