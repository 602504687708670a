"""Putting the image, a tree, an initrd and a kernel into the machine."""

import json
import os
import struct
import subprocess
from pathlib import Path
from typing import Any, NamedTuple, Optional

from scripts.runner import machines
from scripts.runner.banks import ram_banks
from scripts.runner.machines import Board, Facts, load
from scripts.runner.settings import (MIB, fail, fetched, file_setting,
                                     ram_size, setting)

FDT_MAGIC = b"\xd0\x0d\xfe\xed"
OWN_TREE = "vexpress-v2p-ca9.dtb"


class Payload(NamedTuple):
    append: str
    initrd: Optional[Path]
    kernel: Optional[Path]


def read_tree(build: Path, path: Path) -> bytes:
    reader = subprocess.run([str(build / "dtmem"), "--blob", "--", str(path)],
                            stdout=subprocess.PIPE)
    if reader.returncode:
        fail(f"DTB={path} cannot be read")
    return reader.stdout


def report(build: Path, blob: bytes, append: str) -> dict[str, Any]:
    """dtmem's; it has no lists if the tree is unusable."""
    result: dict[str, Any] = json.loads(subprocess.run(
        [str(build / "dtmem"), "--json", f"--append={append}", "-"],
        input=blob, capture_output=True).stdout)
    return result


def set_chosen(dtb: Path, name: str, kind: str, value: str) -> None:
    """A tree that fdtput refuses stays as it is, for the image to judge."""
    subprocess.run(["fdtput", "-p", "-t", kind, "--", str(dtb), "/chosen",
                    name, value], stderr=subprocess.DEVNULL, timeout=30)


