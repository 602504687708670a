"""--since: the boards that a change in a git checkout concerns."""

import json
import os
import shutil

import pytest

from tests.dtmem.command import SANITIZED, SANITIZER_STATUS, dtmem
from tests.dtmem.test_baseline import OWNER, edit
from tests.support.commands import CASES, each, holds, run, write
from tests.support.git import commit_all, git, snapshot
from tests.support.trees import source

DTS = "arch/arm/boot/dts"
STORED = (CASES / "dtmem/change/581d343.json").resolve()
ONE_BOARD = "1 board, 0 errors, 0 warnings"


def board(*lines):
    return "\n".join(("/dts-v1/;", *lines, ""))


def region(name, base, size):
    return (f"&{{/reserved-memory}} {{ {name}@{base:x} {{ "
            f"reg = <{base:#x} {size}>; }}; }};\n")


@pytest.fixture(scope="module")
def first_commit(tmp_path_factory):
    """Boards a and b share soc.dtsi. c reaches it, and a header, by links."""
    top = tmp_path_factory.mktemp("checkout")
    shutil.copytree(CASES / "dtmem/change", top / DTS,
                    ignore=shutil.ignore_patterns("faults.dts", "*.json"))
    for name, text in {
            f"{DTS}/alone.dts": source(),
            f"{DTS}/cape.dts": '/dts-v1/;\n/plugin/;\n#include "soc.dtsi"\n',
            "arch/arm64/boot/dts/maker/c.dts": board(
                "#include <arm/soc.dtsi>", '#include "../fw.dtsi"'),
            "arch/arm64/boot/dts/fw.dtsi": "#include <dt-bindings/fw.h>\n"
            + region("fw", 0x9dff0000, "FW_SIZE"),
            "include/dt-bindings/fw.h": '#include "sizes.h"\n',
            "include/uapi/all-sizes.h": "#define FW_SIZE 0x10000\n",
            "scripts/dtc/include-prefixes/keep": ""}.items():
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        write(top / name, text)
    (top / "include/dt-bindings/sizes.h").symlink_to("../uapi/all-sizes.h")
    (top / "scripts/dtc/include-prefixes/arm").symlink_to(f"../../../{DTS}")
    git(top, "init", "-q")
    commit_all(top)
    return top


@pytest.fixture
def top(first_commit, work):
    return shutil.copytree(first_commit, work / "a checkout", symlinks=True)


def since(folder, *words, status=0):
    return dtmem("--since", *(words or ["HEAD"]), cwd=folder,
                 status=status).stdout.splitlines()


def test_a_change_that_no_board_includes_checks_none(top):
    write(top / "README", "new")
    write(top / "scripts/dtc/include-prefixes/keep", "changed")
    assert since(top) == ["0 boards, 0 errors, 0 warnings"]


@each({"committed": True, "in-the-work-tree": False})
def test_a_dtsi_concerns_its_boards_and_leaves_no_trace(top, work, commits):
    edit(top / DTS / "soc.dtsi", ("no-map;", ""))
    if commits:
        commit_all(top)
    (work / "tmp").mkdir()
    before = snapshot(top)
    assert run(SANITIZED, "--since", "HEAD~" if commits else "HEAD", cwd=top,
               env={"TMPDIR": work / "tmp", **SANITIZER_STATUS}
               ).stdout.splitlines() == [
        f"{DTS}/a.dts: note: kind changed: {OWNER}tee@9e000000, from no-map "
        "to reserved (in 3 boards)", "3 boards, 0 errors, 0 warnings"]
    assert snapshot(top) == before
    assert not os.listdir(work / "tmp")


def test_a_header_is_followed_through_other_headers_and_links(top):
    edit(top / "include/uapi/all-sizes.h", ("0x10000", "0x20000"))
    lines = since(top / "arch/arm64", status=1)
    assert lines[0] == ("boot/dts/fw.dtsi:2: error: fw overlaps tee by 64 KiB "
                        "at 0x9e000000 [overlap]")
    assert lines[-2:] == [
        f"boot/dts/maker/c.dts: note: resized: {OWNER}fw@9dff0000, from "
        "64 KiB to 128 KiB", "1 board, 1 error, 0 warnings"]


