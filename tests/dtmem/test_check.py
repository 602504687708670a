"""dtmem in a build: --check, --baseline, loads, and tests/cases/dtmem."""

import json
import shutil
import struct

from tests.dtmem.command import dtmem, inspect, kinds, ranges
from tests.support.commands import CASES, each, holds, write
from tests.support.trees import source

INPUTS = CASES / "dtmem"


def test_check_prints_as_a_compiler_and_each_finding_once():
    out = dtmem("--check", "board.dts", "board.dts", cwd=INPUTS / "where",
                status=1).stdout
    assert out.splitlines() == [
        "board.dts:4: error: dsp overlaps log by 1 MiB at 0x88100000 "
        "[overlap]",
        "soc.dtsi:10: note: log is declared here",
        "board.dts:4: note: Linux lets both use these bytes; move or shrink "
        "one",
        "2 boards, 1 error, 0 warnings"]


def test_a_baseline_accepts_old_findings_wherever_they_now_are(work):
    old = write(work / "old.json", dtmem(
        "--json", "board.dts", cwd=INPUTS / "where", status=1).stdout)
    moved = shutil.copytree(INPUTS / "where", work / "elsewhere")
    board = moved / "board.dts"
    write(board, "\n\n" + board.read_text())
    assert "overlap" not in dtmem("--check", "--baseline", old, "board.dts",
                                  cwd=moved).stdout
    write(board, board.read_text() + """/ { reserved-memory {
        more@88000000 { reg = <0x88000000 0x1000>; }; }; };""")
    holds(dtmem("--check", "--baseline", old, "board.dts", cwd=moved,
                status=1).stdout, "more overlaps dsp", "added", "1 error")


@each({"text": "{", "absent": None})
def test_a_bad_baseline_is_refused(work, text):
    if text:
        write(work / "old", text)
    holds(dtmem("--baseline", work / "old", write(work / "t", source()),
                status=2).stderr, str(work / "old"))


def test_labels_and_users(work):
    claim, = inspect(work, source(
        regions="fw: firmware { reg = <0x61000000 0x1000>; };",
        nodes='dsp { compatible = "x"; memory-region = <&fw>; };'))["claims"]
    assert (claim["label"], claim["users"]) == ("fw", ["/dsp"])


def test_sized_regions_wait_for_ram(work):
    tree = source(ram="", regions="a { size = <0x2000>; no-map; };")
    assert inspect(work, tree)["pending"] == [
        {"owner": "/reserved-memory/a", "size": "0x2000", "kind": "no-map"}]
    holds(dtmem("--check", work / "tree").stdout, "warning: /: no RAM")


@each({"aligned": (0x60200000, []), "not": (0x60280000, ["unusable"])})
def test_an_arm64_image_takes_its_size_in_memory(work, row):
    image = write(work / "Image", struct.pack(
        "<8xQQQ24x4s4x", 0, 0x300000, 0xa, b"ARM\x64"))
    report = inspect(work, source(), "--load", f"kernel={image}@{row[0]:#x}",
                     status=None)
    assert ranges(report["claims"]) == [(row[0], row[0] + 0x300000)]
    assert kinds(report) == row[1]


def test_deep_owners_have_whole_paths(work):
    report = inspect(work, INPUTS / "deep-paths.dts", status=1)
    owners = [claim["owner"] for claim in report["claims"]]
    assert len(set(owners)) == 12
    assert not any("..." in owner for owner in owners)


def test_bytes_that_are_not_utf8():
    out = dtmem("--json", INPUTS / "not-utf8.dts").stdout
    model = json.loads(out)["model"]
    assert "\ufffd" in model and "\\" not in model


def test_a_hint_invents_no_base():
    holds(dtmem(INPUTS / "no-ram-hint.dts").stdout, "mem=SIZE@BASE")


def test_an_undefined_macro_is_named():
    holds(dtmem(INPUTS / "undefined-macro.dts", status=2).stderr,
          "-D RAM_SIZE=")


def test_u_boots_own_part_is_appended(work):
    report = inspect(work, INPUTS / "u-boot/arch/arm/dts/demo.dts")
    assert report["appended"].endswith("demo-u-boot.dtsi")
    assert ranges(report["claims"]) == [(0xc000000, 0x10000000)]


def test_an_overlay_keeps_the_phandle_of_what_it_changes(work):
    report = inspect(work, INPUTS / "overlay/base.dts", "--overlay",
                     INPUTS / "overlay/pool.dtso")
    assert kinds(report) == []
    assert ranges(report["claims"]) == [(0x30000000, 0x40000000)]
