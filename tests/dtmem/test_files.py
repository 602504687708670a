"""Files as people have them."""

import gzip
import json
import re
import resource
from pathlib import Path

import pytest

from tests.dtmem.command import DTMEM, dtmem, inspect, ranges
from tests.support import trees
from tests.support.commands import BUILD, each, holds, run, write
from tests.support.trees import source

TREE = BUILD / "vexpress-v2p-ca9.dtb"
TEXT = source(regions="a { reg = <0x61000000 0x1000>; };")
OVERLAY = "/dts-v1/; /plugin/; &uart { status = \"okay\"; };"
FIT = "/dts-v1/; / { images { kernel { data = [00]; }; }; };"

FORMS = {
    "blob": lambda work: trees.blob(work, TEXT),
    "padded": lambda work: trees.blob(work, TEXT) + bytes(3 << 20),
    "bom-crlf": lambda work: "\ufeff" + TEXT.replace("\n", "\r\n"),
    "include": lambda work: write(work / "part", TEXT) and '/include/ "part"',
    "commented-include": lambda work: f"/*\n#include <x.h>\n*/\n{TEXT}",
    "gzip": lambda work: gzip.compress(trees.blob(work, TEXT)),
    "gzipped-source": lambda work: gzip.compress(TEXT.encode()),
    "utf-16": lambda work: TEXT.encode("utf-16"),
    "utf-16-unmarked": lambda work: TEXT.encode("utf-16-be"),
    "define": lambda work: "#define A 0x1000\n" + TEXT.replace("0x1000", "A"),
    "cr-lines": lambda work: TEXT.replace("0x1000", "A").replace(
        "\n", "\r#define A 0x1000\r", 1).replace("\n", "\r"),
    "behind-a-kernel": lambda work: b"\0\xd0\r\xfe\xed" * 21 + trees.blob(
        work, TEXT),
    "behind-a-gzipped-kernel": lambda work: gzip.compress(
        bytes(99)) + trees.blob(work, TEXT),
    "no-break-spaces": lambda work: TEXT.replace(" reg", "\xa0reg").replace(
        " = <0x61", "\u202f=\u2009<0x61"),
    "latin-1-spaces": lambda work: TEXT.replace(" r", "\xa0r").encode(
        "latin-1"),
    "wide-spaces": lambda work: TEXT.replace(" reg", "\u3000reg").replace(
        " = <0x61", "\u2002=\u200a<0x61"),
    "tput-codes": lambda work: TEXT.replace("reg", "reg\x1b(B\x1b[m"),
    "colour-codes": lambda work: TEXT.replace(
        "reg", "\x1b[1;32mr\x1b[Keg\x1b[0m"),
    "quotes-in-comments": lambda work: TEXT.replace(
        "a {", '/* " */\xa0a { x = "\\"";\xa0// "\n\xa0'),
    "label-and-path": lambda work: TEXT.replace(
        "reserved-m", "r: reserved-m").replace("0x1000", "1")
    + "&{r/a} { reg = <0x61000000 0x1000>; };",
}


@each(FORMS)
def test_accepted(work, make):
    assert (inspect(work, make(work))["reserved"]
            == [{"base": "0x61000000", "size": "0x1000"}])


