"""Boards that make their own tree, and CPUs as loaders leave them."""

import os
import re
import struct

import pytest

from scripts import qemu
from tests.boot import board
from tests.boot.board import IMAGE, audit, make_qemu
from tests.support import trees
from tests.support.commands import each, holds, run, write

VIRT = {
    "virt": dict(BOARD="virt", MEM="128M", SMP="4"),
    "virt-hyp": dict(BOARD="virt,virtualization=on", MEM="128M", SMP="2"),
    "virt-a7": dict(BOARD="virt", MEM="64M", CPU="cortex-a7"),
}
PSCI = 'psci { compatible = "arm,psci-0.2"; method = "hvc"; };'
UART = 'compatible = "arm,pl011"; reg = <0x9000000 0x1000>;'
DECOY = 'decoy { compatible = "ns16550a"; reg = <0x9010000 8>; };'


def virt_tree(nodes, **parts):
    return trees.source(ram="0x40000000 0x4000000", nodes=PSCI + nodes,
                        **parts)


@each({name: name for name in VIRT})
def test_virt(work, name):
    board.golden_outline(name, make_qemu(work, APPEND="memtest", **VIRT[name]))


@pytest.mark.more_rows
@each({"free": "", "claimed": "reserve=64M@0x44000000"})
def test_an_abort_means_that_ram_is_not_fitted(work, more):
    log = make_qemu(work, BOARD="virt", MEM="80M",
                    APPEND=f"mem=128M memtest test_regions=off {more}")
    holds(log, "RAM [0x45000000-0x47ffffff] is declared but missing")
    audit(log)


@each({
    "alias-and-ranges": DECOY + """aliases { s = "/bus/u"; };
        chosen { stdout-path = "s:9600n8"; };
        bus { #address-cells = <2>; #size-cells = <1>;
              ranges = <3 0 0x8000000 0x2000000>;
              u@1 { compatible = "arm,pl011"; reg = <3 0x1000000 1>; }; };""",
    "console": DECOY + 'chosen { bootargs = "console=ttyAMA0,9600"; };'
                       f'u {{ {UART} }};',
    "earlycon": DECOY + 'chosen { bootargs = "earlycon=pl011,0x9000000"; };',
    "console-beats-stdout-path": DECOY + f"""u {{ {UART} }};
        aliases {{ serial3 = "/u"; }};
        chosen {{ stdout-path = "/decoy"; bootargs = "console=ttyAMA3"; }};""",
    "earlycon-beats-stdout-path": DECOY + """chosen { stdout-path = "/decoy";
        bootargs = "earlycon=pl011,0x9000000"; };""",
    "a-guess-does-not": DECOY + f"""u {{ {UART} }};
        chosen {{ stdout-path = "/u"; bootargs = "console=ttyS0"; }};""",
    "first-enabled": DECOY.replace("};", 'status = "disabled"; };')
    + f"u {{ {UART} }};"})
def test_finding_the_console(work, nodes):
    audit(make_qemu(work, BOARD="virt", DTB=virt_tree(nodes)))


@pytest.mark.more_rows
def test_only_the_root_node_can_name_v2p_ca9(work):
    """virt has RAM where that board has, but its UART is elsewhere."""
    dtb = trees.blob(work, trees.source(
        nodes='tile { compatible = "arm,vexpress,v2p-ca9"; };'
        + PSCI + f"u {{ {UART} }};"))
    holds(run(*qemu.machine("1G", board="virt"), *board.loader(
        work, dtb, 0x63000000, 0x61000000, 0x62000000), timeout=20).stdout,
        "boot ok")


def test_without_a_uart_it_boots_and_powers_off(work):
    """QEMU ends by itself, and gdb sees the boot reach its end."""
    dtb = write(work / "dtb", trees.blob(work, virt_tree("")))
    options = ["-kernel", IMAGE, "-dtb", dtb, "-append", "memtest"]
    assert run(*qemu.machine("64M", board="virt"), *options).stdout == ""
    out = run(os.environ["GDB"], "-batch", "-nx", board.ELF,
              "-x", "scripts/earlymem-gdb.py",
              "-ex", "follow-image 0x40300000", "-ex",
              "target remote | qemu-system-arm -M virt -m 64M -nic none -S "
              "-display none -gdb stdio " + " ".join(map(str, options)),
              "-ex", "break power_off", "-ex", "continue", "-ex", "backtrace",
              "-ex", "kill", status=None).stdout
    assert re.search(r"#1 .* start_kernel", out), out


def test_without_a_way_to_power_off_the_runner_stops_it(work):
    audit(make_qemu(work, BOARD="virt", DTB=trees.source(
        ram="0x40000000 0x4000000", nodes=f"u {{ {UART} }};")))


def test_entry_on_another_core_with_odd_control_bits(work):
    """Core 1 comes with Thumb, big-endian and high vectors; core 0 waits."""
    stub = struct.pack(
        "<10I", 0xe320f003, 0xeafffffd,  # wfi; b .-4
        0xee110f10, 0xe3800472, 0xe3800a02,  # SCTLR |= TE AFE TRE EE, V
        0xee010f10, 0xe59f2000, 0xe59ff000, 0x66000000, 0x60010000)
    data = trees.blob(work, trees.source(
        nodes='chosen { bootargs = "monitor=pages"; };'))
    log = run(*qemu.machine("128M", "2"), *qemu.load(IMAGE, 0x60010000),
              *qemu.load(write(work / "dtb", data), 0x66000000),
              *qemu.load(write(work / "stub", stub), 0x60000800),
              "-device", "loader,addr=0x60000800,cpu-num=0",
              "-device", "loader,addr=0x60000808,cpu-num=1",
              stdin="\n" * 64 + "read 0\ncontinue\n").stdout
    assert not int(re.search(r"cr=(\w{8})", log)[1], 16) & 0x72002000
    holds(log, "reading address 0x00000000", "boot ok")


@each({"pl011": ("arm,pl011", True), "sbsa": ("arm,sbsa-uart", False)})
def test_an_sbsa_uart_is_not_programmed(work, row):
    """It has no line or control register, at 0x2c and 0x30."""
    compatible, is_programmed = row
    dtb = write(work / "dtb", trees.blob(work, virt_tree(
        f"u {{ {UART.replace('arm,pl011', compatible)} }};")))
    holds(run(*qemu.machine("64M", board="virt"), "-kernel", IMAGE, "-dtb",
              dtb, "-trace", "pl011_write", "-D", work / "trace").stdout,
          "boot ok")
    written = {int(offset, 16) for offset in re.findall(
        r"addr (\w+)", (work / "trace").read_text())}
    assert 0 in written and bool(written & {0x2c, 0x30}) == is_programmed


@each({"v5": "versatilepb", "v6": "raspi0"})
def test_an_older_cpu_is_named_as_the_cause(name):
    holds(run(*board.RUNNER, env={"BOARD": name}, status=1).stderr,
          "its CPU", "is not ARMv7-A")
