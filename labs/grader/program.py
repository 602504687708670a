"""A lab's file as a program of its own, so that a crash ends only that."""

import os
import shlex
import signal
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple, Optional

from labs.grader.cases import Case

ROOT = Path(__file__).resolve().parents[2]
DRIVERS = ROOT / "labs/grader/driver"
# The driver limits the CPU's time. This is for code that sleeps or waits.
SECONDS_FOR_A_TEST = 20
MOST_OUTPUT = 1000


class Failure(NamedTuple):
    case: Case
    cause: str
    answer: Optional[list[int]] = None


def build(lab: int, driver: str, source: Path, program: Path) -> bool:
    """The compiler's messages go to the user."""
    return not subprocess.run([
        *shlex.split(os.environ.get("CC") or "cc"), "-std=gnu11", "-Wall",
        "-Wextra", "-Werror=implicit-function-declaration", f"-I{ROOT}",
        "-DEARLYMEM_PHYS_BITS=32", f"-DLAB={lab}", str(source),
        str(DRIVERS / "main.c"), str(DRIVERS / driver),
        str(ROOT / "mm/common/log.c"), "-o", str(program)]).returncode


def run(program: Path, cases: list[Case],
        output: int = subprocess.DEVNULL) -> tuple[list[str], int]:
    """The lines that the program answered with, and its exit status."""
    lines = "".join(" ".join(f"{number:x}" for number in case.numbers()) + "\n"
                    for case in cases)
    try:
        done = subprocess.run([str(program)], input=lines.encode(),
                              stdout=subprocess.PIPE, stderr=output,
                              cwd=program.parent, timeout=SECONDS_FOR_A_TEST)
        answers, status = done.stdout, done.returncode
    except subprocess.TimeoutExpired as stopped:
        answers, status = stopped.stdout or b"", -signal.SIGPROF
    return answers.decode(errors="replace").split("\n")[:-1], status


def cause_of_death(status: int) -> str:
    if status == -signal.SIGPROF:
        return "the call does not end; is there an endless loop?"
    if status in (-signal.SIGSEGV, -signal.SIGBUS):
        return ("the call crashed on a bad address; is an index, or the "
                "length of a memmove(), below 0 or too large?")
    if status < 0:
        return f"the call crashed: {signal.strsignal(-status)}"
    return "the call ended the program"


def first_failure(program: Path, cases: list[Case]) -> Optional[Failure]:
    answers, status = run(program, cases)
    for case, line in zip(cases, answers):
        if line.startswith("!"):
            return Failure(case, line[1:])
        answer = [int(word, 16) for word in line.split()]
        if cause := case.fault(answer):
            return Failure(case, cause, answer)
    if len(answers) < len(cases):
        return Failure(cases[len(answers)], cause_of_death(status))
    return None


def printed_by(program: Path, case: Case) -> list[str]:
    """The start of what the lab's code prints in this one case."""
    with tempfile.TemporaryFile() as output:
        run(program, [case], output.fileno())
        output.seek(0)
        return output.read(MOST_OUTPUT).decode(errors="replace").splitlines()
