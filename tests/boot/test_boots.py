"""Boots that must succeed. Each is audited, and most have a golden log."""

import re
import struct

import pytest

from scripts.runner.machines import Board
from tests.support import trees
from tests.boot import board
from tests.boot.board import (BOARD_TREE, ELF, IMAGE, audit, from_loader,
                              make_qemu, plain_qemu)
from tests.support.commands import CASES, each, holds, run, write
from tests.support.trees import source

QUICK = "test_regions=off memtest"
INITRD = bytes(range(256)) * 400
HOLES = source(
    ram="0x60000000 0x3000800 0x63100400 0xf00000 0x66003000 0x1234567",
    regions="odd { reg = <0x62000123 0x2345>; };"
            "hidden { reg = <0x63200800 0x1000>; no-map; };"
            "pool { size = <0x30000>; alignment = <0x10000>; };",
    header="/memreserve/ 0x62fff000 0x200000;")

BOOTS = {
    "512M": {},
    "16M-memtest": dict(MEM="16M", APPEND="memtest"),
    "512M-memtest": dict(APPEND="memtest"),
    "1G-memtest": dict(MEM="1G", APPEND="memtest"),
    "holes": dict(MEM="128M", DTB=HOLES, APPEND=QUICK),
    "initrd": dict(MEM="64M", INITRD=INITRD, APPEND=QUICK),
    "vmalloc": dict(MEM="128M", APPEND=f"{QUICK} vmalloc=960M"),
    "options": dict(MEM="64M", APPEND=f"{QUICK} mem=48m reserve=1M@0x61000000 "
                    "console=ttyAMA0 vmalloc=lots memblock=debug "
                    "bootmem_debug"),
    "missing-ram": dict(APPEND="test_regions=off mem=1G"),
    "overlap": dict(MEM="128M", APPEND=QUICK, DTB=source(
        regions="dsp { reg = <0x62000000 0x400000>; no-map; };"
                "log { reg = <0x62200000 0x10000>; };"
                "over-image { reg = <0x603f0000 0x20000>; };")),
    "slot-outside-ram": dict(MEM="128M", APPEND=QUICK,
                             DTB=source(ram="0x61000000 0x1000000")),
    "no-map-in-slot": dict(MEM="128M", APPEND=QUICK, DTB=source(
        regions="tee { reg = <0x60380000 0x1000>; no-map; };")),
    "initrd-in-slot": dict(MEM="128M", APPEND=QUICK, DTB=source(
        nodes="chosen { linux,initrd-start = <0x60380000>;"
              "linux,initrd-end = <0x60390000>; };")),
    "dtb-in-no-map": dict(MEM="128M", APPEND=QUICK, DTB=source(
        regions="tee { reg = <0x60000000 0x1000>; no-map; };")),
    "far-banks": dict(MEM="1G", APPEND=QUICK, DTB=source(
        ram="0x60000000 0x1000000 0x7f000000 0x1000000 0x9f000000 0x1000000")),
}


@each({name: name for name in BOOTS})
def test_boots(work, name):
    log = make_qemu(work, **BOOTS[name])
    audit(log)
    board.golden(name, log)


def tree(work, nodes=""):
    return trees.blob(work, source(
        nodes=f'chosen {{ bootargs = "{QUICK}"; {nodes} }};'))


LOADERS = {
    "elf-4-cores": lambda work: plain_qemu(
        "-kernel", ELF, "-dtb", BOARD_TREE, smp="4"),
    "raw-4-cores": lambda work: plain_qemu(
        "-kernel", IMAGE, "-dtb", BOARD_TREE, "-append", QUICK, smp="4"),
    "atags": lambda work: plain_qemu(
        "-kernel", IMAGE, "-append", QUICK,
        "-initrd", write(work / "initrd", INITRD)),
    "loaded-high": lambda work: from_loader(
        work, tree(work), image_at=0x67008000),
    "loaded-over-link-address": lambda work: from_loader(
        work, tree(work), image_at=0x602f8000),
    "dtb-at-link-address": lambda work: from_loader(
        work, tree(work), data_at=0x60300000),
    "large-dtb-in-slot": lambda work: from_loader(
        work, tree(work, f'text = "{"x" * 300000}";'), data_at=0x60300000),
}


