"""--overlay: applying overlays, and saying why one does not apply."""

import json

from tests.dtmem.command import dtmem, inspect, ranges
from tests.dtmem.test_files import TEXT
from tests.dtmem.test_sources import BOARD, linux_tree
from tests.support import trees
from tests.support.commands import each, holds, write
from tests.support.trees import source

OVERLAY = """/dts-v1/; /plugin/;
&regions {
    more { reg = <0x61000000 0x10>; };
};
"""
PLUGIN = "/dts-v1/; /plugin/;\n"


@each({"source": False, "blob": True})
def test_an_overlay(work, compiled):
    board = write(linux_tree(work), BOARD.replace("0x6108", "0x6208"))
    overlay = write(work / "o", trees.blob(work, OVERLAY) if compiled
                    else OVERLAY)
    finding, = inspect(work, board, "--overlay", overlay, status=1)["findings"]
    assert finding["owners"][1] == "/reserved-memory/more"
    assert finding["where"][1:] == [f"{overlay}:3"] * (not compiled)


@each({"label": (OVERLAY, "its target regions is absent"),
       "path": (OVERLAY.replace("&regions", "&{/no}"), "/no is absent"),
       "no-overlay": (source(), "not an overlay")})
def test_an_overlay_that_does_not_apply(work, row):
    holds(dtmem("--overlay", write(work / "o", row[0]),
                write(work / "base", source()), status=2).stderr, row[1])


@each({"label": "&regions", "path": "&{/reserved-memory}"})
def test_both_trees_references_outlast_an_overlays_label(work, target):
    overlay = write(work / "o", f"""/dts-v1/; /plugin/;
        {target} {{ new: a {{ no-map; }}; }};
        &{{/}} {{ bus {{ y {{ memory-region = <0 &new>; }}; }}; }};""")
    claim, = inspect(work, source(
        regions="old: a { size = <64>; };",
        nodes="x { memory-region = <&old>; };").replace(
            "reserved-m", "regions: reserved-m"), "--overlay",
        overlay)["claims"]
    assert (claim["kind"], sorted(claim["users"])) == ("no-map",
                                                       ["/bus/y", "/x"])


def test_a_property_is_where_the_overlay_wrote_it(work):
    overlay = write(work / "o", "/dts-v1/; /plugin/;\n&{/reserved-memory} {\n"
                    "a {\nreg = <0x70000000 1>; }; };")
    finding, = inspect(work, source(regions="a { reg = <0x61000000 1>; };"),
                       "--overlay", overlay)["findings"]
    assert finding["where"] == [f"{overlay}:4"]


def test_overlays_that_cannot_be_used(work):
    blob = trees.blob(work, OVERLAY)
    base = write(work / "base", trees.blob(work, source()))
    deep = "/dts-v1/; /plugin/; &{/} {" + "a {" * 63 + "};" * 64
    for data, cause in ((blob, "the base has no labels"),
                        (2 * blob, "more than one tree"),
                        (blob[:50], "truncated"), (deep, "nested too deeply")):
        holds(dtmem("--overlay", write(work / "o", data), base,
                    status=2).stderr, cause)


@each({"timestamp": "__TIMESTAMP__", "date": "__DATE__", "line": "<__LINE__>"})
def test_an_overlay_may_use_a_built_in_macro_without_an_include(work, macro):
    overlay = write(work / "cape.dts", f"""/dts-v1/; /plugin/;
        &{{/}} {{ chosen {{ overlays {{ BB-CAPE-00A0 = {macro}; }}; }}; }};
        &{{/reserved-memory}} {{ b {{ reg = <0x62000000 1>; }}; }};""")
    report = inspect(work, source(regions="a { reg = <0x61000000 1>; };"),
                     "--overlay", overlay)
    assert ranges(report["claims"])[1] == (0x62000000, 0x62000001)


@each({"comma": "cma.dtbo,cma-512", "colon": "cma:cma-size=0x100000"})
def test_an_overlays_parameters_are_explained(work, name):
    holds(dtmem("--overlay", name, "-", stdin=source(), cwd=work,
                status=2).stderr, "parameters", "not applied", "dtmerge")
    write(work / name, "/dts-v1/; /plugin/; &{/} { x; };")
    dtmem("--overlay", name, "-", stdin=source(), cwd=work)


def test_the_later_overlay_is_blamed_and_has_the_last_word(work):
    def overlay(name, node):
        write(work / name, PLUGIN + f"&{{/reserved-memory}} {{\n{node} }};")
        return "--overlay=" + name
    write(work / "t", TEXT)
    lines = dtmem("--check", overlay("o1", "\n\n\nb { reg = <0 1>; };\n"
                                     "c { reg = <0x62000000 1>; };"),
                  overlay("o2", "late: b { reg = <0x62000000 1>; };"), "t",
                  cwd=work, status=1).stdout.splitlines()
    holds(lines[0], "o2:3: error: late overlaps c")
    holds(lines[1], "o1:7: note: c is")


def test_an_overlay_applies_to_each_sound_tree_of_a_file(work):
    blob = trees.blob(work, source())
    overlay = write(work / "o", PLUGIN + '&{/} { model = "New"; };')
    out = dtmem("--json", "--overlay", overlay, write(
        work / "f", 2 * blob + blob[:60]), status=2).stdout
    *sound, cut = map(json.loads, out.splitlines())
    assert [report["model"] for report in sound] == ["New", "New"]
    holds(cut["error"], "truncated")


def test_an_overlays_faults_are_its_own(work):
    base = write(work / "base", TEXT.replace("a {", "known: a {"))
    for text, cause in (
            ("/ { a = ; };", "o: dtc cannot compile"),
            ("&known { x = <&other>; };", "target other is absent\n"),
            ("/ { f { __overlay__ { }; }; };", "not apply: FDT_ERR"),
            ("/ { __overlay__ { }; };", "not an overlay")):
        holds(dtmem("--overlay", write(work / "o", PLUGIN + text), base,
                    status=2).stderr, cause)


def test_an_overlay_may_grow_a_tree_by_more_than_its_own_size(work):
    """Each of its symbols gets the target's long path."""
    name = "n" * 250
    overlay = PLUGIN + "&far { %s };" % "".join(
        f"l{i}: n{i} {{ }};" for i in range(40))
    with open(work / "out", "wb") as out:
        dtmem("--blob", "--overlay", write(work / "o", overlay), write(
            work / "base", source(nodes=f"far: {name} {{ }};")), stdout=out)
    assert trees.nodes((work / "out").read_bytes())["/__symbols__"][
        "l39"] == f"/{name}/n39\0".encode()
