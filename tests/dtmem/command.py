"""Running dtmem for a test, and checking its JSON against itself."""

import json

from tests import trees
from tests.harness import BUILD, run, same, write

DTMEM = BUILD / "dtmem"
SANITIZED = BUILD / "tests/dtmem"
# A sanitizer's own status must not pass for one of dtmem's.
SANITIZER_STATUS = {"ASAN_OPTIONS": "exitcode=99",
                    "UBSAN_OPTIONS": "exitcode=99"}


def dtmem(*arguments, **options):
    return run(SANITIZED, *arguments, env=SANITIZER_STATUS, **options)


def ranges(entries):
    return [(int(e["base"], 16), int(e["base"], 16) + int(e["size"], 16))
            for e in entries]


def audit(report):
    """Free is exactly the RAM that nobody claims; the lists are in order."""
    ram, claims = ranges(report["memory"]), ranges(report["claims"])
    for name in ("memory", "reserved", "free"):
        edges = [edge for pair in ranges(report[name]) for edge in pair]
        same(edges, sorted(edges))
    same(trees.union(ranges(report["free"])), trees.without(ram, claims))
    taken = ranges(report["reserved"]) + ranges(
        region for region in report["memory"] if "nomap" in region["flags"])
    same(trees.without(ram, taken), trees.without(ram, claims))
    same(trees.without(taken, claims), [])


def inspect(work, tree, *options, status=0):
    """The audited report on a tree: a path, source text or a blob."""
    if isinstance(tree, (str, bytes)):
        tree = write(work / "tree", tree)
    report = json.loads(dtmem("--json", *options, tree, status=status).stdout)
    audit(report)
    return report


def kinds(report):
    return [finding["kind"] for finding in report["findings"]]
