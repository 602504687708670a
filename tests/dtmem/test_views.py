"""The table and the JSON."""

import re
from pathlib import Path
from xml.etree import ElementTree

from tests.dtmem.command import DTMEM, dtmem, inspect
from tests.dtmem.test_baseline import CLASH
from tests.support import trees
from tests.support.commands import (each, golden, holds, run,
                                    run_on_terminal, write)
from tests.support.trees import source

EXAMPLE = "dts/example-layout.dts"
SVG = "{http://www.w3.org/2000/svg}"


def svg_texts(*arguments, status=0):
    root = ElementTree.fromstring(dtmem("--svg", *arguments,
                                        status=status).stdout)
    assert ({element.tag.removeprefix(SVG) for element in root.iter()}
            == {"svg", "title", "defs", "pattern", "path", "rect", "text"})
    texts = root.findall(SVG + "text")
    assert all(float(t.get("y")) < float(root.get("height")) for t in texts)
    return texts


def on_terminal(tree, status=0, **env):
    return run_on_terminal(DTMEM, tree, status=status,
                           env={"TERM": "xterm", **env}).stdout


def test_table(work):
    golden(Path("tests/dtmem/table.txt"), dtmem(
        EXAMPLE, trees.CASE_TREES["overlap-nomap"],
        trees.CASE_TREES["two-cells"], "-", status=1,
        stdin=trees.source(ram="", regions="a { reg = <16 1500>; };")).stdout)


def test_colour_only_on_a_terminal(work):
    assert "\x1b[" in on_terminal(EXAMPLE)
    assert "\x1b" not in on_terminal(EXAMPLE, NO_COLOR=1)
    assert "\x1b" not in dtmem(EXAMPLE).stdout


def test_names_stay_text(work):
    tree = write(work / "tree", trees.hostile(work))
    report = inspect(work, tree, status=1)
    assert report["model"] == trees.HOSTILE
    assert report["claims"][0]["owner"] == "/reserved-memory/" + trees.HOSTILE

    shown = "a\"b<c>&d%n%s'\\\\x1b[2J\\x0a\\x07e"
    table = dtmem(tree, status=1).stdout
    holds(table, f": {shown}\n", f"/reserved-memory/{shown}  <- overlap")
    assert not re.search(r"[^\n -~]", table), table
    holds([text.text for text in svg_texts(tree, status=1)], shown,
          f"overlaps /reserved-memory/{shown}")


def test_names_beyond_ascii(work):
    tree = trees.source().replace("Test", r"é\xe2\x80\xae\xff")
    assert inspect(work, tree)["model"] == "é\u202e\ufffd"
    holds([text.text for text in svg_texts(work / "tree")],
          r"é\xe2\x80\xae\xff")


def test_fifty_regions_get_a_line_each(work):
    sizes = [0x1000 << i % 20 for i in range(50)]
    tree = write(work / "tree", trees.source(
        ram="0 0 4 0", cells=(2, 2), regions="".join(
            f"r{i} {{ size = <0 {size}>; }};" for i, size in enumerate(sizes))
    ))
    lines = [float(text.get("y")) for text in svg_texts(tree)
             if text.text.startswith("/reserved-memory/r")]
    assert len(lines) == len(sizes)
    assert min(b - a for a, b in zip(lines, lines[1:])) >= 16


WITHOUT_RAM = trees.source(
    ram="0x80000000 0", regions="""
    fw: a { reg = <0x81000000 0x100000>; }; b { reg = <0x81080000 0x100000>; };
    c { reg = <0x81180000 0x80000>; }; d { reg = <0x81800000 0x200000>; };
    cma: e { size = <0x400000>; reusable; }; f { size = <0x100000>; };""",
    nodes="""soc { x { memory-region = <&fw &fw &cma>; };
        off { memory-region = <&fw>; status = "disabled"; };
        y { memory-region = <&fw>; status = "ok"; };
        z { status = "disabled"; part { memory-region = <&fw>; }; }; };""")


