"""--baseline: which findings are old, and how the claims have changed."""

import json
import re
import shutil

from tests.dtmem.command import dtmem, inspect
from tests.support import trees
from tests.support.commands import CASES, each, holds, write
from tests.support.trees import source

FW = "fw@61000000 { reg = <0x61000000 0x1000>; };"
CLASH = FW + "log@61000800 { reg = <0x61000800 0x1000>; };"
OWNER = "/reserved-memory/"


def baseline(work, *names, reformat=lambda text: text):
    return write(work / "old.json", reformat(dtmem(
        "--json", *names, cwd=work, status=None).stdout))


def check(work, *names, status=0):
    return dtmem("--check", "--baseline", "old.json", *names, cwd=work,
                 status=status).stdout.splitlines()


@each({
    "same": (FW, FW, []),
    "resized": (FW, FW.replace("0x1000>", "0x2000>"),
                [f"resized: {OWNER}fw@61000000, from 4 KiB to 8 KiB"]),
    "moved": (FW, FW.replace("610", "620"),
              [f"moved: {OWNER}fw@62000000, from 0x61000000 to 0x62000000"]),
    "renamed-with-its-label": (
        "x: " + FW, "x: " + FW.replace("fw", "tee").replace("610", "620"),
        [f"moved: {OWNER}tee@62000000, from 0x61000000 to 0x62000000"]),
    "another-label": ("x: " + FW, "y: " + FW.replace("610", "620"),
                      [f"added: {OWNER}fw@62000000, 4 KiB at 0x62000000",
                       f"removed: {OWNER}fw@61000000, 4 KiB at 0x61000000"]),
    "a-longer-name": (FW, FW.replace("fw", "fw2"),
                      [f"added: {OWNER}fw2@61000000, 4 KiB at 0x61000000",
                       f"removed: {OWNER}fw@61000000, 4 KiB at 0x61000000"]),
    "one-pair-of-two": ("a { reg = <0x61000000 1 0x62000000 1>; };",
                        "a { reg = <0x62000000 1>; };",
                        [f"removed: {OWNER}a, 1 B at 0x61000000"])})
def test_changes(work, row):
    before, after, changes = row
    write(work / "a.dts", source(regions=before))
    baseline(work, "a.dts")
    write(work / "a.dts", source(regions=after))
    assert check(work, "a.dts")[:-1] == [f"a.dts: note: {change}"
                                         for change in changes]
    holds(dtmem("--baseline", "old.json", "a.dts", cwd=work).stdout,
          *(f"\n  {change}\n" for change in changes))


def test_regions_that_wait_for_ram_change_too(work):
    write(work / "a.dts", source(ram="", regions="a { size = <64>; };"))
    baseline(work, "a.dts")
    write(work / "a.dts", source(
        ram="", regions="a { size = <128>; }; b { size = <1024>; };"))
    assert check(work, "a.dts") == [
        f"a.dts: note: resized: {OWNER}a, from 64 B to 128 B",
        f"a.dts: note: added: {OWNER}b, 1 KiB",
        "1 board, 0 errors, 0 warnings"]


def test_each_board_has_its_own_findings_and_a_new_one_anyones(work):
    for folder, regions in (("x", CLASH), ("y", FW)):
        (work / folder).mkdir()
        write(work / folder / "a.dts", source(regions=regions))
    baseline(work, "x/a.dts", "y/a.dts")
    write(work / "y/a.dts", source(regions=CLASH))
    write(work / "new.dts", source(regions=CLASH))
    holds(dtmem("--baseline", "old.json", "x/a.dts", "new.dts",
                cwd=work).stdout, "no new findings")
    holds(check(work, work / "y/a.dts", status=1)[-1], "1 error")
    write(work / "new.dts", source(regions=CLASH.replace("800", "900")))
    holds(check(work, "new.dts", status=1)[-1], "1 error")


def test_one_tree_may_change_its_name(work):
    write(work / "a.dts", source(regions=FW))
    baseline(work, "a.dts")
    write(work / "b.dts", source())
    holds(check(work, "b.dts")[0], "removed: ")


