"""The files for editors, and the settings of a user's machine."""

import json
import re
import shutil
from pathlib import Path

import pytest

from tests.boot.gdb import debug
from tests.support.commands import each, holds, run, write

pytestmark = pytest.mark.long


@each({path: path for path in (
    "mm/memblock/lists.c", "mm/memblock/lists.h", "boot/setup.c",
    "boot/stages/reservations.c", "labs/1-reserve/lab.c",
    "labs/experiments/pages.c", "labs/glue/4-buddy.c")})
def test_clangd_finds_no_error(path):
    holds(run("clangd", f"--check={path}", "--check-lines=1").stderr,
          "All checks completed, 0 errors")


def test_the_launch_entry_stops_in_the_boot(work):
    (entry,) = json.loads(Path(".vscode/launch.json").read_text().replace(
        "${workspaceFolder}", str(Path.cwd())))["configurations"]
    holds(run(entry["miDebuggerPath"], "-batch", entry["program"], "-ex",
              entry["setupCommands"][0]["text"], "-ex", "help zones").stdout,
          "free blocks")
    out, _ = debug(work, [command["text"] for command in entry[
        "postRemoteConnectCommands"]] + ["continue"], BOARD="virt")
    assert re.search(r"Temporary breakpoint 1, setup_arch \(", out), out


def test_the_devcontainer_asks_for_jobs_that_exist():
    container = json.loads(Path(".devcontainer/devcontainer.json").read_text())
    run("sh", "-c", container["onCreateCommand"], env={"NO_INSTALL": 1})


def test_gdb_knows_the_macros(work):
    out, _ = debug(work, ["print PAGE_SIZE", "break mem_init", "continue",
                          "print/x PFN_PHYS(3)", "print MAX_ORDER"])
    holds(out, "$1 = 4096", "$2 = 0x3000", "$3 = 11")


def test_local_mk_sets_gdb_and_libfdt_once(work):
    for name in ("Makefile", "scripts", "tests", "mm"):
        (work / name).symlink_to(Path(name).resolve())
    write(work / "local.mk", "GDB=my-gdb\n")
    assert run("env", "-u", "GDB", "make", "-s", "gdb-name",
               cwd=work).stdout == "my-gdb\n"
    write(work / "local.mk", "LIBFDT_DIR=nowhere\n")
    holds(run("make", "qemu", cwd=work, status=2).stderr,
          "LIBFDT_DIR=nowhere does not hold")


def test_without_apt_the_message_says_where_libfdt_comes_from(work):
    (work / "bin").mkdir()
    for tool in Path("/usr/bin").iterdir():
        if not tool.name.startswith("apt"):
            (work / "bin" / tool.name).symlink_to(tool)
    said = run("sh", Path("scripts/libfdt.sh").resolve(), "libfdt",
               shutil.which("arm-none-eabi-gcc"), cwd=work, status=1,
               env={"PATH": work / "bin", "FDT_DIR": ""}).stderr
    holds(said, "part of dtc's sources", "LIBFDT_DIR=../dtc >>local.mk")
