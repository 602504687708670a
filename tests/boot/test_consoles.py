"""The console: the search for it, run on the host, and its use in a boot."""

import re

import pytest

from tests.boot.test_monitor import session
from tests.support import trees
from tests.support.commands import BUILD, each, run, write
from tests.support.trees import source

NONE, PL011, NS16550, SBSA, IMX, EXYNOS, CADENCE = range(7)


def uart(name, compatible, base, more=""):
    return (f'{name} {{ compatible = "{compatible}"; reg = <{base} 0x100>; '
            f"{more} }};")


A, B = uart("a@1", "ns16550a", 0x1000), uart("b", "ns16550a", 0x2000)
P = uart("p", "arm,pl011", 0x3000)
OFF = uart("a", "ns16550a", 0x1000, 'status = "disabled";')
TO_B = 'stdout-path = "/b";'
ALIASES = 'aliases { serial0 = "/b"; serial1 = "/a@1"; serial2 = "/p"; };'
IN_A, IN_B = (NS16550, 0x1000, 1, 1), (NS16550, 0x2000, 1, 1)
IN_P, NOTHING = (PL011, 0x3000, 4, 4), (NONE, 0, 1, 0)

# Nodes, /chosen, options; the kind, address, spacing and width.
ROWS = {
    "first": (A + B, "", "", IN_A),
    "path": (A + B, TO_B, "", IN_B),
    "old-path": (A + B, "linux," + TO_B, "", IN_B),
    "path-without-unit": (B + A, 'stdout-path = "/a:9600";', "", IN_A),
    "path-with-slash": (A + B, 'stdout-path = "/b/";', "", IN_B),
    "longer-path": (A + B, 'stdout-path = "/bb";', "", IN_A),
    "deeper-path": (A + B, 'stdout-path = "/b/c";', "", IN_A),
    "path-by-alias": (A + B + ALIASES, 'stdout-path = "serial0";', "", IN_B),
    "bad-alias": (A + B + 'aliases { s = "b"; };', 'stdout-path = "s";', "",
                  IN_A),
    "counted": (P + A + B, "", "console=ttyS1,9600", IN_B),
    "counted-loses": (A + B, 'stdout-path = "/a";', "console=ttyS1", IN_A),
    "alias-wins": (B + A + ALIASES, TO_B, "console=ttyS1", IN_A),
    "alias-of-another-kind": (A + B + P + ALIASES, TO_B, "console=ttyS2",
                              IN_B),
    "last-console": (A + B + P + ALIASES, "",
                     "console=ttyS0 console=ttyAMA2 console=tty0", IN_P),
    "earlycon-names-no-tty": (A + B, "", "earlycon=ttyS1 earlycon", IN_A),
    "address": (B, TO_B, "earlycon=uart8250,mmio32,0x5000,115200",
                (NS16550, 0x5000, 4, 4)),
    "address-16": ("", "", "console=uart,mmio16,0x5000",
                   (NS16550, 0x5000, 2, 2)),
    "address-8": ("", "", "earlycon=ns16550a,mmio,0x5000",
                  (NS16550, 0x5000, 1, 1)),
    "odd-address": (B, "", "earlycon=pl011,0x5001", IN_B),
    "alias-beats-address": (A + ALIASES, "",
                            "earlycon=cdns,0x5000 console=ttyS1", IN_A),
    "address-of-an-sbsa": (
        P + uart("s", "arm,sbsa-uart", 0x5000), "", "earlycon=pl011,0x5000",
        (SBSA, 0x5000, 1, 1)),
    "another-sbsa": (uart("s", "arm,sbsa-uart", 0x6000), "",
                     "earlycon=pl011,0x5000", (PL011, 0x5000, 1, 1)),
    "sbsa-is-ttyama": (A + uart("s", "arm,sbsa-uart", 0x5000), "",
                       "console=ttyAMA0", (SBSA, 0x5000, 4, 4)),
    "spacing": (uart("u", "ns16550", 0x1000, "reg-offset = <0x20>; "
                     "reg-shift = <2>; reg-io-width = <2>;"), "", "",
                (NS16550, 0x1020, 4, 2)),
    "wider-than-its-spacing": (uart("u", "ns16550", 0x1000,
                                    "reg-io-width = <2>;"), "", "", NOTHING),
    "width-3": (uart("u", "ti,omap3-uart", 0x1000, "reg-io-width = <3>;"), "",
                "", NOTHING),
    "misaligned": (uart("u", "arm,pl011", 0x1002), "", "", NOTHING),
    "two-cells-are-no-shift": (uart("u", "ns16550", 0x1000,
                                    "reg-shift = <2 2>;"), "", "", IN_A),
    "widest-spacing": (uart("u", "ns16550", 0x1000, "reg-shift = <8>;"), "",
                       "", (NS16550, 0x1000, 256, 1)),
    "wider-spacing": (uart("u", "ns16550", 0x1000, "reg-shift = <9>;") + B, "",
                      "", IN_B),
    "width-8": (uart("u", "ns16550", 0x1000, "reg-shift = <3>; "
                     "reg-io-width = <8>;"), "", "", NOTHING),
    "only-a-16550-has-a-spacing": (uart("p", "arm,pl011", 0x3000,
                                        "reg-shift = <0>;"), "", "", IN_P),
    "disabled": (OFF + B, "", "", IN_B),
    "disabled-is-not-counted": (OFF + P + B, "", "console=ttyS0", IN_B),
    "path-to-disabled": (B + OFF, 'stdout-path = "/a";', "", IN_A),
    "alias-beats-path-to-disabled": (OFF + B + ALIASES, 'stdout-path = "/a";',
                                     "console=ttyS0", IN_B),
    "another-option": (A + B, "", "xconsole=ttyS1 x=pl011,0x5000", IN_A),
    "no-index": (A + B, "", "console=ttyS1 console=ttyS console=ttyS32768",
                 IN_B),
    "no-such-port": (A + B, "", "console=ttyS1 console=ttyS32767", IN_A),
    "alias-to-nothing": (A + B + 'aliases { serial0 = "/x"; };', TO_B,
                         "console=ttyS0", IN_B),
    "unknown-driver": (B, "", "earlycon=0x5000 earlycon=cdns,x", IN_B),
    "last-address": ("", "", "earlycon=cdns,0x6000 console=uart,0x5000",
                     (NS16550, 0x5000, 1, 1)),
    "no-reg": ('u { compatible = "arm,pl011"; };' + B, "", "", IN_B),
    **{name: (P + uart("u", name, 0x1000), "", f"console={tty}0",
              (kind, 0x1000, spacing, spacing))
       for name, tty, kind, spacing in (
           ("fsl,imx6q-uart", "ttymxc", IMX, 4),
           ("samsung,exynos4210-uart", "ttySAC", EXYNOS, 4),
           ("xlnx,xuartps", "ttyPS", CADENCE, 4),
           ("ti,dra742-uart", "ttyO", NS16550, 4),
           ("mrvl,mmp-uart", "ttyS", NS16550, 4),
           ("marvell,armada-38x-uart", "ttyS", NS16550, 1))},
}