def test_a_board_without_ram(work):
    tree = write(work / "tree", WITHOUT_RAM)
    table = re.sub(" +", " ", dtmem(tree, status=1).stdout)
    holds(table, "/reserved-memory/a (fw), used by x, y <- overlap\n",
          "\n 0x81200000-0x817fffff 6 MiB gap\n",
          "waiting for RAM 4 MiB reusable /reserved-memory/e (cma), used by x",
          "total: fixed 4 MiB, gaps 6 MiB, waiting for RAM 5 MiB",
          "--append mem=SIZE@0x80000000")
    assert table.count(" gap\n") == 1
    holds([text.text for text in svg_texts(tree, status=1)],
          "No RAM is declared", "(fw), used by x, y", "Waiting for RAM",
          "4 MiB, reusable: /reserved-memory/e (cma), used by x")


def test_options_wait_for_ram_too(work):
    report = inspect(work, trees.source(ram=""), "--append",
                     "cma=8M crashkernel=16M reserve_mem=1M:4K:a")
    assert [(row["owner"], row["size"]) for row in report["pending"]] == [
        ("cma=", "0x800000"), ("crashkernel=", "0x1000000"),
        ("reserve_mem=", "0x100000")]


def test_a_blobs_labels_are_its_symbols(work):
    run("dtc", "-q", "-@", "-o", work / "b", write(work / "t", WITHOUT_RAM))
    assert [claim.get("label") for claim in inspect(
        work, work / "b", status=1)["claims"]] == ["fw", None, None, None]


RED, YELLOW, CYAN, PLAIN = "\x1b[1;31m", "\x1b[33m", "\x1b[36m", "\x1b[0m"


def test_each_severity_has_its_colour(work):
    tree = write(work / "t", source(
        regions=CLASH + "p { reg = <0x67fff000 0x2000>; }; s { };"))
    screen = on_terminal(tree, status=1, NO_COLOR="")
    holds(screen, f"{RED}error: overlap:{PLAIN}", f"{RED}  0x61000800-",
          f"{YELLOW}warning: past-ram:{PLAIN}", f"<- overlap{PLAIN}\r\n",
          f"{CYAN}note: suspect:{PLAIN}", f"\x1b[1m{tree}: Test{PLAIN}")
    assert "\x1b" not in on_terminal(tree, status=1, TERM="dumb")


def test_gaps_are_dim_and_count_no_byte_twice(work):
    tree = write(work / "t", source(ram="", regions="""
        a { reg = <0x1000 0x4000>; }; inside { reg = <0x2000 0x1000>; };
        b { reg = <0x6000 0x1000>; }; c { reg = <0x9000 0x1000>; };"""))
    holds(on_terminal(tree, status=1), "\x1b[2m  0x00005000-0x00005fff",
          f"gap{PLAIN}", "total: fixed 24 KiB, gaps 12 KiB,")


@each({"32-bits": (0x1000, "0xfffff000-0xffffffff"),
       "one-more": (0x1001, "0x0fffff000-0x100000000")})
def test_addresses_are_as_wide_as_the_last_byte_needs(row):
    holds(dtmem("-", stdin=source(
        ram="", cells=(2, 2),
        regions=f"a {{ reg = <0 0xfffff000 0 {row[0]}>; }};")).stdout, row[1])


def test_json_gives_both_flags_of_a_region(work):
    memory = inspect(work, source(
        regions="a { reg = <0x60000000 0x1000>; no-map; };").replace(
            '"memory";', '"memory"; hotpluggable;'))["memory"]
    assert [region["flags"] for region in memory] == [["hotplug", "nomap"],
                                                      ["hotplug"]]


def test_a_name_with_a_semicolon_stays_in_the_fact(work):
    out = dtmem("--load", "a; b=1@0x61000000", "--load", "c; d=1@0x61000000",
                "-", stdin=source(), status=1).stdout
    assert re.search(r"overlap: a; b and c; d .*0x61000000.*\n    \w", out)