@each({name: name for name in LOADERS})
def test_the_image_boots_however_it_is_loaded(work, name):
    log = LOADERS[name](work)
    audit(log)
    assert log.count("CPU: ") == 1
    board.golden(name, log)


@each({f"{image:x}-{data:x}": (image, data) for image, data in [
    (0x60300000, 0x60340000), (0x60300004, 0x60200000),
    (0x60308000, 0x60300000), (0x602f0000, 0x603bff80),
    (0x603b8000, 0x60300000), (0x603c0000, 0x6031ff00),
    (0x603f8000, 0x602fff80), (0x60310000, 0x603c0000),
    (0x60200000, 0x603fff80), (0x67fc0000, 0x60380000)]})
def test_image_and_dtb_anywhere(work, addresses):
    image, data = addresses
    log = from_loader(work, tree(work), data_at=data, image_at=image)
    holds(log, "Machine model: Test", "memtest: ")
    audit(log)


def test_reserve_walk_is_linuxs(work):
    def regions(text):
        return re.findall(r"^Region .*", text, re.M)
    assert (regions(make_qemu(work))
            == regions((CASES / "reserve-walk.txt").read_text()))


def test_zimage_header_and_caches(work):
    image = IMAGE.read_bytes()
    assert (struct.unpack_from("<3I", image, 0x24)
            == (0x016f2818, 0, len(image)))
    assert len(image) <= 256 << 10
    control = int(re.search(r"cr=(\w{8})", make_qemu(work))[1], 16)
    assert control & 0x1005 == 0x1005


@pytest.mark.long
@each(trees.CASE_TREES)
def test_case_tree(work, path):
    log = make_qemu(work, MEM="1G", DTB=path, APPEND="test_regions=off")
    audit(log)
    lists = trees.expected_lists(path)
    if path.stem == "two-cells":
        holds(log, "RAM [0xf0000000-0xfffffffe] is declared but missing")
        lists["memory"].pop()
    assert board.dumped(log, "memory") == [
        (base, base + size, 4 * ("nomap" in flags) + ("hotplug" in flags))
        for base, size, flags in lists["memory"]]
    own = [row[:2] for row in board.map_rows(log)
           if row[3].split(" (")[0] in ("image", "DTB")]
    assert ([row[:2] for row in board.dumped(log, "reserved")]
            == trees.union(
           own + [(base, base + size) for base, size, _ in lists["reserved"]]))


@pytest.mark.long
@each({name: path for name, path in trees.FINDING_TREES.items()
       if not trees.stated_options(path)})
def test_reported_mistake(work, path):
    log = make_qemu(work, MEM="1G", DTB=path, APPEND="test_regions=off",
                    status=None)
    if path.stem == "no-device-type":
        holds(log, "panic: no RAM")
    else:
        audit(log)
    for result, *words in trees.stated_results(path):
        if result == "taken":
            base, size = (int(word, 16) for word in words)
            assert not [row for row in board.map_rows(log) if row[2] in (
                "free", "metadata") and row[0] < base + size and base < row[1]]
        elif result == "clean":
            assert not re.search("OF: (error|warning)", log)
        else:
            assert re.search(f"OF: {result}: {words[0]}: .*{words[1]}", log)