def test_a_dtsi_may_be_added_and_deleted(top):
    write(top / DTS / "new.dtsi", region("x", 0x89000000, 4096))
    edit(top / DTS / "a.dts", ("/ {", '#include "new.dtsi"\n/ {'))
    note = f"{DTS}/a.dts: note: {{}}: {OWNER}x@89000000, 4 KiB at 0x89000000"
    assert since(top) == [note.format("added"), ONE_BOARD]
    commit_all(top)
    git(top, "revert", "--no-edit", "HEAD")
    assert since(top, "HEAD~") == [note.format("removed"), ONE_BOARD]


@pytest.mark.more_rows
def test_a_board_whose_include_is_deleted_is_unusable(top):
    (top / "arch/arm64/boot/dts/fw.dtsi").unlink()
    holds(dtmem("--since", "HEAD", cwd=top, status=2).stderr,
          "maker/c.dts: the C preprocessor fails", "fw.dtsi")


@pytest.mark.more_rows
def test_a_new_board_inherits_what_is_known_and_no_more(top):
    write(top / DTS / "new.dts", board('#include "soc.dtsi"'))
    assert since(top) == [
        f"{DTS}/new.dts: note: board added: it was not checked before",
        ONE_BOARD]
    write(top / DTS / "new.dts",
          board('#include "soc.dtsi"', region("x", 0x9e000000, 1)))
    assert since(top, status=1)[-1] == "1 board, 1 error, 0 warnings"


@pytest.mark.more_rows
def test_a_deleted_folder_of_boards_is_named(top):
    shutil.rmtree(top / "arch/arm64")
    assert since(top) == [
        "arch/arm64/boot/dts/maker/c.dts: note: board dropped: it was checked "
        "before, and is not now", "0 boards, 0 errors, 0 warnings"]


def test_a_board_that_stops_including_a_file_loses_its_regions(top):
    write(top / DTS / "b.dts", source())
    holds("\n".join(since(top)), f"b.dts: note: removed: {OWNER}tee@9e000000",
          "b.dts: note: RAM changed", ONE_BOARD)


@pytest.mark.more_rows
def test_a_board_that_is_mended_is_not_compared(top):
    write(top / DTS / "alone.dts", "/dts-v1/; oops")
    commit_all(top)
    write(top / DTS / "alone.dts", source())
    assert since(top) == [f"{DTS}/alone.dts: note: not compared: the old "
                          "version cannot be read", ONE_BOARD]


@pytest.mark.more_rows
@each({"board": (f"{DTS}/b.dts", ["b"]), "folder": (DTS, ["a", "b"]),
       "dtsi": ("arch/arm64/boot/dts/fw.dtsi", ["c"]),
       "unchanged": (f"{DTS}/alone.dts", [])})
def test_files_limit_the_boards(top, row):
    edit(top / DTS / "soc.dtsi", ("no-map;", ""))
    reports = map(json.loads, since(top, "HEAD", "--json", row[0]))
    assert [(r["file"][-5], len(r["changes"]), r["findings"])
            for r in reports] == [(name, 1, []) for name in row[1]]


@pytest.mark.more_rows
def test_deleted_files_may_limit_the_boards_too(top):
    board_a, part = f"{DTS}/a.dts", "arch/arm64/boot/dts/fw.dtsi"
    for name in (board_a, part):
        (top / name).unlink()
    assert since(top, "HEAD", board_a) == [
        f"{board_a}: note: board dropped: it was checked before, and is not "
        "now", "0 boards, 0 errors, 0 warnings"]
    holds(dtmem("--since", "HEAD", part, cwd=top, status=2).stderr,
          "maker/c.dts: the C preprocessor fails")


def test_a_revision_that_has_moved_on_gets_a_note_with_the_merge_base(top):
    start = run("git", "rev-parse", "HEAD", cwd=top).stdout[:12]
    write(top / "README", "new")
    commit_all(top)
    git(top, "branch", "later")
    assert dtmem("--since", start, cwd=top).stderr == ""
    git(top, "checkout", "-q", start)
    holds(dtmem("--since", "later", cwd=top).stderr,
          "later has commits that HEAD lacks", f"--since {start}\n")


