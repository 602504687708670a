"""dtmem's own options, exit status and progress line."""

import json
import re
from pathlib import Path

from tests.dtmem.command import DTMEM, SANITIZED, dtmem, inspect, ranges
from tests.dtmem.test_files import TREE
from tests.support import trees
from tests.support.commands import each, holds, run, run_on_terminal, write
from tests.support.trees import source


def tree_of_files(work, files):
    for name, text in files.items():
        (work / name).parent.mkdir(parents=True, exist_ok=True)
        write(work / name, text)


@each({"no-file": ([], "no file"), "unknown": (["--jsno", TREE], "--jsno"),
       "short": (["-xy", TREE], "option -x"),
       "width": (["--phys-bits", "48", TREE], "not 48"),
       "no-value": ([TREE, "--append"], "follow --append"),
       "two-formats": (["--json", "--svg", TREE], "choose one"),
       "load": (["--load", "a=1M", TREE], "NAME=SIZE@BASE"),
       "align": (["--cma-align", "3M", TREE], "power of two"),
       "define": (["-D", "-o", TREE], "-D takes NAME"),
       "arch": (["--arch", "x86", TREE], "not x86"),
       "lowmem": (["--lowmem", "31M", TREE], "from 32M"),
       "lowmem-4g": (["--lowmem", "4G", TREE], "below 4G"),
       "align-small": (["--cma-align", "2K", TREE], "power of two"),
       "load-nothing": (["--load", "a=0@0", TREE], "it is empty"),
       "load-wraps": (["--load", f"a=2@{2**64 - 1}", TREE], "runs past"),
       "load-no-name": (["--load", "=1@0", TREE], "a part is missing"),
       "load-no-file": (["--load", "a=none@0", TREE], "no size and no file"),
       "load-folder": (["--firmware", "a=/@0", TREE], "not a plain file"),
       "load-too-high": (["--phys-bits=32", "--load=a=1@4G", TREE], "beyond"),
       "129-loads": (["--load=a=1@0"] * 129 + [TREE], "128 times"),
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
    assert len(in_help) >= 20
    assert flags(Path("docs/dtmem.md").read_text()) == in_help
    assert flags(Path("scripts/dtmem/dtmem.1").read_text().replace(
        "\\-", "-")) == in_help


def test_many_files_print_in_order_with_progress_on_a_terminal(work):
    data = trees.blob(work, source())
    files = [write(work / str(i), data if i % 9 else source())
             for i in range(80)]
    result = run_on_terminal(DTMEM, "--json", *files, stream="stderr")
    holds(result.stderr, "dtmem: 1 of 80 files\r")
    assert [json.loads(line)["file"]
            for line in result.stdout.splitlines()] == list(map(str, files))
    assert dtmem("--json", *files[:3]).stderr == ""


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
    one, two = (run_on_terminal(DTMEM, *[TREE] * count, stream="stderr").stderr
                for count in (1, 2))
    assert one == ""
    assert two == "".join(f"dtmem: {done} of 2 files\r\x1b[K"
                          for done in (0, 1))
