"""The table, the JSON and the picture."""

import os
import re
from pathlib import Path
from xml.etree import ElementTree

from tests.support import trees
from tests.dtmem.command import DTMEM, dtmem, inspect
from tests.support.commands import golden, holds, run, write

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


def test_table(work):
    golden(Path("tests/dtmem/table.txt"), dtmem(
        EXAMPLE, trees.CASE_TREES["overlap-nomap"],
        trees.CASE_TREES["two-cells"], "-", status=1,
        stdin=trees.source(ram="", regions="a { reg = <16 1500>; };")).stdout)


def test_colour_only_on_a_terminal(work):
    def on_terminal(**env):
        master, slave = os.openpty()
        run(DTMEM, EXAMPLE, stdout=slave, env={"TERM": "xterm", **env})
        os.close(slave)
        with open(master, "rb", buffering=0) as screen:
            return screen.read(4096)
    assert b"\x1b[" in on_terminal()
    assert b"\x1b" not in on_terminal(NO_COLOR=1)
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


def test_several_files_make_one_picture(work):
    holds([text.text for text in svg_texts(
        EXAMPLE, work / "none", "dts/vexpress-v2p-ca9.dts", status=2)],
        "Example board", "V2P-CA9", "Outside RAM")


def test_the_manuals_picture_is_current(work):
    golden(Path("docs/example-layout.svg"), dtmem("--svg", EXAMPLE).stdout)


def test_the_strip_is_to_scale_and_shows_an_overlap(work):
    """Of 128 MiB, the claims have 32 to 64 and 48 to 80."""
    tree = write(work / "tree", trees.source(
        regions="a { reg = <0x62000000 0x2000000>; };"
                "b { reg = <0x63000000 0x2000000>; };"))
    boxes = [(box.get("fill"), *(float(box.get(name, 0))
                                 for name in ("x", "y", "width")))
             for box in ElementTree.fromstring(dtmem(
                 "--svg", tree, status=1).stdout).findall(SVG + "rect")]
    _, left, top, width = min(  # the highest of the wide ones
        (box for box in boxes if box[1] > 1 and box[3] > 800),
        key=lambda box: box[2])
    red = [(round((x - left) / width * 128), round(w / width * 128))
           for fill, x, y, w in boxes if y == top and fill == "#e5484d"]
    assert set(red) == {(48, 16)}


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


def test_a_long_name_loses_its_middle_and_keeps_a_title(work):
    name = "begin" + "x" * 150 + "end"
    tree = write(work / "tree", trees.source(
        regions=f"{name} {{ size = <64>; }};"))
    title, = (text.find(SVG + "title") for text in svg_texts(tree)
              if len(text))
    assert title.text == f"/reserved-memory/{name}"
    assert re.fullmatch("/reserved-memory/b[egin]*x*…x+end", title.tail)
    assert len(title.tail) < 80


def test_the_picture_lists_40_findings(work):
    tree = write(work / "tree", trees.source(regions="".join(
        f"r{i} {{ size = <0>; }};" for i in range(43))))
    texts = [text.text or "" for text in svg_texts(tree)]
    holds(texts, "and 3 more findings, which the table lists")


def test_the_picture_of_faults_is_unchanged(work):
    """Several banks, an overlap, labels, findings, and no RAM."""
    write(work / "no-ram.dts", WITHOUT_RAM)
    write(work / "banks.dts", trees.source(
        ram="0x60000000 0x1000000 0x62000000 0x1000000", regions="""
        fw: across { reg = <0x60f00000 0x1200000>; no-map; };
        inside { reg = <0x62000000 0x1000>; };
        outside { reg = <0x70000000 0x1000>; };"""))
    golden(Path("tests/dtmem/faults.svg"), dtmem(
        "--svg", "banks.dts", "no-ram.dts", cwd=work, status=1).stdout)
