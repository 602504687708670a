"""The installed library in kernels that are not ours."""

import os
import re

from tests.install.built import (HERE, MIB, STRICT, flags, installed,
                                 kernel_passes, no_libc, run_bare_kernel,
                                 with_banks)
from tests.support.commands import each, holds, run, write

CROSS = os.environ["CROSS"]
ARM = ["-marm", "-mcpu=cortex-a15", "-mno-unaligned-access",
       "-Wl,--no-enum-size-warning"]
VIRT = ["qemu-system-arm", "-M", "virt", "-m", "4G"]
HIGH = [(0x41000000, 32 * MIB), (1 << 32, 16 * MIB)]
LOW = [(0x41000000, 16 * MIB)]

BARE = {
    "above-4g": ("lpae", HIGH, 0x40200000, VIRT, "-DLIMIT=0x80000000"),
    "above-4g-without-a-limit": ("lpae", HIGH, 0x40200000, VIRT),
    "ram-at-0": ("arm", [(0, 16 * MIB)], 0x2000000,
                 ["qemu-system-arm", "-M", "highbank"], "-mcpu=cortex-a9"),
    "hard-float": ("hard", LOW, 0x40200000, VIRT, "-mfloat-abi=hard"),
}


@each(BARE)
def test_a_bare_kernel_gets_its_pages(work, row):
    run_bare_kernel(work, CROSS + "gcc", *row[:4], *ARM, *row[4:])


@each({"sparse": (["cc"], [(0x80000000, 1 << 30), (0x880000000, 1 << 30),
                           (0x8000000000, 1 << 30)]),
       "c++": (["c++", "-std=c++17", "-x", "c++"], LOW)})
def test_a_host_program_gets_its_pages(work, row):
    compiler, banks = row
    run(*compiler, *STRICT, "-O1", with_banks(banks), HERE / "kernel.c",
        HERE / "hosted.c", *flags(installed("host")), "-o", work / "k")
    kernel_passes(run(work / "k"), banks)


@each({f"{name}-{language}": (name, compiler, language, standard)
       for name, compiler in (("host", "cc"), ("lpae", CROSS + "gcc"))
       for language, standard in (("c", "c11"), ("c++", "c++17"))})
def test_each_header_compiles_alone_without_a_c_library(row):
    name, compiler, language, standard = row
    headers = sorted((installed(name) / "include").rglob("*.h"))
    assert len(headers) > 20
    run(compiler, f"-std={standard}", *STRICT, *no_libc(compiler),
        flags(installed(name))[0], "-fsyntax-only", "-x", language, *headers)


def compiles(work, text, status=0):
    return run("cc", *STRICT, flags(installed("host"))[0], "-fsyntax-only",
               write(work / "host.c", text), status=status).stderr


def test_the_headers_compile_beside_a_hosts_own_names(work):
    assert not compiles(work, """
        struct list_head { int other; };
        #define MIN(a, b) 1
        #define MAX(a, b) 2
        #define PAGE_SIZE 4096
        #include <mm/claims.h>""")


@each({"size": "PAGE_SIZE 16384", "shift": "PAGE_SHIFT 14",
       "cast": "PAGE_SIZE ((unsigned long)1 << 16)"})
def test_another_page_size_is_an_error(work, definition):
    holds(compiles(work, f"#define {definition}\n#include <mm/memblock.h>",
                   status=1), "pages are 4 KiB")


@each({name: name for name in ("host", "arm")})
def test_symbols_are_declared_or_prefixed(name):
    prefix = installed(name)
    declared = set(re.findall(r"\w+", " ".join(
        re.sub(r"/\*.*?\*/", "", header.read_text(), flags=re.S)
        for header in (prefix / "include").rglob("*.h"))))
    symbols = re.findall(r"^\w+ [A-Z] (\S+)", run(
        CROSS * (name == "arm") + "nm", "-g", "--defined-only",
        prefix / "lib/libearlymem.a").stdout, re.M)
    assert "memblock_add" in symbols
    assert not [symbol for symbol in symbols if symbol not in declared
                and not symbol.startswith("earlymem_")]


def test_one_node_drops_the_table():
    def node_table(name):
        return int(re.search(r" (\w+) B node_data", run(
            CROSS + "nm", "-S", installed(name) / "lib/libearlymem.a"
        ).stdout)[1], 16)
    assert node_table("hard") * 16 == node_table("arm")


def test_all_that_was_released_is_still_there(work):
    run("cc", *STRICT, HERE / "released.c", HERE / "hosted.c",
        *flags(installed("host")), "-lfdt", "-o", work / "released")
    assert run(work / "released").returncode == 0
