"""The cmocka programs, and the replay of Linux 3.6's bootmem traces."""

import re
from pathlib import Path

import pytest

from tests.support.commands import (BUILD, CASES, IS_SANITIZED, each, holds,
                                    run, write)

REPLAY = BUILD / "bootmem-replay"
# The library has no malloc(), and the check takes longer than most tests.
NO_LEAK_CHECK = {"ASAN_OPTIONS": "detect_leaks=0"}
# Each C test, as FILE:NAME, so that ONLY= finds it by either.
CMOCKA = {f"{path}:{name}": name
          for path in sorted(Path("tests/unit").rglob("*.c"))
          for name in re.findall(r"^TEST\((\w+)\)", path.read_text(), re.M)}


@each({f"{bits}-bit-{place}": (bits, name) for place, name in CMOCKA.items()
       for bits in (32, 64)})
def test_cmocka(row):
    bits, name = row
    program = f"unit{bits}" if IS_SANITIZED else f"quick{bits}"
    holds(run(BUILD / "tests" / program, name, timeout=300,
              env=NO_LEAK_CHECK).stdout, f"OK ] {name}\n")


@pytest.mark.long
@each({f"{bits}-{place}": (bits, name) for bits in (32, 64)
       for place, name in CMOCKA.items() if "sequence" in name})
def test_the_whole_library_at_length(row):
    bits, name = row
    holds(run(BUILD / f"tests/quick{bits}", name, timeout=900,
              env={"EARLYMEM_LONG": 1}).stdout, f"OK ] {name}\n")


@each({name: name for name in ("bootmem-1", "bootmem-2", "bootmem-3")})
def test_trace_replays(work, name):
    holds(run(REPLAY, CASES / f"{name}.txt").stdout, "calls replayed")


def test_replay_stops_at_the_first_difference(work):
    start = "node 0 60000 60010 70000\r\nfree 60000000 10000\n\n"
    for line in ("alloc 10 10 0 0 => 60001000", "alloc 10 10 0 0 => fail",
                 "reserve 60000000 1 exclusive => -EBUSY", "state 0 0 0 f",
                 "state 20 0 0 0", "alloc 10", "what"):
        holds(run(REPLAY, write(work / "trace", start + line + "\nwhat\n"),
                  status=1).stderr, "trace:4: ")
    holds(run(REPLAY, write(work / "empty", ""), status=1).stderr, "no calls")
