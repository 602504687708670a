"""Files, flags and compilers' messages at their edges."""

import gzip
import json
import os

from tests.dtmem.command import DTMEM, dtmem, inspect, ranges
from tests.dtmem.test_files import TEXT, TREE, with_word
from tests.dtmem.test_sources import boards_read, tree_of_files
from tests.support import trees
from tests.support.commands import each, holds, run, write
from tests.support.trees import source

REGION = [(0x61000000, 0x61001000)]
PLUGIN = "/dts-v1/; /plugin/;\n"


@each({"marked-big": b"\xfe\xff" + TEXT.encode("utf-16-be"),
       "unmarked-little": ("\n" + TEXT).encode("utf-16-le"),
       "wide-characters": ("//" + "€" * 999 + "\n" + TEXT).encode("utf-16"),
       "two-gzip-members": gzip.compress(TEXT[:50].encode())
       + gzip.compress(TEXT[50:].encode()),
       "long-gzip": gzip.compress(b" " * 300000 + TEXT.encode()),
       "long": " " * 300000 + TEXT,
       "a-space-after-a-string": TEXT.replace('"Test";', '"Test"\xa0;'),
       "a-quote-that-ends-with-its-line": "#if 0\n\"\n#endif\n\xa0" + TEXT,
       "first-and-last-spaces": TEXT.replace(" reg", "\u2000\u205freg")})
def test_accepted(work, data):
    assert ranges(inspect(work, data)["claims"]) == REGION


def test_a_bad_byte_of_utf_16_is_counted(work):
    holds(dtmem("-", stdin=b"\xff\xfe/\0/\0\0\xdc", status=2).stderr,
          "corrupt at byte 6")


def test_flags_repeat_and_may_be_short(work):
    tree_of_files(work, {"one/a.h": "#define BASE 0x61000000",
                         "two/b.dtsi": '/ { model = "Two"; };'})
    tree = write(work / "t", "#include <a.h>\n" + source(
        regions="a { reg = <BASE _SIZE>; };") + '/include/ "b.dtsi"\n')
    report = inspect(work, tree, "-I", work / "one", "-I", work / "two",
                     "-D_SIZE=16", "--a=reserve=1@0x62000000", "--append",
                     "reserve=2@0x63000000", "--lo=x=3@0x64000000",
                     "--phys-bits=64", "--json", "--c=4K", "--lowmem=32M")
    assert report["model"] == "Two"
    assert [end - base for base, end in ranges(report["claims"])] == [
        16, 1, 2, 3]


def test_a_define_needs_no_directive(work):
    assert ranges(inspect(work, TEXT.replace("0x1000", "X"), "-DX=4096")[
        "claims"]) == REGION


def test_a_load_may_end_at_the_last_address(work):
    holds(dtmem("--load", f"a=2@{2**64 - 2}", TREE, status=1).stdout,
          "is not in RAM")
    holds(dtmem("--load", "a=2@0x5fffffff", "-", stdin=source(),
                status=1).stdout, "only partly in RAM")
    holds(dtmem("--phys-bits=32", "--load=a=1@0xffffffff", TREE,
                status=2).stderr, "beyond")
    holds(dtmem("--firmware=a", TREE, status=2).stderr, "--firmware takes")


def test_the_worst_status_counts(work):
    sound, faulty = TREE, trees.CASE_TREES["overlap"]
    assert [dtmem(*files, status=None).returncode for files in (
        (faulty, sound), (work / "none", faulty), (sound, sound))] == [1, 2, 0]


def test_a_failure_stands_where_it_happened(work):
    with open(work / "out", "wb") as out:
        run(DTMEM, TREE, work / "none", stdout=out, stderr=out, status=2)
    holds((work / "out").read_text().splitlines()[-1], "No such file")


def test_one_file_shows_no_progress_and_two_wipe_theirs(work):
    master, slave = os.openpty()
    for count in (1, 2):
        run(DTMEM, *[TREE] * count, stderr=slave)
    assert os.read(master, 4096) == b"".join(
        b"dtmem: %d of 2 files\r\x1b[K" % done for done in (0, 1))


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


def test_a_byte_of_latin_1_is_named(work):
    holds(dtmem("-", stdin=b"/dts-v1/;\n/ { /* a */\xe9; };", status=2).stderr,
          "U+00E9")