def test_a_board_that_did_not_compile_has_no_changes(work):
    write(work / "a.dts", "")
    baseline(work, "a.dts")
    write(work / "a.dts", source(regions=FW))
    assert len(check(work, "a.dts")) == 1


def test_another_tool_may_have_rewritten_the_json(work):
    """Its escapes must give the same file's name."""
    names = ["a.dts", "\x7f\x80\u07ff\u0800é€\U0001f600\t\"\\.dts"]
    write(work / names[0], source(regions=CLASH))
    write(work / names[1], source(regions=FW))
    baseline(work, *names, reformat=lambda text: "\r\n".join(
        json.dumps({**json.loads(line), "more": [1.5e-3, None, True, {}]},
                   indent=1) for line in text.split("\n")[:-1]))
    write(work / names[1], source(regions=CLASH))
    holds(check(work, names[1], status=1)[-1], "1 error")


@each({"empty": "", "no-file": "{}", "escape": '{"file": "\\x"}',
       "short-escape": '{"file": "\\u12"}', "no-colon": '{"file" "a"}',
       "no-value": '{"file": "a", "b": }', "nul": '{"file": "a"}\0',
       "deep": '{"file": "a", "b": ' + "[" * 17 + "]" * 17 + "}"})
def test_refused(work, text):
    holds(dtmem("--baseline", write(work / "old", text), "-", status=2).stderr,
          "not the output of dtmem --json" if text else "the file is empty")


def test_a_value_may_lie_16_deep(work):
    write(work / "old", '{"file": "a", "b": ' + "[" * 16 + "]" * 16 + "}")
    holds(dtmem("--check", "--baseline", work / "old", "-",
                stdin=source()).stdout, "0 errors")


def test_a_change_to_many_boards_is_noted_once_with_their_number(work):
    names = [write(work / name, source(regions=FW)).name
             for name in "abcdefgh"]
    baseline(work, *names)
    for name in names:
        write(work / name, source(regions=FW.replace("610", "620")))
    assert check(work, *names) == [
        f"a: note: moved: {OWNER}fw@62000000, from 0x61000000 to 0x62000000 "
        "(in 8 boards)", "8 boards, 0 errors, 0 warnings"]


def reworded(text):
    reports = [json.loads(line) for line in text.splitlines()]
    for finding in (f for report in reports for f in report["findings"]):
        finding.update({key: "other words" for key in finding
                        if key in ("message", "fact", "advice")})
    return "\n".join(map(json.dumps, reports))


def edit(path, *changes):
    text = path.read_text()
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    write(path, text)


def under_review(work, kind="today's"):
    """tests/cases/dtmem/change, and a baseline of it in other words.

    581d343.json is what that release wrote, and must never be made anew."""
    shutil.copytree(CASES / "dtmem/change", work, dirs_exist_ok=True)
    if kind == "today's":
        baseline(work, "a.dts", "b.dts", "faults.dts", reformat=reworded)
    else:
        write(work / "old.json", reworded((work / kind).read_text()))


def check_boards(work, status=0):
    return check(work, "a.dts", "b.dts", "faults.dts", status=status)


def in_both_formats(rows):
    return each({f"{name}-{kind[:5]}": (kind, *row)
                 for name, row in rows.items()
                 for kind in ("today's", "581d343.json")})


def test_the_released_format_is_accepted_as_it_was_written():
    assert dtmem("--check", "--strict", "--baseline", "581d343.json", "a.dts",
                 "b.dts", "faults.dts", cwd=CASES / "dtmem/change"
                 ).stdout == "3 boards, 0 errors, 0 warnings\n"


DSP = "dsp: dsp@88100000 { reg = <0x88100000 0x400000>; };"


