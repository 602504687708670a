"""The monitor, driven through the UART."""

import re

import pytest

from tests.support import trees
from tests.boot import board
from tests.support.commands import CASES, each, holds, run

WALK = (CASES / "reserve-walk.txt").read_text()
SESSIONS = {
    "memblock": """help
        reserve 0x61000000 1M
        reserve 0x61200000 1M
        reserve 0x61100000 1M
        free 0x61080000 0x200000
        alloc 8K 1M
        remove 0x63000000 4M
        add 0x63000000 1M
        nomap 0x62800000 8K
        who 0x61000010
        who 0x61100000
        who 0x63200000
        dump
        bitmap
        zones
        continue""",
    "bootmem": """reserve 0x61000800 4K
        bitmap
        alloc 100
        alloc 100
        alloc 1G
        free 0x61000000 4K
        free 0x61000000 4K
        add 0x70000000 1M
        who 0x61001004
        who 0x61001ffc
        zones
        continue""",
    "pages": """zones
        alloc 5000
        reserve 0x63001000 8K
        free 0x63001000 4K
        free 0x63001000 4K
        free 0x60000000 4K
        alloc 8M
        zones
        map
        continue""",
}


def session(work, typed, stage="memblock", mem="64M", **settings):
    return board.make_qemu(
        work, typed, MEM=mem,
        APPEND=f"test_regions=off memtest monitor={stage}", **settings)


@each({stage: stage for stage in SESSIONS})
def test_a_session_at_each_stage_gives_its_golden_log(work, stage):
    log = session(work, re.sub(r"\n +", "\n", SESSIONS[stage]), stage)
    board.golden(f"monitor-{stage}", log)


@pytest.mark.more_rows
def test_reserve_walk_typed_in(work):
    steps = re.split(r"^(reserve .*)\n", WALK, flags=re.M)[1:]
    log = session(work, "".join(f"{line}\ndump reserved\n"
                                for line in steps[::2]), mem="512M")
    for regions, dump in zip(steps[1::2], log.split("\nreserved:\n")[1:],
                             strict=True):
        assert ([f"Region [{first} -- {int(last, 16) + 1:#x}]"
                 for first, last in re.findall(r"(0x\w+)\.\.(0x\w+)", dump)
                 if first not in ("0x60300000", "0x68000000")]
                == regions.splitlines())
    board.golden("monitor-walk", log)


def test_a_reservation_shows_in_the_bitmap(work):
    log = session(work, "reserve 0x63000800 8K\n")
    holds(log.partition("Bitmap of lowmem")[2],
          "[0x63000000-0x63002fff]      3 pages taken")


def test_reading_no_map_names_its_owner(work):
    log = session(work, "read 0x64001ffc\nread 0x64002000\nread 0x64003000\n",
                  "pages", "128M", DTB=trees.source(
                      regions="tee { reg = <0x64002000 0x1000>; no-map; };"))
    holds(log, "0x64001ffc: 0x", "0x64003000: 0x", "data abort at pc 0x603",
          "reading address 0x64002000 (no-map, owned by /reserved-memory/tee)")


def test_a_page_with_one_no_map_byte_is_not_mapped(work):
    log = session(work, "read 0x64002000\nread 0x64002ffc\n", "pages", "128M",
                  DTB=trees.source(
                      regions="tee { reg = <0x64002800 1>; no-map; };"))
    holds(log, "reading address 0x64002000", "reading address 0x64002ffc")


@each({stage: stage for stage in SESSIONS})
def test_mistakes_change_nothing(work, stage):
    mistakes = ["resrve 1 2", "reserve", "reserve 0x61000000", "dump all",
                "reserve 0x61000000 1X", "reserve 0x61000000 0", "%n%s",
                "reserve 0xfffff000 8K", "reserve 0x100000000 1", "alloc 0",
                "alloc 4K 3", "reserve 0x61000000 4K 1", "free 0x60300000 4K",
                "free 0x60000000 64M", "remove 0x60300000 1M",
                "nomap 0x60300000 4K", "reserve 0x61000000 4K" + " " * 300,
                "reserve 0x61000000 4\x07K"]
    look = "map\ndump\nzones\nbitmap\n"
    log = session(work, look + "".join(m + "\n" for m in mistakes) + look,
                  stage)
    answers = log.split("earlymem> ")[1:-1]
    assert answers[-4:] == answers[:4]
    for answer in answers[4:-4]:
        assert re.fullmatch(r".*\n(error|refused): .*\n", answer), answer


