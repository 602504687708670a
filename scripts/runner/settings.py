"""What the user asked for, from the environment that make passes on."""

import os
import re
import subprocess
import sys
from pathlib import Path
from typing import NoReturn, Optional

ROOT = Path(__file__).resolve().parents[2]
MIB = 1 << 20


def fail(message: str) -> NoReturn:
    sys.exit(f"qemu.py: {message}")


def setting(name: str, default: str = "") -> str:
    return os.environ.get(name) or default


def ram_size(mem: str) -> int:
    match = re.fullmatch(r"(\d+)([KMG]?)", mem.upper())
    if not match:
        fail(f"MEM={mem} is not a size such as 512M or 1G")
    return int(match[1]) << {"K": 10, "M": 20, "": 20, "G": 30}[match[2]]


def timeout() -> Optional[float]:
    """In seconds; None for TIMEOUT=0."""
    value = setting("TIMEOUT", "120")
    match = re.fullmatch(r"(\d{1,6}\.?\d*|\.\d+) ?(s|m|min|h|)", value.lower())
    if not match:
        fail(f"TIMEOUT={value} is not a time such as 90, 90s or 2m")
    return float(match[1]) * {"m": 60, "h": 3600}.get(match[2][:1], 1) or None


def file_setting(name: str, or_folder: bool = False) -> Optional[Path]:
    value = setting(name)
    path = Path(os.path.expanduser(value))
    if value and not (path.is_file() or or_folder and path.is_dir()):
        fail(f"{name}={value}: no such file")
    return path if value else None


def fetched(name: str, pattern: str) -> list[Path]:
    """Files of one of scripts/fetch.sh's packages."""
    if subprocess.run(["sh", "scripts/fetch.sh", name], cwd=ROOT,
                      stdin=subprocess.DEVNULL).returncode:
        fail(f"Debian's {name} is not to be had")
    if name.startswith("kernel") and setting("SUITE"):
        name += "-" + setting("SUITE")
    return sorted((ROOT / "build" / name).glob(pattern))
