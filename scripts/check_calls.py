#!/usr/bin/env python3
"""Check that calls go only down the order of folders in docs/design.md.

usage: check_calls.py NM FOLDER OBJECT...
The objects lie below FOLDER as their sources lie below the project's root.
The rule is read from their symbols, so a prototype in a shared header hides
nothing.
"""

import subprocess
import sys
from pathlib import Path
from typing import Iterator, Optional

# Each folder may use only those before it.
ORDER = [f"mm/{name}" for name in ("arch", "common", "memblock", "claims",
                                   "bootmem", "pages", "handover")]
ORDER += [f"drivers/of/{name}" for name in (
    "blob", "report", "cmdline", "linux", "read", "map", "check", "write")]


def rank(source: Path) -> Optional[int]:
    for index, folder in enumerate(ORDER):
        if source.is_relative_to(folder):
            return index
    return None


def symbols(nm: str, objects: list[str]) -> Iterator[tuple[Path, str, bool]]:
    """Each global symbol: its object, its name, whether it is defined."""
    listing = subprocess.check_output([nm, "-APg", *objects], text=True)
    for line in listing.splitlines():
        path, _, rest = line.rpartition(": ")
        name, kind = rest.split()[:2]
        yield Path(path), name, kind not in "Uwv"


def faults(nm: str, folder: str, objects: list[str]) -> Iterator[str]:
    found = [(path.relative_to(folder), name, is_defined)
             for path, name, is_defined in symbols(nm, objects)]
    homes = {name: path for path, name, is_defined in found if is_defined}
    for path in sorted({path for path, _, _ in found}):
        if rank(path) is None:
            yield f"{path.parent}/ has no place in the order of folders"
    for path, name, _ in found:
        user, used = rank(path), rank(homes.get(name, path))
        if user is not None and used is not None and used > user:
            yield (f"{path} uses {name} of {homes[name]}, and "
                   f"{ORDER[used]}/ is above {ORDER[user]}/")


def main() -> int:
    found = list(faults(sys.argv[1], sys.argv[2], sys.argv[3:]))
    for fault in found:
        print(fault, file=sys.stderr)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
