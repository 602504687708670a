"""When the runner stops reading, with a script in QEMU's place."""

from scripts.qemu import LAST_LINE
from scripts.runner import uarts
from tests.support.commands import each

PANIC = "earlymem: panic: "


@each({"two-panics": (PANIC + "a", PANIC + "b", True),
       "a-good-end": ("earlymem: boot ok", "more", False)})
def test_only_a_panic_can_have_a_line_after_it(work, monkeypatch, row):
    """The second line is written once the runner has read the first."""
    first, second, is_read = row
    monkeypatch.setattr(uarts, "SECONDS_AFTER_PANIC", 60)
    script = f"""exec 3>"${{2#pipe:}}.out"; echo {first} >&3
        until [ -e {work}/seen ]; do sleep 0.01; done; echo {second} >&3"""
    log = uarts.run(["sh", "-c", script, "sh"], 60, LAST_LINE,
                    output=lambda chunk: (work / "seen").touch())
    assert log.decode().split("\n")[1:-1] == [first] + [second] * is_read


def test_a_board_that_halts_after_a_panic_is_stopped():
    script = f'echo {PANIC}a >"${{2#pipe:}}.out"; exec sleep 600'
    assert uarts.run(["sh", "-c", script, "sh"], 600, LAST_LINE,
                     output=len) == f"\n{PANIC}a\n".encode()