def with_word(data, index, value):
    """Of the structure block."""
    return trees.with_header(
        data, int.from_bytes(data[8:12], "big") // 4 + index, value)


REFUSED = {
    "empty": (lambda work: b"", "empty"),
    "cut": (lambda work: TREE.read_bytes()[:200], "truncated"),
    "cut-in-the-magic": (lambda work: TREE.read_bytes()[:3], "truncated"),
    "cut-gzip": (lambda work: gzip.compress(TREE.read_bytes())[:99], "gzip"),
    "gzip-bomb": (lambda work: gzip.compress(bytes(1 << 20)) * 129,
                  "limit of 128 MiB"),
    "elf": (lambda work: (BUILD / "earlymem.elf").read_bytes(), "ELF"),
    "binary": (lambda work: bytes(100), "bad magic"),
    "prose": (lambda work: "hello\n", "not a device tree"),
    "odd-utf-16": (lambda work: TEXT.encode("utf-16") + b"x", "UTF-16"),
    "nul": (lambda work: TEXT + "\0", "NUL byte"),
    "cpp": (lambda work: "#include <gpio.h>\n" + TEXT, "gpio.h: No such"),
    "syntax": (lambda work: "/dts-v1/;\n/ { a = ; };", "line 2."),
    "overlay-source": (lambda work: OVERLAY, "overlay"),
    "overlay-blob": (lambda work: trees.blob(work, OVERLAY), "overlay"),
    "fit": (lambda work: trees.blob(work, FIT), "FIT image"),
    "xz": (lambda work: b"\xfd7zXZ\0", "xzcat"),
    "zstd": (lambda work: b"\x28\xb5\x2f\xfd\0", "zstdcat"),
    "gzip-twice": (lambda work: gzip.compress(gzip.compress(b"x")), "inside"),
    "gzip-of-nothing": (lambda work: gzip.compress(b""), "empty"),
    "old-version": (lambda work: trees.with_header(TREE.read_bytes(), 5, 15),
                    "unsupported"),
    "3-mib": (lambda work: trees.with_header(TREE.read_bytes(), 1, 3 << 20),
              "limit of 2 MiB"),
    "odd-offset": (lambda work: trees.with_header(TREE.read_bytes(), 4, 44),
                   "impossible"),
    "bad-tag": (lambda work: with_word(TREE.read_bytes(), 2, 7), "bad tag"),
    "bad-name": (lambda work: with_word(TREE.read_bytes(), 4, 1 << 20),
                 "bad property"),
    "two-roots": (lambda work: with_word(with_word(
        trees.blob(work, "/dts-v1/; / { x; };"), 2, 2), 3, 1), "do not nest"),
    "long-name": (lambda work: source(nodes="x" * 4097 + " { };"),
                  "limit of 4096 bytes"),
    "sized-ranges": (lambda work: source(regions="".join(
        f"r{i} {{ size = <1>; }};" for i in range(4096))), "limit of 4096"),
    "ranges": (lambda work: trees.many_regions(4096), "limit of 4096"),
}


@each(REFUSED)
def test_refused(work, row):
    make, cause = row
    bad = write(work / "bad", make(work))
    result = dtmem("--json", bad, TREE, status=2)
    holds(result.stderr.removeprefix(f"dtmem: {bad}: "), cause)
    first, second = map(json.loads, result.stdout.splitlines())
    assert result.stderr == f"dtmem: {first['file']}: {first['error']}\n"
    assert second["model"] == "V2P-CA9"


def test_unreadable_paths(work):
    holds(dtmem(work, work / "none", status=2).stderr,
          f"{work}: this is a directory", "none: No such file")


def test_a_source_without_dtc(work):
    holds(run(DTMEM, write(work / "a.dts", "#define A\n" + TEXT),
              env={"PATH": work}, status=2).stderr, "install cpp")
    holds(run(DTMEM, write(work / "a.dts", TEXT), env={"PATH": work},
              status=2).stderr, "install device-tree-compiler")


def test_standard_input(work):
    for data in (TEXT, TREE.read_bytes()):
        assert (json.loads(dtmem("--json", "-", stdin=data).stdout)["file"]
                == "-")


def test_file_names_reach_no_shell(work):
    name = "-o $(touch a);`touch b` 'x\".dts"
    write(work / name, TEXT)
    assert (json.loads(dtmem("--json", "--", name, cwd=work).stdout)["file"]
            == name)
    assert [path.name for path in work.iterdir()] == [name]


@pytest.mark.more_rows
def test_huge_input_is_refused_in_little_memory(work):
    huge = write(work / "huge", trees.with_header(TREE.read_bytes(), 1,
                                                  0xfffffff0))
    with huge.open("ab") as file:
        file.truncate(4 << 30)

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (500 * 10**6,) * 2)
    holds(run(DTMEM, huge, write(work / "long", " " * (17 << 20)), status=2,
              preexec_fn=cap).stderr, "limit of 128 MiB",
          "limit of 16 MiB")


