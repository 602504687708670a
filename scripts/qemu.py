#!/usr/bin/env python3
"""Boot earlymem on QEMU's vexpress-a9 and print its UART.

The environment gives MEM, SMP, APPEND, INITRD, DTB, TIMEOUT and GDB_PORT.
The exit status is 0 only after `earlymem: boot ok`.
"""

import argparse
import contextlib
import os
import re
import select
import shutil
import subprocess
import sys
import tempfile
import termios
import threading
import time
import tty
from pathlib import Path
from typing import IO, Iterator, NoReturn, Optional

RAM_START = 0x60000000
MIB = 1 << 20
FDT_MAGIC = b"\xd0\x0d\xfe\xed"
PROMPT = b"earlymem> "


def fail(message: str) -> NoReturn:
    sys.exit(f"qemu.py: {message}")


def machine(mem: str = "512M", smp: str = "1") -> list[str]:
    """The board, with UART0 on standard input and all UARTs on output."""
    other_uart = ["-serial", "file:/dev/stdout"]
    return ["qemu-system-arm", "-M", "vexpress-a9", "-m", mem, "-smp", smp,
            "-display", "none", "-monitor", "none", "-nic", "none",
            "-audiodev", "none,id=a", "-global", "pl041.audiodev=a",
            "-no-reboot", "-serial", "stdio"] + 3 * other_uart


def load(path: Path, address: int) -> list[str]:
    """Options that put a file into RAM as it is."""
    name = str(path).replace(",", ",,")
    return ["-device", f"loader,file={name},addr={address:#x},force-raw=on"]


def ram_size(mem: str) -> int:
    match = re.fullmatch(r"(\d+)([KMG]?)", mem.upper())
    if not match:
        fail(f"MEM={mem} is not a size such as 512M or 1G")
    return int(match[1]) << {"K": 10, "M": 20, "": 20, "G": 30}[match[2]]


def read_tree(path: Path) -> bytes:
    """The blob in a file, compiled first if it is source."""
    data = path.read_bytes()
    if data.startswith(FDT_MAGIC) or not (
            path.suffix == ".dts" or b"/dts-v1/" in data):
        return data
    dtc = subprocess.run(
        ["dtc", "-q", "-I", "dts", "-O", "dtb", "-i", str(path.parent), "-"],
        input=data.removeprefix(b"\xef\xbb\xbf"), stdout=subprocess.PIPE)
    if dtc.returncode:
        fail(f"dtc could not compile {path}")
    return dtc.stdout


def set_chosen(dtb: Path, name: str, kind: str, value: str) -> None:
    """A tree that fdtput refuses stays as it is, for the image to judge."""
    subprocess.run(["fdtput", "-p", "-t", kind, "--", str(dtb), "/chosen",
                    name, value], stderr=subprocess.DEVNULL, timeout=30)


