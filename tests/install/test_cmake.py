"""The library in a CMake project, in both ways that the manual shows."""

import re
import shutil
from pathlib import Path

import pytest

from tests.install.built import KERNELS, MANUAL, fpu_instructions, installed
from tests.install.one_call import (HIGHER_HALF_BASE, TARGETS,
                                    check_higher_half, reported, start)
from tests.support.commands import each, run, write

pytestmark = pytest.mark.long

INSTALLED, FETCHED = re.findall(r"```cmake\n(.*?)```", MANUAL, re.S)[:2]
WAYS = {"installed": INSTALLED, "fetched": FETCHED}
LIBRARIES = {"separate": "earlymem::earlymem earlymem::string",
             "kernel": "earlymem::kernel"}
HOSTED = """#include <earlymem.h>
int main(void) { return earlymem_init(&(struct earlymem_config){ 0 }) != -22; }
"""


def git_copy(folder):
    for name in ("mm", "drivers", "scripts"):
        shutil.copytree(name, folder / name)
    for words in (["init", "-b", "main"], ["add", "."],
                  ["-c", "user.name=a", "-c", "user.email=a@a", "commit",
                   "-m", "a"]):
        run("git", *words, cwd=folder)
    return folder.as_uri()


def build(work, lines, *options):
    write(work / "CMakeLists.txt",
          "cmake_minimum_required(VERSION 3.18)\nproject(k C)\n" + lines)
    run("cmake", "-B", "out", f"-DEARLYMEM_URL={git_copy(work / 'git')}",
        *options, cwd=work, timeout=600)
    run("cmake", "--build", "out", cwd=work, timeout=300)


def toolchain(work, compiler, options):
    return "--toolchain", write(work / "toolchain.cmake", f"""
        set(CMAKE_SYSTEM_NAME Generic)
        set(CMAKE_C_COMPILER {compiler})
        set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
        {options}""")


def bare_program(name, source, libraries, base):
    kernels = KERNELS.resolve()
    return f"""add_executable({name} "{kernels / source}")
        target_compile_options({name} PRIVATE -ffreestanding)
        target_link_libraries({name} {libraries})
        target_link_options({name} PRIVATE -nostdlib -static
            -Wl,--defsym=BASE={base:#x},--gc-sections "-T{kernels}/kernel.ld")
        """


def check_archives(work, objdump):
    archives = list((work / "out/_deps").rglob("libearlymem*.a"))
    assert "libearlymem-kernel.a" in [archive.name for archive in archives]
    for archive in archives:
        assert not fpu_instructions(objdump, archive), archive


@each(WAYS)
def test_a_host_program_links_with_each_target(work, way):
    write(work / "hosted.c", HOSTED)
    build(work, way + "".join(
        f"add_executable({name} hosted.c)\n"
        f"target_link_libraries({name} {libraries.split()[0]})\n"
        for name, libraries in LIBRARIES.items()),
        f"-DCMAKE_PREFIX_PATH={installed('host')}")
    for name in LIBRARIES:
        run(Path(work / "out" / name))
    if way == FETCHED:
        check_archives(work, "objdump")


@each({"installed-arm": (INSTALLED, "arm"), "fetched-arm": (FETCHED, "arm"),
       "installed-riscv64": (INSTALLED, "riscv64")})
def test_the_one_call_kernel_boots_with_each_target(work, row):
    way, target = row
    compiler, options, _, _, base = TARGETS[target]
    build(work, way + "".join(
        bare_program(name, "one-call.c", libraries + " gcc", base)
        for name, libraries in LIBRARIES.items()),
        f"-DCMAKE_PREFIX_PATH={installed(target)}", *toolchain(
            work, compiler, f'set(CMAKE_C_FLAGS_INIT "{" ".join(options)}")'))
    for name in LIBRARIES:
        assert reported(start(target, work / "out" / name))["pages written"]


def test_clang_builds_the_higher_half_kernel(work):
    """Only the kernel's own file is told to leave the FPU alone."""
    build(work, FETCHED + bare_program(
        "k", "higher-half.c", "earlymem::kernel", HIGHER_HALF_BASE)
        + "target_compile_options(k PRIVATE -O2 -mgeneral-regs-only)\n"
        + "target_link_options(k PRIVATE -fuse-ld=lld)\n",
        *toolchain(work, "clang",
                   "set(CMAKE_C_COMPILER_TARGET aarch64-none-elf)"))
    check_archives(work, "aarch64-linux-gnu-objdump")
    check_higher_half(work, work / "out/k")
