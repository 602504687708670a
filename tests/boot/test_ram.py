"""Where the image finds RAM, and where it settles, against models."""

import random
import re

import pytest

from scripts import qemu
from tests.boot import board
from tests.boot.board import PAGE, audit, from_loader, make_qemu
from tests.boot.test_boards import UART, virt_tree
from tests.support import trees
from tests.support.commands import each, holds, run
from tests.support.trees import source

pytestmark = pytest.mark.more_rows

MIB, RAM, END = 1 << 20, 0x40000000, 0x44000000


def free_words(claims):
    """As ranges of whole words."""
    return trees.union((-(-start // 4) * 4, end // 4 * 4)
                       for start, end in trees.without([(RAM, END)], claims))


@each({str(seed): seed for seed in range(24)})
def test_the_probe_drops_what_an_unclaimed_word_shows_to_be_absent(work, seed):
    """The tree declares 64 MiB, and claims lie around the end of what is."""
    dice = random.Random(seed)
    fitted = RAM + dice.randrange(20, 56) * MIB + dice.choice((0, 0, 2)) * PAGE
    edges = sorted(fitted + dice.choice((-2 * MIB, -MIB, -PAGE, 0, PAGE, MIB))
                   + dice.choice((-4, -1, 0, 0, 1, 4, 5)) for _ in range(5))
    edges.append(dice.choice((END, END - 4, END - 7, edges[-1])))
    claims = trees.union(zip(edges[::2], edges[1::2]))
    is_readable = seed % 3 == 0
    log = make_qemu(
        work, BOARD="virt", MEM=f"{(fitted - RAM) // 1024}K",
        APPEND="test_regions=off", DTB=virt_tree(f"u {{ {UART} }};", regions=(
            "".join(f"r{start} {{ reg = <{start} {end - start}>; "
                    f"{'no-map;' * (not is_readable)} }};"
                    for start, end in claims))))

    absent = trees.without(free_words(claims), [(0, fitted)])
    end = absent[0][0] // PAGE * PAGE if absent else END
    if is_readable:  # at each MiB, where it aborts
        end = min(end, -(-fitted // MIB) * MIB)
    assert board.dumped(log, "memory")[-1][1] == end, claims
    last_present = trees.without(free_words(claims), [(fitted, END)])[-1][1]
    untested = (-(-last_present // MIB) * MIB, end)
    assert [(int(first, 16), int(last, 16) + 1) for first, last in re.findall(
        r"RAM \[(\w+)-(\w+)\] is claimed, so", log)
    ] == trees.union([untested]), claims


@each({"repeated": ("a", 0x42000000), "its-own": ("b", END)})
def test_ram_that_repeats_is_dropped(work, row):
    """Two halves of 32 MiB, from one file or from two."""
    second, end = row
    dtb = trees.blob(work, virt_tree(
        f'u {{ {UART} }}; chosen {{ bootargs = "memtest test_regions=off"; }};'
    ))
    halves = [word for name, file in (("a", "a"), ("b", second)) for word in (
        "-object", f"memory-backend-file,id={name},size=32M,share=on,"
        f"mem-path={work / file}", "-numa", f"node,memdev={name}")]
    log = run(*qemu.machine("64M", "2", "virt"), *halves, *board.loader(
        work, dtb, 0x41800000, 0x41000000, 0x41400000)
    ).stdout.replace("\r", "")
    assert board.dumped(log, "memory") == [(RAM, end, 0)]
    audit(log)


def test_the_absent_start_of_a_bank_is_dropped(work):
    log = make_qemu(work, BOARD="virt", MEM="64M", DTB=virt_tree(
        f"u {{ {UART} }};"), APPEND="test_regions=off mem=72M@0x3f800000")
    # The tree lies in the first MiB, so the image has found the second.
    holds(log, "RAM [0x3f800000-0x400fffff] is declared but missing")
    assert board.dumped(log, "memory") == [(RAM + MIB, END, 0)]


def test_v2p_ca9_has_no_ram_outside_its_ddr_range(work):
    log = make_qemu(work, MEM="1G", APPEND="test_regions=off "
                    "mem=1040M@0x5f800000")
    holds(log, "RAM [0x5f800000-0x5fffffff] is declared but missing",
          "RAM [0xa0000000-0xa07fffff] is declared but missing",
          "[0x60300000-0x603fffff]        1 MiB    loaded    image")


def place_of(log, owner):
    row, = (row for row in board.map_rows(log) if row[3].startswith(owner))
    return row[:2]


def tree_of_size(work, size, **parts):
    def blob(length):
        return trees.blob(work, source(**parts, nodes=(
            f'chosen {{ bootargs = "test_regions=off"; x = [{"00" * length}];'
            "};")))
    data = blob((size - len(blob(0))) // 4 * 4)
    # Empty strings make up the rest.
    rest = size - len(data)
    strings = int.from_bytes(data[32:36], "big")
    return trees.with_header(trees.with_header(data, 8, strings + rest), 1,
                             size) + bytes(rest)


PARKING = 0x603c0000  # the last quarter of the slot


@each({"fits-the-parking": (0x40000, 0, True),
       "a-byte-more": (0x40001, 0, False), "padded": (0x1000, MIB, True)})
def test_a_tree_in_the_slot_is_parked_if_it_fits(work, row):
    size, padding, is_parked = row
    data = trees.with_header(tree_of_size(work, size), 1, size + padding)
    log = from_loader(work, data, data_at=0x60300000)
    audit(log)
    assert (place_of(log, "image")[0], place_of(log, "DTB")) == (
        (0x60300000, (PARKING, PARKING + size)) if is_parked
        else (0x60400000, (0x60300000, 0x60300000 + size)))


@each({"below": (0x65fff000, False), "in": (0x66000000, True),
       "above": (0x66001000, False)})
def test_a_tree_is_parked_only_out_of_no_map(work, row):
    base, is_parked = row
    log = from_loader(work, tree_of_size(work, PAGE, regions=f"""
        a {{ reg = <{base} 0x1000>; no-map; }};
        b {{ reg = <0x66000800 1>; }};"""))
    assert place_of(log, "DTB")[0] == (PARKING if is_parked else 0x66000000)


@each({"the-tree": (0x60010000, 0x604ff000, 0x605),
       "the-image-as-loaded": (0x604f0000, 0x66000000, 0x606),
       "loaded-just-there": (0x60400000, 0x66000000, 0x604)})
def test_the_next_slot_keeps_off_what_the_loader_brought(work, row):
    image, data, mib = row
    log = from_loader(work, tree_of_size(
        work, PAGE, regions="a { reg = <0x60300000 1>; };"), data, image)
    audit(log)
    assert place_of(log, "image")[0] == mib << 20


def test_an_image_across_its_only_slot_cannot_move(work):
    tree = tree_of_size(work, PAGE, ram="0x60300000 0x100000")
    holds(from_loader(work, tree, image_at=0x60308000),
          "too little RAM for the image's")