@each(ROWS)
def test_the_search_picks_the_uart_that_is_named_most_surely(work, row):
    nodes, chosen, line, expected = row
    blob = trees.blob(work, trees.source(
        nodes=f'{nodes} chosen {{ {chosen} bootargs = "{line}"; }};'))
    out = run(BUILD / "tests/consoles", write(work / "tree", blob)).stdout
    assert tuple(int(word, 0) for word in out.split()) == expected


@pytest.mark.more_rows
@each({"uart0": (0x10009000, "", ""),
       "first-found": (0x1000c000, "", "moving to"),
       "named": (0x1000a000, 'stdout-path = "/u";', "stdout-path names")})
def test_a_pl011_gets_115200_baud_from_24_mhz(work, row):
    """24,000,000 / (16 * 115,200) is 13 and 1/64."""
    base, chosen, words = row
    tree = source(nodes=f"""chosen {{ {chosen} }};
        u {{ compatible = "arm,pl011"; reg = <{base} 0x100>; }};""")
    log = session(work, f"read {base + 0x24}\nread {base + 0x28}\n", DTB=tree)
    assert re.findall(r"^0x1000\w+: (\w+)", log, re.M) == [
        "0x0000000d", "0x00000001"]
    assert re.findall(r"console: (.*) the UART", log) == [words] * bool(words)


@pytest.mark.more_rows
def test_a_script_longer_than_the_buffer_loses_nothing(work):
    log = session(work, "help\n" * 30 + "".join(
        f"who {i}\n" for i in range(1500)) + "quit\n", status=1)
    assert [int(word, 16) for word in re.findall(r"(0x\w+): not RAM", log)
            ] == list(range(1500))
