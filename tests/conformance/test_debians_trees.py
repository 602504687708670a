"""The trees of Debian's armhf installer, read and written back."""

import pytest

from tests.conformance.debian import TREES
from tests.dtmem.command import (DTMEM, inspect, kinds, ranges, unconcerned,
                                 write_back)
from tests.support import trees
from tests.support.commands import each, run

# The only one with a fault: its framebuffer is in RAM that nothing reserves.
ERRORS = {"mmp2-olpc-xo-1-75": ["unreserved"]}


def test_all_are_there():
    """Later releases have more, so the count is a floor."""
    assert len(TREES) >= 898


@pytest.mark.parametrize("bits", [32, 64])
@each(TREES)
def test_read(work, bits, path):
    errors = ERRORS.get(path.stem, [])
    report = inspect(work, path, "--phys-bits", bits, status=int(bool(errors)))
    assert errors == [finding["kind"] for finding in report["findings"]
                      if finding["severity"] == "error"]
    assert ("no-ram" in kinds(report)) == (not report["memory"])
    ram, free = ranges(report["memory"]), ranges(report["free"])
    claimed = trees.total(trees.union(ranges(report["claims"])))
    outside = trees.total(trees.without(ranges(report["claims"]), ram))
    assert trees.total(free) + claimed - outside == trees.total(ram)


@each(TREES)
def test_written_back(work, path):
    written = write_back(work, path)
    run("dtc", "-q", "-I", "dtb", "-O", "dtb", "-o", work / "x", written)
    assert (inspect(work, written, status=None, program=DTMEM)["free"]
            == inspect(work, path, status=None, program=DTMEM)["free"])
    assert (write_back(work, written, name="again", program=DTMEM).read_bytes()
            == written.read_bytes())
    assert unconcerned(written) == unconcerned(path)