@each({"LF": "\n", "CR": "\r", "CRLF": "\r\n"})
def test_a_pasted_script_loses_nothing(work, end):
    """So many that the list grows, and its array is handed over."""
    bases = [0x61000000 + 0x2000 * i for i in range(200)]
    log = session(work, "".join(f"reserve {base:#x} 4X\bK{end}"
                                for base in bases) + "map" + end)
    assert log.count("earlymem> ") == len(bases) + 2
    holds(log.split("earlymem> ")[-2], "memblock array")
    rows = board.map_rows(log)
    assert [row[0] for row in rows if row[3] == "monitor"] == bases
    assert any(row[3] == "memblock array" for row in rows), rows
    with_them, without = (int(re.search(r"Memory: (\d+)K", text)[1])
                          for text in (log, session(work, "continue\n")))
    assert with_them == without - 4 * len(bases)


def test_make_monitor_powers_off(work):
    log = run("make", "monitor", stdin="who 0x60300000\npoweroff\n").stdout
    holds(log, "0x60300000: image, loaded", "earlymem: power off")


@pytest.mark.more_rows
@each({"quit": "quit", "exit": "EXIT"})
def test_help_and_poweroff_have_other_names(work, word):
    holds(session(work, f"?\n{word}\n", status=1), "list the commands",
          "earlymem: power off")


def test_the_monitor_works_on_another_uart(work):
    holds(session(work, "who 0x60300000\n", DTB=trees.source(
        nodes='u { compatible = "arm,pl011"; reg = <0x1000b000 0x1000>; };')),
        "UART at 0x1000b000", "0x60300000: image", "boot ok")


def whys(log):
    """What each command's answer has from "why:" on."""
    return [answer.partition("\nwhy: ")[2].rstrip()
            for answer in log.split("earlymem> ")[1:]]


def test_why_names_each_case_as_the_walk_does(work):
    """All but the first region: here the image is in the list already."""
    steps = re.findall(r"^(reserve .*# (.*))$", WALK, re.M)
    typed = "".join(f"{line}\n" for line, _ in steps) + "quit\n"
    said = whys(session(work, typed, mem="512M", status=1))
    assert len(steps) == 12
    for (_, case), why in zip(steps[1:], said[1:]):
        assert why.partition(":")[0].removeprefix("apart, ") == case


@each({
    "too-small": ("reserve 0x63ffe000 4K\nalloc 8K", "0x63ffc000",
                  "passed over [0x63fff000-0x63ffffff]: too small"),
    "unaligned": ("reserve 0x63f00000 4K\nalloc 4K 1M", "0x63e00000",
                  "[0x63f01000-0x63ffffff]: too small once aligned"),
    "limit": ("limit 0x61000000\nalloc 4K", "0x60fff000",
              "[0x62005740-0x63ffffff]: above the limit"),
    "up": ("direction up\nalloc 4M", "0x60400000",
           "passed over [0x60000000-0x602fffff]: too small")})
def test_why_tells_what_a_search_passed_over(work, row):
    typed, address, reason = row
    log = session(work, typed + "\nquit\n", status=1)
    holds(log, f" at {address}\n")
    assert whys(log)[1].endswith(reason)


def test_why_lists_each_split_and_join(work):
    """Page 5 of a free block of 1,024: the other half at each order."""
    page = 0x63005000
    halves = [(order, (page >> 12 + order ^ 1) << 12 + order)
              for order in range(10)]
    spans = [(order + 1, f"[{base:#x}-{base + (4096 << order) - 1:#x}]")
             for order, base in halves]
    taken, freed = (why.splitlines()[1:] for why in whys(session(
        work, f"reserve {page:#x} 4K\nfree {page:#x} 4K\n", "pages"))[:2])
    assert taken == [f"  split order {order}: the half {span} stays free"
                     for order, span in reversed(spans)]
    assert freed == [f"  join with the free buddy {span}: order {order}"
                     for order, span in spans]


def test_why_tells_when_a_list_doubles(work):
    """The tree's claim, the image and the DTB do not fill it. These do."""
    log = session(work, "".join(f"reserve {0x61000000 + 0x2000 * i:#x} 4K\n"
                                for i in range(130)) + "map\nquit\n", status=1)
    (array,) = re.findall(
        r"\nwhy: the reserved list had no room left in its 128 entries, so it "
        r"doubled to 256; .* at (\w+)\n", log)
    assert [row[0] for row in board.map_rows(log)
            if row[3] == "memblock array"] == [int(array, 16)]


