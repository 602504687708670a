"""The views at their edges: what fits, what is left out, what is said once."""

import json
import os
import re
from xml.etree import ElementTree

from tests.dtmem.command import DTMEM, dtmem, inspect
from tests.dtmem.test_baseline import CLASH, FW, OWNER, baseline, check
from tests.dtmem.test_views import SVG, svg_texts
from tests.support import trees
from tests.support.commands import each, holds, run, write
from tests.support.trees import source

RED, YELLOW, CYAN, PLAIN = "\x1b[1;31m", "\x1b[33m", "\x1b[36m", "\x1b[0m"


def on_terminal(tree, **env):
    master, slave = os.openpty()
    run(DTMEM, tree, stdout=slave, status=None, env={"TERM": "xterm", **env})
    os.close(slave)
    with open(master, "rb", buffering=0) as screen:
        return screen.read(4096).decode()


def test_each_severity_has_its_colour(work):
    tree = write(work / "t", source(
        regions=CLASH + "p { reg = <0x67fff000 0x2000>; }; s { };"))
    screen = on_terminal(tree, NO_COLOR="")
    holds(screen, f"{RED}error: overlap:{PLAIN}", f"{RED}  0x61000800-",
          f"{YELLOW}warning: past-ram:{PLAIN}", f"<- overlap{PLAIN}\r\n",
          f"{CYAN}note: suspect:{PLAIN}", f"\x1b[1m{tree}: Test{PLAIN}")
    assert "\x1b" not in on_terminal(tree, TERM="dumb")


def test_gaps_are_dim_and_count_no_byte_twice(work):
    tree = write(work / "t", source(ram="", regions="""
        a { reg = <0x1000 0x4000>; }; inside { reg = <0x2000 0x1000>; };
        b { reg = <0x6000 0x1000>; }; c { reg = <0x9000 0x1000>; };"""))
    holds(on_terminal(tree), "\x1b[2m  0x00005000-0x00005fff",
          f"gap{PLAIN}", "total: fixed 24 KiB, gaps 12 KiB,")


@each({"32-bits": (0x1000, "0xfffff000-0xffffffff"),
       "one-more": (0x1001, "0x0fffff000-0x100000000")})
def test_addresses_are_as_wide_as_the_last_byte_needs(row):
    holds(dtmem("-", stdin=source(
        ram="", cells=(2, 2),
        regions=f"a {{ reg = <0 0xfffff000 0 {row[0]}>; }};")).stdout, row[1])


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


def test_json_gives_both_flags_of_a_region(work):
    memory = inspect(work, source(
        regions="a { reg = <0x60000000 0x1000>; no-map; };").replace(
            '"memory";', '"memory"; hotpluggable;'))["memory"]
    assert [region["flags"] for region in memory] == [["hotplug", "nomap"],
                                                      ["hotplug"]]


@each({"an-option-and-a-node": ("reserve=1@0x61000000", "", ["t:5"]),
       "bootargs": ("", "reserve=1@0x61000000", ["t:5", "t:6"])})
def test_an_option_has_a_line_only_in_the_tree(work, row):
    write(work / "t", source(regions=FW,
                             nodes=f'chosen {{ bootargs = "{row[1]}"; }};'))
    finding, = json.loads(dtmem("--json", "--append", row[0], "t", cwd=work,
                                status=1).stdout)["findings"]
    assert sorted(finding["where"]) == row[2]


def test_a_blobs_findings_have_no_lines(work):
    finding, = inspect(work, trees.blob(work, source(regions=CLASH)),
                       status=1)["findings"]
    assert "where" not in finding


def test_two_users_of_one_region_and_one_of_two(work):
    claims = inspect(work, source(
        regions="a: a { size = <64>; }; b: b { size = <64>; };", nodes="""
        off { status = "disabled"; p { q { memory-region = <&a>; }; }; };
        x { memory-region = <&b &a>; }; y { memory-region = <&a>; };"""))[
            "claims"]
    assert {claim["label"]: claim["users"] for claim in claims} == {
        "a": ["/x", "/y"], "b": ["/x"]}


def test_users_and_labels_of_a_blob_at_their_edges(work):
    """A path may have 1,023 bytes. Of two labels the first counts."""
    use = "memory-region = <7>;"
    claim, other = inspect(work, trees.blob(work, source(
        regions="a { reg = <0x61000000 1>; linux,phandle = <7>; };"
                "b { reg = <0x62000000 1>; status = \"okay\"; };",
        nodes=f"""{"x" * 1023} {{ {use} y {{ {use} }}; }};
        {"z" * 1022} {{ {use} status = "okay"; }};
        late {{ {use} status = "disabled"; }}; zero {{ memory-region = <0>; }};
        __symbols__ {{ empty; number = <1>; first = "/reserved-memory/a";
                       second = "/reserved-memory/a"; }};""").replace(
            "model", use + "model")))["claims"]
    assert (claim["label"], claim["users"]) == ("first",
                                                ["/", "/" + "z" * 1022])
    assert not {"label", "users"} & set(other)


def test_a_name_without_an_address_is_not_that_of_its_namesake(work):
    report = inspect(work, source(
        regions="""fb@61000000 { reg = <0x61000000 1>; }; a: fb {
        size = <0x7000000>; }; b@62000000 { size = <1>; }; b: b { size = <1>;
        };""", nodes="x { memory-region = <&b>; };"), status=1)
    assert {claim["owner"]: claim["users"] for claim in report["claims"]
            if "users" in claim} == {OWNER + "b": ["/x"]}
    assert report["findings"][0]["where"] == [f"{work}/tree:6"]


def test_the_same_words_at_two_places_are_two_findings(work):
    for name in "ab":
        write(work / name, source(regions=CLASH))
    holds(dtmem("--check", "a", "b", cwd=work, status=1).stdout,
          "2 boards, 2 errors")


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


def test_a_name_with_a_semicolon_stays_in_the_fact(work):
    out = dtmem("--load", "a; b=1@0x61000000", "--load", "c; d=1@0x61000000",
                "-", stdin=source(), status=1).stdout
    assert re.search(r"overlap: a; b and c; d .*0x61000000.*\n    \w", out)
