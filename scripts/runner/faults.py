"""Naming the line of source at which an image with the user's code crashed."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

from scripts.runner.settings import setting

LINK_ADDRESS = 0x60300000  # as in boot/cpu/layout.h


def name_the_line(log: bytes, elf: Path) -> None:
    """Prints nothing unless the log ends in a fault at a line of the image."""
    fault = re.search(rb"earlymem: panic: [a-z ]+ at pc (0x\w+).*\s*\Z", log)
    addr2line = shutil.which(setting("CROSS", "arm-none-eabi-") + "addr2line")
    if not fault or not addr2line:
        return
    pc = int(fault[1], 16)
    moved = re.search(rb"earlymem: running at (0x\w+)", log)
    linked_pc = pc - (int(moved[1], 16) - LINK_ADDRESS if moved else 0)
    answer = subprocess.run(
        [addr2line, "--functions", "--exe", str(elf), hex(linked_pc % 2**32)],
        capture_output=True, text=True, errors="replace").stdout.splitlines()
    if len(answer) == 2 and not answer[1].startswith("??"):
        function, place = answer
        print(f"pc {pc:#x} is in {function}(), at {place}", file=sys.stderr)