def test_firmware_and_an_initrd_in_the_usual_slot_survive(work):
    dtb = write(work / "dtb", trees.blob(work, source(
        regions="tee { reg = <0x60380000 0x100000>; no-map; };"
                "log { reg = <0x60500000 0x100000>; };",
        nodes=f'''chosen {{ bootargs = "{QUICK}"; linux,initrd-start =
            <0x60300000>; linux,initrd-end = <0x60380000>; }};''')))
    pattern = write(work / "pattern", bytes(range(1, 256)) * 0x3100)
    places = [(0x60300000, 0x180000), (0x60500000, 0x100000)]
    log, saved = board.saving_ram(
        work, Board("vexpress-a9", "128M", "1").command()
        + ["-kernel", IMAGE, "-dtb", dtb]
        + board.qemu.load(pattern, 0x60300000),
        places, "earlymem: boot ok")
    audit(log)
    assert saved == [pattern.read_bytes()[base - 0x60300000:][:size]
                     for base, size in places]


@each({"by-the-option": ({}, "mem=768M reserve=256M@0x80000000",
                         "is declared but missing", 524288),
       "by-the-tree": (dict(DTB=source(ram="0x60000000 0x30000000")),
                       "reserve=256M@0x80000000",
                       "is claimed, so it was not tested", 786432)})
def test_untestable_ram_is_kept_only_if_the_tree_declares_it(work, row):
    settings, append, words, total = row
    holds(make_qemu(work, MEM="512M", APPEND=append, **settings),
          f"RAM [0x80000000-0x8fffffff] {words}", f"/{total}K available")


@each({"minutes": ("2m", 0), "nonsense": ("soon", 1)})
def test_timeout_takes_a_time_and_refuses_other_words(row):
    result = run(*board.RUNNER, env={"TIMEOUT": row[0]}, status=row[1])
    assert result.stderr == row[1] * (
        "qemu.py: TIMEOUT=soon is not a time such as 90, 90s or 2m\n")


@each({"1000": (1000, False), "1000-no-map": (1000, True),
       "32": (31, False), "the-limit": (4095, True)})
def test_crowded_tree(work, row):
    log = make_qemu(work, MEM="128M", DTB=trees.many_regions(*row),
                    APPEND=QUICK)
    audit(log)
    assert log.count(" /reserved-memory/r") == row[0]


def test_missing_ram_behind_a_claim_is_dropped(work):
    log = make_qemu(work, MEM="64M", APPEND=QUICK, DTB=source(
        regions="top { reg = <0x63f00000 0x200000>; };"
                "pool { size = <0x100000>; };"))
    holds(log, "RAM [0x64100000-0x67ffffff] is declared but missing",
          "[0x63e00000-0x63efffff]        1 MiB    reserved  "
          "/reserved-memory/pool")
    audit(log)


def test_ram_may_end_inside_a_test_region(work):
    log = make_qemu(work, MEM="16M", APPEND="mem=32M memtest")
    holds(log, "RAM [0x61000000-0x61ffffff] is declared but missing")
    audit(log)


def test_stdout_path_chooses_the_uart(work):
    dtb = write(work / "dtb", trees.blob(work, source(
        nodes='chosen { stdout-path = "/uart:9600"; };'
              'uart { compatible = "arm,pl011"; reg = <0x1000a000 0x1000>; };'
    )))
    command = board.qemu.machine("128M")
    command[command.index("file:/dev/stdout")] = f"file:{work}/uart1"
    first = run(*command, "-kernel", ELF,
                *board.qemu.load(dtb, 0x60000000)).stdout
    holds((work / "uart1").read_text(), "Machine model: Test", "boot ok")
    assert "boot ok" not in first, first


def test_names_stay_text(work):
    log = make_qemu(work, MEM="128M", DTB=trees.hostile(work))
    name = "a\"b<c>&d%n%s'\\\\x1b[2J\\x0a\\x07e"
    holds(log, f"Machine model: {name}\n", f"/reserved-memory/{name} and ")
    assert not re.search(r"[^\t\n -~]", log), log
    audit(log)


def test_make_passes_text_on_and_fails_on_a_panic(work):
    words = f"$(shell touch {work}/a) `touch {work}/b`; '%n' \"x y\""
    holds(run("make", "qemu", f"APPEND={words}").stdout, words, "boot ok")
    assert list(work.iterdir()) == []
    holds(run("make", "qemu", "MEM=2M", status=2).stdout, "earlymem: panic: ")


