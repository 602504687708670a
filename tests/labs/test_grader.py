"""`make grade`: right code gets full marks, and wrong code is told why."""

import re
import shlex
from pathlib import Path

import pytest

from tests.labs.mistakes import MISTAKES, folder_of, with_mistake
from tests.support.commands import each, holds, run, write

long = pytest.mark.long


def grade(*settings, status=1):
    return run("make", "-s", "grade", *settings, status=status * 2).stdout


def failures(report):
    return dict(re.findall(r"^  FAIL (\S+) .* 0/\d+  (.*)$", report, re.M))


def test_the_solutions_get_full_marks():
    report = grade("SOLUTION=1", status=0)
    assert report.endswith("\nScore: 100/100\n") and "FAIL" not in report


@long
def test_other_algorithms_get_full_marks():
    holds(grade("LABS_DIR=tests/labs/other", status=0), "Score: 100/100")


@long
def test_the_skeletons_get_nothing_and_each_step_is_in_its_readme():
    report = grade()
    assert report.endswith("\nScore: 0/100\n")
    tests = re.findall(r"FAIL (\d)\.(\d) (.*?) +0/\d  \w+\(\) is not written",
                       report)
    assert len(tests) == len(report.splitlines()) - 5
    for lab, step, name in tests:
        holds((folder_of(lab) / "README.md").read_text().lower(),
              f"\n{step}. **{name.lower()}.**")


@long
@each({name: name for name in MISTAKES})
def test_a_mistake_loses_points_and_is_named(work, name):
    lab, _, _, step, cause = MISTAKES[name]
    with_mistake(name, work)
    report = grade(f"LAB={lab}", f"LABS_DIR={work}")
    first, said = next(iter(failures(report).items()))
    assert first == step and cause in said, report
    holds(report, "The shortest calls", "\n        expected ")


def test_the_page_of_the_labs_shows_a_true_failure(work):
    with_mistake("never-merges", work)
    shown = re.search(r"```text\n(  FAIL.*?)```",
                      Path("labs/README.md").read_text(), re.S)[1]
    holds(grade("LAB=1", f"LABS_DIR={work}"), shown)


@long
@each({"crash": ("*(volatile int *)0 = 0;", "crashed on a bad address"),
       "loop": ('for (;;) pr_info("again");', "endless loop"),
       "exit": ("__builtin_exit(0);", "ended the program"),
       "recursion": ("free_one_page(lists, pfn, order);", "crashed")})
def test_a_crash_costs_only_its_test(work, row):
    """Only the blocks of test 4.4 are so large."""
    path = with_mistake("joins-once", work)
    write(path, (folder_of(4) / "solution.c").read_text().replace(
        "\t/* Blocks of the highest",
        'if (order == 10) { pr_info("at %u\\n", order); ' + row[0] + "} /*"))
    report = grade("LAB=4", f"LABS_DIR={work}")
    assert list(failures(report)) == ["4.4"]
    holds(report, row[1], "Your code printed:\n        at 10\n", "22/25")


@long
def test_a_lab_that_does_not_compile_costs_only_that_lab(work):
    labs = work / "it's $(a) folder"
    write(with_mistake("never-merges", labs), "nonsense\n")
    write(with_mistake("joins-once", labs),
          (folder_of(4) / "solution.c").read_text())
    holds(grade("LAB=1,4", f"LABS_DIR={labs}"), "it does not compile",
          "Score: 25/50")


@long
@each({
    name: name for name in (
        "never-merges", "no-total", "ignores-overlap", "merges-unlike",
        "cuts-one-edge", "loses-flags", "searches-upwards",
        "rounds-out-of-the-gap", "never-packs", "ignores-the-hint",
        "never-falls-back", "joins-once", "splits-the-largest")})
def test_a_replay_tells_the_mistake_from_the_solution(work, name):
    """And with the solution, it gives what the library gives."""
    with_mistake(name, work)
    command, lines = re.search(
        r"Replay it in `(.*)`:\n((?: .*\n)+)",
        grade(f"LAB={MISTAKES[name][0]}", f"LABS_DIR={work}")).groups()

    def answers(*settings):
        return run(*shlex.split(command), "-s", *settings, stdin=lines,
                   status=None).stdout.partition("earlymem> ")[2]

    right = answers("SOLUTION=1", f"IMAGE_DIR={work}/image")
    assert right == answers("LAB=") and not re.search("refused|error", right)
    holds(right, "earlymem: power off")
    assert answers(f"LABS_DIR={work}", f"IMAGE_DIR={work}/image") != right
