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
