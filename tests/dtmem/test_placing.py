"""Sized regions on a RAM of a few pages, against a model that tries them all.

On so small a grid, ranges touch and fit exactly all the time.
"""

import json
import random
import re

from tests.dtmem.command import dtmem, ranges
from tests.support.commands import write
from tests.support.trees import source

PAGE, FIRST, PAGES = 0x1000, 0x60000, 14


def cells(pages):
    return f"{pages.start * PAGE:#x} {len(pages) * PAGE:#x}"


def some_pages(dice, longest):
    start = FIRST + dice.randrange(PAGES)
    return range(start, min(start + dice.randint(1, longest), FIRST + PAGES))


def place(size, align, allowed, taken, earlier):
    """As Linux: packed against an earlier region at its range's start."""
    fits = [range(page, page + size) for page in allowed
            if page % align == 0 and page + size <= allowed.stop
            and taken.isdisjoint(range(page, page + size))]
    at_start, at_end = (any(other.start <= edge <= other.stop
                            for other in earlier)
                        for edge in (allowed.start, allowed.stop))
    return fits[0 if at_start and not at_end else -1] if fits else None


def board(seed):
    """A source, its sized regions' places, and where Linux meets the entry."""
    dice = random.Random(seed)
    entry = some_pages(dice, 3)
    fixed = [pages for pages in [some_pages(dice, 2)]
             if set(pages).isdisjoint(entry)]
    regions = "".join(f"f {{ reg = <{cells(pages)}>; }};" for pages in fixed)
    placed, warnings = {}, []
    for number in range(3):
        size, align = dice.randint(1, 3), dice.choice((1, 1, 2, 4))
        allowed = some_pages(dice, PAGES)
        regions += (f"r{number} {{ size = <{size * PAGE}>; alloc-ranges = "
                    f"<{cells(allowed)}>; alignment = <{align * PAGE}>; }};")
        taken = set().union(*fixed, *placed.values())
        linuxs, ours = (place(size, align, allowed, pages, placed.values())
                        for pages in (taken, taken | set(entry)))
        if linuxs != ours and not warnings:
            warnings.append((f"r{number}", linuxs.start * PAGE))
        if ours:
            placed[f"r{number}"] = ours
    return source(ram=cells(range(FIRST, FIRST + PAGES)), regions=regions,
                  header=f"/memreserve/ {cells(entry)};"), placed, warnings


def test_places_and_warnings(work):
    boards = [board(seed) for seed in range(120)]
    out = dtmem("--json", *(write(work / str(seed), each[0]) for seed, each
                            in enumerate(boards)), status=1).stdout
    for (text, placed, warnings), line in zip(boards, out.splitlines(),
                                              strict=True):
        report = json.loads(line)
        assert {claim["owner"][-2:]: ranges([claim])[0]
                for claim in report["claims"] if claim["owner"][-2] == "r"
                } == {name: (pages.start * PAGE, pages.stop * PAGE)
                      for name, pages in placed.items()}, text
        assert [(name, int(base, 16)) for name, base in re.findall(
            r"(r\d): Linux 6.12 will put it at (\w+)", line)] == warnings, text
