"""--baseline: which findings are old, and how the claims have changed."""

import json

from tests.dtmem.command import dtmem
from tests.support.commands import each, holds, write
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
