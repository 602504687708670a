"""The 898 trees of Debian's armhf installer."""

import json

from tests.support import trees
from tests.boot import board
from tests.dtmem.command import audit, dtmem, kinds, ranges
from tests.support.commands import BUILD, each, holds

BOARDS = sorted(BUILD.glob("boards/usr/lib/*/images/12/armhf/text/**/*.dtb"))
VEXPRESS = [path for path in BOARDS if path.name == "vexpress-v2p-ca9.dtb"]


@each({"32-bit": 32, "64-bit": 64})
def test_all_trees(work, bits):
    """Debian's point releases may add trees, so the count is a floor."""
    result = dtmem("--json", "--phys-bits", bits, *BOARDS, timeout=600)
    reports = [json.loads(line) for line in result.stdout.splitlines()]
    assert len(reports) == len(BOARDS) >= 898, len(reports)
    for report in reports:
        audit(report)
        assert ("no-ram" in kinds(report)) == (not report["memory"])
        ram, free = ranges(report["memory"]), ranges(report["free"])
        claimed = trees.total(trees.union(ranges(report["claims"])))
        outside = trees.total(trees.without(ranges(report["claims"]), ram))
        assert trees.total(free) + claimed - outside == trees.total(ram)
    return len(reports), 0


def test_debians_vexpress_tree_boots(work):
    for log in (board.make_qemu(work, MEM="1G", DTB=VEXPRESS[0]),
                board.plain_qemu("-kernel", board.IMAGE, "-dtb", VEXPRESS[0],
                                 "-append", "memtest")):
        holds(log, "Machine model: V2P-CA9")
        board.audit(log)
