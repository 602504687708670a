"""Running QEMU: showing all of its UARTs, and typing on the console."""

import contextlib
import os
import re
import select
import socket
import subprocess
import sys
import termios
import threading
import time
import tty
from typing import Callable, Iterator, Optional

from scripts.runner.settings import fail

UARTS = 6
PROMPT = re.compile(rb"\nearlymem> |\ninit: shell")


def forward_input(uart: socket.socket) -> None:
    """Type standard input at the prompt, then Ctrl-D."""
    last = b"\n"
    with contextlib.suppress(OSError, ValueError):
        while chunk := os.read(0, 4096):
            uart.sendall(chunk)
            last = chunk[-1:]
        uart.sendall(b"\x04" if last in b"\r\n" else b"\n\x04")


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
def started(command: list[str]) -> Iterator[list[socket.socket]]:
    """QEMU, with a socket for each UART. They close when it ends."""
    pairs = [socket.socketpair() for _ in range(UARTS)]
    theirs = [pair[1].fileno() for pair in pairs]
    for number in theirs:
        command = command + ["-chardev", f"socket,id=u{number},fd={number}",
                             "-serial", f"chardev:u{number}"]
    qemu = subprocess.Popen(command + ["-monitor", "none"], pass_fds=theirs,
                            stdin=subprocess.DEVNULL)
    for pair in pairs:
        pair[1].close()
    try:
        yield [pair[0] for pair in pairs]
    finally:
        qemu.kill()
        qemu.wait()


def show(chunk: bytes) -> None:
    """A shell on a terminal needs its carriage returns; a file does not."""
    sys.stdout.buffer.write(chunk if os.isatty(1) else
                            chunk.replace(b"\r", b""))
    sys.stdout.buffer.flush()


def run(command: list[str], timeout: Optional[float], last: re.Pattern[bytes],
        output: Callable[[bytes], None] = show, typing: bool = True) -> bytes:
    """Run until QEMU ends or a line matches `last`. Returns the output."""
    deadline = timeout and time.monotonic() + timeout
    log, typist = bytearray(b"\n"), None
    with contextlib.ExitStack() as cleanup:
        uarts = cleanup.enter_context(started(command))
        while uarts:
            left = max(deadline - time.monotonic(), 0) if deadline else None
            ready = select.select(uarts, [], [], left)[0]
            if not ready:
                fail(f"no result after {timeout:g} seconds; QEMU stopped"
                     + (len(log) == 1) * ". Nothing was printed: the console "
                     "must be a PL011 or a 16550 that the tree names")
            try:
                chunk = ready[0].recv(65536)
            except ConnectionResetError:  # it left typed input unread
                chunk = b""
            if not chunk:
                uarts.remove(ready[0])
            output(chunk)
            line_start = log.rindex(b"\n")
            log += chunk.replace(b"\r", b"")
            if last.search(log, line_start):
                break
            if typing and not typist and PROMPT.search(log, line_start):
                deadline = None
                if os.isatty(0):
                    cleanup.enter_context(keys_at_once())
                typist = threading.Thread(target=forward_input, daemon=True,
                                          args=[ready[0]])
                typist.start()
    return bytes(log)
