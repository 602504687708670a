"""Grade labs: python3 -m labs.grader labs/1-reserve/lab.c ...

Each file's folder says which lab it is for. The status is 0 for full marks.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from labs.grader import bitmap, buddy, lists, program
from labs.grader.program import Failure

# By folder: the driver, and the tests. Test N is step N of the lab's README.
LABS = {"1-reserve": ("lists.c", lists.reserve_tests),
        "2-allocate": ("lists.c", lists.allocate_tests),
        "3-bootmem": ("bitmap.c", bitmap.bootmem_tests),
        "4-buddy": ("buddy.c", buddy.buddy_tests)}
MOST_CALLS = 20


def section(title: str, lines: list[str]) -> None:
    if lines:
        print(f"\n      {title}")
        print("\n".join(f"        {line}".rstrip() for line in lines))


def explain(failure: Failure, lab: int, executable: Path) -> None:
    calls, replay = failure.case.calls(), failure.case.replay()
    if len(calls) > MOST_CALLS:
        calls[3:-2], replay = [f"... and {len(calls) - 5} more ..."], None
    section("The shortest calls that show it; the last one goes wrong:", calls)
    section("As a picture:", failure.case.picture(failure.answer))
    section("Your code printed:", program.printed_by(executable, failure.case))
    if replay:
        section(f"Replay it in `make monitor LAB={lab} {replay.settings}`:",
                replay.lines + ["quit"])
    else:
        print("\n      The monitor cannot set this case up. Add a pr_info(), "
              "and grade again.")
    print()


def grade(source: Path, work: Path) -> tuple[int, int]:
    """Print a line for each test. Returns the points, and the most."""
    folder = source.parent.name
    driver, make_tests = LABS[folder]
    lab, executable, tests = int(folder[0]), work / folder, make_tests()
    print(f"Lab {lab}, {folder[2:]}: {source}", flush=True)
    is_built = program.build(lab, driver, source, executable)
    score, is_explained = 0, False
    for step, test in enumerate(tests, 1):
        title = f"{lab}.{step} {test.name:45}"
        if not is_built:
            print(f"  FAIL {title} 0/{test.points}  it does not compile")
            continue
        failure = program.first_failure(
            executable, sorted(test.cases, key=lambda case: case.effort()))
        if not failure:
            print(f"  ok   {title} {test.points}/{test.points}")
            score += test.points
            continue
        print(f"  FAIL {title} 0/{test.points}  {failure.cause}")
        # Later failures often have the same cause as the first.
        if not is_explained and not failure.cause.endswith("not written yet"):
            explain(failure, lab, executable)
            is_explained = True
    return score, sum(test.points for test in tests)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, nargs="+")
    sources = parser.parse_args().sources
    for source in sources:
        if source.parent.name not in LABS:
            parser.error(f"{source} is in none of {', '.join(LABS)}")
    with tempfile.TemporaryDirectory() as work:
        results = [grade(source, Path(work)) for source in sources]
    score, most = map(sum, zip(*results))
    print(f"Score: {score}/{most}")
    return 0 if score == most else 1


if __name__ == "__main__":
    sys.exit(main())
