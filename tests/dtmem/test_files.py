"""dtmem's command line, and files as people have them."""

import gzip
import json
import re
import resource
from pathlib import Path

from tests.support import trees
from tests.dtmem.command import DTMEM, SANITIZED, dtmem, inspect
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
    "label-and-path": lambda work: TEXT.replace(
        "reserved-m", "r: reserved-m").replace("0x1000", "1")
    + "&{r/a} { reg = <0x61000000 0x1000>; };",
}


@each(FORMS)
def test_accepted(work, make):
    assert (inspect(work, make(work))["reserved"]
            == [{"base": "0x61000000", "size": "0x1000"}])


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


@each({"no-file": ([], "no file"), "unknown": (["--jsno", TREE], "--jsno"),
       "short": (["-xy", TREE], "option -x"),
       "width": (["--phys-bits", "48", TREE], "not 48"),
       "no-value": ([TREE, "--append"], "follow --append"),
       "two-formats": (["--json", "--svg", TREE], "choose one"),
       "load": (["--load", "a=1M", TREE], "NAME=SIZE@BASE"),
       "align": (["--cma-align", "3M", TREE], "power of two"),
       "define": (["-D", "-o", TREE], "-D takes NAME"),
       "two-to-write": (["--dtb", TREE, TREE], "one file")})
def test_bad_usage(work, row):
    result = dtmem(*row[0], status=2)
    holds(result.stderr, row[1])
    assert result.stdout == ""


def test_help_version_and_a_full_disk(work):
    holds(dtmem("--help").stdout, "--phys-bits", "Exit status")
    holds(dtmem("--version").stdout, "dtmem (earlymem) 1.")
    with open("/dev/full", "w") as full:
        holds(run(SANITIZED, TREE, stdout=full, status=2).stderr,
              "cannot write")


def test_the_three_references_name_the_same_flags():
    def flags(text):
        return set(re.findall(r"(?<![\w-])(--[a-z][a-z-]+|-[ID])\b", text))
    in_help = flags(dtmem("--help").stdout)
    assert len(in_help) == 19
    assert flags(Path("docs/dtmem.md").read_text()) == in_help
    assert flags(Path("scripts/dtmem/dtmem.1").read_text().replace(
        "\\-", "-")) == in_help