@pytest.mark.more_rows
@each({
    "met": ("alloc 4K 0 0x63000800", 0x63001000, "up from 0x63001000"),
    "below-the-hint": ("alloc 4K 0 0x63000000\nalloc 4K 0 0x61000000",
                       0x63001000, "up from 0x63001000"),
    "dropped": ("alloc 8M 0 0x63f00000", 0x60400000,
                "nothing fits at or above the goal 0x63f00000, so bootmem "
                "falls back and drops the goal"),
    "back-to-the-goal": ("alloc 4K 0 0x63f00000\nalloc 1M 0 0x61000000",
                         0x61000000, "from 0x63f01000 up, so bootmem falls "
                         "back to the goal"),
    "back-to-the-start": ("alloc 4K 0 0x63f00000\nalloc 1M", 0x60041000,
                          "falls back to the start of the bitmap")})
def test_bootmem_takes_a_goal_and_why_tells_of_falling_back(work, row):
    typed, address, reason = row
    last = session(work, typed + "\nquit\n", "bootmem",
                   status=1).split("earlymem> ")[-2]
    holds(last, f" at {address:#x}\n", reason)
    assert ("falls back" in last) == ("falls back" in reason)


def test_a_range_outside_ram_gets_a_note(work):
    decimal, partly, inside, goal = session(
        work, "reserve 63000000 1M\nreserve 0x63f00000 3M\n"
        f"reserve {0x61000000} 4K\nalloc 1 1 1\nquit\n",
        status=1).split("earlymem> ")[1:5]
    holds(decimal, "[0x03c14dc0-0x03d14dbf] is outside RAM",
          "did you mean 0x63000000?")
    holds(partly, "note: 2 MiB of the range is outside RAM")
    assert "note:" not in inside
    holds(goal, "refused: only bootmem takes a goal")


@pytest.mark.more_rows
@each({"bootmem": "bootmem", "pages": "pages"})
def test_a_range_that_leaves_the_picture_is_listed_whole(work, stage):
    holds(session(work, "reserve 0x61000000 1M\nfree 0x61080000 4K\nquit\n",
                  stage, status=1),
          "  before [0x61000000-0x610fffff]\n"
          "  after  [0x61000000-0x6107ffff] [0x61081000-0x610fffff]\n")


A = 0x61000000


@pytest.mark.more_rows
@each({
    "bridges-no-map": ("memblock", f"remove {A} 8K\nnomap {A + 8192} 4K\n"
                       f"add {A} 8K", "other flags do not merge"),
    "several": ("memblock", f"reserve {A} 1\nreserve {A + 2} 1\nfree {A} 3",
                "several regions: 2 B is free again"),
    "nothing": ("memblock", f"free {A} 1", "no region has a byte"),
    "equal-gaps": ("memblock", f"reserve {A} 1\nreserve {A + 4} 1\n"
                   f"reserve {A + 2} 1", "a gap after a region"),
    "nearest-up": ("memblock", "direction up\nreserve 0x60100000 1\nalloc 4M",
                   "over [0x60100001-0x602fffff] and 1 more: too small"),
    "nearest-down": ("memblock", "reserve 0x63ffe000 1\nreserve 0x63ffc000 1\n"
                     "alloc 8K", "over [0x63ffc001-0x63ffdfff] and 1 more"),
    "an-exact-gap": ("memblock", "reserve 0x63ffe000 1\nalloc 8191 4K",
                     "[0x63ffe001-0x63ffffff]: too small once aligned"),
    "exactly-under-the-limit": (
        "memblock", f"reserve {A} 1\nlimit {A + 4097}\nalloc 4K 4K",
        f"[{A + 1:#x}-0x61ffffff]: too small once aligned"),
    "cut-by-the-limit": (
        "memblock", f"reserve {A} 1\nlimit {A + 4096}\nalloc 4K 4K",
        f"[{A + 1:#x}-0x61ffffff] and 1 more: above the limit"),
    "across-blocks": ("pages", "reserve 0x613ff000 8K",
                      "[0x61000000-0x611fffff]"
                      " stays free\n  split order 10: the half [0x61600000"),
    "part-of-a-page": ("pages", "reserve 0x61000800 1", "split order 10"),
    "whole-again": ("pages", "reserve 0x61000000 4K\nfree 0x61000000 4K",
                    "order 10, the largest")})
def test_why_names_the_case_and_the_gaps_passed_over(work, row):
    stage, typed, words = row
    holds(whys(session(work, typed + "\nquit\n", stage, status=1))[-2], words)
