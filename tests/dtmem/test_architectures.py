"""What Linux does on arm, arm64 and riscv: tests/cases/arch/ and arch.md."""

from tests.dtmem.command import dtmem, inspect, kinds, ranges, write_back
from tests.dtmem.test_findings import assert_findings
from tests.support import trees
from tests.support.commands import CASES, each, holds, write

MIB, GIB = 1 << 20, 1 << 30
POOL = 'compatible = "shared-dma-pool"; reusable;'
CPUS = {"arm": "arm,cortex-a7", "arm64": "arm,cortex-a53", "riscv": "riscv"}
VIRT = [(GIB, 5 * GIB)]  # as in arch.md
TWO_BANKS = [(2 * GIB, 4 * GIB), (34 * GIB, 36 * GIB)]
HIGH_RAM = [(34 * GIB, 36 * GIB)]


def cells(*numbers):
    return " ".join(f"{n >> 32:#x} {n & 0xffffffff:#x}" for n in numbers)


def board(line="", arch="arm64", ram=VIRT, chosen="", nodes="", **parts):
    return trees.source(
        ram=" ".join(cells(low, high - low) for low, high in ram),
        nodes=f'cpus {{ cpu {{ compatible = "{CPUS[arch]}"; }}; }}; {nodes}'
              f'chosen {{ bootargs = "{line}"; {chosen} }};',
        cells=(2, 2), **parts)


def pool(base, size):
    return f"pool {{ {POOL} reg = <{cells(base, size)}>; }};"


def initrd(start, end):
    return (f"linux,initrd-start = <{cells(start)}>; "
            f"linux,initrd-end = <{cells(end)}>;")


def bus(end):
    """Its devices reach the addresses below `end`."""
    return f"soc {{ ranges; dma-ranges = <{cells(0, 0)} {end:#x}>; " \
        "#address-cells = <2>; #size-cells = <1>; };"


def owned(report, owner):
    return ranges(c for c in report["claims"] if owner in c["owner"])


@each({path.stem: path for path in sorted(CASES.glob("arch/*.dts"))})
def test_case(work, path):
    report = inspect(work, path, status=None)
    for result, *words in trees.stated_results(path):
        numbers = [int(word, 16) for word in words if word.startswith("0x")]
        if result == "clean":
            assert {f["severity"] for f in report["findings"]} <= {"note"}
        elif result == "ram":
            assert ranges(report["memory"]) == [
                (base, base + size)
                for base, size in zip(numbers[::2], numbers[1::2])]
        elif result == "claims":
            assert [trees.total(owned(report, words[0]))] == numbers
        elif result == "within":
            assert trees.without(owned(report, words[0]), [numbers]) == []
        elif result in ("error", "warning", "note"):
            assert any((f["severity"], f["kind"]) == (result, words[0])
                       and "".join(words[1:]) in " ".join(f["owners"])
                       for f in report["findings"])


# The tree, dtmem's flags, and the RAM.
@each({
    "over-a-hole": (board("mem=3G", "riscv", TWO_BANKS), "",
                    [(2 * GIB, 4 * GIB), (34 * GIB, 35 * GIB)]),
    "a-whole-bank": (board("mem=2G", ram=TWO_BANKS), "", TWO_BANKS[:1]),
    "banks-in-any-order": (board("mem=1G", ram=TWO_BANKS[::-1]), "",
                           [(2 * GIB, 3 * GIB)]),
    "ram-twice-counts-once": (
        board("mem=3G", ram=[(GIB, 3 * GIB), (2 * GIB, 5 * GIB)]), "",
        [(GIB, 4 * GIB)]),
    "whole-pages": (board("mem=0x10000fff"), "", [(GIB, GIB + 256 * MIB)]),
    "arm64-takes-the-last": (board("mem=1G mem=2G"), "", [(GIB, 3 * GIB)]),
    "riscv-in-either-order": (board("mem=2G mem=1G", "riscv"), "",
                              [(GIB, 2 * GIB)]),
    "riscv-takes-the-least": (board("mem=1G mem=2G", "riscv"), "",
                              [(GIB, 2 * GIB)]),
    "arm-takes-a-bank": (board("mem=8G", "arm"), "", [(GIB, 9 * GIB)]),
    "the-flag-chooses": (board("mem=8G", "arm"), "--arch riscv", VIRT),
    "appended-limit": (board(), "--append mem=8G", VIRT),
    "a-base-in-bootargs-is-ignored": (board("mem=1G@0x80000000"), "",
                                      [(GIB, 2 * GIB)]),
    "an-appended-base-gives-ram": (board(), "--append mem=1G@0x800000000",
                                   [(32 * GIB, 33 * GIB)]),
    "appended-ram-is-limited": (board("mem=1G", ram=[]), "--append mem=4G@4G",
                                [(4 * GIB, 5 * GIB)]),
    "an-appended-size-fills-an-empty-bank": (
        board(ram=[(GIB, GIB)]), "--append mem=1G", [(GIB, 2 * GIB)]),
    "a-limit-gives-no-ram": (board("mem=1G", ram=[(GIB, GIB)]), "", []),
    "counted-in-the-usable-range": (
        board("mem=1G", chosen="linux,usable-memory-range = "
              f"<{cells(3 * GIB, 2 * GIB, GIB, 256 * MIB)}>;"), "",
        [(GIB, GIB + 256 * MIB), (3 * GIB, 3 * GIB + 768 * MIB)]),
    "arm64-keeps-the-initrds-ram": (
        board("mem=1G", chosen=initrd(3 * GIB, 3 * GIB + MIB)), "",
        [(GIB, 2 * GIB), (3 * GIB, 3 * GIB + MIB)]),
    "riscv-does-not": (
        board("mem=1G", "riscv", chosen=initrd(3 * GIB, 3 * GIB + MIB)), "",
        [(GIB, 2 * GIB)]),
})
def test_mem_option_gives_this_ram_before_and_after_dtb(work, row):
    tree, flags, ram = row
    report = inspect(work, tree, *flags.split(), status=None)
    assert ranges(report["memory"]) == ram
    written = write_back(work, tree, *flags.split())
    again = flags.split() if "--arch" in flags else []
    assert ranges(inspect(work, written, *again, status=None)["memory"]) == ram