def test_every_key_of_the_json_is_documented():
    code = Path("scripts/dtmem/view/json.c").read_text()
    keys = set(re.findall(r'\\"(\w+)\\": ', code)
               + re.findall(r'begin_array\("(\w+)', code))
    assert {"file", "claims", "fact"} < keys
    manual = Path("docs/dtmem.md").read_text().partition("\n## JSON")[2]
    page = Path("scripts/dtmem/dtmem.1").read_text()
    for text in (" ".join(re.findall("`(.*?)`", manual)),
                 " ".join(re.findall(r"^\.BR? (.*)", page, re.M))):
        assert not keys - set(re.findall(r"\w+", text))


def test_a_space_in_a_string_is_its_authors(work):
    assert inspect(work, TEXT.replace("Test", "a\xa0\x1b[0mb"))[
        "model"] == "a\xa0b"


@each({"curly-quotes": ("x = \u201ca\u201d;", "U+201C"),
       "zero-width-space": ("x\u200b = <1>;", "U+200B"),
       "minus-sign": ("x = <(2 \u2212 1)>;", "U+2212"),
       "after-a-string": ('x = "\xe9\\"" /* \xe8 */ \xad;', "U+00AD"),
       "cursor-code": ("\x1b[2Jx;", "U+001B"),
       "half-a-colour-code": ("^[[1;32mx;", "[1;32m is what is left"),
       "a-macro": ('x = "\xe9", <SIZE>; // \xe9', "-D SIZE=")})
def test_a_syntax_error_names_what_was_pasted(work, row):
    line, cause = row
    source = write(work / "a.dts", f"/dts-v1/;\n/ {{\n{line}\n}};\n")
    holds(dtmem(source, status=2).stderr, "line 3", cause)


def test_blob_prints_all_of_one_tree(work):
    data = trees.with_header(TREE.read_bytes(), 1, 3 << 20).ljust(3 << 20)
    with open(work / "out", "wb") as out:
        dtmem("--blob", write(work / "large", data), stdout=out)
    assert (work / "out").read_bytes() == data
    holds(dtmem("--blob", write(work / "two", 2 * TREE.read_bytes()),
                status=2).stderr, "several trees")


@each({"none": (None, 0), "across-the-limit": ((128 << 20) - 1, 2),
       "across-a-chunk": ((128 << 20) + 65535, 2)})
def test_a_dump_past_the_limit_is_read_if_it_has_no_later_tree(work, row):
    dump = write(work / "dump", TREE.read_bytes())
    with dump.open("r+b") as file:
        file.truncate(129 << 20)
        file.seek(row[0] or 0)
        file.write(TREE.read_bytes())
    result = run(DTMEM, dump, status=row[1])
    holds(result.stdout + result.stderr, "128 MiB" if row[1] else "V2P-CA9")


@each({"in-cells": ("a = <1 size 2>;", "size"), "bare": ("a = NAME;", "NAME"),
       "after-others": ('l: a = "A B", <&b 0xA (1 + c)>;', "c"),
       "no-name": ("a = b;", None)})
def test_an_unexpanded_name_in_an_included_file(work, row):
    write(work / "part.h", f"/* one */\n/ {{ {row[0]} }};\n")
    error = dtmem(write(work / "t", TEXT + '#include "part.h"\n'),
                  status=2).stderr
    assert re.findall(r"give -D (\w+)=", error) == [row[1]] * bool(row[1])


@each({"at-the-limit": (0, "UTF-16 text is corrupt at byte 2"),
       "past-it": (2, "bad magic")})
def test_utf16_is_decoded_up_to_twice_the_limit_of_a_source(work, row):
    """Half a surrogate pair stops the decoder early, and shows that it ran."""
    with open(work / "wide", "wb") as file:
        file.write(b"\xff\xfe\x00\xdc")
        file.truncate((32 << 20) + row[0])
    holds(dtmem(work / "wide", status=2).stderr, row[1])


REGION = [(0x61000000, 0x61001000)]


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
def test_a_source_is_read_however_it_was_saved(work, data):
    assert ranges(inspect(work, data)["claims"]) == REGION


def test_a_bad_byte_of_utf_16_is_counted(work):
    holds(dtmem("-", stdin=b"\xff\xfe/\0/\0\0\xdc", status=2).stderr,
          "corrupt at byte 6")


def test_a_byte_of_latin_1_is_named(work):
    holds(dtmem("-", stdin=b"/dts-v1/;\n/ { /* a */\xe9; };", status=2).stderr,
          "U+00E9")
