"""Seeded sessions of the monitor, against a model of RAM; its answers."""

import random
import re

import pytest

from tests.boot import board
from tests.boot.board import PAGE, make_qemu
from tests.boot.test_monitor import session
from tests.support import trees
from tests.support.commands import each, holds
from tests.support.trees import source

ARENA, ARENA_SIZE = 0x61000000, 48 * PAGE


def spans(text):
    return [(int(first, 16), int(last, 16) + 1)
            for first, last in re.findall(r"\[(\w+)-(\w+)\]", text)]


def inside(ranges, start, end):
    return trees.without(ranges, [(0, start), (end, 1 << 32)])


def answers(log):
    return log.split("earlymem> ")[1:]


def random_calls(seed, unit):
    """Each with what is taken before it and after it. None: it is refused."""
    rng, taken = random.Random(seed), []
    for _ in range(40):
        base = ARENA + rng.randrange(0, ARENA_SIZE, PAGE // 2)
        end = base + rng.choice((1, 2, 3, 4, 8, 17)) * PAGE // 2
        if taken and rng.random() < 0.4:
            base, end = sorted(rng.sample(
                [base, end + 1] + [edge for run in taken for edge in run], 2))
        if base == end:
            continue
        if rng.random() < 0.55:
            verb = "reserve"
            after = trees.union(taken + [(base // unit * unit,
                                          -(-end // unit) * unit)])
        else:
            verb, whole = "free", (-(-base // unit) * unit, end // unit * unit)
            after = trees.without(taken, [whole])
            if whole[0] >= whole[1] or (
                    unit > 1 and trees.without([whole], taken)):
                after = None
        yield f"{verb} {base:#x} {end - base}", taken, after
        taken = taken if after is None else after


@each({"memblock": ("memblock", 1), "bootmem": ("bootmem", PAGE),
       "pages": ("pages", PAGE)})
def test_pictures_show_what_a_model_has(work, row):
    stage, unit = row
    calls = list(random_calls(5, unit))
    log = session(work, "".join(f"{call[0]}\n" for call in calls) + "quit\n",
                  stage, status=1)
    for (_, before, after), answer in zip(calls, answers(log)):
        assert ("refused" in answer) == (after is None), answer
        if after is None:
            continue
        start, end = (int(word, 16) for word in answer.split("\n")[1].split())
        lists = re.search(r"\n  before ([^|].*)\n  after  ([^|].*?)\nwhy",
                          answer, re.S).groups()
        for text, model in zip(lists, (before, after)):
            shown = inside(spans(text), max(start, ARENA),
                           min(end, 0x62000000))
            whole = inside(model, start, end)
            assert shown == (whole[:len(shown)] if "more" in text else whole)
    board.golden(f"monitor-random-{stage}", "".join(answers(log)))


@pytest.mark.more_rows
@each({stage: stage for stage in ("memblock", "bootmem", "pages")})
def test_blocks_are_aligned_and_apart(work, stage):
    rng = random.Random(3)
    asked = [(rng.choice((1, 100, 4096, 4097, 40000, 3 << 20)),
              1 << rng.choice((2, 6, 12, 13, 20))) for _ in range(14)]
    log = session(work, "map\n" + "".join(
        f"alloc {size} {align}\n" for size, align in asked) + "quit\n", stage,
        status=1)
    taken = [row[:2] for row in board.map_rows(answers(log)[0])
             if row[2] not in ("RAM", "free")]
    for (size, align), answer in zip(asked, answers(log)[1:]):
        base = int(re.search(r"allocated .* at (\w+)", answer)[1], 16)
        assert base % align == 0 and not inside(taken, base, base + size)
        taken.append((base, base + size))
    board.golden(f"monitor-blocks-{stage}", "".join(answers(log)[1:]))


@pytest.mark.more_rows
@each({
    "part-of-a-page": ("memblock", "add 0x64000000 1K", "whole pages"),
    "odd-base": ("memblock", "remove 0x61000800 4K", "whole pages"),
    "devices": ("memblock", "add 0x5ffff000 4K", "below 0x60000000"),
    "the-dtb": ("memblock", "free 0x62000000 1", "DTB is in use"),
    "sideways": ("memblock", "direction left", "usage: direction"),
    "past-lowmem": ("memblock", "limit 0x64000001", "0x64000000, where low"),
    "at-lowmem": ("memblock", "limit 0x64000000", "below 0x64000000\n"),
    "too-large": ("memblock", "alloc 1G", "no free range of lowmem"),
    "odd-read": ("memblock", "read 0x60000002", "multiple of 4"),
    "to-the-top": ("memblock", "reserve 0xfffff000 4095", "why: apart"),
    "one-list": ("bootmem", "dump physmem", "physmem, as memblock left it"),
    "late-limit": ("bootmem", "limit 0", "that is memblock's"),
    "late-direction": ("pages", "direction up", "that is memblock's"),
    "the-bitmap": ("bootmem", "reserve 0x63ffb000 1", "bitmap is in use"),
    "page-tables": ("bootmem", "reserve 0x63ffc000 1", "nothing changes"),
    "not-ram": ("bootmem", "free 0x64000000 4K", "is mapped RAM"),
    "past-the-zone": ("pages", "reserve 0x63ffffff 2", "0x64000 is in no"),
    "all-taken": ("pages", "reserve 0x60300000 4K", "none of its pages"),
    "late-bitmap": ("pages", "bitmap", "has been handed over"),
    "beside-the-dtb": ("pages", "who 0x62005fff", "in a page that is taken"),
    "behind-the-dtb": ("pages", "who 0x62006000", ": free")})
def test_a_command_at_its_limits_gets_a_clear_answer(work, row):
    stage, line, words = row
    holds(answers(session(work, line + "\nquit\n", stage, status=1))[0], words)


def test_ram_that_is_added_is_tested_and_a_limit_ends(work):
    log = session(work, "add 0x64000000 64M\nlimit 0x61000000\n")
    holds(log, "RAM [0x64000000-0x67ffffff] is declared but missing",
          "first-level table at 0x63ffc000")


@pytest.mark.more_rows
@each({"no-map": ("bootmem", "free 0x61000000 4K", "is mapped RAM"),
       "a-region": ("bootmem", "free 0x61100000 4K\nwho 0x61100000", ": free"),
       "an-initrd": ("memblock", "free 0x61200000 4K\nwho 0x61200000",
                     ": free"),
       "a-boot-page": ("pages", "free 0x61100000 4K", "is Reserved"),
       "two-owners": ("pages", "reserve 0x61100000 1\nwho 0x61100000",
                      "reserve=, reserved [0x61100000-0x61100fff]\n"
                      "0x61100000: monitor"),
       "a-pages-first-byte": ("pages", "reserve 0x61300800 1\nwho 0x61300000",
                              "unclaimed, but in a page that is taken"),
       "no-map-stays": ("memblock", "free 0x61000000 4K\nwho 0x61000000",
                        "/reserved-memory/a, no-map"),
       "the-lowest-ram": ("memblock", "add 0x60000000 4K", "nothing changes"),
       "four-words": ("memblock", "alloc 1 1 1 1", "usage: alloc SIZE"),
       "no-arguments": ("memblock", "map 1", "usage: map\n"),
       "the-last-address": ("memblock", "who 0xffffffff", "not RAM")})
def test_commands_take_account_of_other_owners_claims(work, row):
    stage, typed, words = row
    holds(answers(make_qemu(
        work, typed + "\nquit\n", status=1, MEM="64M",
        DTB=source(regions="a { reg = <0x61000000 0x1000>; no-map; };"),
        APPEND=f"test_regions=off monitor={stage} reserve=4K@0x61100000 "
        "initrd=0x61200000,4K"))[-2], words)
