"""The RAM that a tree declares. By fdtget, as `make qemu` builds no dtmem."""

import subprocess
from pathlib import Path

# The device_type "memory", as `fdtget -t x` prints it.
MEMORY = "6d 65 6d 6f 72 79 0"


def fdtget(*arguments: str) -> list[str]:
    """Its lines. A tree that it cannot read is left for the image to judge."""
    answer = subprocess.run(["fdtget", *arguments], capture_output=True,
                            encoding="latin-1", timeout=30)
    return [] if answer.returncode else answer.stdout.splitlines()


def number(cells: list[str]) -> int:
    return int("".join(cell.zfill(8) for cell in cells), 16)


def ram_banks(blob: bytes, dtb: Path) -> list[tuple[int, int]]:
    """The base and size of each. `dtb` is a file to work in."""
    dtb.write_bytes(blob)
    nodes = [f"/{name}" for name in fdtget("-l", str(dtb), "/")]
    asked = ["/", "#address-cells", "/", "#size-cells"]
    for node in nodes:
        asked += [node, "device_type", node, "reg"]
    values = fdtget("-t", "x", "-d", "", str(dtb), *asked)
    if not values or not {values[0], values[1]} <= {"1", "2"}:
        return []
    address_cells, step = int(values[0]), int(values[0]) + int(values[1])
    banks = []
    for device_type, reg in zip(values[2::2], values[3::2]):
        if device_type != MEMORY:
            continue
        cells = reg.split()
        for at in range(0, len(cells) - step + 1, step):
            banks.append((number(cells[at:at + address_cells]),
                          number(cells[at + address_cells:at + step])))
    return banks
