"""ONLY= picks tests by subject, by file and by name."""

import sys

import pytest

from tests.support.commands import each, run


@pytest.mark.long
@each({"memblock": ("memblock", "tests/unit/memblock_random.c:"),
       "a-file": ("memblock_cases.c 32-bit", "tests/unit/memblock_cases.c:"),
       "a-name": ("the_small_printf_agrees", "tests/unit/text.c:"),
       "a-folder": ("tests/boot", "test_boots.py::test_boots[512M]"),
       "buddy": ("buddy", "tests/unit/page_alloc.c:"),
       "golden": ("golden", "test_boots.py::test_boots[512M]")})
def test_only_picks(row):
    picked = run(sys.executable, "-B", "-m", "pytest", "-c",
                 "tests/pytest.ini", "-n0", "--collect-only",
                 "tests/unit/test_programs.py", "tests/boot/test_boots.py",
                 env={"ONLY": row[0]}).stdout
    assert row[1] in picked and "test_replay_stops" not in picked
