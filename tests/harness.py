"""What the Python tests share: a registry, commands with time-outs, trees."""

import difflib
import os
import signal
import subprocess
from pathlib import Path

BUILD = Path("build").resolve()
CASES = Path("tests/cases")
REGISTRY = []
# A test's own `make` must not inherit what `make test` was given.
SETTINGS = ("MEM SMP APPEND INITRD DTB TIMEOUT GDB_PORT PREFIX DESTDIR "
            "MAKEFLAGS MAKELEVEL MFLAGS NO_COLOR").split()


def register(module, name, function, arguments):
    module = module.removeprefix("tests.").replace("test_", "")
    REGISTRY.append((f"{module}.{name}", function, arguments))


def test(function):
    """One test. It gets an empty folder; it may return (passed, failed)."""
    register(function.__module__, function.__name__, function, ())
    return function


def each(table):
    """A test for each row of {name: argument}."""
    def add(function):
        for name, row in table.items():
            register(function.__module__, f"{function.__name__}[{name}]",
                     function, (row,))
        return function
    return add


def start(*command, env=None, **options):
    clean = {k: v for k, v in os.environ.items() if k not in SETTINGS}
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen(
        list(map(str, command)), start_new_session=True,
        env={**clean, **{k: str(v) for k, v in (env or {}).items()}},
        **{**streams, **options})


def finish(process, stdin=b"", status=0, timeout=60):
    """Wait for a command, and check its status unless that is None."""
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


def same(actual, expected):
    if isinstance(actual, str) and isinstance(expected, str):
        assert actual == expected, "\n" + "".join(difflib.unified_diff(
            expected.splitlines(True), actual.splitlines(True), "expected",
            "actual"))
    assert actual == expected, f"\n  actual {actual}\nexpected {expected}"


def holds(text, *parts):
    for part in parts:
        assert part in text, f"no {part!r} in:\n{text[-4000:]}"


def golden(path, text):
    if os.environ.get("WRITE_GOLDEN"):
        path.write_text(text)
    same(text, path.read_text())


def write(path, data):
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path
