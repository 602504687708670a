#!/usr/bin/env python3
"""Check the include rules of docs/design.md in the current folder."""

import graphlib
import os
import re
import sys
from pathlib import Path
from typing import Iterator, NamedTuple, Optional

# What each top folder may include, beside itself.
BELOW: dict[str, list[str]] = {
    "mm": [], "drivers": ["mm"], "boot": ["drivers", "mm"],
    "scripts": ["drivers", "mm"],
    "labs": ["boot", "drivers", "mm"],
    "tests": ["labs", "scripts", "boot", "drivers", "mm"]}
# A header is private to its folder, unless it is named after it or is here.
SHARED = re.compile(
    r"(mm|drivers|labs|mm/common|tests/support)/[^/]*|boot/cpu/layout\.h"
    r"|boot/experiment\.h|mm/memblock/lists\.h"
    r"|drivers/of/[^/]*")
# Each of these folders of drivers/of/ may include only those before it.
OF_ORDER = ["blob", "report", "cmdline", "linux", "read", "map", "check",
            "write"]


class Include(NamedTuple):
    source: Path
    line: int
    header: Path


def includes_of(source: Path) -> Iterator[Include]:
    """Of the project's own files, however they are spelled."""
    for line, text in enumerate(source.read_text().splitlines(), 1):
        match = re.match(r'\s*#\s*include\s*([<"])(.*?)[>"]', text)
        if not match:
            continue
        for folder in [source.parent, Path()] if match[1] == '"' else [Path()]:
            header = Path(os.path.normpath(folder / match[2]))
            if header.parts[0] in BELOW and header.is_file():
                yield Include(source, line, header)
                break


def of_rank(path: Path) -> Optional[int]:
    """The place of a file's folder in OF_ORDER."""
    if path.parts[:2] == ("drivers", "of") and path.parts[2] in OF_ORDER:
        return OF_ORDER.index(path.parts[2])
    return None


def broken_rules(include: Include) -> Iterator[str]:
    source, line, header = include
    top, other = source.parts[0], header.parts[0]
    if other not in [top] + BELOW[top]:
        yield f"{source}:{line}: {header} is the wrong way: {top}/ is below it"
    user, used = of_rank(source), of_rank(header)
    if user is not None and used is not None:
        if used > user:
            yield (f"{source}:{line}: {header} is the wrong way: "
                   f"{header.parent}/ comes after {source.parent}/")
    elif source.parts[:2] == ("labs", "glue"):
        pass  # it takes the place of parts of the library and of the image
    elif not (header.parent in source.parents or SHARED.fullmatch(str(header))
              or header.stem == header.parent.name):
        yield f"{source}:{line}: {header} is private to {header.parent}/"


def circles(edges: set[tuple[Path, Path]]) -> Iterator[str]:
    sorter: graphlib.TopologicalSorter[Path] = graphlib.TopologicalSorter()
    for user, used in sorted(edges):
        if user != used:
            sorter.add(used, user)
    try:
        sorter.prepare()
    except graphlib.CycleError as error:
        yield "includes close a circle: " + " -> ".join(
            map(str, error.args[1]))


def main() -> int:
    includes = [include for top in BELOW
                for source in sorted(Path(top).rglob("*.[chS]"))
                for include in includes_of(source)]
    faults = [fault for include in includes for fault in broken_rules(include)]
    # NAME.c and NAME.h are one module, so that calls in a circle show too.
    faults += circles({(source.with_suffix(""), header.with_suffix(""))
                       for source, _, header in includes})
    faults += circles({(source.parent, header.parent)
                       for source, _, header in includes})
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
