"""Editing a line at the monitor's prompt, against a model of a terminal."""

import random
import re

import pytest

from tests.boot.test_monitor import session
from tests.boot.test_monitor_model import answers
from tests.support.commands import each, holds


KEYS = {"left": ("\x1b[D", "\x02"), "right": ("\x1bOC", "\x06"),
        "home": ("\x1b[H", "\x1b[1~", "\x1b[7~", "\x01"),
        "end": ("\x1b[F", "\x1b[4~", "\x1b[8~", "\x05"),
        "up": ("\x1b[A", "\x10"), "down": ("\x1b[B", "\x0e"),
        "backspace": ("\b", "\x7f"), "delete": ("\x1b[3~",),
        "word": ("\x17",), "before": ("\x15",), "after": ("\x0b",),
        "nothing": ("\x1b[5~", "\x1b[13~", "\x1b[Z")}
SHOWN_AS = {"\t": " ", "\x07": "?"}


def edit_a_line(rng, history):
    """The keys, and the line that readline's rules make of them."""
    keys, left, right, back, draft = "", "", "", 0, ""
    for _ in range(rng.randrange(1, 25)):
        name = rng.choice(list(KEYS) + list("xy~ xy~ \t\x07"))
        keys += rng.choice(KEYS.get(name, name))
        step = back + {"up": 1, "down": -1}.get(name, 99)
        if 0 <= step <= min(len(history), 16):
            draft = draft if back else left + right
            back, left, right = step, history[-step] if step else draft, ""
        left, right = {
            "left": (left[:-1], left[-1:] + right),
            "right": (left + right[:1], right[1:]),
            "home": ("", left + right), "end": (left + right, ""),
            "backspace": (left[:-1], right), "delete": (left, right[1:]),
            "word": (re.sub(r"[^ ]* *$", "", left, count=1), right),
            "before": ("", right), "after": (left, "")}.get(name, (
                left + SHOWN_AS.get(name, name) * (len(name) == 1), right))
    return keys, left + right


def on_screen(echo):
    cells, cursor = {}, 0
    for char in echo:
        if char != "\b":
            cells[cursor] = char
        cursor += -1 if char == "\b" else 1
    return "".join(cells[i] for i in sorted(cells)).rstrip()


def test_random_keys_edit_a_line_as_readline_does(work):
    rng, history, typed, lines = random.Random(1), [], "", []
    for _ in range(120):
        keys, line = edit_a_line(rng, history)
        typed, lines = typed + keys + "\n", lines + [line]
        history += [line] * (line not in ["", *history[-1:]])
    typed += "\x10" * 20 + "\n"
    log = session(work, typed + "quit\n", status=1)
    for line, answer in zip(lines + [history[-16]], answers(log)):
        echo, _, reply = answer.partition("\n")
        assert on_screen(echo) == line.rstrip()
        if line.split()[:1] not in ([], ["?"]):
            holds(reply, f"unknown command '{line.split()[0]}'")


UP, DOWN, LEFT = "\x1b[A", "\x1bOB", "\x1b[D"
HOME, DELETE = "\x1b[1~", "\x1b[3~"


@pytest.mark.more_rows
@each({
    "history": (f"who 1\nwho 2\n{UP}{UP}{UP}{DOWN}0\n", 20),
    "back-to-the-draft": (f"who 1\nwho 3{UP}{DOWN}\n", 3),
    "insert": (f"who 13{LEFT}2\x1b[C\x1b[15~4\n", 1234),
    "home-and-delete": (f"xwho 5{HOME}{DELETE}\x1b[F6\n", 56),
    "erase": (f"junk\x15who 9 8\x177{LEFT}{LEFT}\x0b\n", 9),
    "too-long-then-shorter": ("who 4" + 130 * "x" + 130 * "\x7f" + "\n", 4),
    "case-and-units": ("WHO 1MiB\n", 1 << 20)})
def test_editing_keys_change_the_command_that_runs(work, row):
    log = session(work, row[0] + "poweroff\n", status=1)
    assert re.findall(r"(0x\w+): not RAM", log)[-1] == f"{row[1]:#010x}"
    assert "\x1b" not in log


@pytest.mark.more_rows
@each({"erased": ("x" * 140 + "\x15who 1", "who 1"),
       "arrows-do-nothing": ("who 1" + " " * 125 + "\x1b[D\x01" + "\b" * 125,
                             "who 1"),
       "ctrl-d-deletes": ("who 21\x02\x02\x04", "who 1"),
       "two-escapes": ("who 1\x1b\x1b[2;5C", "who 1"),
       "enter-ends-a-sequence": ("who 1\x1b[1", "who 1"),
       "a-comment": ("who  1#2 3 4 5", "who  1#2 3 4 5")})
def test_odd_keys_leave_the_line_and_the_screen_in_step(work, row):
    echo, reply = answers(session(work, row[0] + "\nquit\n", status=1))[
        0].splitlines()
    assert (on_screen(echo), reply) == (row[1], "0x00000001: not RAM")