def initrd_address(facts: Facts, ram: int) -> int:
    """As QEMU chooses it; but past the tree, if QEMU puts its own there."""
    return (facts.ram_start + min(ram // 2, 128 * MIB)
            + 2 * MIB * facts.makes_tree)


def with_bootargs(dtb: Path, append: str) -> str:
    """The tree's own options, then ours, then the tree's words for init."""
    old = os.fsdecode(subprocess.run(
        ["fdtget", "-t", "s", str(dtb), "/chosen", "bootargs"],
        capture_output=True, timeout=30).stdout).strip()
    ours, dashes, for_init = f" {old} ".partition(" -- ")
    return " ".join(filter(None, map(
        str.strip, (ours, append, dashes, for_init))))


def edit_tree(blob: bytes, dtb: Path, payload: Payload, facts: Facts,
              ram: int) -> list[str]:
    """Write the tree to `dtb` with a loader's edits. Loads the initrd."""
    whole = blob[:4] == FDT_MAGIC and 40 <= int.from_bytes(
        blob[4:8], "big") <= len(blob)
    # Where a blob is cut short, RAM's zeros could pass for its end.
    dtb.write_bytes(blob[:2 * MIB] + (b"" if whole else b"\xff" * 64))

    if payload.append and whole:
        set_chosen(dtb, "bootargs", "s", with_bootargs(dtb, payload.append))
    if not (payload.initrd and whole):
        return []
    start = initrd_address(facts, ram)
    end = start + payload.initrd.stat().st_size
    if end > facts.ram_start + ram:
        fail(f"{payload.initrd} does not fit in RAM")
    set_chosen(dtb, "linux,initrd-start", "x", f"{start:x}")
    set_chosen(dtb, "linux,initrd-end", "x", f"{end:x}")
    return load(payload.initrd, start)


def bundle(image: Path, dtb: Path, work: Path) -> Path:
    """One file for -kernel: a stub that points r2 at the tree behind it."""
    code = image.read_bytes()
    # ldr r2, [pc, #4]; add r2, pc, r2; b image; the distance to the tree
    stub = struct.pack("<4I", 0xe59f2004, 0xe08f2002, 0xea000004,
                       32 + len(code) - 12).ljust(32, b"\0")
    (work / "bundle").write_bytes(stub + code + dtb.read_bytes())
    return work / "bundle"


def place_kernel(build: Path, blob: Optional[bytes], payload: Payload,
                 facts: Facts, ram: int) -> int:
    """The lowest room from 16 MiB up that neither a claim nor QEMU takes."""
    assert payload.kernel
    claims = report(build, blob or b"/dts-v1/; / {};", payload.append)
    taken = [(int(claim["base"], 16), int(claim["size"], 16))
             for claim in claims.get("claims", [])]
    initrd_size = payload.initrd.stat().st_size if payload.initrd else 0
    taken.append((initrd_address(facts, ram) - 2 * MIB * facts.makes_tree,
                  initrd_size + 6 * MIB))
    address, size = facts.ram_start + 16 * MIB, payload.kernel.stat().st_size
    for base, length in sorted(taken):
        if base < address + size and address < base + length:
            address = -(-(base + length) // MIB) * MIB
    if address + size > facts.ram_start + ram:
        fail(f"{payload.kernel} does not fit in RAM: give a larger MEM=")
    return address


def boot_command(board: Board, build: Path, image: Path, work: Path,
                 payload: Payload) -> list[str]:
    """QEMU with all that it loads. Without MEM=, the tree decides the RAM."""
    tree = file_setting("DTB", or_folder=True)
    blob = read_tree(build, tree) if tree else None
    facts = machines.ask_qemu(board, image)
    is_own_tree = (not blob and board.name == machines.DEFAULT
                   and not payload.kernel)
    if not setting("MEM") and (blob or is_own_tree):
        source = blob or (build / OWN_TREE).read_bytes()
        banks = ram_banks(source, work / "banks.dtb")
        board = machines.with_room_for(board, facts, banks)
        # QEMU's -dtb would replace any other RAM by this one bank.
        if is_own_tree and banks != [(facts.ram_start, ram_size(board.mem))]:
            blob = source
    return board.command() + boot_options(board, build, image, work, payload,
                                          blob, facts)


def boot_options(board: Board, build: Path, image: Path, work: Path,
                 payload: Payload, blob: Optional[bytes],
                 facts: Facts) -> list[str]:
    ram = ram_size(board.mem or "256M") if blob or payload.kernel else 0
    options = []

    if payload.kernel:
        address = place_kernel(build, blob, payload, facts, ram)
        options += load(payload.kernel, address)
        payload = payload._replace(
            append=f"linux={address:#x} {payload.append}")
    with_uboot = setting("UBOOT", "0") != "0"
    if with_uboot:
        if not board.is_virt:
            fail("UBOOT=1 needs BOARD=virt")
        options += ["-bios", str(
            fetched("u-boot", "**/qemu_arm/u-boot.bin")[0])]

    # A tree with RAM goes past QEMU, whose -dtb replaces the memory nodes.
    dtb = work / "tree.dtb"
    if blob and not with_uboot and (board.name == machines.DEFAULT or report(
            build, blob, "").get("memory", True)):
        options += edit_tree(blob, dtb, payload, facts, ram)
        if board.name != machines.DEFAULT or payload.kernel:
            return options + ["-kernel", str(bundle(image, dtb, work))]
        # QEMU leaves the start of RAM alone only for an ELF. With too little
        # RAM an ELF cannot load; the raw image can, and says what is wrong.
        if ram < 4 * MIB:
            return ["-kernel", str(image)]
        return options + ["-kernel", str(image.with_suffix(".elf")),
                          *load(dtb, facts.ram_start)]

    given: Optional[Path] = None
    if blob:
        dtb.write_bytes(blob)
        given = dtb
    elif board.name == machines.DEFAULT and not payload.kernel:
        given = build / OWN_TREE
    elif not facts.makes_tree:
        # Also for Linux on V2P-CA9: our tree has no timers or clocks.
        given = machines.debians_tree(board)
        if given.suffix == ".dts":
            dtb.write_bytes(read_tree(build, given))
            given = dtb
    if given:
        options += ["-dtb", str(given)]
    if given and payload.append:  # -append would replace the tree's options
        payload = payload._replace(append=with_bootargs(given, payload.append))
    options += ["-initrd", str(payload.initrd)] if payload.initrd else []
    options += ["-append", payload.append] if payload.append else []
    return options + ["-kernel", str(image)]