def test_a_limit_leaves_ram_above_4g_to_a_32_bit_writer(work):
    written = write_back(work, board("mem=8G"), "--phys-bits", "32")
    assert trees.union(ranges(inspect(work, written)["memory"])) == VIRT


# The tree, and the claims as (base, MiB). The first three are from arch.md.
@each({
    "plain": (board("crashkernel=256M"), [(0xec000000, 256)]),
    "high": (board("crashkernel=256M,high"),
             [(0xf4000000, 128), (0x12b600000, 256)]),
    "plain-beats-high": (board("crashkernel=256M crashkernel=512M,high"),
                         [(0xec000000, 256)]),
    "high-and-low": (board("crashkernel=72M,low crashkernel=256M,high"),
                     [(0xf7800000, 72), (0x12b600000, 256)]),
    "no-low": (board("crashkernel=256M,high crashkernel=0,low"),
               [(0x12b600000, 256)]),
    "low-alone": (board("crashkernel=72M,low"), []),
    "zero-beats-high": (board("crashkernel=0 crashkernel=256M,high"), []),
    "plain-goes-high": (
        board("crashkernel=512M crashkernel=16M,low",
              ram=[(GIB, GIB + 256 * MIB), (4 * GIB, 5 * GIB)]),
        [(0x44000000, 128), (0x11e800000, 512)]),
    "high-goes-low-and-needs-no-more": (
        board("crashkernel=2G,high"), [(0x7c000000, 2048)]),
    "fixed-above-4g-has-no-low-part": (board("crashkernel=64M@4G"),
                                       [(4 * GIB, 64)]),
    "below-cma": (board("crashkernel=256M cma=18M"),
                  [(0xeee00000, 256), (0xfee00000, 18)]),
    "below-a-fixed-default-pool": (
        board("crashkernel=256M", regions=f"p {{ {POOL} linux,cma-default; "
              f"reg = <{cells(2 * GIB, 2 * MIB)}>; }};"),
        [(2 * GIB, 2), (0xf0000000, 256)]),
    "within-reach-of-every-bus": (
        board("crashkernel=256M", nodes=bus(2 * GIB)), [(0x6c000000, 256)]),
    "riscv-has-no-built-in-pool": (
        board("crashkernel=256M", "riscv", nodes=bus(2 * GIB)),
        [(0xf0000000, 256)]),
    "cma-in-ram-above-4g": (board("cma=64M", ram=HIGH_RAM), [(34 * GIB, 64)]),
})
def test_options_are_placed_as_linux_places_them(work, row):
    tree, claims = row
    assert ranges(inspect(work, tree)["claims"]) == [
        (base, base + mib * MIB) for base, mib in claims]


