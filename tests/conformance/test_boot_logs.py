"""dtmem --boot-log on the logs of Debian's kernels."""

import json
import re

import pytest

from tests.conformance.layouts.generator import MIB, ArmLayout, Layout64
from tests.conformance.layouts.machines import boot, compile_tree
from tests.dtmem.command import DTMEM, dtmem, ranges
from tests.support import trees
from tests.support.commands import CASES, each, write

each_arch = pytest.mark.parametrize("arch", ["arm", "arm64", "riscv64"])


def layout_of(arch, seed):
    return ArmLayout(seed) if arch == "arm" else Layout64(arch, seed)


def booted(work, layout):
    tree = compile_tree(layout, work / "direct")
    log = boot(layout, tree, layout.kernel)
    assert "@end" in log
    return tree, log


def account_of(work, tree, log):
    """The report, its rows, and the owners of what differs."""
    report = json.loads(dtmem("--json", "--boot-log", write(work / "log", log),
                              tree, status=None).stdout)
    rows = {row["what"]: int(row["size"], 16) for row in report["account"]}
    assert sum(rows.values()) == trees.total(ranges(report["memory"]))
    return rows, {finding["owners"][0] for finding in report["findings"]
                  if finding["kind"] == "differs"}


@each_arch
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_account_adds_up_and_explains_all_but_3_percent(work, arch, seed):
    tree, log = booted(work, layout_of(arch, seed))
    dmesg, iomem = log.split("@iomem")
    total = int(re.search(r"MemTotal: +(\d+)", iomem)[1]) << 10
    for text in dmesg, log:
        rows, _ = account_of(work, tree, text)
        ram = sum(rows.values())
        assert rows["unexplained"] < 0.03 * ram
        # Once init runs, Linux counts the CMA pools and what it has freed.
        assert rows["available"] < total < ram
        assert "not used by the kernel" not in rows
    account_of(work, tree, iomem)


@each_arch
def test_a_region_that_the_kernel_rejected_is_named(work, arch):
    layout = layout_of(arch, 1)
    layout.options = []
    base = layout.take(10 * MIB, 8 * MIB)
    layout.regions = [line for line in layout.regions if "opensbi" in line] + [
        f"sound {{ reg = <{layout.cells(base, MIB)}>; }};",
        'crooked { compatible = "shared-dma-pool"; reusable; '
        f"reg = <{layout.cells(base + MIB, 9 * MIB)}>; }};",
        f"huge {{ size = <{layout.cells(0xf0000000)}>; }};"]
    rows, differing = account_of(work, *booted(work, layout))
    assert differing == {"/reserved-memory/crooked", "/reserved-memory/huge"}
    assert rows["/reserved-memory/sound"] == MIB and not differing & set(rows)


LOG = (CASES / "logs/6.12.log").read_text()


@each({"other-lines": "[ 9.0] usb 1-1: new high-speed USB device number 2\n",
       "one-line": "Memory: node 0: [mem 0-1 : ", "empty-lines": "\n",
       "whole-boots": LOG, "one-region": LOG.splitlines(True)[3]})
def test_a_log_of_64_mib_is_read(work, filler):
    """A reader that is not linear would not end."""
    log = LOG + filler * (64 * MIB // len(filler))
    big, small = (dtmem("--boot-log=-", CASES / "logs/board.dts", stdin=text,
                        program=DTMEM).stdout for text in (log, LOG))
    assert big == small
