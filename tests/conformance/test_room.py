"""dtmem --room on a sample of Linux's boards."""

import json
import random

from tests.conformance.debian import LINUX
from tests.dtmem.command import DTMEM, ranges
from tests.support import trees
from tests.support.commands import run, write

MIB = 1 << 20
BOARDS = sorted(path for arch in ("arm", "arm64", "riscv")
                for path in (LINUX / "arch" / arch).rglob("*.dts"))


def report_on(*arguments):
    result = run(DTMEM, "--json", *arguments, status=None)
    return json.loads(result.stdout)


def findings(report):
    return sorted((f["kind"], f["owners"]) for f in report["findings"])


def boards_with_ram():
    for board in random.Random(1).sample(BOARDS, len(BOARDS)):
        report = report_on("--room=32M", board)
        if report.get("memory"):
            yield board, report


def has_room(report):
    """Beside the first 64 MiB of RAM, or the first half of less."""
    ram = ranges(report["memory"])
    kernel = ram[0][0], ram[0][0] + min(64 * MIB, trees.total(ram) // 2)
    return any(end - start >= 32 * MIB for start, end in trees.without(
        ranges(report["free"]), [kernel]))


def test_the_node_compiles_and_adds_no_finding_on_100_boards(work):
    pasted = 0
    for _, (board, before) in zip(range(100), boards_with_ram()):
        assert bool(before["room"]) == has_room(before), board
        if not before["room"]:
            continue
        out = run(DTMEM, "--room=32M", board, status=None).stdout
        after = report_on(
            "-I", LINUX / "scripts/dtc/include-prefixes", "-I", board.parent,
            "--arch", board.relative_to(LINUX).parts[1],
            write(work / "new.dts", f'#include "{board}"\n'
                  + out[out.index("\n/ {"):]))
        assert findings(after) == findings(before), board
        assert ranges(before["room"])[0] in ranges(after["claims"]), board
        pasted += 1
    assert pasted > 80
