"""dtmem in a build: --check, --baseline, loads, and tests/cases/dtmem."""

import json
import shutil
import struct

from tests.dtmem.command import dtmem, inspect, kinds, ranges
from tests.dtmem.test_baseline import CLASH
from tests.support import trees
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


@each({"dtb": (b"\xd0\r\xfe\xed" + bytes(60), 8, 4, "a DTB", 64),
       "riscv": (struct.pack("<8xQQ32x4s4x", 0x200000, 1 << 20, b"RSC\x05"),
                 0x200000, 0x100000, "a RISC-V Image", 1 << 20),
       "old-arm64": (struct.pack("<8xQQ32x4s4x", 0x80000, 0, b"ARM\x64"),
                     0x80000, 0, "512 KiB past a place at a multiple", 64)})
def test_a_file_lies_where_its_protocol_says(work, row):
    data, good, bad, words, size = row
    file = write(work / "a=b", data)
    report = inspect(work, source(), f"--load=k={file}@{0x61000000 + good}")
    assert [(claim["owner"], int(claim["size"], 16))
            for claim in report["claims"]] == [("k", size)]
    holds(inspect(work, source(), f"--load=k={file}@{0x61000000 + bad}",
                  status=1)["findings"][0]["message"], words)


def test_a_line_is_that_of_the_deciding_property(work):
    tree = write(work / "t", """/dts-v1/; / { #address-cells = <1>;
        #size-cells = <1>; memory { device_type = "memory"; reg = <0 4096>; };
        chosen {
            bootargs = "mem=x reserve=1@0x10000";
            linux,initrd-end = <0x21000>;
            linux,initrd-start = <0x20000>;
            linux,elfcorehdr = <0x30000 1>; };
        reserved-memory { #address-cells = <1>; #size-cells = <1>; ranges;
            a { reg = <0 1>;
                linux,cma-default; };
            b {
                size = <0x2000>; };
            c {
            }; }; };""")
    assert sorted((f["kind"], f["where"][0].rpartition(":")[2]) for f in
                  inspect(work, tree, status=1)["findings"]) == [
        ("bad-option", "4"), ("linux-ignores", "10"), ("outside-ram", "4"),
        ("outside-ram", "7"), ("suspect", "13"), ("unplaced", "12"),
        ("unusable", "6")]


def test_check_on_one_owner_and_on_blobs(work):
    text = source(regions="fw: a@67fff000 { reg = <0x67fff000 0x2000>; };")
    write(work / "t.dts", text)
    blob = write(work / "b", trees.blob(work, text))
    assert dtmem("--check", "t.dts", cwd=work).stdout.splitlines() == [
        "t.dts:5: warning: fw: [0x67fff000-0x68000fff] begins in RAM and "
        "ends beyond it [past-ram]",
        "t.dts:5: note: Linux reserves the part in RAM; check that the size "
        "is not an end address", "1 board, 0 errors, 1 warning"]
    lines = dtmem("--check", "b", blob, cwd=work).stdout.splitlines()
    assert lines[0].startswith("b: warning: a: [") and len(lines) == 3


@each({"arm": 1, "arm64": 0})
def test_a_path_tells_the_architecture(work, request, is_arm):
    folder = work / f"arch/{request.node.callspec.id}/boot/dts/maker"
    folder.mkdir(parents=True)
    assert kinds(inspect(work, write(folder / "a.dts", source(
        regions='a { compatible = "shared-dma-pool"; size = <64>; };')),
        status=is_arm)) == ["unusable"] * is_arm


def test_a_load_that_is_named_like_a_node_has_no_users(work):
    claims = inspect(work, source(
        regions="fw: a { reg = <0x61000000 1>; };",
        nodes="dsp { memory-region = <&fw>; };"),
        "--load=/reserved-memory/a=1@0x62000000")["claims"]
    assert [claim.get("users") for claim in claims] == [["/dsp"], None]


@each({"append": ("--append", "reserve=1@0"), "load": ("--load", "k=1@0")})
def test_what_the_flags_give_has_no_line(work, flags):
    finding, = inspect(work, source(nodes='chosen { bootargs = "quiet"; };'),
                       *flags, status=None)["findings"]
    assert finding["where"] == []


def test_the_later_include_is_blamed_whatever_its_line(work):
    for name, lines in (("a", 3), ("b", 0)):
        write(work / f"{name}.dtsi", "\n" * lines + f"""/ {{ reserved-memory {{
            {name} {{ reg = <0x61000000 1>; }}; }}; }};""")
    write(work / "t.dts", source(regions=" ")
          + '#include "a.dtsi"\n#include "b.dtsi"\n')
    assert dtmem("--check", "t.dts", cwd=work, status=1).stdout.startswith(
        "b.dtsi:2: error: b overlaps a")


def test_advice_keeps_its_reason(work):
    holds(dtmem("--check", "-", stdin=source(ram="0 4096 0 4096")).stdout,
          "note: a loader corrects only one node", "declare it once")


def test_a_long_bus_name_is_whole_in_json(work):
    bus = "b" * 300
    claim, = inspect(work, source(nodes=f"""{bus} {{ #address-cells = <1>;
        #size-cells = <1>; ranges; log {{ compatible = "ramoops";
        reg = <0x61000000 1>; }}; }};"""), status=1)["claims"]
    assert claim["owner"] == f"/{bus}/log"


def test_the_same_words_at_two_places_are_two_findings(work):
    for name in "ab":
        write(work / name, source(regions=CLASH))
    holds(dtmem("--check", "a", "b", cwd=work, status=1).stdout,
          "2 boards, 2 errors")
