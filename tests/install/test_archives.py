"""What the installed archives hold: their instructions and their names."""

import re

import pytest

from tests.install.built import (flags, fpu_instructions, global_names,
                                 installed)
from tests.install.one_call import link, reported, start, target
from tests.support.commands import each, run, write

LONG = ("lpae", "hard", "arm-clang", "aarch64", "aarch64-14", "aarch64-16",
        "riscv64", "i686", "arm-small", "arm-quiet")
every_install = pytest.mark.parametrize("name", ["host", "arm"] + [
    pytest.param(name, marks=pytest.mark.long) for name in LONG])


def tool(name, program):
    if name == "host":
        return program
    compiler = target(name.replace("hard", "arm")).compiler
    return compiler.removesuffix("gcc") + program


@every_install
def test_no_archive_uses_the_fpu_or_a_red_zone(name):
    archives = list(installed(name).rglob("*.a"))
    assert len(archives) >= 3
    # A native install has the machine's libfdt inside, which is not our build.
    foreign = set(fpu_instructions("objdump", run(
        "cc", "-print-file-name=libfdt.a").stdout.strip())
        if name == "host" else ())
    for archive in archives:
        found = set(fpu_instructions(tool(name, "objdump"), archive))
        if archive.name == "libearlymem-kernel.a":
            found -= foreign
        assert not found, archive


@pytest.mark.long
@each({"arm": ("arm", "-mcpu=cortex-a9", "-mfloat-abi=hard"),
       "aarch64": ("aarch64",), "riscv64": ("riscv64",), "i686": ("i686",),
       "host": ("host",)})
def test_the_search_for_fpu_instructions_finds_them(work, row):
    run(tool(row[0], "gcc"), *row[1:], "-O2", "-c", "-o", work / "a.o",
        write(work / "a.c", "void f(double *x) { *x *= *x; }"))
    assert fpu_instructions(tool(row[0], "objdump"), work / "a.o")


@every_install
def test_the_kernels_archive_has_only_our_names_and_needs_no_other(name):
    archive = installed(name) / "lib/libearlymem-kernel.a"
    defined = global_names(tool(name, "nm"), archive, "--defined-only")
    assert "earlymem_init" in defined
    assert all(symbol.startswith("earlymem_") for symbol in defined)
    needed = global_names(tool(name, "nm"), archive, "-u") - defined
    # From libgcc or the linker.
    allowed = r"_GLOBAL_OFFSET_TABLE_|__aeabi_\w*(div|ll|la)\w*|__\w+[sd]i\d"
    assert not [symbol for symbol in needed
                if not re.fullmatch(allowed, symbol)]


def test_a_native_kernels_archive_links_with_only_libgcc(work):
    prefix = installed("host")
    run("cc", "-nostdlib", "-static", "-Wl,-e,earlymem_init", "-o", work / "k",
        "-Wl,--whole-archive", prefix / "lib/libearlymem-kernel.a",
        "-Wl,--no-whole-archive", "-lgcc")
    assert "earlymem__fdt_next_tag" in global_names(
        "nm", work / "k", "--defined-only")


def test_a_kernel_may_have_names_of_the_library(work):
    """Each of them stops the boot if the library uses it."""
    own = write(work / "own.c", "char mem_map[1], memblock[1];" + "".join(
        f"void {name}(void) {{ __builtin_trap(); }}" for name in (
            "alloc_pages", "memblock_add", "memcpy", "memset", "strlen",
            "fdt_next_tag", "__stack_chk_fail")))
    assert reported(start("arm", link(work, "arm", own)))["pages written"]


@pytest.mark.long
def test_cc_chooses_clang_for_a_cross_install():
    comment = run("readelf", "-p", ".comment",
                  installed("arm-clang") / "lib/libearlymem.a").stdout
    assert "clang version" in comment and "GCC" not in comment


@pytest.mark.long
@each({"arm": ("arm", ["-mcpu=cortex-a15", "-Wl,--no-enum-size-warning"]),
       "aarch64": ("aarch64", ["-mgeneral-regs-only"]),
       "riscv64": ("riscv64", ["-mcmodel=medany"])})
def test_the_first_releases_way_of_linking_works(work, row):
    name, options = row
    prefix = installed(name)
    kernel = link(work, name, options=options, library=[
        *flags(prefix), prefix / "lib/earlymem/libfdt.a", "-learlymem-string"])
    assert reported(start(name, kernel))["pages written"]


@pytest.mark.long
@each({name: name for name in ("arm", "aarch64")})
def test_libfdt_keeps_what_debians_build_has(name):
    assert {"fdt_check_full", "fdt_add_mem_rsv", "__stack_chk_guard"} <= (
        global_names(tool(name, "nm"), installed(name)
                     / "lib/earlymem/libfdt.a", "--defined-only"))


@pytest.mark.long
@each({"lp64": "rv64imac", "lp64d": "rv64gc"})
def test_riscv_has_all_archives_for_both_abis(work, isa):
    prefix = installed("riscv64")
    abi = "lp64d" if isa == "rv64gc" else "lp64"
    for libraries in (["-learlymem-kernel"],
                      ["-learlymem", "-lfdt", "-learlymem-string"]):
        kernel = link(
            work, "riscv64",
            options=[f"-march={isa}", f"-mabi={abi}", "-mcmodel=medany"],
            library=[flags(prefix)[0], "-L", prefix / "lib" / abi, *libraries])
        assert reported(start("riscv64", kernel))["pages written"]
