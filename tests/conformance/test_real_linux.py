"""Debian's kernel behind earlymem."""

import contextlib
import os
import random
import re
import select
import signal

from scripts import qemu
from scripts.runner.machines import Board
from tests.boot import board
from tests.conformance import debian
from tests.support import trees
from tests.support.commands import BUILD, each, holds, run, start, write

PATIENCE = 240
OURS = ("image", "DTB", "linux=")
# Without device_type the tree has no RAM. Cases with options are for dtmem.
BARE_TREES = {name: path for name, path in {
    **trees.CASE_TREES, **trees.FINDING_TREES}.items()
    if name != "no-device-type" and not trees.stated_options(path)}


@contextlib.contextmanager
def running(*command, **options):
    process = start(*command, **options)
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGTERM)
        process.communicate()


def read_until(descriptor, done):
    log = ""
    while not done(log):
        assert select.select([descriptor], [], [], PATIENCE)[0], log[-3000:]
        chunk = os.read(descriptor, 65536)
        assert chunk, log[-3000:]
        log += chunk.decode(errors="replace").replace("\r", "")
    return log


def halves(log):
    """earlymem's log, and Linux's without its clock."""
    ours, _, theirs = log.partition("earlymem: starting Linux at")
    return ours, re.sub(r"^\[[ \d.]+\] ", "", theirs, flags=re.M)


def linux_has_dumped(log):
    theirs = halves(log)[1].rpartition("\n")[0]
    count = re.search(r"reserved.cnt += (\w+)", theirs)
    return count and len(board.dumped(theirs, "reserved")) >= int(count[1], 16)


def pairs(regions, flags=0):
    return trees.union(row[:2] for row in regions if row[2] & flags == flags)


def stated_claims(path):
    if path in trees.FINDING_TREES.values():
        rows = [[int(word, 16) for word in words] for result, *words
                in trees.stated_results(path) if result == "taken"]
    else:
        rows = trees.expected_lists(path)["reserved"]
    return [(base, base + size) for base, size, *_ in rows]


@each(BARE_TREES)
def test_linux_keeps_every_claim(path):
    """With no timer Linux gets no further than its lists."""
    append = "earlycon=pl011,0x10009000 memblock=debug"
    append += " cma=0" * ("cma" not in path.read_text())  # or it drops a pool
    with running(*board.RUNNER, env=dict(
            KERNEL=debian.kernel(), DTB=path, MEM="1G", APPEND=append,
            TIMEOUT=PATIENCE)) as process:
        ours, theirs = halves(
            read_until(process.stdout.fileno(), linux_has_dumped))
    ram, linux_ram = (board.dumped(log, "memory") for log in (ours, theirs))
    assert "Linux loses" not in ours
    assert pairs(linux_ram) == pairs(ram)
    assert pairs(linux_ram, 4) == pairs(ram, 4)

    rows = board.map_rows(ours)
    if moved := re.search(r"the initrd has moved to (\w+)", ours):
        to = int(moved[1], 16)
        rows = [(to, to + row[1] - row[0], *row[2:]) if "initrd" in row[3]
                else row for row in rows]
    claims = stated_claims(path) + [
        row[:2] for row in rows if not row[3].startswith(OURS)
        and row[2] not in ("RAM", "free", "metadata", "marker")]
    # Linux takes this room only after the dump: see test_make_linux.
    claims = trees.without(
        claims, [row[:2] for row in rows if "crashkernel=" in row[3]])
    free = trees.without(pairs(linux_ram), pairs(linux_ram, 4)
                         + pairs(board.dumped(theirs, "reserved")))
    assert trees.without(free, claims) == free


@each({"vexpress-a9": "vexpress-a9", "virt": "virt",
       "virt-hyp": "virt,virtualization=on"})
def test_make_linux(name):
    log = run("make", "linux", f"BOARD={name}", "SMP=2", f"TIMEOUT={PATIENCE}",
              "APPEND=memtest crashkernel=32M word=kept",
              timeout=2 * PATIENCE).stdout
    ours, theirs = halves(log)
    holds(theirs, "\ninit: 2 cores online", " word=kept\ninit: ok\n",
          f"started in {'HYP' if 'virtualization' in name else 'SVC'} mode")
    (first, end), = (row[:2] for row in board.map_rows(ours)
                     if row[3] == "crashkernel=")
    holds(theirs, f"{first:08x}-{end - 1:08x} : Crash kernel")


def test_a_terminal_gets_a_shell_and_the_monitors_claims_arrive():
    terminal, line = os.openpty()
    with running("make", "linux", "APPEND=monitor", f"TIMEOUT={PATIENCE}",
                 stdin=line, stdout=line) as process:
        for prompt, typed in [
                ("earlymem> ", "reserve 0x71000000 1M\ncontinue\n"),
                ("# ", "echo /proc/device-tree/reserved-memory/*71*\n"),
                ("@71000000\n", "exit\n"), ("reboot: ", "")]:
            read_until(terminal, lambda log: prompt in log)
            os.write(terminal, typed.encode())
        assert process.wait(PATIENCE) == 0


def test_a_claim_where_the_kernel_would_inflate(work):
    pattern = random.Random(1).randbytes(1 << 20)
    log, (after,) = board.saving_ram(
        work, Board("vexpress-a9", "512M", "1").command() + [
            "-kernel", board.IMAGE, "-dtb", debian.TREES["vexpress-v2p-ca9"],
            "-initrd", BUILD / "busybox/initramfs.gz", "-append",
            "console=ttyAMA0 memtest linux=0x62000000 reserve=1M@0x60800000",
            *qemu.load(debian.kernel(), 0x62000000),
            *qemu.load(write(work / "pattern", pattern), 0x60800000)],
        [(0x60800000, 1 << 20)], "init: ok")
    holds(log, "Linux loses the 128 MiB", "init: ok")
    assert after == pattern
