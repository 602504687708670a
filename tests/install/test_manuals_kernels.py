"""The kernels of docs/kernels/ as they stand, on libearlymem-kernel.a."""

import pytest

from tests.install.built import MIB
from tests.install.one_call import link, reported, start

PAGE = 4096


@pytest.mark.parametrize("name", ["arm"] + [
    pytest.param(name, marks=pytest.mark.long)
    for name in ("aarch64", "riscv64")])
def test_one_call_gives_all_but_the_image_the_tree_and_the_tables(work, name):
    [pages] = reported(start(name, link(work, name)))["pages written"]
    assert 46 * MIB < pages * PAGE < 48 * MIB
