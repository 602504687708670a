"""What the Python tests share: commands with time-outs, golden files."""

import contextlib
import difflib
import inspect
import os
import signal
import subprocess
from pathlib import Path

import pytest

BUILD = Path("build").resolve()
CASES = Path("tests/cases")
# `make conformance` runs dtmem's and the unit tests again, with sanitizers.
IS_SANITIZED = bool(os.getenv("SANITIZED"))
# A test's own `make` must not inherit what `make test` was given.
SETTINGS = ("MEM SMP APPEND INITRD DTB TIMEOUT GDB_PORT PREFIX DESTDIR "
            "BOARD CPU UBOOT KERNEL CFLAGS MAKEFLAGS MAKELEVEL MFLAGS "
            "NO_COLOR SUITE ARCH SEEDS EXPERIMENT LAB SOLUTION GOLDEN").split()


def each(table):
    """A test for each row of {id: value}; the value is the last argument."""
    def parametrize(function):
        *_, name = inspect.signature(function).parameters
        return pytest.mark.parametrize(
            name, list(table.values()), ids=list(table))(function)
    return parametrize


def start(*command, env=None, **options):
    clean = {k: v for k, v in os.environ.items() if k not in SETTINGS}
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen(
        list(map(str, command)), start_new_session=True,
        env={**clean, **{k: str(v) for k, v in (env or {}).items()}},
        **{**streams, **options})


def finish(process, stdin=b"", status=0, timeout=60):
    """Wait for a command, and check its status unless that is None."""
    timeout = int(os.getenv("TEST_TIMEOUT", timeout))
    try:
        out, err = process.communicate(stdin, timeout)
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        out, err = process.communicate()
        raise AssertionError(f"{process.args} hung after:\n{out[-2000:]}")
    out, err = ((s or b"").decode() for s in (out, err))
    assert status in (None, process.returncode), (
        f"{process.args} gave {process.returncode}:\n{out[-3000:]}\n"
        f"{err[-3000:]}")
    return subprocess.CompletedProcess(process.args, process.returncode, out,
                                       err)


def run(*command, stdin=b"", status=0, timeout=60, **options):
    stdin = stdin.encode() if isinstance(stdin, str) else stdin
    return finish(start(*command, **options), stdin, status, timeout)


def run_on_terminal(*command, stream="stdout", **options):
    """As run(), but one stream goes to a terminal, as a user would see it."""
    master, slave = os.openpty()
    result = run(*command, **{stream: slave}, **options)
    os.close(slave)
    shown = b""
    # The text arrives in pieces, and its end is the error EIO.
    with open(master, "rb", 0) as screen, contextlib.suppress(OSError):
        while piece := screen.read(4096):
            shown += piece
    setattr(result, stream, shown.decode())
    return result


def holds(text, *parts):
    for part in parts:
        assert part in text, f"no {part!r} in:\n{text[-4000:]}"


def golden(path, text):
    if os.environ.get("WRITE_GOLDEN"):
        path.write_text(text)
    expected = path.read_text()
    if text != expected:
        pytest.fail("".join(difflib.unified_diff(
            expected.splitlines(True), text.splitlines(True), str(path),
            "this run")), pytrace=False)


def write(path, data):
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path
