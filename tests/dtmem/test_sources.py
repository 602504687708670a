"""Kernel-style source, overlays, folders, and files of several trees."""

import gzip
import json
import os
import struct
import tarfile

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


def tree_of_files(work, files):
    for name, text in files.items():
        (work / name).parent.mkdir(parents=True, exist_ok=True)
        write(work / name, text)


def boards_read(work, *names, status=0):
    return [json.loads(line)["file"] for line in dtmem(
        "--json", *names, cwd=work, status=status).stdout.splitlines()]


def test_a_dtsi_reaches_its_boards_at_any_remove(work):
    dts = "arch/arm/boot/dts/"
    tree_of_files(work, {
        "include/dt-bindings/x.h": "", dts + "soc.dtsi": "/ { };",
        dts + "a/som.dtsi": '  # include "../soc.dtsi"\n',
        dts + "a/far.dts": source() + '#include "som.dtsi"\n',
        dts + "near.dts": source() + '/include/ "soc.dtsi"\n',
        dts + "b/soc.dtsi": "/ { };",
        dts + "b/namesake.dts": source() + '#include "soc.dtsi"\n'})
    (work / dts / "link.dts").symlink_to("near.dts")
    for more in ([], [dts + "a/som.dtsi"]):
        assert sorted(boards_read(work, dts + "soc.dtsi", *more)) == [
            dts + "a/far.dts", dts + "near.dts"]


U_BOOT = {"include/dt-bindings/x.h": "", "include/u-boot/x.h": "",
          "dts/upstream/include/dt-bindings/up.h": "",
          "dts/upstream/src/arm64/maker/soc.dtsi": "",
          "dts/upstream/src/arm64/maker/up.dts":
          "#include <dt-bindings/up.h>\n" + source(),
          "arch/arm/dts/up-u-boot.dtsi":
          '#include <config.h>\n/ { model = "Appended"; };',
          "arch/arm/dts/own.dts": "#include <maker/soc.dtsi>\n"
          "#include <pins.h>\n" + source(), "arch/arm/dts/include/pins.h": "",
          "arch/arm/dts/own-u-boot.dtsi": "/ { a = <CONFIG_X>; };"}


def test_u_boots_folders(work):
    tree_of_files(work, U_BOOT)
    board = "dts/upstream/src/arm64/maker/up.dts"
    report = json.loads(dtmem("--json", board, cwd=work).stdout)
    assert (report["model"], report["appended"]) == (
        "Appended", "arch/arm/dts/up-u-boot.dtsi")
    assert boards_read(work, "arch/arm/dts/up-u-boot.dtsi") == [board]
    for view in ([], ["--check"], ["--svg"]):
        holds(dtmem(*view, "arch/arm/dts/own.dts", cwd=work).stdout,
              "own-u-boot.dtsi is left out")


@each({name: name for name in ("soc.dtsi", "arm64/maker/soc.dtsi")})
def test_u_boots_own_board_includes_from_upstream(work, name):
    part = "dts/upstream/src/arm64/maker/soc.dtsi"
    tree_of_files(work, {
        "include/dt-bindings/x.h": "", part: '/ { model = "Upstream"; };',
        "arch/arm/dts/r5.dts": source() + f'#include "{name}"\n'})
    assert inspect(work, work / "arch/arm/dts/r5.dts")["model"] == "Upstream"
    assert boards_read(work, part) == ["arch/arm/dts/r5.dts"]


def test_bareboxs_folders(work):
    tree_of_files(work, {
        "dts/include/dt-bindings/x.h": "#define SIZE 64",
        "dts/src/arm/soc.dts": source(regions="a { size = <SIZE>; };"),
        "arch/arm/dts/a.dts":
        "#include <dt-bindings/x.h>\n#include <arm/soc.dts>\n"})
    assert ranges(inspect(work, work / "arch/arm/dts/a.dts")["claims"]) == [
        (0x67ffffc0, 0x68000000)]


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


def test_a_fits_other_ways_to_hold_a_tree(work):
    tree = trees.blob(work, source())
    head = trees.blob(work, f"""/dts-v1/; / {{ images {{
        a {{ data-position = <4096>; data-size = <{len(tree)}>;
             compression = "none"; }};
        b {{ type = "flat_dt"; compression = "lz4"; data = [00]; }};
        }}; }};""")
    result = dtmem("--json", write(work / "f", head.ljust(4096, b"\0") + tree),
                   status=2)
    assert [report.get("model") for report in map(
        json.loads, result.stdout.splitlines())] == ["Test", None]
    holds(result.stderr, "f#2: this tree is packed otherwise")


