"""Write logs, and a small file of each kind that is loaded, into a folder."""

import gzip
import sys
from pathlib import Path

from tests.support import loaded, trees
from tests.support.commands import CASES, write

folder = Path(sys.argv[1]).resolve()
zimage, image = loaded.zimage(256), gzip.compress(loaded.image(4096, 64))
write(folder / "wide.elf", loaded.elf((0x1000, 8), (0, 8), wide=True))
write(folder / "narrow.elf", loaded.elf((0x1000, 8), order=">"))
write(folder / "uImage", loaded.uimage(image, 0x8000, method=1))
write(folder / "kernel.itb", loaded.fit(
    folder, 'default = "c"; c { kernel = "Image"; fdt = "tree"; '
    'loadables = "inner", "zstd"; };',
    Image=(image, "kernel", 'compression = "gzip"; load = <0x1000>;'),
    inner=(zimage, "firmware", "load = <0 0x8000>;"),
    zstd=(b"\x28\xb5\x2f\xfd\x20\x09", "tee",
          'compression = "zstd"; load = <0>;'),
    tree=(trees.blob(folder, trees.source()), "flat_dt", "load = <8>;")))
for log in (CASES / "logs").iterdir():
    write(folder / log.name, log.read_bytes())
write(folder / "zImage", zimage)
