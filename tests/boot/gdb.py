"""Running gdb on the image, as `make debug` and `make gdb` do it."""

import os
import shlex
import signal
import socket

from tests.boot import board
from tests.support.commands import BUILD, finish, run, start


def debug(work, commands, images=BUILD, **settings):
    """gdb's output, and the UART's."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    target = start(*board.RUNNER, "--debug", "--images", images,
                   env={"GDB_PORT": port, **settings})
    try:
        out = run("make", "-s", "gdb", f"GDB_PORT={port}",
                  "GDB_ARGS=-batch -nx " + shlex.join(
                      word for command in commands + ["delete", "detach"]
                      for word in ("-ex", command)), status=None)
        return out.stdout + out.stderr, finish(target, status=None).stdout
    finally:
        if target.poll() is None:
            os.killpg(target.pid, signal.SIGKILL)