def test_4096_trees_at_most(work):
    tree = trees.blob(work, "/dts-v1/; / { };")
    run(DTMEM, "--check", write(work / "f", 4096 * tree))
    holds(run(DTMEM, "--check", write(work / "f", 4098 * tree),
              status=2).stderr, "f#4097: the file passes the limit")


def test_a_board_may_have_a_node_named_images(work):
    inner = trees.blob(work, source())
    board = trees.blob(work, f"""/dts-v1/; / {{ compatible = "x";
        model = "Own"; images {{
        a {{ type = "flat_dt"; data = [{inner.hex()}]; }}; }}; }};""")
    assert inspect(work, board)["model"] == "Own"
    holds(dtmem("-", stdin='/dts-v1/; / { images { compatible = "x"; }; };',
                status=2).stderr, "FIT image")


@each({name: name for name in ("#address-cells", "compatible", "model")})
def test_any_usual_property_makes_a_folder_a_tree(work, name):
    write(work / name, b"\0\0\0\1" if "#" in name else b"x\0")
    assert inspect(work, work)["memory"] == []


def test_a_plain_dtsi_is_called_a_part(work):
    holds(dtmem(write(work / "a.dtsi", "/ { };"), status=2).stderr,
          "a .dtsi is only a part of a tree")


@each({"timestamp": "__TIMESTAMP__", "date": "__DATE__", "line": "<__LINE__>"})
def test_an_overlay_may_use_a_built_in_macro_without_an_include(work, macro):
    overlay = write(work / "cape.dts", f"""/dts-v1/; /plugin/;
        &{{/}} {{ chosen {{ overlays {{ BB-CAPE-00A0 = {macro}; }}; }}; }};
        &{{/reserved-memory}} {{ b {{ reg = <0x62000000 1>; }}; }};""")
    report = inspect(work, source(regions="a { reg = <0x61000000 1>; };"),
                     "--overlay", overlay)
    assert ranges(report["claims"])[1] == (0x62000000, 0x62000001)


@each({"arm": "arm/tps.dtsi", "a-makers-folder": "arm/ti/tps.dtsi",
       "arm64": "arm64/ti/tps.dtsi"})
def test_bareboxs_own_board_includes_from_linuxs_folders(work, name):
    tree_of_files(work, {
        "dts/include/dt-bindings/x.h": "",
        f"dts/src/{name}": source(regions="a { size = <64>; };"),
        "arch/arm/dts/a.dts": '/include/ "tps.dtsi"\n',
        "arch/arm/dts/b.dts": '#include "tps.dtsi"\n'})
    for board in "ab":
        assert inspect(work, work / f"arch/arm/dts/{board}.dts")["claims"]
    holds(dtmem("--check", work / "dts/src" / name).stdout, "2 boards")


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


@each({"comma": "cma.dtbo,cma-512", "colon": "cma:cma-size=0x100000"})
def test_an_overlays_parameters_are_explained(work, name):
    holds(dtmem("--overlay", name, "-", stdin=source(), cwd=work,
                status=2).stderr, "parameters", "not applied", "dtmerge")
    write(work / name, "/dts-v1/; /plugin/; &{/} { x; };")
    dtmem("--overlay", name, "-", stdin=source(), cwd=work)


@each({"v0": (b"ANDROID!", 0, {64: b"x" * 511 + b" ", 608: b"cma=8M"}),
       "v2": (b"ANDROID!", 2, {64: b"cma=8M"}),
       "a-size-for-a-version": (b"ANDROID!", 0x20003, {64: b"cma=8M"}),
       "v4": (b"ANDROID!", 4, {44: b"cma=8M"}),
       "vendor-boot": (b"VNDRBOOT", 0, {28: b"cma=8M"}),
       "no-line": (b"ANDROID!", 2, {})})
def test_an_android_images_command_line_gets_a_note(work, row):
    magic, version, pieces = row
    header = bytearray(struct.pack("<8s32xI", magic, version).ljust(4096,
                                                                    b"\0"))
    for at, text in pieces.items():
        header[at:at + len(text)] = text
    report = inspect(work, bytes(header) + trees.blob(work, source()))
    assert not report["claims"]
    line = b"".join(pieces.values()).decode()
    assert report.get("remark", "") == bool(line) * (
        "this Android image's command line is not used; to check with it, "
        f'add --append "{line}"')


@each({"plain": "w", "gzipped": "w:gz"})
def test_a_tar_archive_of_a_folder_is_to_be_unpacked(work, mode):
    with tarfile.open(work / "tree.tar", mode) as archive:
        archive.add(write(work / "model", "a\0"), "proc/device-tree/model")
    holds(dtmem(work / "tree.tar", status=2).stderr, "tar archive: unpack it")
