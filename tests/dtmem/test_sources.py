"""Kernel-style source, what its compilers say, and folders."""

import json
import tarfile

from tests.dtmem.command import DTMEM, dtmem, inspect, ranges
from tests.dtmem.test_files import REGION, TEXT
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


def test_a_folder(work):
    tree = trees.nodes(trees.blob(work, source(regions="a { size = <64>; };")))
    for path, properties in tree.items():
        (work / f"proc{path}").mkdir()
        for name, value in properties.items():
            write(work / f"proc{path}" / name, value)
    assert ranges(inspect(work, work / "proc")["claims"]) == [
        (0x67ffffc0, 0x68000000)]


@each({name: name for name in ("#address-cells", "compatible", "model")})
def test_any_usual_property_makes_a_folder_a_tree(work, name):
    write(work / name, b"\0\0\0\1" if "#" in name else b"x\0")
    assert inspect(work, work)["memory"] == []


def test_a_plain_dtsi_is_called_a_part(work):
    holds(dtmem(write(work / "a.dtsi", "/ { };"), status=2).stderr,
          "a .dtsi is only a part of a tree")


LABELLED = source(regions="a { reg = <0x61000000 1>; };"
                  "b { reg = <0x62000000 1>; };").replace(
                      "reserved-m", "r: reserved-m")


@each({"alone": "/delete-node/ &{r/a};",
       "among-others": "&{r/b} { x; };\n/delete-node/\n\t&{r/a} ;\n&r { };"})
def test_a_node_may_be_deleted_by_a_label_and_a_path(work, text):
    assert ranges(inspect(work, LABELLED + text)["claims"]) == [
        (0x62000000, 0x62000001)]


def test_a_deletion_by_an_unknown_label_names_its_cause():
    assert "label" in dtmem("-", stdin=LABELLED + "/delete-node/ &{none/a};",
                            status=2).stderr.lower()


@each({"plain": "w", "gzipped": "w:gz"})
def test_a_tar_archive_of_a_folder_is_to_be_unpacked(work, mode):
    with tarfile.open(work / "tree.tar", mode) as archive:
        archive.add(write(work / "model", "a\0"), "proc/device-tree/model")
    holds(dtmem(work / "tree.tar", status=2).stderr, "tar archive: unpack it")


def test_a_define_needs_no_directive(work):
    assert ranges(inspect(work, TEXT.replace("0x1000", "X"), "-DX=4096")[
        "claims"]) == REGION


@each({"a-warning-first": ('echo "Warning: x"; echo "a: Error: y"; exit 1',
                           "cannot compile it: a: Error: y\n"),
       "no-word": ("echo first; echo second; exit 1", "it: first\n"),
       "a-crash": ("kill -9 $$", "dtc crashed")})
def test_what_dtc_says_is_passed_on(work, row):
    write(work / "dtc", f"#!/bin/sh\nexec >&2\n{row[0]}\n").chmod(0o755)
    holds(run(DTMEM, "-", stdin=TEXT, env={"PATH": work}, status=2).stderr,
          row[1])


def test_a_missing_tool_is_no_fault_of_a_dtsi(work):
    holds(run(DTMEM, write(work / "a.dtsi", TEXT), env={"PATH": work},
              status=2).stderr, "install device-tree-compiler")


def test_a_whole_dtsi_is_read_unless_it_needs_cpp(work):
    tree = write(work / "a.dtsi", TEXT)
    assert ranges(inspect(work, tree)["claims"]) == REGION
    holds(dtmem("-DX", tree, status=2).stderr, "only a part")
    holds(dtmem(write(tree, "#define X\n" + TEXT), status=2).stderr,
          "only a part")


@each({"one-capital": "a = B;", "a-label": "A1: a = ;", "a-unit": "a@FF = ;",
       "in-a-string": 'a = "<x> AB" b;', "after-cells": "a = <1>; b c;",
       "too-long": f"a = <{'x' * 100}>;", "bytes": "a = [01 0];"})
def test_a_syntax_error_with_no_known_cause_gets_no_guess(work, line):
    assert dtmem("-", stdin=f"/dts-v1/;\n/ {{\n{line}\n}};\n",
                 status=2).stderr.endswith(" syntax error\n")


def test_an_unknown_label_with_a_path_stays_an_error(work):
    holds(dtmem("-", stdin=TEXT + "&{none/a} { x; };", status=2).stderr,
          "cannot compile")
