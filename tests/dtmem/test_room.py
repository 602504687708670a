"""--room: where a new region could go."""

import json
import random

from tests.dtmem.command import dtmem, inspect, kinds, ranges
from tests.support import loaded, trees
from tests.support.commands import each, holds, write
from tests.support.trees import source

MIB = 1 << 20
RAM = "0x80000000 0x20000000"


def regions(*pairs):
    return "".join(f"r@{base:x} {{ reg = <{base} {size}>; }};"
                   for base, size in pairs)


def room(work, request, *boards, more=(), status=0):
    files = [write(work / f"{i}.dts", text) for i, text in enumerate(boards)]
    reports = [json.loads(line) for line in dtmem(
        "--json", "--room", request, *more, *files,
        status=status).stdout.splitlines()]
    assert len(reports) == len(boards)
    assert all(report["room"] == reports[0]["room"] for report in reports)
    return ranges(reports[0]["room"])


def pasted(board, output):
    return board + output[output.index("\n/ {"):]


def test_the_place_is_free_on_every_board(work):
    assert room(work, "32M", source(RAM, regions((0x9f000000, 16 * MIB))),
                source(RAM, regions((0x9c000000, 32 * MIB))),
                source("0x80000000 0x40000000", regions((0x90000000, MIB)))
                ) == [(0x9a000000, 0x9c000000), (0x8e000000, 0x90000000)]


@each({"as-for-a-pool": ("32M", 0x9d800000, 32 * MIB),
       "given": ("32M:64M", 0x9c000000, 32 * MIB),
       "no-more-than-its-size": ("1M", 0x9fe00000, MIB),
       "whole-pages": ("100:1", 0x9fffe000, 4096),
       "less-if-it-must": (str(448 * MIB - 4096), 0x84000000,
                           448 * MIB - 4096)})
def test_alignment(work, row):
    assert room(work, row[0], source(RAM, regions((0x9ffff000, 4096)))) == [
        (row[1], row[1] + row[2])]


@each({"fits": (RAM, "448M", 0), "too-large": (RAM, "449M", 1),
       "half-of-a-small-board": ("0 0x4000000", "32M", 0),
       "no-more": ("0 0x4000000", "33M", 1)})
def test_the_kernels_usual_place_is_kept_clear(work, row):
    assert len(room(work, row[1], source(row[0]), status=row[2])) == 1 - row[2]


def test_loads_sized_regions_and_devices_are_kept_clear(work):
    image = write(work / "Image", loaded.image(MIB))
    board = source(RAM, "s { size = <0x1000000>; };",
                   'sram { compatible = "mmio-sram"; reg = <0x9e000000 '
                   "0x1000000>; };")
    assert room(work, "1M", board, more=(
        "--load=initrd=16M@0x9d000000", "--loader=u-boot",
        f"--load=k={image}@0x9cc80000")) == [
            (base, base + MIB) for base in (0x9cf00000, 0x9cd00000, 0x9cb00000)
    ]


def test_places_below_4_gib_come_first(work):
    board = source("0 0x80000000 1 0", cells=(2, 2))
    assert room(work, "32M", board) == [
        (0xfe000000, 1 << 32), (0x17e000000, 0x180000000)]
    assert room(work, "3G", board) == [(0xc0000000, 0x180000000)]


@each({"no-regions": source(RAM),
       "regions": source(RAM, regions((1 << 31, 1))),
       "two-cells": source("8 0 1 0", cells=(2, 2)),
       "mixed-cells": source("8 0 0x10000000", cells=(2, 1)),
       "unit-address": source(RAM, regions((1 << 31, 1))).replace(
           "reserved-memory", "reserved-memory@0")})
def test_the_node_can_be_pasted(work, board):
    place, *_ = room(work, "32M", board)
    report = inspect(work, pasted(
        board, dtmem("--room=32M", "-", stdin=board).stdout))
    assert kinds(report) == kinds(inspect(work, board))
    assert place in ranges(report["claims"])


def test_boards_with_other_cells_get_a_node_each(work):
    out = dtmem("--room=1M", write(work / "a", source(RAM)), write(
        work / "b", source("0 0x80000000 1 0", cells=(2, 2)))).stdout
    holds(out, "on all 2 boards", "reg = <0x9ff00000 0x100000>;",
          "reg = <0x0 0x9ff00000 0x0 0x100000>;", f"// for {work}/b")


@each({"five": (4, ""), "seven": (6, "  and 2 more, which --json lists\n")})
def test_the_five_best_places_are_printed(work, row):
    tops = [0xa0000000 - i * 16 * MIB for i in range(row[0] + 1)]
    out = dtmem("--room=1M:2M", "-", stdin=source(RAM, regions(
        *((top, MIB) for top in tops[1:])))).stdout
    heading, listed = out.split("\nroom for ")[1].split("\n", 1)
    assert heading == "1 MiB aligned to 2 MiB, best first:"
    lines = listed[:listed.index("\n/ {")].splitlines(True)
    assert [int(line[3:13], 16) for line in lines[:5]] == [
        top - 2 * MIB for top in tops[:5]]
    assert "".join(lines[5:]) == row[1]


@each({"fits": ("4095M", 0), "too-large": ("4G", 1)})
def test_a_size_must_fit_into_the_boards_cells(work, row):
    board = source("8 0 0xf0000000 8 0xf0000000 0xf0000000", cells=(2, 1))
    assert len(room(work, row[0], board, status=row[1])) == 1 - row[1]


def test_the_largest_free_range_is_named(work):
    board = source(RAM, regions((0x88000000, MIB), (0x98000000, MIB)))
    holds(dtmem("--room=1G", "-", stdin=board, status=1).stdout,
          "usual place is [0x88100000-0x97ffffff] (255 MiB)")


@each({"full": (source(RAM), "the largest free range"),
       "no-ram": (source(""), "--append mem=SIZE@BASE")})
def test_no_room_says_why(work, row):
    holds(dtmem("--check", "--room=1G", "-", stdin=row[0], status=1).stdout,
          "no room for 1024 MiB", row[1])


@each({text: text for text in ("0", "x", "1M:", "1M:3", "1M:0", ":4K", "-1",
                               "0xffffffffffffffff")})
def test_a_bad_request_is_refused(text):
    holds(dtmem(f"--room={text}", "-", status=2).stderr, "--room takes")


@each({"room": "--room=1M",
       "boot-log": "--boot-log=tests/cases/logs/6.1.log"})
def test_a_picture_cannot_give_the_answer(option):
    holds(dtmem(option, "--svg", "-", status=2).stderr, "do not go with")


@each({f"seed-{seed}": seed for seed in range(4)})
def test_every_gap_that_is_large_enough_is_offered(work, seed):
    """Against a search of each MiB."""
    draw = random.Random(seed)
    taken = [[(0x80000000 + at * MIB, draw.randint(1, 8) * MIB)
              for at in draw.sample(range(0, 512, 8), 12)] for _ in range(2)]
    free = trees.without([(0x84000000, 0xa0000000)], [
        (base, base + size) for board in taken for base, size in board])
    expected = [max(fits) for start, end in reversed(free) if (fits := [
        (base, base + 9 * MIB) for base in range(start, end, MIB)
        if base % (4 * MIB) == 0 and base + 9 * MIB <= end])]
    assert room(work, "9M:4M", *(source(RAM, regions(*board))
                                 for board in taken)) == expected
