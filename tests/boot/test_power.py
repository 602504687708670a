"""Powering off by the means that the tree names."""

import pytest

from scripts import qemu
from tests.boot.board import IMAGE, loader
from tests.boot.test_boards import UART
from tests.support import trees
from tests.support.commands import each, run, write
from tests.support.trees import source


def psci(method, more=""):
    return (f'{method} {{ compatible = "arm,psci-1.0"; method = "{method}"; '
            f"{more} }};")


@pytest.mark.more_rows
@each({"smc": ("virt,virtualization=on", psci("smc") + psci("hvc")),
       "hvc": ("virt", psci("smc", 'status = "disabled";') + psci("hvc"))})
def test_the_first_enabled_psci_powers_off(work, row):
    """Or QEMU would not end by itself."""
    dtb = trees.blob(work, source(
        ram="0x40000000 0x4000000", nodes=row[1] + f"u {{ {UART} }};"))
    out = run(*qemu.machine("64M", board=row[0]), *loader(
        work, dtb, 0x43000000, 0x41000000, 0x42000000), timeout=20).stdout
    assert out.endswith("earlymem: boot ok\r\n")


@pytest.mark.more_rows
def test_a_sysreg_of_the_tree_powers_off(work):
    dtb = write(work / "dtb", trees.blob(work, source(
        ram="0x80000000 0x4000000", nodes="""
        u { compatible = "arm,pl011"; reg = <0x1c090000 0x1000>; };
        s { compatible = "arm,vexpress-sysreg"; reg = <0x1c010000 1>; };""")))
    assert run(*qemu.machine("64M", board="vexpress-a15"), "-kernel", IMAGE,
               "-dtb", dtb, timeout=20).stdout.endswith("boot ok\r\n")
