"""Linux's own memblock tests, and random calls on both memblocks."""

import re

from tests.support.commands import BUILD, each, run

SEEDS, CALLS = 200, 2500  # at each of two widths: a million calls


@each({"plain": ("linux-suite", 181), "numa": ("linux-suite-numa", 263)})
def test_suite(row):
    """The suite stops at its first failure."""
    program, count = row
    lines = run(BUILD / "tests" / program, "-v").stdout
    assert len(re.findall(r"^ok \d+", lines, re.M)) == count


@each({"32-bit": 32, "64-bit": 64})
def test_half_a_million_random_calls(bits):
    for seed in range(1, SEEDS + 1):
        ours, linux = (
            run(BUILD / f"tests/random-calls-{side}{bits}", seed,
                CALLS).stdout.splitlines() for side in ("ours", "linux"))
        assert len(ours) >= CALLS, ours
        for mine, theirs in zip(ours, linux, strict=True):
            assert (seed, mine) == (seed, theirs)
