"""Options on the command line whose value is odd or out of range."""

import re

import pytest

from tests.boot.board import audit, make_qemu
from tests.support.commands import each, holds


@pytest.mark.more_rows
@each({"1M": "16 MiB", "1000M": "976 MiB", "16M": None, "976M": None})
def test_a_vmalloc_out_of_range_is_clamped_with_a_warning(work, request, used):
    log = make_qemu(work, MEM="64M",
                    APPEND=f"vmalloc={request.node.callspec.id}")
    assert (re.findall(r"out of range; (.*) is used", log)
            == [used] * bool(used))


@pytest.mark.more_rows
def test_bootmem_debug_has_two_spellings(work):
    linuxs, other, wrong = (
        make_qemu(work, MEM="16M", APPEND=option).replace(
            f"Kernel command line: {option}", "")
        for option in ("bootmem_debug", "bootmem=debug", "bootmem=on"))
    assert linuxs == other and "bootmem::alloc" in other
    holds(wrong, "bootmem=on is ignored", "the form is bootmem=debug")


@pytest.mark.more_rows
@each({"mem=63K": "try mem=64512M", "mem=64K": None, "mem=0": None})
def test_a_small_mem_gets_a_hint(work, request, hint):
    log = make_qemu(work, status=None, MEM="64M",
                    APPEND=request.node.callspec.id)
    assert re.findall(r"try mem=\w+", log) == [hint] * bool(hint)


@pytest.mark.more_rows
@each({"4K": False, "2K": True, "": True})
def test_cma_align_is_a_page_at_least(work, request, is_ignored):
    log = make_qemu(work, MEM="64M",
                    APPEND=f"cma_align={request.node.callspec.id}")
    audit(log)
    assert ("cma_align= is ignored" in log) == is_ignored