# The tree, and for each finding its kind and words of its text.
@each({
    "mem-with-a-base": (board("mem=8G@1G"), "linux-ignores: only a limit"),
    "mem-of-all-ram": (board("mem=4G"),),
    "mem-without-ram": (board("mem=1G", ram=[]), "no-ram: no RAM"),
    "high-on-arm": (board("crashkernel=64M,high", "arm"),
                    "linux-ignores: crashkernel=64M,high"),
    "low-alone": (board("crashkernel=64M,low"), "linux-ignores: 64M,low"),
    "high-and-low": (board("crashkernel=256M,high crashkernel=64M,low"),),
    "overridden": (board("crashkernel=64M crashkernel=1G,high"),
                   "suspect: crashkernel=1G,high"),
    "high-with-a-base": (board("crashkernel=64M@4G,high"),
                         "bad-option: is ignored"),
    "base-of-1m": (board("crashkernel=64M@0x90100000", "riscv"),
                   "linux-ignores: not a multiple of 2 MiB"),
    "base-of-1m-on-arm": (board("crashkernel=64M@0x50100000", "arm"),),
    "on-the-page-array": (board("crashkernel=64M@0x13c000000"),
                          "linux-ignores: its own first allocations"),
    "on-the-built-in-pool": (board("crashkernel=64M@0xfc000000"),
                             "linux-ignores: its own first allocations"),
    "on-the-pool-of-cma": (board("crashkernel=64M@0xf8000000 cma=128M"),
                           "linux-ignores: its own first allocations"),
    "on-a-pool-below-a-region": (
        board("crashkernel=16M@0xf7000000",
              regions=f"r {{ reg = <{cells(0xf8000000, 128 * MIB)}>; }};"),
        "linux-ignores: its own first allocations"),
    "in-a-bank-too-small-for-the-page-array": (
        board("crashkernel=2M@6G", ram=[*VIRT, (6 * GIB, 6 * GIB + 2 * MIB)]),
    ),
    "below-the-built-in-pool": (board("crashkernel=64M@0xf8000000"),),
    "no-room-for-the-low-part": (
        board("crashkernel=256M", "riscv", HIGH_RAM), "unplaced: 128 MiB"),
    "no-room-on-riscv": (board("crashkernel=1000M", "riscv", [(GIB, 2 * GIB)]),
                         "unplaced: Linux 6.12 hangs"),
    "no-room-on-arm64": (board("crashkernel=1000M", ram=[(GIB, 2 * GIB)]),
                         "unplaced: Linux boots without it"),
    "all-ram-is-low-on-arm64": (board("crashkernel=256M", ram=HIGH_RAM),),
    "cma-above-4g": (board("cma=64M@4G"), "unusable: DMA zone"),
    "cma-too-large-for-the-dma-zone": (
        board("cma=1G", ram=[(3584 * MIB, 8 * GIB)]), "unplaced: DMA zone"),
    "cma-at-2m": (board("cma=6M@0x80200000", "riscv"),),
    "cma-at-1m": (board("cma=6M@0x80100000"), "unusable: multiple of 2 MiB"),
    "pool-across-4g": (board(regions=pool(4 * GIB - 2 * MIB, 4 * MIB)),
                       "unusable: zone at 0x100000000"),
    "pool-up-to-4g": (board(regions=pool(4 * GIB - 2 * MIB, 2 * MIB)),),
    "pool-across-the-dma-zone": (
        board(regions=pool(2 * GIB - 2 * MIB, 4 * MIB), nodes=bus(2 * GIB)),
        "linux-ignores: zone at 0x80000000"),
    "sized-pool-across-4g": (
        board(regions=f"p {{ {POOL} size = <{cells(1536 * MIB)}>; }};"),
        "unusable: here it lies to one side"),
    "region-on-a-fixed-option": (
        board("crashkernel=64M@2G", regions=f"r {{ size = <{cells(MIB)}>; "
              f"alloc-ranges = <{cells(GIB, GIB + 64 * MIB)}>; }};"),
        "linux-ignores: on crashkernel="),
    "initrd-past-the-limit": (
        board("mem=1G", chosen=initrd(3 * GIB, 3 * GIB + MIB)),
        "trimmed: RAM from 0x80000000 up"),
    "initrd-past-the-limit-on-riscv": (
        board("mem=1G", "riscv", chosen=initrd(3 * GIB, 3 * GIB + MIB)),
        "trimmed: RAM from 0x80000000 up", "unusable: not in RAM"),
    "initrd-across-the-end-of-ram": (
        board("mem=1G", chosen=initrd(5 * GIB - MIB, 5 * GIB + MIB)),
        "trimmed: RAM from 0x80000000 up", "unusable: not in RAM"),
    "initrd-up-to-the-end-of-ram": (
        board("mem=1G", chosen=initrd(5 * GIB - MIB, 5 * GIB)),
        "trimmed: RAM from 0x80000000 up"),
    "initrd-past-ram": (board(chosen=initrd(6 * GIB, 6 * GIB + MIB)),
                        "unusable: not in RAM"),
    "restricted-cma-default": (
        board(regions='p { compatible = "restricted-dma-pool"; '
              f"linux,cma-default; size = <{cells(MIB)}>; }};"),
        "unusable: Linux frees it"),
    "fragment-in-a-board": (board(nodes="fragment@0 { __overlay__ { }; };"),
                            "linux-ignores: /fragment@0"),
})
def test_findings(work, row):
    assert_findings(work, row[0], "", *row[1:])


