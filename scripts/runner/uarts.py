"""Running QEMU: showing all of its UARTs, and typing on the console."""

import contextlib
import os
import re
import select
import subprocess
import sys
import tempfile
import termios
import threading
import time
import tty
from typing import Callable, Iterator, Optional

from scripts.runner.settings import fail, setting

UARTS = 6
PROMPT = re.compile(rb"\nearlymem> |\ninit: shell")
# A fault in the middle of a panic's line ends it, and adds a line of its own.
PANIC, SECONDS_AFTER_PANIC = b"\nearlymem: panic: ", 0.5


def forward_input(path: str) -> None:
    """Type standard input at the prompt, then Ctrl-D."""
    last = b"\n"
    with contextlib.suppress(OSError), open(path, "wb", buffering=0) as uart:
        while chunk := os.read(0, 4096):
            uart.write(chunk)
            last = chunk[-1:]
        uart.write(b"\x04" if last in b"\r\n" else b"\n\x04")


@contextlib.contextmanager
def keys_at_once() -> Iterator[None]:
    """The monitor does its own echo and editing."""
    saved = termios.tcgetattr(0)
    tty.setcbreak(0, termios.TCSANOW)
    try:
        yield
    finally:
        termios.tcsetattr(0, termios.TCSADRAIN, saved)


@contextlib.contextmanager
def started(command: list[str]) -> Iterator[dict[int, str]]:
    """QEMU. Yields what to read from each UART, and the pipe to its input.

    Last comes QEMU's own output, which closes when it ends.
    """
    with contextlib.ExitStack() as cleanup:
        folder = cleanup.enter_context(tempfile.TemporaryDirectory())
        outputs = {}
        for number in range(UARTS):
            path = f"{folder}/{number}"
            os.mkfifo(f"{path}.in")
            os.mkfifo(f"{path}.out")
            output = os.open(f"{path}.out", os.O_RDWR)
            cleanup.callback(os.close, output)
            outputs[output] = f"{path}.in"
            command = command + ["-serial", f"pipe:{path}"]
        qemu = cleanup.enter_context(subprocess.Popen(
            command + ["-monitor", "none"], stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE))
        cleanup.callback(qemu.kill)
        assert qemu.stdout
        yield {**outputs, qemu.stdout.fileno(): os.devnull}


def show(chunk: bytes) -> None:
    """A shell on a terminal needs its carriage returns; a file does not."""
    sys.stdout.buffer.write(chunk if os.isatty(1) else
                            chunk.replace(b"\r", b""))
    sys.stdout.buffer.flush()


def likely_cause(log: bytes) -> str:
    """Of a boot that does not end."""
    if log == b"\n":
        return (". Nothing was printed: the console must be a UART that the "
                "tree names and docs/boot.md lists")
    if setting("LAB") or setting("EXPERIMENT"):
        return (". To find an endless loop, run `make debug` with the same "
                "settings, and press Ctrl-C in `make gdb`")
    return ""


def run(command: list[str], timeout: Optional[float], last: re.Pattern[bytes],
        output: Callable[[bytes], None] = show, typing: bool = True) -> bytes:
    """Run until QEMU ends or a line matches `last`. Returns the output."""
    deadline = timeout and time.monotonic() + timeout
    log, typist = bytearray(b"\n"), None
    with contextlib.ExitStack() as cleanup:
        uarts = cleanup.enter_context(started(command))
        while True:
            left = max(deadline - time.monotonic(), 0) if deadline else None
            ready = select.select(list(uarts), [], [], left)[0]
            if not ready and last.search(log):
                break
            if not ready or (left == 0 and not last.search(log)):
                fail(f"no result after {timeout:g} seconds; QEMU stopped"
                     + likely_cause(bytes(log)))
            chunk = os.read(ready[0], 65536)
            if not chunk:
                break
            output(chunk)
            line_start = log.rindex(b"\n")
            log += chunk.replace(b"\r", b"")
            if last_line := last.search(log, line_start):
                if not last_line[0].startswith(PANIC):
                    break
                deadline = time.monotonic() + SECONDS_AFTER_PANIC
            elif typing and not typist and PROMPT.search(log, line_start):
                deadline = None
                if os.isatty(0):
                    cleanup.enter_context(keys_at_once())
                typist = threading.Thread(target=forward_input, daemon=True,
                                          args=[uarts[ready[0]]])
                typist.start()
            time.sleep(0.002)  # QEMU writes a byte at a time
    return bytes(log)
