"""An empty folder for each test, and `make test ONLY=`."""

import os
import re

import pytest

pytest.register_assert_rewrite("tests.support", "tests.boot.board",
                               "tests.dtmem.command", "tests.install.built")


@pytest.fixture
def work(tmp_path):
    return tmp_path


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Each word must be in the id, or in the likes of boot.monitor.name."""
    def spellings(item):
        return item.nodeid + " " + re.sub(
            r"(/|\.py::)test_", ".", item.nodeid)
    for item in items:
        if "conformance" in item.path.parts[-2]:
            item.add_marker("long")
    items[:] = [item for item in items if all(
        word in spellings(item) for word in os.getenv("ONLY", "").split())]
