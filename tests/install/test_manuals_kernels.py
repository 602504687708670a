"""The kernels of docs/kernels/ as they stand, on libearlymem-kernel.a."""

import re

import pytest

from tests.install.built import KERNELS, MIB
from tests.install.one_call import (HIGHER_HALF_BASE, PAGE, PAYLOAD,
                                    check_higher_half, checksum, link,
                                    reported, start, target)
from tests.support.commands import each, run, write


@pytest.mark.parametrize("name", ["arm"] + [
    pytest.param(name, marks=pytest.mark.long)
    for name in ("aarch64", "riscv64")])
def test_one_call_gives_all_but_the_image_the_tree_and_the_tables(work, name):
    [pages] = reported(start(name, link(work, name)))["pages written"]
    assert 46 * MIB < pages * PAGE < 48 * MIB


@pytest.mark.long
def test_the_higher_half_kernel_maps_and_uses_4_gib(work):
    check_higher_half(work, link(work, "aarch64", base=HIGHER_HALF_BASE,
                                 source=KERNELS / "higher-half.c"))


@pytest.mark.long
@each({"32M": (32, 32), "3G": (3072, 3072), "5G-past-a-pointer": (5120, 3072)})
def test_the_multiboot_kernel_uses_the_bios_map(work, row):
    """A PC with more than 3.5 GiB has 3 GiB of it below 4 GiB."""
    mib, reachable = row
    kernel = link(work, "i686", source=KERNELS / "multiboot.c")
    figures = reported(start("i686", kernel, "-initrd",
                             write(work / "module", PAYLOAD), mem=f"{mib}M"))
    [pages] = figures["pages written"]
    assert (reachable * MIB - mib * MIB * 0.01 - 2 * MIB - len(PAYLOAD)
            < pages * PAGE < reachable * MIB - len(PAYLOAD))
    assert figures["is the module's checksum"] == [checksum(PAYLOAD)]


@pytest.mark.long
@each({"with-gc-sections": [], "without": ["-Wl,--no-gc-sections"]})
def test_a_kernel_without_a_tree_links_no_libfdt_and_no_options(work, more):
    kernel = link(work, "i686", *more, source=KERNELS / "multiboot.c")
    names = run("i686-linux-gnu-nm", kernel).stdout
    assert "earlymem_scan_ranges" in names
    assert not re.findall(r"\w*(?:fdt_|earlymem_+of_|cmdline)\w*", names)


@pytest.mark.long
def test_without_messages_the_kernel_gets_as_many_pages(work):
    small, quiet = (
        reported(start(name, link(work, name)))["pages written"][0]
        for name in ("arm-small", "arm-quiet"))
    assert small <= quiet < small + 16


@pytest.mark.long
@each({"a-tree": KERNELS / "one-call.c", "every-call": "tests/bench/loader.c"})
def test_without_messages_the_library_has_no_sentence(work, source):
    """Of three words or more. A name may have two, as "bootmem bitmap" has."""
    def sentences(name):
        kernel = link(work, name, "-DEVERY_CALL", source=source)
        run(target(name).compiler.removesuffix("gcc") + "objcopy", "-O",
            "binary", "-j", ".rodata", kernel, work / "constants")
        return [text for text in re.findall(
            r"[ -~]*[a-z]+ [a-z]+ [a-z]+[ -~]*",
            (work / "constants").read_text("latin-1")) if text not in own]
    own = (KERNELS / "one-call.c").read_text() + (
        KERNELS / "common.h").read_text()
    assert len(sentences("arm-small")) > 10
    assert sentences("arm-quiet") == []