def own_tree(tree: Path, work: Path, ram: int, append: str,
             initrd: Optional[Path]) -> list[str]:
    """Load a tree past QEMU, whose -dtb would replace its memory nodes."""
    dtb = work / "tree.dtb"
    blob = read_tree(tree)
    whole = blob[:4] == FDT_MAGIC and 40 <= int.from_bytes(
        blob[4:8], "big") <= len(blob)
    # Where a blob is cut short, RAM's zeros could pass for its end.
    dtb.write_bytes(blob[:2 * MIB] + (b"" if whole else b"\xff" * 64))
    options = load(dtb, RAM_START)

    if append and whole:
        old = subprocess.run(
            ["fdtget", "-t", "s", str(dtb), "/chosen", "bootargs"],
            capture_output=True, timeout=30).stdout
        set_chosen(dtb, "bootargs", "s",
                   f"{os.fsdecode(old).strip()} {append}".strip())
    if initrd and whole:
        start = RAM_START + min(ram // 2, 128 * MIB)
        end = start + initrd.stat().st_size
        if end > RAM_START + ram:
            fail(f"{initrd} does not fit in RAM")
        set_chosen(dtb, "linux,initrd-start", "x", f"{start:x}")
        set_chosen(dtb, "linux,initrd-end", "x", f"{end:x}")
        options += load(initrd, start)
    return options


def file_setting(name: str) -> Optional[Path]:
    value = os.environ.get(name)
    if value and not os.path.isfile(os.path.expanduser(value)):
        fail(f"{name}={value}: no such file")
    return Path(value).expanduser() if value else None


def boot_command(build: Path, work: Path, append: str) -> list[str]:
    mem = os.environ.get("MEM") or "512M"
    command = machine(mem, os.environ.get("SMP") or "1")
    tree, initrd = file_setting("DTB"), file_setting("INITRD")
    if tree:
        # QEMU leaves the start of RAM alone only for an ELF. With too little
        # RAM an ELF cannot load; the raw image can, and says what is wrong.
        if ram_size(mem) < 4 * MIB:
            return command + ["-kernel", str(build / "earlymem.bin")]
        return command + ["-kernel", str(build / "earlymem.elf")] + own_tree(
            tree, work, ram_size(mem), append, initrd)
    command += ["-kernel", str(build / "earlymem.bin"),
                "-dtb", str(build / "vexpress-v2p-ca9.dtb")]
    command += ["-initrd", str(initrd)] if initrd else []
    return command + (["-append", append] if append else [])


def forward_input(uart: IO[bytes]) -> None:
    """Type standard input at the monitor, then Ctrl-D."""
    last = b"\n"
    with contextlib.suppress(OSError, ValueError):
        while chunk := os.read(0, 4096):
            uart.write(chunk)
            uart.flush()
            last = chunk[-1:]
        uart.write(b"\x04" if last in b"\r\n" else b"\n\x04")
        uart.flush()


@contextlib.contextmanager
def keys_at_once() -> Iterator[None]:
    """The monitor does its own echo and editing."""
    saved = termios.tcgetattr(0)
    tty.setcbreak(0, termios.TCSANOW)
    try:
        yield
    finally:
        termios.tcsetattr(0, termios.TCSADRAIN, saved)


def run(command: list[str], timeout: Optional[float]) -> bytes:
    """Print the UART until QEMU ends, and return its last line."""
    deadline = timeout and time.monotonic() + timeout
    tail, prompted = b"", False
    with contextlib.ExitStack() as cleanup:
        qemu = subprocess.Popen(command, bufsize=0, stdin=subprocess.PIPE,
                                stdout=subprocess.PIPE)
        cleanup.callback(qemu.wait)
        cleanup.callback(qemu.kill)
        assert qemu.stdin and qemu.stdout
        while True:
            left = max(deadline - time.monotonic(), 0) if deadline else None
            if not select.select([qemu.stdout], [], [], left)[0]:
                fail(f"no result after {timeout:g} seconds; QEMU stopped")
            chunk = qemu.stdout.read(65536)
            if not chunk:
                break
            text = chunk.replace(b"\r", b"")
            tail = tail[-4096:] + text
            if not prompted and b"\n" + PROMPT in tail:
                prompted, deadline = True, None
                if os.isatty(0):
                    cleanup.enter_context(keys_at_once())
                threading.Thread(target=forward_input, args=[qemu.stdin],
                                 daemon=True).start()
            sys.stdout.buffer.write(text)
            sys.stdout.buffer.flush()
    return tail.rstrip(b"\n").rpartition(b"\n")[2]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder with the image")
    parser.add_argument("--debug", action="store_true", help="wait for gdb")
    parser.add_argument("--monitor", action="store_true",
                        help="stop at the monitor; poweroff is no failure")
    args = parser.parse_args()
    if not shutil.which("qemu-system-arm"):
        fail("qemu-system-arm is not installed")

    append = os.environ.get("APPEND", "")
    good_ends = [b"earlymem: boot ok"]
    if args.monitor:
        append = f"monitor {append}".strip()  # a later monitor= wins
        good_ends.append(b"earlymem: power off")
    timeout: Optional[float] = float(os.environ.get("TIMEOUT") or 120)

    with tempfile.TemporaryDirectory() as work:
        command = boot_command(args.build, Path(work), append)
        if args.debug:
            address = f"127.0.0.1:{os.environ.get('GDB_PORT') or 1234}"
            command += ["-S", "-gdb", f"tcp:{address}"]
            timeout = None
            print(f"QEMU waits on {address}; run `make gdb` beside it.",
                  file=sys.stderr)
        return 0 if run(command, timeout) in good_ends else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        sys.exit(1)
