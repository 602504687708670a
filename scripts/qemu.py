#!/usr/bin/env python3
"""Boot earlymem on a QEMU machine and print its UARTs.

The environment gives BOARD, CPU, MEM, SMP, APPEND, INITRD, DTB, UBOOT, KERNEL,
SUITE, TIMEOUT, GOLDEN and GDB_PORT. The exit status is 0 only after `earlymem:
boot ok`, or with a kernel after `init: ok`; with --check, if the log is right.
"""

import argparse
import os
import re
import shutil
import sys
import tempfile
import urllib.parse
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from scripts.runner import (faults, golden, loader, settings,  # noqa: E402
                            uarts)
from scripts.runner.machines import (Board, chosen_board, load,  # noqa: E402
                                     machine)
from scripts.runner.settings import fail, file_setting, setting  # noqa: E402

__all__ = ["load", "machine"]

# A board that cannot power off halts after one of these.
LAST_LINE = re.compile(
    rb"\n(earlymem: (boot ok|power off|panic: .*)|(\[[ \d.]+\] )?"
    rb"(reboot: (Power down|System halted|Power off not).*"
    rb"|---\[ end Kernel panic.*))\n")
SLOT_KNOWN = re.compile(rb"\nearlymem: running at (\w+)\n|\nOF: |"
                        + LAST_LINE.pattern)


def linux_payload(board: Board, append: str) -> loader.Payload:
    """Debian's kernel and a busybox, unless the user has their own."""
    kernel = (file_setting("KERNEL")
              or settings.fetched("kernel", "vmlinuz")[0])
    initrd = (file_setting("INITRD")
              or settings.fetched("busybox", "initramfs.gz")[0])
    words = ["console=ttyAMA0"] * board.name.startswith(
        ("vexpress", "highbank", "midway"))  # their trees have no stdout-path
    words += ["EARLYMEM_SHELL=1"] * (os.isatty(0) and os.isatty(1))
    return loader.Payload(" ".join(words + [append]).strip(), initrd, kernel)


def debug_options(command: list[str], image: Path) -> list[str]:
    """`make gdb` asks QEMU's name where the image runs, and which it is."""
    log = uarts.run(command, settings.timeout(), SLOT_KNOWN,
                    output=lambda chunk: None, typing=False)
    slot = SLOT_KNOWN.search(log)
    name = "earlymem" + (f"@{slot[1].decode()}" if slot and slot[1]
                         else "")
    name += " from " + urllib.parse.quote(bytes(image.resolve().parent))
    address = f"127.0.0.1:{setting('GDB_PORT', '1234')}"
    print(f"QEMU waits on {address}; run `make gdb` beside it.",
          file=sys.stderr)
    return ["-S", "-gdb", f"tcp:{address}", "-name", name]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder of the build")
    parser.add_argument("--images", type=Path,
                        help="the folder with the image, if it is another")
    parser.add_argument("--check", action="store_true",
                        help="compare the log with GOLDEN, and print PASS")
    parser.add_argument("--debug", action="store_true",
                        help="run the unoptimised image, and wait for gdb")
    parser.add_argument("--monitor", action="store_true",
                        help="stop at the monitor; poweroff is no failure")
    parser.add_argument("--linux", action="store_true",
                        help="go on to Debian's kernel and a busybox")
    args = parser.parse_args()
    if not shutil.which("qemu-system-arm"):
        fail("qemu-system-arm is not installed")

    board, append = chosen_board(), setting("APPEND")
    timeout = settings.timeout()
    good_lines = [b"earlymem: boot ok", b"init: ok"]
    if args.monitor:
        append = f"monitor {append}".strip()  # a later monitor= wins
        good_lines.append(b"earlymem: power off")
    payload = linux_payload(board, append) if args.linux else loader.Payload(
        append, file_setting("INITRD"), file_setting("KERNEL"))

    image = ((args.images or args.build) / ("debug" if args.debug else "")
             / "earlymem.bin")
    with tempfile.TemporaryDirectory() as work:
        command = loader.boot_command(board, args.build, image, Path(work),
                                      payload)
        if args.check:
            return golden.check(command, timeout, LAST_LINE)
        if args.debug:
            command, timeout = command + debug_options(command, image), None
        log = uarts.run(command, timeout, LAST_LINE)
    if args.images not in (None, args.build):
        faults.name_the_line(log, image.with_suffix(".elf"))
    lines = log.splitlines()
    if not any(lines):
        fail("QEMU ended, and no UART printed anything")
    # A kernel with the user's own initrd has done well if it powers off.
    return 0 if set(lines) & set(good_lines) or b"reboot: " in lines[-1] else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        sys.exit(1)
