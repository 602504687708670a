"""earlymem_init() on many trees and machines, inside the first kernel."""

import re

import pytest

from scripts.runner.machines import load
from tests.install.built import HERE, MIB, STRICT, flags, installed, no_libc
from tests.install.one_call import (TARGETS, link, section_sizes, start,
                                    target)
from tests.support import trees
from tests.support.commands import each, holds, run, write

TREE, PATTERN = 8 * MIB, 0x923400  # from the start of RAM
EINVAL, ENOMEM, EPERM = 22, 12, 1


def boot(work, name, tree=None, shift=0, spoil="(void)0", mem="48M",
         afterwards="(void)0"):
    """The harness's figures, and what else was printed."""
    ram = target(name).ram
    log = start(name, link(
        work, name, HERE / "harness.c",
        "-Wl,--wrap=earlymem_init,--wrap=earlymem_alloc,--wrap=earlymem_free",
        f"-DTREE_AT={ram + TREE if tree else 0:#x}", f"-DSPOIL={spoil}",
        f"-DPATTERN_AT={ram + PATTERN:#x}", f"-DSHIFT={shift:#x}ULL",
        f"-DAFTERWARDS={afterwards}",
        f'-DAPPEND="reserve=12K@{ram + PATTERN:#x}"'),
        *(load(write(work / "tree", tree), ram + TREE) if tree else []),
        mem=mem)
    figures = {key: int(value, 16) for key, value in
               re.findall(r"^(\w+): (\w{8})$", log, re.M)}
    # Half is for the library; the rest is the kernel's and the harness's.
    assert figures["stack"] <= 2048 + 256
    return figures, re.findall(r"^earlymem.*", log, re.M)


def check_pages(result, free_bytes, page=4096):
    """The tables and the image take 1% and 2 MiB at most."""
    figures, lines = result
    assert (figures["result"], figures["faults"]) == (0, 0)
    assert figures["again"] == EPERM
    assert lines == ["earlymem: the pages have been handed over already: "
                     "call this once", "earlymem_free: refused: that is not "
                     "the start of a page of RAM"]
    assert (free_bytes * 0.99 - 2 * MIB <= figures["pages"] * page
            < free_bytes)


def tree_of(work, banks, claims):
    def cells(*numbers):
        return " ".join(f"{n >> 32:#x} {n & 0xffffffff:#x}" for n in numbers)
    return trees.blob(work, trees.source(
        " ".join(cells(*bank) for bank in banks), cells=(2, 2),
        regions="".join(
            f"r{i} {{ reg = <{cells(*claim)}>; {'no-map;' * (i % 2)} }};"
            for i, claim in enumerate(claims))))


def targets(*long_ones):
    return pytest.mark.parametrize("name", ["arm"] + [
        pytest.param(name, marks=pytest.mark.long) for name in long_ones])


@targets("aarch64", "riscv64", "aarch64-14", "aarch64-16")
def test_qemus_own_tree_gives_its_free_pages(work, name):
    shift = int(name.partition("-")[2] or 12)
    check_pages(boot(work, name), 48 * MIB, 1 << shift)


@targets("aarch64", "riscv64")
def test_a_tree_of_4096_ranges_is_accepted(work, name):
    ram = TARGETS[name].ram
    claims = [(ram + 12 * MIB + i * 8192, 4096) for i in range(4094)]
    tree = tree_of(work, [(ram, 48 * MIB)], [(ram + PATTERN, 0x3000)] + claims)
    check_pages(boot(work, name, tree), 48 * MIB - 4094 * 4096)


@targets("lpae", "aarch64", "riscv64")
def test_a_virt_offset_is_applied_to_every_page(work, name):
    """The tree puts RAM higher than the pointers to it are."""
    shift = 0x20000000 if name == "arm" else 0x7c0000000
    ram = TARGETS[name].ram + shift
    tree = tree_of(work, [(ram, 48 * MIB)], [(ram + PATTERN, 0x3000)])
    check_pages(boot(work, name, tree, shift), 48 * MIB)


@pytest.mark.long
@each({name: name for name in ("aarch64", "riscv64", "lpae")})
def test_ram_above_4g_is_used_if_a_pointer_reaches_it(work, name):
    """A 32-bit pointer does not reach it."""
    ram = TARGETS[name].ram
    tree = tree_of(work, [(ram, 48 * MIB), (1 << 32, 32 * MIB)],
                   [(ram + PATTERN, 0x3000)])
    check_pages(boot(work, name, tree, mem="4G"),
                (48 if name == "lpae" else 80) * MIB)


