"""Files of several trees: blobs in a row, FITs and Android images."""

import gzip
import json
import struct

from tests.dtmem.command import DTMEM, dtmem, inspect
from tests.dtmem.test_files import TREE, with_word
from tests.support import trees
from tests.support.commands import each, holds, run, write
from tests.support.trees import source


def fit(work, first, second):
    return trees.blob(work, f"""/dts-v1/; / {{ images {{
        kernel {{ type = "kernel"; data = [00 01 02]; }};
        a {{ type = "flat_dt"; data = [{first.hex()}]; }};
        b {{ type = "flat_dt"; compression = "gzip";
             data = [{gzip.compress(second).hex()}]; }}; }}; }};""")


def fit_of(work, properties):
    return trees.blob(work, "/dts-v1/; / { images { a { %s }; }; };"
                      % properties)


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


@each({f"{n}-odd-bytes": n for n in range(4)})
def test_a_fits_external_data_starts_on_a_word(work, odd):
    """By the FIT specification. A scan finds no tree in gzipped data."""
    packed = gzip.compress(trees.blob(work, source()))
    head = trees.blob(work, f"""/dts-v1/; / {{ {"x" * (odd + 1)}; images {{
        a {{ type = "flat_dt"; compression = "gzip"; data-offset = <8>;
             data-size = <{len(packed)}>; }}; }}; }};""")
    assert inspect(work, head + bytes(-len(head) % 4 + 8) + packed)[
        "model"] == "Test"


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


def test_a_fit_knows_a_tree_by_its_magic_or_its_type(work):
    tree = trees.blob(work, source())
    assert inspect(work, fit_of(work, f"data = [{tree.hex()}];"))[
        "model"] == "Test"
    holds(dtmem("-", stdin=fit_of(work, 'type = "flat_dt"; data = [01];'),
                status=2).stderr, "-: truncated")


@each({"past-the-end": "data-offset = <0x10000>; data-size = <64>;",
       "too-long": "data-offset = <0>; data-size = <0x10000>;"})
def test_a_fit_whose_data_is_missing_is_refused(work, properties):
    holds(dtmem("-", stdin=fit_of(work, 'type = "flat_dt";' + properties)
                + TREE.read_bytes()[:4], status=2).stderr, "dtmem: -: ")


def test_a_kernel_in_a_fit_is_not_searched_but_what_follows_is(work):
    a, b, c = (trees.blob(work, source().replace("Test", n)) for n in "ABC")
    head = trees.blob(work, f"""/dts-v1/; / {{ images {{
        k {{ data-position = <4096>; data-size = <{len(b) + 1}>; }};
        a {{ data = [{a.hex()}]; }}; }}; }};""")
    out = dtmem("--json", "-", stdin=head.ljust(4097, b"\0") + b + c).stdout
    assert [json.loads(line)["model"] for line in out.splitlines()] == [
        "A", "C"]


@each({"bad-tag": (2, 7), "negative-length": (9, 0xfffffff4)})
def test_a_broken_fit_is_refused(work, row):
    tree = trees.blob(work, source())
    holds(dtmem("-", status=2, stdin=with_word(
        fit_of(work, f"data = [{tree.hex()}];"), *row)).stderr, "-: corrupt")
