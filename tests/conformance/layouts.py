"""Valid but unusual layouts, each booted directly and through earlymem.

usage: python3 -m tests.conformance.layouts FIRST[-LAST]
`make layouts SEEDS=17` runs this. The files stay in build/layouts/SEED.
"""

import os
import random
import re
import struct
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from scripts.runner.machines import Board, load
from scripts.runner.settings import fetched
from tests.support import trees

MIB = 1 << 20
RAM = 0x40000000
CPU_SECONDS = int(os.getenv("TIMEOUT") or 20)  # a boot takes about 3
# Linux has found its memory long before these would run.
SKIPPED = ("lpj=1000000 cryptomgr.notests lsm=capability initcall_blacklist="
           "tracer_init_tracefs,init_kprobe_trace,trace_eval_init,"
           "load_system_certificate_list,jent_mod_init,inet6_init,"
           "trace_eval_sync,ftrace_check_for_weak_functions")
QUICK = f"console=ttyAMA0 earlycon quiet panic=-1 {SKIPPED}"
INIT = b"""#!/bin/busybox sh
b=/bin/busybox
$b mount -t proc proc /proc
$b mount -t debugfs none /sys
$b dmesg -r
echo @iomem; $b cat /proc/iomem /proc/meminfo
echo @memory; $b cat /sys/memblock/memory
echo @reserved; $b cat /sys/memblock/reserved
echo @end
$b poweroff -f
"""
TREE = """/dts-v1/;
%(header)s
/ { compatible = "linux,dummy-virt"; model = "layout";
    #address-cells = <1>; #size-cells = <1>; interrupt-parent = <&gic>;
    chosen { stdout-path = "/pl011@9000000"; bootargs = "%(options)s";
        linux,initrd-start = <%(start)#x>; linux,initrd-end = <%(end)#x>; };
    memory@40000000 { device_type = "memory"; reg = <%(banks)s>; };
    reserved-memory { #address-cells = <1>; #size-cells = <1>; ranges;
        %(regions)s
    };
    cpus { #address-cells = <1>; #size-cells = <0>; cpu@0 {
        device_type = "cpu"; compatible = "arm,cortex-a15"; reg = <0>; }; };
    psci { compatible = "arm,psci-0.2"; method = "hvc"; };
    timer { compatible = "arm,armv7-timer"; always-on; interrupts =
        <1 13 0x104>, <1 14 0x104>, <1 11 0x104>, <1 10 0x104>; };
    gic: intc@8000000 { compatible = "arm,cortex-a15-gic";
        reg = <0x8000000 0x10000 0x8010000 0x10000>;
        interrupt-controller; #interrupt-cells = <3>; };
    clock: clock { compatible = "fixed-clock"; #clock-cells = <0>;
        clock-frequency = <24000000>; };
    pl011@9000000 { compatible = "arm,pl011", "arm,primecell";
        reg = <0x9000000 0x1000>; interrupts = <0 1 4>;
        clocks = <&clock &clock>; clock-names = "uartclk", "apb_pclk"; };
};
"""


def initramfs():
    """Not compressed, which saves the guest a second."""
    busybox = fetched("busybox", "root/bin/busybox")[0].read_bytes()
    archive = b""
    for name, mode, data in [
            ("bin", 0o40755, b""), ("proc", 0o40755, b""),
            ("sys", 0o40755, b""), ("bin/busybox", 0o100755, busybox),
            ("init", 0o100755, INIT), ("TRAILER!!!", 0, b"")]:
        fields = [len(archive), mode, 0, 0, 1, 0, len(data), 0, 0, 0, 0,
                  len(name) + 1, 0]
        archive += b"070701%s%s\0" % (
            b"".join(b"%08x" % field for field in fields), name.encode())
        archive += b"\0" * (-len(archive) % 4) + data
        archive += b"\0" * (-len(archive) % 4)
    return archive