def test_only_tested_ram_is_cached(work):
    """By the ARMv7-A manual, a section's C bit is 8. The tree has 768M."""
    dtb = write(work / "dtb", trees.blob(work, source(
        ram="0x60000000 0x30000000",
        nodes='chosen { bootargs = "reserve=256M@0x80000000"; };')))
    log, (table,) = board.saving_ram(
        work, Board("vexpress-a9", "512M", "1").command() + ["-kernel", ELF]
        + board.qemu.load(dtb, 0x60000000), [(0x7fffc000, 0x4000)], "boot ok")
    holds(log, "first-level table at 0x7fffc000")
    assert [section for section, (entry,) in enumerate(struct.iter_unpack(
        "<I", table)) if entry & 0xa == 0xa] == list(range(0x600, 0x800))


def test_ram_of_which_one_word_is_unclaimed_is_tested(work):
    log = make_qemu(work, MEM="64M", APPEND="test_regions=off", DTB=source(
        regions="a { reg = <0x64000000 0x3fffffc>; no-map; };"))
    holds(log, "RAM [0x67fff000-0x67ffffff] is declared but missing")


@each({"fifth": 0x1000d000, "between": 0x10009800})
def test_the_console_stays_where_the_board_has_no_uart(work, base):
    holds(make_qemu(work, MEM="128M", DTB=source(
        nodes=f'u {{ compatible = "arm,pl011"; reg = <{base} 0x100>; }};')),
        "this board has none there", "boot ok")


@pytest.mark.more_rows
@each({"claim-below": ("reserve=1@0x602fffff reserve=1@0x60400000", 0x603),
       "first-byte": ("reserve=1@0x60300000", 0x604),
       "last-byte": ("reserve=2@0x603fffff", 0x605),
       "ragged-start": ("mem=32M@0x60301000", 0x607),
       "ragged-end": ("mem=4092K@0x60000000 mem=32M@0x61000000", 0x610),
       "round-to-the-start": ("mem=16M reserve=13M@0x60300000", 0x601)})
def test_the_slot_is_the_first_whole_free_mib(work, row):
    """From 3 MiB into the first whole MiB of RAM; the tree is at its start."""
    line, mib = row
    log = make_qemu(work, MEM="64M", DTB=source(),
                    APPEND=f"test_regions=off {line}")
    assert (mib << 20, mib + 1 << 20, "loaded", "image") in board.map_rows(log)


@pytest.mark.more_rows
@each({str(kib): kib for kib in (8200, 9216, 16384, 24584, 40960, 65528)})
def test_the_probe_finds_the_last_fitted_page(work, kib):
    log = make_qemu(work, BOARD="virt", MEM=f"{kib}K",
                    APPEND="test_regions=off mem=64M mem=4M@0x48000000")
    end = 0x40000000 + kib * 1024
    assert board.dumped(log, "memory") == [(0x40000000, end, 0)]
    holds(log, f"RAM [{end:#x}-0x43ffffff] is declared but",
          "RAM [0x48000000-0x483fffff] is declared but")


def test_the_kernel_is_arms_whatever_the_cpu_could_run(work):
    holds(make_qemu(work, MEM="128M", DTB=source(
        regions='a { compatible = "shared-dma-pool"; size = <64>; };',
        nodes='cpus { cpu { compatible = "arm,cortex-a53"; }; };')),
        "an arm Linux frees it")


def test_a_bank_that_is_all_claimed_is_untested_from_its_start(work):
    holds(make_qemu(work, BOARD="virt", MEM="64M", DTB=source(
        ram="0x40000000 0x2000000 0x43080000 0x100000",
        regions="a { reg = <0x43080000 0x100000>; no-map; };",
        nodes='u { compatible = "arm,pl011"; reg = <0x9000000 0x1000>; };')),
        "RAM [0x43080000-0x4317ffff] is claimed, so it was not tested")