REFUSALS = {
    "bad-tree": ("config.fdt = stack", EINVAL, "bad magic number"),
    "no-tree": ("config.fdt = 0", EINVAL, "no device tree"),
    "no-ram": ('config.append = "mem=1K"', ENOMEM, "no RAM"),
    "too-little": ('config.append = "mem=4K@0x41000000"', ENOMEM,
                   "too little RAM"),
    "no-lowmem": ("config.lowmem_end = 4096", ENOMEM, "no whole page"),
    "empty-image": ("config.image_end = config.image_start", EINVAL,
                    "range is empty"),
    "image-ends-before-bss": ("config.image_end = (uintptr_t)bss_start",
                              EINVAL, "and include .bss")}


@each(REFUSALS)
def test_a_bad_configuration_is_refused_with_its_cause(work, row):
    spoil, error, cause = row
    figures, lines = boot(work, "arm", spoil=spoil)
    assert figures["result"] == error
    holds(lines[-1], cause)


@pytest.mark.long
@each(REFUSALS)
def test_without_messages_the_errors_are_the_same(work, row):
    figures, lines = boot(work, "arm-quiet", spoil=row[0])
    assert (figures["result"], lines) == (row[1], [])


@targets("aarch64")
def test_virtual_addresses_for_the_image_are_refused(work, name):
    shift = 0x20000000
    tree = tree_of(work, [(TARGETS[name].ram + shift, 48 * MIB)], [])
    figures, lines = boot(
        work, name, tree, shift,
        spoil="config.image_start -= SHIFT; config.image_end -= SHIFT")
    assert figures["result"] == EINVAL
    holds(lines[-1], "image_start and image_end must be physical")


@targets("aarch64", "riscv64")
def test_a_stack_outside_the_image_is_kept_back(work, name):
    """The harness counts a page of the stack as a fault."""
    figures, lines = boot(
        work, name, spoil="config.image_end = (uintptr_t)stack", afterwards=(
            'say("found: ", -earlymem_find("stack", &(struct earlymem_range)'
            '{ 0 }))'))
    assert (figures["result"], figures["faults"], figures["found"]) == (0,) * 3
    holds(lines[0], "warning: the running stack is not in the image's range")


def test_the_image_cannot_be_given_back_with_the_librarys_variables(work):
    figures, lines = boot(work, "arm", afterwards=(
        'struct earlymem_range image; earlymem_find("image", &image); '
        'say("given: ", -earlymem_give_back(&image))'))
    assert (figures["given"], figures["faults"]) == (EPERM, 0)
    holds(lines[1], "the library's own variables lie in the range")


@targets("aarch64", "riscv64")
def test_findings_are_printed_within_the_stack(work, name):
    ram = TARGETS[name].ram
    tree = tree_of(work, [(ram, 48 * MIB)],
                   [(ram + PATTERN, 0x3000), (ram + PATTERN, 16)])
    figures, lines = boot(work, name, tree)
    assert (figures["result"], figures["faults"]) == (0, 0)
    holds(lines[0], "error: overlap: /reserved-memory/r0 and /reserved")


@targets("aarch64", "riscv64")
def test_the_librarys_bss_is_small(work, name):
    assert section_sizes(name, link(work, name))[".bss"] < 16384


@targets("aarch64", "riscv64")
def test_libfdts_header_needs_no_c_library(work, name):
    compiler = TARGETS[name].compiler
    run(compiler, *STRICT, *no_libc(compiler), "-fsyntax-only", "-I",
        installed(name) / "lib/earlymem/include",
        write(work / "a.c", "#include <libfdt.h>"))


def test_the_header_leaves_a_kernel_its_own_names(work):
    prefix = flags(installed("arm"))[0]
    run("cc", *STRICT, prefix, "-fsyntax-only", write(work / "a.c", """
        struct page { int a; }; struct list_head { int b; };
        typedef char phys_addr_t, bool;
        #define PAGE_SIZE 1
        #include <earlymem.h>"""))
    ours, standard = (set(run("cc", prefix, "-E", "-dM", "-include", header,
                              "-").stdout.splitlines())
                      for header in ("earlymem.h", "stdint.h"))
    assert all(line.startswith("#define EARLYMEM_")
               for line in ours - standard)
