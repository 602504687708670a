"""Booting from ATAGS, which the image turns into a device tree."""

import struct

import pytest

from tests.boot import board
from tests.boot.board import from_loader
from tests.boot.test_panics import ATAG_CORE
from tests.support.commands import holds


def atag(kind, data):
    return struct.pack("<2I", 2 + len(data) // 4, kind) + data


@pytest.mark.more_rows
def test_two_banks_and_a_command_line_without_its_nul_are_read(work):
    banks = b"".join(atag(0x54410002, struct.pack("<2I", 8 << 20, at))
                     for at in (0x60000000, 0x62000000))
    log = from_loader(work, ATAG_CORE + atag(0x54410009, b"test_regions=off")
                      + banks + atag(0x54410002, b"\0\0\0\1") + bytes(8))
    holds(log, "command line: test_regions=off\n")
    assert board.dumped(log, "memory") == [(0x60000000, 0x60800000, 0),
                                           (0x62000000, 0x62800000, 0)]


@pytest.mark.more_rows
def test_atags_that_are_too_long_for_a_tree_are_refused(work):
    holds(from_loader(work, ATAG_CORE + atag(0x54410009, b"x" * 5000)
                      + bytes(8)), "the ATAGS do not fit")
