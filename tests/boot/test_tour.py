"""docs/tour.md is true: its commands, its breakpoints and its table."""

import re
import shlex
from pathlib import Path

from tests.boot import board
from tests.boot.gdb import debug
from tests.support.commands import each, holds, run

TOUR = Path("docs/tour.md").read_text()
SESSIONS = re.findall(r"```console\n\$ (.*?)\n(.*?)```", TOUR, re.S)
STOPS = [name for line in re.findall(r"\*\*Break in\*\* ([^.]*)", TOUR)
         for name in re.findall(r"`(\w+)`", line)]


@each({f"stop-{i + 1}": session for i, session in enumerate(SESSIONS)})
def test_a_command_prints_what_the_tour_shows(session):
    command, shown = session
    typed = "".join(re.findall(r"^earlymem> (.*\n)", shown, re.M))
    log = run(*shlex.split(command), stdin=typed).stdout
    pattern = "".join(r"(?:.*\n)*?" if line == "..."
                      else re.escape(line) + r"\n"
                      for line in shown.splitlines())
    assert re.fullmatch(pattern, log), log


def test_the_first_gdb_session(work):
    out, log = debug(work, re.search(r"```gdb\n(.*?)```", TOUR,
                                     re.S)[1].splitlines())
    holds(out, "memblock_reserve (base=0x60000000, size=0x200000)",
          "in reserve_walk", "in setup_arch",
          "{base = 0x60000000, size = 0x20000000")
    holds(log, "boot ok")


def test_gdb_stops_in_every_function_with_all_values(work):
    """The default boot goes through them all."""
    look = ["continue", "backtrace -full"]
    out, log = debug(work, [f"tbreak {name}" for name in STOPS]
                     + look * len(STOPS))
    hit = re.findall(r"^Temporary breakpoint [\d.]+, (\w+) \(", out, re.M)
    assert len(SESSIONS) == 10 and sorted(hit) == sorted(STOPS), out
    assert "optimized out" not in out, out
    assert log == board.make_qemu(work)


def test_the_table_names_the_right_files():
    """A row names our function in its last column, if Linux's is another."""
    rows = re.findall(r"^\| (.*?) \| .* \| (.*)\[.*\]\(\.\./(.*)\) \|$", TOUR,
                      re.M)
    assert len(rows) > 15
    for linux, ours, path in rows:
        for name in (re.findall(r"`(\w+)` in", ours)
                     or re.findall(r"`(\w+)`", linux)):
            assert re.search(rf"^\w.*\b{name}\(", Path(path).read_text(),
                             re.M), name
