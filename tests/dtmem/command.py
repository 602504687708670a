"""Running dtmem for a test, and checking its JSON against itself."""

import json

from tests.support import trees
from tests.support.commands import BUILD, IS_SANITIZED, run, write

DTMEM = BUILD / "dtmem"
SANITIZED = BUILD / "tests/dtmem" if IS_SANITIZED else DTMEM
# A sanitizer's own status must not pass for one of dtmem's.
SANITIZER_STATUS = {"ASAN_OPTIONS": "exitcode=99",
                    "UBSAN_OPTIONS": "exitcode=99"}


def dtmem(*arguments, program=SANITIZED, **options):
    return run(program, *arguments, env=SANITIZER_STATUS, **options)


def ranges(entries):
    return [(int(e["base"], 16), int(e["base"], 16) + int(e["size"], 16))
            for e in entries]


def audit(report):
    """Free is exactly the RAM that nobody claims; the lists are in order."""
    ram, claims = ranges(report["memory"]), ranges(report["claims"])
    for name in ("memory", "reserved", "free"):
        edges = [edge for pair in ranges(report[name]) for edge in pair]
        assert edges == sorted(edges)
    assert trees.union(ranges(report["free"])) == trees.without(ram, claims)
    taken = ranges(report["reserved"]) + ranges(
        region for region in report["memory"] if "nomap" in region["flags"])
    assert trees.without(ram, taken) == trees.without(ram, claims)
    assert trees.without(taken, claims) == []


def inspect(work, tree, *options, status=0, program=SANITIZED):
    """The audited report on a tree: a path, source text or a blob."""
    if isinstance(tree, (str, bytes)):
        tree = write(work / "tree", tree)
    report = json.loads(dtmem("--json", *options, tree, status=status,
                              program=program).stdout)
    audit(report)
    return report


def kinds(report):
    return [finding["kind"] for finding in report["findings"]]


def write_back(work, tree, *options, name="out.dtb", program=SANITIZED):
    """`dtmem --dtb`, into a file."""
    if isinstance(tree, (str, bytes)):
        tree = write(work / "tree", tree)
    with open(work / name, "wb") as out:
        result = run(program, "--dtb", *options, tree, stdout=out,
                     status=None, env=SANITIZER_STATUS)
    assert result.returncode in (0, 1), result.stderr
    return work / name


def unconcerned(path):
    """A blob's nodes, but for those that writing it back may change."""
    return {name: node for name, node in trees.nodes(path.read_bytes()).items()
            if node.get("device_type") != b"memory\0" and name != "/chosen"
            and not name.startswith("/reserved-memory")}
