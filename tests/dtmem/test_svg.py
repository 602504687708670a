"""--svg: the picture."""

import re
from pathlib import Path
from xml.etree import ElementTree

from tests.dtmem.command import dtmem
from tests.dtmem.test_baseline import CLASH
from tests.dtmem.test_views import EXAMPLE, SVG, WITHOUT_RAM, svg_texts
from tests.support import trees
from tests.support.commands import each, golden, holds, write
from tests.support.trees import source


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


@each({"beside": (1, False), "below": (35, True)})
def test_a_label_goes_below_a_long_path(work, row):
    length, is_below = row
    tree = write(work / "t", source(
        regions=f"""label: {"a" * length} {{ reg = <0x61000000 0x1000>; }};
        next {{ reg = <0x61001000 0x1000>; }};""",
        nodes="a-device-with-a-name { memory-region = <&label>; };"))
    path, label, after = (
        (float(text.get("x")), float(text.get("y")))
        for text in svg_texts(tree)
        if re.match(r"/reserved|\(label\), used", text.text or ""))
    assert (label[0] == path[0], label[1] >= path[1] + 12) == (is_below,) * 2
    assert label[1] >= path[1] and after[1] >= label[1] + 12


def test_no_two_lines_of_a_picture_meet(work):
    """With a remark, a long finding, and more findings than are listed."""
    write(work / "a-u-boot.dtsi", "")
    tree = write(work / "a.dts", source(
        regions=CLASH + "l" * 200 + " { };" + "".join(
            f"r{i} {{ }};" for i in range(39))))
    texts = svg_texts(tree, tree, status=1)
    rows = [float(text.get("y")) for text in texts]
    assert rows == sorted(rows)
    assert all(b == a or b >= a + 12 for a, b in zip(rows, rows[1:]))
    words = [text.text or "" for text in texts]
    holds(words, "a-u-boot.dtsi is appended, as in U-Boot's build",
          "and 1 more findings, which the table lists")
    assert words.count("note") == 2 * 40
    assert max(map(len, words)) < 130
    assert "l" * 200 in "".join(word for word in words if "ll" in word)


def test_forty_findings_are_all_listed(work):
    tree = write(work / "t", source(regions="".join(
        f"r{i} {{ }};" for i in range(40))))
    texts = [text.text or "" for text in svg_texts(tree)]
    assert texts.count("note") == 40 and "more findings" not in "".join(texts)


def test_a_picture_of_nothing_is_nothing(work):
    assert dtmem("--svg", work / "none", status=2).stdout == ""


def test_a_name_is_cut_between_characters(work):
    tree = write(work / "t", source().replace("Test", "é" * 100))
    title = next(text.find(SVG + "title") for text in svg_texts(tree))
    assert title.text == "é" * 100 and re.fullmatch("é+…é+", title.tail)


def test_every_box_is_in_the_picture(work):
    """A byte at either end of RAM, and sizes from a byte to 16 GiB."""
    root = ElementTree.fromstring(dtmem("--svg", "-", stdin=source(
        ram="0 0 8 0", cells=(2, 2), regions="""a { reg = <0 0 0 1>; };
        b { reg = <1 0 4 0>; }; c { reg = <7 0xffffffff 0 1>; };""")).stdout)
    boxes = [(float(box.get("x")), float(box.get("width")), box.get("height"))
             for box in root.findall(SVG + "rect")[1:]]
    assert all(20 <= x and 1 <= width <= 920 - x for x, width, _ in boxes)
    assert max(w for _, w, height in boxes if height == "14.0") == 120