class Layout:
    """No two things overlap, but any may lie where the kernel inflates."""

    def __init__(self, seed, kernel_size, initrd_size):
        self.random = dice = random.Random(seed)
        self.mib = dice.choice([64, 96, 128, 192, 256, 384, 512, 640, 770,
                                800, 896, 1024, 1024, 1536, 2048, 3072])
        self.options, self.regions, self.header = [], [], []
        self.choose_banks()
        self.start = self.banks[0][0]
        lowmem = 768
        if dice.random() < 0.25:
            vmalloc = dice.choice([64, 128, 400, 700, 900])
            self.options.append(f"vmalloc={vmalloc}M")
            lowmem = 1008 - vmalloc
        self.landmarks = [self.start + mib * MIB for mib in (
            3, 16, 28, 48, 128, lowmem, lowmem, self.mib, self.mib // 2)]
        # QEMU's own stub, and a tree of its own that nobody reads.
        qemus_tree = RAM + min(self.mib // 2, 128) * MIB
        self.taken = [(RAM, RAM + MIB), (qemus_tree, qemus_tree + MIB)]
        self.image = self.take(MIB // 4, 4096, self.start + MIB)
        self.kernel = self.take(kernel_size, MIB, self.start + 34 * MIB)
        self.tree = self.take(MIB // 16, 4096, self.start + 47 * MIB)
        self.initrd_size = initrd_size + dice.choice(
            [0, 0, 0, 1, 12 * (self.mib > 128)]) * MIB
        self.initrd = self.take(self.initrd_size, 4096)
        for number in range(dice.randrange(5)):
            self.add_fixed(number)
        for number in range(dice.randrange(3)):
            self.add_sized(number)
        self.add_pool()
        if dice.random() < 0.35 and self.mib >= 192:
            size = dice.choice([16, 32, 64, 128]) * MIB
            base = dice.random() < 0.25 and self.take(size, MIB)
            self.options.append(f"crashkernel={size:#x}"
                                + (f"@{base:#x}" if base else ""))

    def choose_banks(self):
        dice, end = self.random, RAM + self.mib * MIB
        start = RAM + dice.choice([0] * 6 + [2, 16]) * MIB * (self.mib > 96)
        self.banks = [(start, end - 4096 * (end == 1 << 32))]
        for _ in range(dice.choice([0, 0, 1, 2]) * (self.mib >= 256)):
            hole = RAM + dice.randrange(96, self.mib - 32, 2) * MIB
            self.banks = trees.without(self.banks, [
                (hole, hole + dice.choice([1, 2, 16, 64]) * MIB)])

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

    def add_fixed(self, number):
        dice = self.random
        size = dice.choice([4096, 65536, MIB, 2 * MIB, 5 * MIB])
        base = self.take(size, min(size & -size, 2 * MIB))
        kind = dice.choice(["", "", "no-map;", "no-map;", "entry", "pair"])
        second = kind == "pair" and self.take(size, 4096)
        if base and kind == "entry":
            self.header.append(f"/memreserve/ {base:#x} {size:#x};")
        elif base:
            more = f" {second:#x} {size:#x}" if second else ""
            self.regions.append(
                f"fixed{number}@{base:x} {{ reg = <{base:#x} {size:#x}{more}>;"
                f" {kind * (kind == 'no-map;')} }};")

    def alloc_ranges(self, size):
        if self.random.random() < 0.6:
            return ""
        length = size + self.random.choice([16, 48, 200]) * MIB
        base = max(self.random.choice(self.landmarks) - length // 2, RAM)
        base = min(base, (1 << 32) - MIB - length)
        return f"alloc-ranges = <{base:#x} {length:#x}>;"

    def add_sized(self, number):
        size = self.random.choice([65536, MIB, 4 * MIB])
        self.regions.append(
            f"sized{number} {{ size = <{size:#x}>; {self.alloc_ranges(size)} "
            + self.random.choice(['', 'no-map; alignment = <0x200000>;'])
            + " };")

    def add_pool(self):
        dice = self.random
        size = dice.choice([mib for mib in (8, 16, 64, 128, 320)
                            if mib <= max(self.mib // 3, 8)]) * MIB
        flags = ('compatible = "shared-dma-pool"; reusable;'
                 + " linux,cma-default;" * (dice.random() < 0.6))
        kind = dice.randrange(6)
        base = kind in (0, 1) and self.take(size, 8 * MIB)
        if base and kind == 0:
            self.regions.append(
                f"pool@{base:x} {{ {flags} reg = <{base:#x} {size:#x}>; }};")
        elif base:
            self.options.append(f"cma={size:#x}@{base:#x}")
        elif kind == 2:
            self.options.append(f"cma={size:#x}")
        elif kind in (3, 4):
            self.regions.append(f"pool {{ {flags} size = <{size:#x}>; "
                                f"{self.alloc_ranges(size)} }};")

    def source(self, more_options):
        return TREE % dict(
            header="\n".join(self.header), start=self.initrd,
            end=self.initrd + self.initrd_size,
            options=" ".join([QUICK, *self.options, *more_options]),
            banks=" ".join(f"{low:#x} {high - low:#x}"
                           for low, high in self.banks),
            regions="\n        ".join(self.regions))


def boot(layout, work, name, kernel, entry, *options):
    """The log. A stub passes the tree, so that QEMU does not edit it."""
    source = work / f"{name}.dts"
    source.write_text(layout.source(options))
    subprocess.run(["dtc", "-q", "-o", work / "tree", source], check=True)
    # ldr r2, [pc]; ldr pc, [pc]; the tree; the entry
    (work / "stub").write_bytes(
        struct.pack("<4I", 0xe59f2000, 0xe59ff000, layout.tree, entry))
    with open(work / f"{name}.log", "w") as log:
        subprocess.run(
            ["timeout", "60", "prlimit", f"--cpu={CPU_SECONDS}",
             *Board("virt", f"{layout.mib}M", "1").command(),
             "-monitor", "none", "-serial", "stdio", "-kernel", work / "stub",
             *load(work / "tree", layout.tree), *load(kernel, layout.kernel),
             *load(work / "initrd", layout.initrd),
             *load(Path("build/earlymem.bin"), layout.image)],
            stdin=subprocess.DEVNULL, stdout=log, stderr=subprocess.STDOUT)
    return (work / f"{name}.log").read_text(errors="replace")


def warnings(log):
    """The kernel's, without their numbers."""
    return {re.sub(r"(0x)?[0-9a-f]*\d[0-9a-f]*", "N", line)
            for line in re.findall(r"^<[0-4]>(?:\[[ \d.]+\] )?(.*)", log, re.M)
            if not re.match("hrtimer|sched: |clocksource|random", line)}


def memblock_list(log, name, flag=""):
    rows = log.partition(f"@{name}\n")[2].partition("@")[0]
    return [(int(first, 16), int(last, 16) + 1) for first, last, rest
            in re.findall(r"(0x\w+)\.\.(0x\w+)(.*)", rows) if flag in rest]


def claims_in(log):
    """What Linux must keep of our map: (first, end, kind, owner)."""
    return [(int(first, 16), int(last, 16) + 1, kind, owner)
            for first, last, kind, owner in re.findall(
                r"^  \[(\w+)-(\w+)\] +\S+ \w+ +"
                r"(reserved|no-map|reusable) +(\S+)",
                log, re.M)]


def under_a_larger_pool(log, address):
    """Of a kernel whose built-in pool is larger than the rules assume."""
    pool = re.search(r"cma: Reserved (\d+) MiB at (\w+)", log)
    return (pool and " cma=" not in log and int(pool[1]) > 16
            and 0 <= address - int(pool[2], 16) < int(pool[1]) << 20)


def lost_claims(log):
    # Linux 6.1 lists no flags. It leaves no-map RAM out of /proc/iomem.
    mapped = [(int(first, 16), int(last, 16) + 1) for first, last in
              re.findall(r"^(\w+)-(\w+) : System RAM", log, re.M)]
    free = trees.without(mapped, memblock_list(log, "reserved"))
    for first, end, kind, owner in claims_in(log):
        blamed = re.search(rf"^OF: (error|warning): .*{owner}: (?!.*alone)",
                           log, re.M)
        if trees.without(free, [(first, end)]) != free:
            yield f"{owner} at {first:#x} is free"
        if (kind == "no-map"
                and trees.without(mapped, [(first, end)]) != mapped):
            yield f"{owner} at {first:#x} is mapped"
        if kind == "reusable" and not blamed and not re.search(
                rf"(CMA memory pool|cma: Reserved .*) at 0x0*{first:x}", log):
            yield f"{owner} at {first:#x} is no pool"
        if (owner == "crashkernel=" and not blamed
                and not under_a_larger_pool(log, first)
                and f"{first:x}-{end - 1:x} : Crash kernel" not in log):
            yield f"the crash kernel is not at {first:#x}"


def figure(log, pattern):
    return int(re.search(pattern, log)[1])


def inflates_over_obstacle(direct, through):
    """Whether the direct boot has destroyed the claim that earlymem names."""
    claim = re.search(r"no window .* \[(\w+)-(\w+)\] is in the way", through)
    code, data = (re.search(rf"(\w+)-(\w+) : Kernel {part}", direct)
                  for part in ("code", "data"))
    # Its first page tables lie just below the code.
    return claim and (int(claim[1], 16) <= int(data[2], 16)
                      and int(claim[2], 16) >= int(code[1], 16) - 0x5000)


def faults(direct, through):
    """In which ways the boot through earlymem is the worse one."""
    if "@end" not in through:
        if "@end" in direct and not inflates_over_obstacle(direct, through):
            yield "Linux does not reach init"
        return
    yield from lost_claims(through)
    if "could not be activated" in through:
        yield "a pool is not active"
    # A claim that the direct boot inflates over costs a whole window.
    if "@end" not in direct or re.search("Linux loses .* in the way", through):
        return
    yield from (f"a new warning: {line}"
                for line in warnings(through) - warnings(direct))
    if figure(through, r"Memory: \d+K/(\d+)K") < figure(
            direct, r"Memory: \d+K/(\d+)K"):
        yield "Linux has less RAM"
    if "Crash kernel" in direct and "Crash kernel" not in through:
        yield "the crash kernel is lost"
    for name in set(re.findall(r"reusable (\w+)$", direct, re.M)):
        if f"/reserved-memory/{name}" not in through:
            yield f"{name} has no place"


def compare(seed):
    """Result: the faults, and whether each of the two boots reached init."""
    kernel = fetched("kernel", "vmlinuz")[0]
    work = Path(f"build/layouts/{os.getenv('SUITE', '')}{seed}")
    work.mkdir(parents=True, exist_ok=True)
    archive = initramfs()
    layout = Layout(seed, kernel.stat().st_size, len(archive))
    (work / "initrd").write_bytes(archive.ljust(layout.initrd_size, b"\0"))
    direct = boot(layout, work, "direct", kernel, layout.kernel)
    through = boot(layout, work, "through", kernel, layout.image,
                   f"linux={layout.kernel:#x}")
    (work / "initrd").unlink()
    return list(faults(direct, through)), "@end" in direct, "@end" in through


def main():
    first, _, last = sys.argv[1].partition("-")
    seeds, results = range(int(first), int(last or first) + 1), []
    with ThreadPoolExecutor(int(os.getenv("JOBS", os.cpu_count()))) as pool:
        for seed, result in zip(seeds, pool.map(compare, seeds)):
            print(f"seed {seed}:", "; ".join(result[0]) or "ok", flush=True)
            results.append(result)
    failed, direct, through = (sum(map(bool, each)) for each in zip(*results))
    print(f"{len(results)} layouts, {failed} worse through earlymem; init ran "
          f"on {direct} directly, and on {through} through earlymem")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
