"""`make check`: comparing a boot's log with a golden one, known to be good."""

import difflib
import re
from pathlib import Path
from typing import Optional

from scripts.runner import uarts
from scripts.runner.settings import ROOT, file_setting

DEFAULT = Path("tests/boot/golden/512M.log")


def comparable(log: str) -> str:
    """The CPU line depends on QEMU's version, and a pc on the compiler."""
    log = re.sub(r"\[41\w{6}\] revision \d \(ARMv7\), cr=\w{8}",
                 "[MIDR] revision N (ARMv7), cr=SCTLR", log)
    return re.sub(r"at pc 0x603\w{5}", "at pc IMAGE", log)


def lines_of(log: bytes) -> list[str]:
    text = log.replace(b"\r", b"").decode(errors="backslashreplace")
    return comparable(text).removesuffix("\n").split("\n")


def check(command: list[str], timeout: Optional[float],
          last: re.Pattern[bytes]) -> int:
    """Boot, and print PASS or the whole diff. Returns the exit status."""
    golden = file_setting("GOLDEN")
    expected = lines_of((golden or ROOT / DEFAULT).read_bytes())
    log, stopped = bytearray(), None
    try:
        uarts.run(command, timeout, last, output=log.extend)
    except SystemExit as time_out:
        stopped = time_out
    diff = list(difflib.unified_diff(
        expected, lines_of(bytes(log)), str(golden or DEFAULT), "this boot",
        lineterm=""))
    for line in diff:
        print(line)
    print("FAIL" if diff or stopped else "PASS", flush=True)
    if stopped:
        raise stopped
    return 1 if diff else 0
