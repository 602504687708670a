"""Boards that need Debian's trees or its U-Boot."""

import re

from tests.boot import board
from tests.boot.board import audit, make_qemu
from tests.conformance.debian import LINUX, TREES
from tests.support.commands import each, holds, write

GOLDEN = {
    "vexpress-a15": dict(BOARD="vexpress-a15", SMP="2"),
    "highbank": dict(BOARD="highbank", SMP="4"),
    "orangepi-pc": dict(BOARD="orangepi-pc"),  # always has four cores
    "sabrelite": dict(BOARD="sabrelite"),
    "xilinx-zynq-a9": dict(BOARD="xilinx-zynq-a9"),
    "smdkc210": dict(BOARD="smdkc210"),
    "virt-3g": dict(BOARD="virt", MEM="3G", SMP="2"),
    "virt-u-boot": dict(BOARD="virt", UBOOT="1"),
}


@each({name: name for name in GOLDEN})
def test_golden(work, name):
    log = make_qemu(work, APPEND="memtest", **GOLDEN[name])
    board.golden_outline(name, log[log.index("earlymem "):])


@each({name: name for name in ("cubieboard", "raspi2b", "midway",
                               "ast2600-evb", "rainier-bmc", "mcimx6ul-evk",
                               "mcimx7d-sabre", "nuri")})
def test_it_boots(work, name):
    audit(make_qemu(work, BOARD=name))


@each({"cortex-a8": ("realview-pb-a8", "arm/arm-realview-pba8", 128),
       "cortex-a9": ("quanta-gsj", "nuvoton/nuvoton-npcm730-gsj", 512)})
def test_from_a_kernel_source_with_twice_the_ram_declared(work, row):
    name, source, mib = row
    log = make_qemu(work, BOARD=name, APPEND=f"mem={2 * mib}M memtest",
                    DTB=LINUX / f"arch/arm/boot/dts/{source}.dts")
    holds(log, f"RAM [{mib << 20:#010x}-{(mib << 21) - 1:#010x}] is declared "
          "but missing")
    audit(log)


def test_u_boots_own_edits_are_honoured(work):
    """It gives the initrd in /chosen, and repeats it as a /memreserve/."""
    log = make_qemu(work, BOARD="virt", UBOOT="1",
                    INITRD=write(work / "file", bytes(5000)))
    audit(log)
    start = int(re.search(r"loading kernel .* initrd (\w+)", log)[1], 16)
    assert [row for row in board.map_rows(log) if row[0] == start] == [
        (start, start + 8192, "loaded", "/chosen (initrd)"),
        (start, start + 5000, "reserved", "/memreserve/")]
    assert "OF: error" not in log


def test_debians_vexpress_tree_boots(work):
    tree = TREES["vexpress-v2p-ca9"]
    for log in (make_qemu(work, MEM="1G", DTB=tree),
                board.plain_qemu("-kernel", board.IMAGE, "-dtb", tree,
                                 "-append", "memtest")):
        holds(log, "Machine model: V2P-CA9")
        audit(log)
