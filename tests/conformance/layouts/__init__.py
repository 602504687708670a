"""Valid but unusual layouts, each booted directly and with earlymem's help.

`make layouts ARCH=arm64 SEEDS=17` runs one. Its trees and logs stay in
build/layouts/arm64/17.
"""

import os
from pathlib import Path

from tests.conformance.layouts import dtmem, image, logs


def compare(seed, arch="arm"):
    """Result: the faults, and whether each of the two boots reached init."""
    work = Path(f"build/layouts/{arch}/{os.getenv('SUITE', '')}{seed}")
    work.mkdir(parents=True, exist_ok=True)
    faults, direct, other = (image.compare(seed, work) if arch == "arm" else
                             dtmem.compare(arch, seed, work))
    return faults, logs.reached_init(direct), logs.reached_init(other)
