"""Each kind of UART, on a machine that has it and in Debian's trees."""

from tests.boot import board
from tests.boot.board import make_qemu
from tests.conformance.debian import TREES
from tests.support.commands import BUILD, each, run


@each({"16550": ("orangepi-pc", 0x50000000), "imx": ("sabrelite", 0x15000000),
       "cadence": ("xilinx-zynq-a9", 0x5000000),
       "exynos": ("smdkc210", 0x50000000)})
def test_the_monitor_on_each_kind_of_uart(work, row):
    name, base = row
    log = make_qemu(work, BOARD=name, APPEND="monitor",
                    typed=f"RESERVE {base:#x} 1MiB\ncontinue\n")
    assert (base, base + (1 << 20), "reserved", "monitor") in (
        board.map_rows(log))


def test_the_image_finds_a_console():
    """The addresses and the 16550s' spacing are from the SoCs' manuals."""
    lines = run(BUILD / "tests/consoles", *TREES.values()).stdout.splitlines()
    found = dict(zip(TREES, lines, strict=True))
    assert sum(not line.startswith("0 ") for line in lines) >= 830
    for name, start in {"imx6q-sabrelite": "0x21e8000 ",
                        "exynos4412-odroidu3": "0x13810000 ",
                        "am57xx-beagle-x15": "0x48020000 4",
                        "armada-388-clearfog": "0xf1012000 4",
                        # Their stdout-path names a disabled node.
                        "armada-385-atl-x530": "0xf1012100 4",
                        "sun6i-a31s-inet-q972": "0x1c28000 4"}.items():
        assert found[name].partition(" ")[2].startswith(start), name