@in_both_formats({
    "nothing": ([], []),
    "no-map-is-taken-off": ([("no-map;", "")], [
        f"kind changed: {OWNER}tee@9e000000, from no-map to reserved"]),
    "reusable-becomes-no-map": ([("reusable", "no-map")], [
        f"kind changed: {OWNER}pool@90000000, from reusable to no-map"]),
    "ram-is-halved": ([("0x40000000", "0x20000000")], [
        "RAM changed: from 1024 MiB at 0x80000000 to 512 MiB at 0x80000000"]),
    "the-overlap-shrinks": ([("0x88000000 0x200000", "0x88000000 0x180000")], [
        f"resized: {OWNER}log@88000000, from 2 MiB to 1536 KiB"]),
    "it-shrinks-by-a-move": ([("88100000", "88180000")], [
        f"moved: {OWNER}dsp@88180000, from 0x88100000 to 0x88180000"]),
    "dsp-is-renamed": ([("dsp", "adsp")], [
        f"added: {OWNER}adsp@88100000, 4 MiB at 0x88100000",
        f"removed: {OWNER}dsp@88100000, 4 MiB at 0x88100000"])})
def test_a_change_that_adds_no_fault_gets_only_notes(work, row):
    kind, changes, notes = row
    under_review(work, kind)
    edit(work / "soc.dtsi", *changes)
    assert check_boards(work) == [
        *(f"a.dts: note: {note} (in 2 boards)" for note in notes),
        "3 boards, 0 errors, 0 warnings"]


@in_both_formats({
    "the-overlap-grows": ("soc.dtsi", "0x88000000 0x200000",
                          "0x88000000 0x201000", "dsp overlaps log"),
    "it-grows-downwards": ("soc.dtsi", "dsp: dsp@88100000 { reg = <0x88100000",
                           "x: x@880ff000 { reg = <0x880ff000", "x overlaps"),
    "a-third-region-joins": (
        "soc.dtsi", DSP, DSP + "c@88000000 { reg = <0x88000000 1>; };",
        "overlaps"),
    "more-is-unreserved": ("faults.dts", "0x86000000 0x100000",
                           "0x86000000 0x200000", "[unreserved]"),
    "another-node-is-malformed": (
        "faults.dts", "0xa0000000 0x1000>;",
        "0xa0000000 0x1000>; no-map; reusable;", "far: a region cannot"),
    "a-node-is-malformed-twice": ("faults.dts", "0x82000000 0x1000>",
                                  "0x82000000 0x1000 0>", "[malformed]")})
def test_a_fault_that_is_new_or_worse_is_an_error(work, row):
    kind, name, old, new, error = row
    under_review(work, kind)
    edit(work / name, (old, new))
    errors = [line for line in check_boards(work, 1) if ": error: " in line]
    assert len(errors) == 1
    holds(errors[0], error)


@in_both_formats({
    "renamed": ("both@", "two@"),
    "reserved-in-the-middle": (
        "empty { };", "empty { }; m@86010000 { reg = <0x86010000 0x1000>; };"),
    "the-owners-change-places": ("a@81000000 { reg = <0x81000000 0x2000>",
                                 "a@81001800 { reg = <0x81001800 0x800>")})
def test_a_known_fault_may_change_its_shape(work, row):
    under_review(work, row[0])
    edit(work / "faults.dts", row[1:])
    assert check_boards(work)[-1] == "3 boards, 0 errors, 0 warnings"


def test_boards_that_come_and_go_are_named(work):
    (work / "include/dt-bindings").mkdir(parents=True)
    folder = shutil.copytree(CASES / "dtmem/change",
                             work / "arch/arm/boot/dts")
    baseline(folder, "soc.dtsi")
    (folder / "b.dts").rename(folder / "c.dts")
    write(folder / "b.dts", source())
    assert check(folder, "soc.dtsi") == [
        "c.dts: note: board added: it was not checked before",
        "b.dts: note: board dropped: it was checked before, and is not now",
        "2 boards, 0 errors, 0 warnings"]
    holds(dtmem("--baseline", "old.json", "soc.dtsi", cwd=folder).stdout,
          "b.dts: note: board dropped")


def test_many_dropped_boards_are_counted(work):
    write(work / "0", source())
    write(work / "old.json", "".join(
        json.dumps({"file": str(n)}) for n in range(31)))
    lines = check(work, "0")
    assert sum("board dropped" in line for line in lines) == 20
    assert lines[-2] == "dtmem: note: 30 boards are dropped in all"


