"""From a seed to a board: banks, loaded files, regions, pools and options."""

import random
import struct

from tests.conformance.layouts.machines import MACHINES, initramfs
from tests.support import trees

MIB = 1 << 20
GIB = 1 << 30


class Layout:
    """What all architectures share. No two fixed things overlap."""

    dma_ranges = ""

    def __init__(self, arch, seed):
        self.random = random.Random(seed)
        self.machine = MACHINES[arch]
        self.initrd_size = len(initramfs(self.machine))
        self.options, self.regions, self.header = [], [], []
        self.pools = []  # those with a base, which hold nothing yet

    def cells(self, *numbers):
        if self.machine.cells == 1:
            return " ".join(f"{number:#x}" for number in numbers)
        return " ".join(f"{number >> 32:#x} {number & 0xffffffff:#x}"
                        for number in numbers)

    def take(self, size, align, near=None):
        """The free place that is nearest to a landmark, or None."""
        if near is None:
            near = (self.random.choice(self.landmarks)
                    - self.random.choice([0, size // 2, size, size + MIB]))
        places = [min(max(near, low + align - 1), high - size) // align * align
                  for low, high in trees.without(self.banks, self.taken)
                  if -(-low // align) * align + size <= high]
        base = min(places, key=lambda at: abs(at - near), default=None)
        if base:
            self.taken.append((base, base + size))
        return base

    def add_regions(self):
        for number in range(self.random.randrange(5)):
            self.add_fixed(number)
        for number in range(self.random.randrange(3)):
            self.add_sized(number)

    def add_fixed(self, number):
        dice = self.random
        size = dice.choice([4096, 65536, MIB, 2 * MIB, 5 * MIB])
        base = self.take(size, min(size & -size, 2 * MIB))
        kind = dice.choice(["", "", "no-map;", "no-map;", "entry", "pair"])
        second = kind == "pair" and self.take(size, 4096)
        if base and kind == "entry":
            self.header.append(f"/memreserve/ {base:#x} {size:#x};")
        elif base:
            reg = self.cells(base, size, *([second, size] if second else []))
            self.regions.append(f"fixed{number}@{base:x} {{ reg = <{reg}>; "
                                f"{kind * (kind == 'no-map;')} }};")

    def alloc_ranges(self, size):
        if self.random.random() < 0.6:
            return ""
        length = size + self.random.choice([16, 48, 200]) * MIB
        base = max(self.random.choice(self.landmarks) - length // 2,
                   self.machine.ram)
        base = min(base, (1 << 32 * self.machine.cells) - MIB - length)
        return f"alloc-ranges = <{self.cells(base, length)}>;"

    def add_sized(self, number):
        size = self.random.choice([65536, MIB, 4 * MIB])
        flags = self.random.choice(
            ["", f"no-map; alignment = <{self.cells(2 * MIB)}>;"])
        self.regions.append(f"sized{number} {{ size = <{self.cells(size)}>; "
                            f"{self.alloc_ranges(size)} {flags} }};")

    def add_pool(self, size, align):
        dice = self.random
        name = dice.choice(["pool", "linux,cma"])
        flags = ('compatible = "shared-dma-pool"; reusable;'
                 + " linux,cma-default;" * (dice.random() < 0.6))
        kind = dice.randrange(6)
        base = kind in (0, 1) and self.take(size, align)
        if base:
            self.pools.append((base, base + size))
        if base and kind == 0:
            self.regions.append(f"{name}@{base:x} {{ {flags} "
                                f"reg = <{self.cells(base, size)}>; }};")
        elif base:
            self.options.append(f"cma={size:#x}@{base:#x}")
        elif kind == 2:
            self.options.append(f"cma={size:#x}")
        elif kind in (3, 4):
            self.regions.append(
                f"{name} {{ {flags} size = <{self.cells(size)}>; "
                f"{self.alloc_ranges(size)} }};")


class ArmLayout(Layout):
    """One in four is careless: anything may lie where the kernel inflates, and
    the initrd in highmem. Such a layout often kills a direct boot."""

    def __init__(self, seed):
        super().__init__("arm", seed)
        dice, ram = self.random, self.machine.ram
        careless = dice.random() < 0.25
        self.mib = dice.choice([64, 96, 128, 192, 256, 384, 512, 640, 770,
                                800, 896, 1024, 1024, 1536, 2048, 3072])
        self.choose_banks()
        start = self.banks[0][0]
        lowmem = 768
        if dice.random() < 0.25:
            vmalloc = dice.choice([64, 128, 400, 700, 900])
            self.options.append(f"vmalloc={vmalloc}M")
            lowmem = 1008 - vmalloc
        self.landmarks = [start + mib * MIB for mib in (
            3, 16, 28, 48, 128, lowmem, lowmem, self.mib, self.mib // 2)]
        # QEMU's own stub, and a tree of its own that nobody reads.
        qemus_tree = ram + min(self.mib // 2, 128) * MIB
        self.taken = [(ram, ram + MIB), (qemus_tree, qemus_tree + MIB)]
        self.image = self.take(MIB // 4, 4096, start + MIB)
        if not careless:
            self.taken.append((start, start + 34 * MIB))
        # The zImage's heap follows it.
        kernel_size = self.machine.kernel().stat().st_size + MIB // 4
        self.kernel = self.take(kernel_size, MIB,
                                start + dice.choice([34, 34, 64, 96]) * MIB)
        self.tree = self.take(MIB // 16, 4096, start + 47 * MIB)
        self.initrd_size += dice.choice(
            [0, 0, 0, 1, 12 * (self.mib > 128)]) * MIB
        self.initrd = self.take(self.initrd_size, 4096, None if careless else (
            start + dice.choice([34, 48, lowmem // 2, lowmem - 16]) * MIB))
        self.add_regions()
        self.add_pool(dice.choice([mib for mib in (8, 16, 64, 128, 160, 320)
                                   if mib <= max(self.mib // 3, 8)]) * MIB,
                      8 * MIB)
        if dice.random() < 0.35 and self.mib >= 192:
            size = dice.choice([16, 32, 64, 128]) * MIB
            base = dice.random() < 0.25 and self.take(size, MIB)
            self.options.append(f"crashkernel={size:#x}"
                                + (f"@{base:#x}" if base else ""))
        for base, _ in self.pools:
            if base < ram + 120 * MIB and dice.random() < 0.7:
                self.kernel = base

    def choose_banks(self):
        dice, ram = self.random, self.machine.ram
        end = ram + self.mib * MIB
        start = ram + dice.choice([0] * 6 + [2, 16]) * MIB * (self.mib > 96)
        self.banks = [(start, end - 4096 * (end == 1 << 32))]
        for _ in range(dice.choice([0, 0, 1, 2]) * (self.mib >= 256)):
            hole = ram + dice.randrange(96, self.mib - 32, 2) * MIB
            self.banks = trees.without(self.banks, [
                (hole, hole + dice.choice([1, 2, 16, 64]) * MIB)])


class Layout64(Layout):
    """Little RAM, which boots quickly, but in banks on both sides of 4 GiB."""

    # (start, size) in MiB; the first bank starts where the machine's RAM does.
    HIGHER_BANKS = [[], [], [(3072, 512)], [(3584, 512)], [(3712, 768)],
                    [(3968, 384)], [(4096, 512)], [(5120, 1024)],
                    [(3200, 256), (4608, 768)]]

    def __init__(self, arch, seed):
        super().__init__(arch, seed)
        dice, ram = self.random, self.machine.ram
        self.banks = [(ram, ram + dice.choice([384, 512, 768, 1024]) * MIB)]
        self.banks = trees.union(self.banks + [
            (start * MIB, (start + size) * MIB)
            for start, size in dice.choice(self.HIGHER_BANKS)])
        self.mib = (self.banks[-1][1] - ram) // MIB
        self.landmarks = [ram + 96 * MIB, ram + 256 * MIB, 4 * GIB,
                          *(edge for bank in self.banks for edge in bank)]
        self.add_firmware(arch)
        with open(self.machine.kernel(), "rb") as image:
            size, = struct.unpack_from("<Q", image.read(24), 16)
        self.kernel_size = -(-size // (2 * MIB)) * 2 * MIB
        self.kernel = self.take(self.kernel_size, 2 * MIB, ram)
        self.tree = self.take(MIB // 16, 2 * MIB, ram + 64 * MIB)
        self.initrd = self.take(self.initrd_size, 4096,
                                dice.choice([ram + 80 * MIB, None]))
        self.add_regions()
        self.add_pool(dice.choice([2, 6, 18, 64, 130, 192]) * MIB,
                      dice.choice([2, 2, 8]) * MIB)
        if dice.random() < 0.1:
            low = dice.choice(self.landmarks)
            self.options.append(f"cma=17M@{low:#x}-{low + 128 * MIB:#x}")
        if dice.random() < 0.8:
            self.add_crashkernel()
        for _ in range(dice.choice([0, 0, 0, 0, 1, 1, 2])):
            self.options.append("mem=" + dice.choice(
                ["448M", "700M", "1G", "1200M", "8G", f"640M@{ram:#x}"]))
        if dice.random() < 0.2:
            self.dma_ranges = (
                f" dma-ranges = <0 {self.cells(ram)} {320 * MIB:#x}>;")

    def add_firmware(self, arch):
        """QEMU also loads the stub, and a tree of its own."""
        ram = self.machine.ram
        self.taken = [(ram, ram + 4 * MIB)]
        if arch == "riscv64":
            qemus_tree = min(self.banks[-1][1], 3 * GIB)
            self.taken.append((qemus_tree - 16 * MIB, qemus_tree))
            self.regions.append(f"opensbi@{ram:x} {{ no-map; "
                                f"reg = <{self.cells(ram, MIB // 2)}>; }};")

    def add_crashkernel(self):
        dice = self.random
        size = dice.choice([32, 64, 128, 192, 400])
        form = dice.choice([
            "{}M", "{}M", "{}M,high", "{}M,high", "{}M,high 72M,low",
            "0,low {}M,high", "{}M,low", "{}M 96M,high", "24M,low {}M",
            "16M {}M", "256M-1G:48M,1G-:{}M", "{}M@", "{}M@", "{}M@"])
        if form.endswith("@"):
            base = self.take(size * MIB, dice.choice([1, 2, 2]) * MIB)
            form = f"{form}{base:#x}" if base else "{}M"
        self.options += [f"crashkernel={value}"
                         for value in form.format(size).split()]