def test_an_unknown_label_with_a_path_stays_an_error(work):
    holds(dtmem("-", stdin=TEXT + "&{none/a} { x; };", status=2).stderr,
          "cannot compile")


def test_lines_in_a_file_with_an_odd_name(work):
    write(work / "a:1 b.h", "\n/ { reserved-memory {\nl1: l2: b { }; }; };")
    write(work / "t", TEXT + '#include "a:1 b.h"\n')
    holds(dtmem("--check", "t", cwd=work).stdout, "a:1 b.h:3: note: l")


def test_a_namesake_elsewhere_is_not_the_place(work):
    finding, = inspect(work, """/dts-v1/; / { #address-cells = <1>;
        #size-cells = <1>; memory { device_type = "memory"; reg = <0 4096>; };
        x { reserved-memory { a { reg = <0 1>; }; }; };
        y { a { reg = <0 1>; }; };
        reserved-memory { #address-cells = <1>; #size-cells = <1>; ranges;
            aa { reg = <0 1>; };
            a { re = <1>;
                reg = <0x5000 1>; }; }; };""")["findings"]
    assert finding["where"] == [f"{work}/tree:8"]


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


def test_an_overlay_that_outgrows_its_first_room(work):
    """Each of its symbols gets the target's long path."""
    name = "n" * 250
    overlay = PLUGIN + "&far { %s };" % "".join(
        f"l{i}: n{i} {{ }};" for i in range(40))
    with open(work / "out", "wb") as out:
        dtmem("--blob", "--overlay", write(work / "o", overlay), write(
            work / "base", source(nodes=f"far: {name} {{ }};")), stdout=out)
    assert trees.nodes((work / "out").read_bytes())["/__symbols__"][
        "l39"] == f"/{name}/n39\0".encode()


def fit_of(work, properties):
    return trees.blob(work, "/dts-v1/; / { images { a { %s }; }; };"
                      % properties)


def test_a_fit_knows_a_tree_by_its_magic_or_its_type(work):
    tree = trees.blob(work, source())
    assert inspect(work, fit_of(work, f"data = [{tree.hex()}];"))[
        "model"] == "Test"
    holds(dtmem("-", stdin=fit_of(work, 'type = "flat_dt"; data = [01];'),
                status=2).stderr, "-: truncated")


@each({"past-the-end": "data-offset = <0x10000>; data-size = <64>;",
       "too-long": "data-offset = <0>; data-size = <0x10000>;"})
def test_a_fit_whose_data_is_missing(work, properties):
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


def test_a_dtsi_in_a_folder_whose_name_is_a_pattern(work):
    dts = "a[b]{c,d}*/arch/riscv/dts/"
    tree_of_files(work, {
        "a[b]{c,d}*/scripts/dtc/include-prefixes/x": "",
        dts + "soc.dtsi": "/ { };", dts + "no.dts": source()
        + '// "soc.dtsi"\n#define X "soc.dtsi"\n/* include "soc.dtsi" */',
        dts + "yes.dts": source() + "#include <soc.dtsi>"})
    assert boards_read(work, dts + "soc.dtsi") == [dts + "yes.dts"]


def test_a_part_that_includes_itself_ends(work):
    guarded = '#ifndef X\n#define X\n#include "soc.dtsi"\n#endif\n'
    tree_of_files(work, {
        "include/dt-bindings/x.h": "", "src/soc.dtsi": guarded,
        "src/a.dts": source() + '#include "soc.dtsi"\n'})
    assert boards_read(work, "src/soc.dtsi") == ["src/a.dts"]


def test_a_file_beside_the_current_folder_keeps_its_whole_path(work):
    tree_of_files(work, {"ab/part.h": "/ { reserved-memory { b { }; }; };",
                         "a/t": TEXT + '#include "../ab/part.h"\n'})
    holds(dtmem("--check", "t", cwd=work / "a").stdout, f"{work}/ab/part.h:1")


def test_only_u_boot_gets_a_config_h(work):
    tree_of_files(work, {
        "include/dt-bindings/x.h": "",
        "src/a.dts": "#include <config.h>\n#include <x.h>\n" + source()})
    holds(dtmem("src/a.dts", cwd=work, status=2).stderr,
          "config.h: No such file or directory; name its folder with -I")
    tree_of_files(work, {"include/u-boot/x": "", "src/x.h": ""})
    assert boards_read(work, "src/a.dts") == ["src/a.dts"]