def test_an_overlap_is_one_however_its_file_is_included():
    lines = dtmem("--check", "a.dts", "b.dts", cwd=CASES / "dtmem/change",
                  status=1).stdout.splitlines()
    assert lines[0].startswith("soc.dtsi:17: error: dsp overlaps log")
    assert lines[-1] == "2 boards, 1 error, 0 warnings"


def test_json_has_a_findings_fields_and_the_changes(work):
    finding, = inspect(work, source(regions=CLASH), status=1)["findings"]
    assert (finding["base"], finding["size"]) == ("0x61000800", "0x800")
    assert finding["message"] == "{} and {} {fact}; {advice}".format(
        *finding["owners"], **finding)
    baseline(work, "tree")
    assert inspect(work, source(regions=FW), "--baseline", work / "old.json"
                   )["changes"] == [
        f"removed: {OWNER}log@61000800, 4 KiB at 0x61000800"]


def test_every_finding_about_bytes_has_their_range(work):
    found = inspect(work, CASES / "dtmem/change/faults.dts", status=1)
    assert {(f["kind"], f["base"], f["size"])
            for f in found["findings"] if "base" in f} == {
        ("trimmed", "0x80000000", "0x10000800"),
        ("ram-twice", "0x8f000000", "0x100000"),
        ("unreserved", "0x86000000", "0x100000"),
        ("ram-in-use", "0x87000000", "0x1000"),
        ("overlap", "0x81001000", "0x1000"),
        ("linux-ignores", "0x83000000", "0x2000"),
        ("unusable", "0x84000000", "0x100000"),
        ("past-ram", "0x8ffff000", "0x2000"),
        ("outside-ram", "0xa0000000", "0x1000"),
        ("outside-ram", "0x10000000", "0x100000")}


def test_an_estimate_that_moves_is_no_change(work):
    def tree(regions):
        write(work / "a", source(regions=regions, nodes="""chosen {
            bootargs = "reserve_mem=1M:4K:log"; };"""))
        return inspect(work, work / "a")["claims"][0]
    before = tree("")
    baseline(work, "a")
    after = tree("top { reg = <0x67f00000 0x100000>; };")
    assert before["estimate"] and before["base"] != after["base"]
    assert check(work, "a")[:-1] == [
        f"a: note: added: {OWNER}top, 1 MiB at 0x67f00000"]


def test_a_baseline_matches_whole_parts_of_a_path(work):
    write(work / "evb.dts", source(regions=FW))
    write(work / "other.dts", source())
    baseline(work, "evb.dts", "other.dts")
    write(work / "my-evb.dts", source())
    assert len(check(work, "my-evb.dts")) == 1
    write(work / "evb.dts", source())
    holds(check(work, work / "evb.dts")[0], "removed: ")


def test_two_trees_are_not_both_the_baselines_one(work):
    write(work / "a", source(regions=FW))
    baseline(work, "a")
    assert len(check(work, *(write(work / n, source()) for n in "bc"))) == 1


def test_a_region_that_gets_ram_has_not_moved(work):
    sized = "a { size = <64>; };"
    for before, after in (("", trees.RAM_128M), (trees.RAM_128M, "")):
        write(work / "a", source(ram=before, regions=sized))
        baseline(work, "a")
        write(work / "a", source(ram=after, regions=sized))
        assert not re.search("moved|added", "".join(check(work, "a")))


def test_a_label_on_one_side_only_is_no_other_region(work):
    write(work / "a", source(regions=FW))
    baseline(work, "a")
    write(work / "a", source(regions="x: " + FW.replace("610", "620")))
    holds(check(work, "a")[0], "moved: ")


@each({"the-same": ("quiet cma=x", 0), "another-value": ("cma=y", 1),
       "another-option": ("crashkernel=x", 1), "one-more": ("mem=y cma=x", 1)})
def test_a_bad_option_is_known_only_as_the_same_word(work, row):
    def with_options(line):
        write(work / "a", source(nodes=f'chosen {{ bootargs = "{line}"; }};'))
    with_options("cma=x")
    baseline(work, "a", reformat=reworded)
    with_options(row[0])
    holds(check(work, "--strict", "a", status=row[1])[-1], f"{row[1]} warning")