@each({"high": "crashkernel=256M,high", "plain": "crashkernel=256M cma=18M",
       "both": "crashkernel=256M,high crashkernel=72M,low",
       "by-ram": "crashkernel=1G-:256M cma=64M@0x80000000-0xc0000000"})
def test_estimates_are_shown_and_not_pinned(work, line):
    for arch in ("arm64", "riscv"):
        tree = write(work / "board.dts", board(line, arch))
        claims = inspect(work, tree)["claims"]
        assert claims and all(claim["estimate"] for claim in claims)
        assert dtmem(tree).stdout.count("(estimate)") == len(claims)
        written = write_back(work, tree).read_bytes()
        nodes = trees.nodes(written)
        assert nodes["/chosen"]["bootargs"] == line.encode() + b"\0"
        assert "/reserved-memory" not in nodes and not trees.entries(written)


def test_a_crash_kernel_without_its_low_part_is_given_up(work):
    tree = board("crashkernel=256M", "riscv", HIGH_RAM)
    assert inspect(work, tree, status=1)["claims"] == []


@each({"misaligned": "crashkernel=64M@0x90100000", "cma": "cma=64M@4G"})
def test_an_option_that_linux_refuses_costs_no_ram_after_dtb(work, line):
    written = write_back(work, board(line)).read_bytes()
    assert "/reserved-memory" not in trees.nodes(written)
    assert trees.entries(written) == []


@each({"fixed": board("crashkernel=64M@2G cma=16M@3G"),
       "arm": board("crashkernel=64M cma=16M", "arm")})
def test_a_known_place_is_no_estimate(work, tree):
    claims = inspect(work, tree)["claims"]
    assert len(claims) == 2 and not any("estimate" in c for c in claims)


def test_dtb_keeps_a_pool_at_2m(work):
    nodes = trees.nodes(
        write_back(work, CASES / "arch/pool-at-2m.dts").read_bytes())
    holds(nodes["/reserved-memory/pool@80200000"], "reusable", "compatible",
          "linux,cma-default")


def guest(name, properties):
    return f'{name} {{ compatible = "xen,domain"; {properties} }};'


HEAP = f"xen,static-heap = <{cells(2 * GIB, 64 * MIB, 3 * GIB, 32 * MIB)}>;"
ONE_CELL = "#address-cells = <1>; #size-cells = <1>;"


@each({
    "heap-in-the-roots-cells": (ONE_CELL + HEAP, [(2 * GIB, 64),
                                                  (3 * GIB, 32)]),
    "guest-in-its-parents-cells": (
        guest("a", f"{ONE_CELL} xen,static-mem = <{cells(4 * GIB, MIB)}>;"),
        [(4 * GIB, 1)]),
    "guest-in-cells-of-its-own": (
        guest("a", """#xen,static-mem-address-cells = <1>;
            #xen,static-mem-size-cells = <1>;
            xen,static-mem = <0x50000000 0x100000 0x60000000 0x200000>;"""),
        [(0x50000000, 1), (0x60000000, 2)]),
    "disabled-guest": (guest("a", 'status = "disabled"; '
                             f"xen,static-mem = <{cells(GIB, MIB)}>;"), []),
})
def test_xens_static_memory_is_claimed_and_written_as_it_came(work, row):
    chosen, claims = row
    report = inspect(work, board(chosen=chosen))
    assert kinds(report) == [] and ranges(report["claims"]) == [
        (base, base + mib * MIB) for base, mib in claims]
    written = write_back(work, board(chosen=chosen))
    assert inspect(work, written)["claims"] == report["claims"]
    assert trees.entries(written.read_bytes()) == []


@each({
    "guest-on-the-heap": (
        HEAP + guest("a", f"xen,static-mem = <{cells(2 * GIB, MIB)}>;"),
        "overlap: /chosen (xen,static-heap)"),
    "module-in-its-guests-ram": (
        guest("a", f"xen,static-mem = <{cells(GIB, 2 * MIB)}>; m {{ "
              f'compatible = "multiboot,module"; reg = <{cells(GIB, MIB)}>; '
              "};"), "overlap: /chosen/a/m"),
    "half-a-pair": (guest("a", "xen,static-mem = <0x50000000 0x100000>;"),
                    "malformed: xen,static-mem has 8 bytes"),
    "half-a-heap": ("xen,static-heap = <0x50000000 0x100000>;",
                    "malformed: xen,static-heap has 8 bytes"),
})
def test_mistakes_in_xens_static_memory(work, row):
    assert_findings(work, board(chosen=row[0]), "", row[1])
