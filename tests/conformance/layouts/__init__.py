"""Valid but unusual layouts, each booted directly and with earlymem's help.

`make layouts ARCH=arm64 SEEDS=17` runs one. Its trees and logs stay in
build/layouts/arm64/17.
"""

import os
from pathlib import Path

from tests.conformance.layouts import dtmem, image, logs
from tests.conformance.layouts.generator import ArmLayout, Layout64


def compare(seed, arch="arm"):
    """Result: the faults, and whether each of the two boots reached init."""
    work = Path(f"build/layouts/{arch}/{os.getenv('SUITE', '')}{seed}")
    work.mkdir(parents=True, exist_ok=True)
    if arch == "arm":
        faults, direct, other = image.compare(ArmLayout(seed), work)
    else:
        faults, direct, other = dtmem.compare(Layout64(arch, seed), work)
    return faults, logs.reached_init(direct), logs.reached_init(other)