def test_include_folders_and_overlays_have_old_versions_too(top):
    (top / "mine").mkdir()
    write(top / "mine/size.h", "#define SIZE 64\n")
    write(top / "cape.dtso", board("/plugin/;", "#include <size.h>",
                                   region("x", 0x89000000, "SIZE")))
    commit_all(top)
    write(top / "mine/size.h", "#define SIZE 128\n")
    assert since(top, "HEAD", "-I", "mine", "--overlay", "cape.dtso",
                 f"{DTS}/a.dts") == [
        f"{DTS}/a.dts: note: resized: {OWNER}x@89000000, from 64 B to 128 B",
        ONE_BOARD]


@pytest.mark.more_rows
def test_a_link_that_points_elsewhere_is_a_change(top):
    link = top / "include/dt-bindings/sizes.h"
    write(top / "include/uapi/small.inc", "#define FW_SIZE 0x1000\n")
    link.unlink()
    link.symlink_to("../uapi/small.inc")
    assert since(top) == [
        f"arch/arm64/boot/dts/maker/c.dts: note: resized: {OWNER}fw@9dff0000, "
        "from 64 KiB to 4 KiB", ONE_BOARD]


@pytest.mark.more_rows
def test_changed_ram_is_told_bank_by_bank(top):
    write(top / DTS / "alone.dts", source("0 0x100000 0x200000 0x1000"))
    commit_all(top)
    write(top / DTS / "alone.dts", source("0 0x200000"))
    assert since(top)[0].endswith(
        "RAM changed: from 1 MiB at 0x00000000 + 4 KiB at 0x00200000 to 2 MiB "
        "at 0x00000000")


@pytest.mark.more_rows
def test_the_json_lists_every_change(top):
    write(top / DTS / "alone.dts",
          source(regions="a { size = <64>; }; b { size = <64>; };"))
    report, = map(json.loads, since(top, "HEAD", "--json"))
    assert [change.split(",")[0] for change in sorted(report["changes"])] == [
        f"added: {OWNER}a", f"added: {OWNER}b"]


def test_a_name_may_hold_anything(top):
    name = top / DTS / "-$(x) 'é\n;.dts"
    write(name, source(regions="a { size = <64>; };"))
    commit_all(top)
    write(name, source(regions="a { size = <64>; no-map; };"))
    holds("\n".join(since(top / DTS)), "kind changed", ONE_BOARD)


@each({"option": (["--output=made"], "cannot begin with a dash"),
       "command": (["$(touch made)"], "is no commit"),
       "range": (["HEAD..HEAD"], "is no commit but a range"),
       "file": ([f"HEAD:{DTS}/a.dts"], "is no commit"),
       "empty": ([""], "an empty word is no commit"),
       "absent-board": (["HEAD", "x.dts"], "x.dts: No such file"),
       "outside": (["HEAD", ".."], "is not in the checkout"),
       "blob": (["HEAD", "--blob"], "--since goes with"),
       "room": (["HEAD", "--room=1M"], "do not go with --since"),
       "baseline": (["HEAD", "--baseline", STORED], "own baseline")})
def test_refused(first_commit, row):
    holds(dtmem("--since", *row[0], cwd=first_commit, status=2).stderr, row[1])
    assert not (first_commit / "made").exists()


@each({"absent": ("absent", "No such file"),
       "a-file": ("file", "Not a directory")})
def test_it_needs_a_temporary_folder(top, work, row):
    edit(top / DTS / "soc.dtsi", ("no-map;", ""))
    write(work / "file", "")
    holds(run(SANITIZED, "--since", "HEAD", cwd=top, status=2,
              env={"TMPDIR": work / row[0]}).stderr,
          f"into a temporary folder: {row[1]}")


def test_it_needs_a_checkout(work):
    holds(run(SANITIZED, "--since", "HEAD", cwd=work, status=2,
              env={"GIT_CEILING_DIRECTORIES": work.parent}).stderr,
          "run it in a git checkout")
