"""The runner: when it stops reading, and what RAM it gives the machine."""

from pathlib import Path

from scripts.qemu import LAST_LINE
from scripts.runner import uarts
from tests.boot import board
from tests.support.commands import BUILD, each, run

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


@each({"two-banks": ("0x60000000 0x4000000 0x68000000 0x4000000",
                     [(0x60000000, 0x64000000), (0x68000000, 0x6c000000)]),
       "more-than-usual": ("0x60000000 0x30000000",
                           [(0x60000000, 0x90000000)])})
def test_without_mem_the_trees_ram_boots(work, row):
    source = Path("dts/vexpress-v2p-ca9.dts").read_text().replace(
        "0x60000000 0x20000000", row[0])
    run("dtc", "-q", "-o", work / "vexpress-v2p-ca9.dtb", stdin=source)

    def ram(**settings):
        log = run(*board.RUNNER[:2], work, "--images", BUILD,
                  env=settings).stdout
        return [bank[:2] for bank in board.dumped(log, "memory")]

    assert ram() == row[1]
    assert ram(MEM="64M") == [(0x60000000, 0x64000000)]
