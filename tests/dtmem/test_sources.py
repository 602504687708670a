"""Kernel-style source, overlays, folders, and files of several trees."""

import gzip
import json
import os

from tests.dtmem.command import DTMEM, dtmem, inspect, ranges
from tests.support import trees
from tests.support.commands import each, holds, run, write
from tests.support.trees import source

SOC = """#include <dt-bindings/sizes.h>
/ {
    #address-cells = <1>;
    #size-cells = <1>;
    memory { device_type = "memory"; reg = <0x60000000 0x8000000>; };
    regions: reserved-memory {
        #address-cells = <1>; #size-cells = <1>; ranges;
        dsp: dsp { reg = <0x61000000 SZ_1M>; };
    };
};
"""
BOARD = """/dts-v1/;
#include "soc.dtsi"
&regions {
    log { reg = <0x61080000 0x1000>; };
};
"""
OVERLAY = """/dts-v1/; /plugin/;
&regions {
    more { reg = <0x61000000 0x10>; };
};
"""


def linux_tree(root, folder="arch/arm/boot/dts/vendor"):
    for name in (folder, "include/dt-bindings"):
        (root / name).mkdir(parents=True)
    write(root / "include/dt-bindings/sizes.h", "#define SZ_1M 0x100000\n")
    write(root / folder / "soc.dtsi", SOC)
    return write(root / folder / "board.dts", BOARD)


@each({"linux": "arch/arm/boot/dts/vendor", "u-boot": "arch/arm/dts"})
def test_a_finding_names_the_included_file_and_line(work, folder):
    board = linux_tree(work / "-my $(touch a) 'tree", folder)
    finding, = inspect(work, board, status=1)["findings"]
    assert finding["where"] == [f"{board.parent}/soc.dtsi:8", f"{board}:4"]
    holds(dtmem("board.dts", cwd=board.parent, status=1).stdout,
          "  board.dts:4: error: overlap: ", "  soc.dtsi:8: note: dsp is ")
    assert not list(work.rglob("a"))


def test_a_dtsi_stands_for_its_boards(work):
    board = linux_tree(work)
    report = inspect(work, board.with_name("soc.dtsi"), status=1)
    assert report["file"] == str(board)
    board.unlink()
    holds(dtmem(board.with_name("soc.dtsi"), status=2).stderr, ".dtsi")


def test_includes_and_defines_stay_text(work):
    (work / "-a `b`").mkdir()
    write(work / "-a `b`/base.h", "#define BASE 0x61000000\n")
    write(work / "t", "#include <base.h>\n" + source(
        regions="a { reg = <BASE SIZE>; };").replace('"Test"', "MODEL"))
    report = json.loads(dtmem(
        "--json", "-I", "-a `b`", "-DSIZE=(0 - -16)", "-D",
        'MODEL="-o $(touch a); \'x\'"', "t", cwd=work).stdout)
    assert report["model"] == "-o $(touch a); 'x'"
    assert ranges(report["claims"]) == [(0x61000000, 0x61000010)]
    assert len(list(work.iterdir())) == 2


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


def test_a_folder(work):
    tree = trees.nodes(trees.blob(work, source(regions="a { size = <64>; };")))
    for path, properties in tree.items():
        (work / f"proc{path}").mkdir()
        for name, value in properties.items():
            write(work / f"proc{path}" / name, value)
    assert ranges(inspect(work, work / "proc")["claims"]) == [
        (0x67ffffc0, 0x68000000)]


def fit(work, first, second):
    return trees.blob(work, f"""/dts-v1/; / {{ images {{
        kernel {{ type = "kernel"; data = [00 01 02]; }};
        a {{ type = "flat_dt"; data = [{first.hex()}]; }};
        b {{ type = "flat_dt"; compression = "gzip";
             data = [{gzip.compress(second).hex()}]; }}; }}; }};""")


@each({"in-a-row": lambda work, a, b: a + b, "fit": fit,
       "padded": lambda work, a, b: bytes(7) + a + bytes(1001) + b})
def test_several_trees_get_a_report_each(work, join):
    blobs = [trees.blob(work, source().replace("Test", name)) for name in "AB"]
    out = dtmem("--json", write(work / "f", join(work, *blobs))).stdout
    assert [(r["file"], r["model"]) for r in map(json.loads, out.splitlines())
            ] == [(f"{work}/f#1", "A"), (f"{work}/f#2", "B")]


def test_a_later_tree_that_is_cut_is_not_passed_over(work):
    data = trees.blob(work, source())
    holds(dtmem(write(work / "f", data + data[:20]), status=2).stderr,
          "f#2: truncated")


def test_many_files_print_in_order_with_progress_on_a_terminal(work):
    data = trees.blob(work, source())
    files = [write(work / str(i), data if i % 9 else source())
             for i in range(80)]
    master, slave = os.openpty()
    out = run(DTMEM, "--json", *files, stderr=slave).stdout
    holds(os.read(master, 4096).decode(), "dtmem: 1 of 80 files\r")
    assert [json.loads(line)["file"] for line in out.splitlines()] == list(
        map(str, files))
    assert dtmem("--json", *files[:3]).stderr == ""


@each({f"{n}-odd-bytes": n for n in range(4)})
def test_a_fits_external_data_starts_on_a_word(work, odd):
    """By the FIT specification. A scan finds no tree in gzipped data."""
    packed = gzip.compress(trees.blob(work, source()))
    head = trees.blob(work, f"""/dts-v1/; / {{ {"x" * (odd + 1)}; images {{
        a {{ type = "flat_dt"; compression = "gzip"; data-offset = <8>;
             data-size = <{len(packed)}>; }}; }}; }};""")
    assert inspect(work, head + bytes(-len(head) % 4 + 8) + packed)[
        "model"] == "Test"
