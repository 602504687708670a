"""QEMU's virt for each architecture, and a boot of Debian's kernel on it."""

import functools
import hashlib
import os
import struct
import subprocess
from typing import NamedTuple

from scripts.runner.machines import load
from scripts.runner.settings import fetched

CPU_SECONDS = int(os.getenv("TIMEOUT") or 20)  # a boot takes 2 to 3
# Linux has found its memory long before these would run.
SKIPPED = ("lpj=1000000 cryptomgr.notests lsm=capability initcall_blacklist="
           "tracer_init_tracefs,init_kprobe_trace,trace_eval_init,"
           "load_system_certificate_list,jent_mod_init,inet6_init,"
           "trace_eval_sync,ftrace_check_for_weak_functions")
QUICK = f"earlycon quiet panic=-1 {SKIPPED}"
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
/ { compatible = "linux,dummy-virt"; model = "layout"; %(cells)s
    chosen { stdout-path = "/soc/uart"; bootargs = "%(options)s";
        linux,initrd-start = <%(start)s>; linux,initrd-end = <%(end)s>; };
    memory { device_type = "memory"; reg = <%(banks)s>; };
    reserved-memory { %(cells)s ranges;
        %(regions)s
    };
    %(devices)s
};
"""
ARM_DEVICES = """
    cpus { #address-cells = <1>; #size-cells = <0>; cpu@0 {
        device_type = "cpu"; compatible = "arm,%(cpu)s"; reg = <0>;
        enable-method = "psci"; }; };
    psci { compatible = "arm,psci-0.2"; method = "hvc"; };
    timer { compatible = "arm,armv7-timer"; always-on;
        interrupt-parent = <&gic>; interrupts =
        <1 13 0x104>, <1 14 0x104>, <1 11 0x104>, <1 10 0x104>; };
    clock: clock { compatible = "fixed-clock"; #clock-cells = <0>;
        clock-frequency = <24000000>; };
    soc { compatible = "simple-bus"; ranges; interrupt-parent = <&gic>;
        #address-cells = <1>; #size-cells = <1>;
        gic: intc@8000000 { compatible = "arm,cortex-a15-gic";
            reg = <0x8000000 0x10000 0x8010000 0x10000>;
            interrupt-controller; #interrupt-cells = <3>; };
        uart { compatible = "arm,pl011", "arm,primecell";
            reg = <0x9000000 0x1000>; interrupts = <0 1 4>;
            clocks = <&clock &clock>; clock-names = "uartclk", "apb_pclk"; };
    };"""
RISCV_DEVICES = """
    cpus { #address-cells = <1>; #size-cells = <0>;
        timebase-frequency = <10000000>;
        cpu@0 { device_type = "cpu"; compatible = "riscv"; reg = <0>;
            riscv,isa = "rv64imafdc"; mmu-type = "riscv,sv39";
            hart: interrupt-controller { compatible = "riscv,cpu-intc";
                interrupt-controller; #interrupt-cells = <1>; }; }; };
    soc { compatible = "simple-bus"; ranges; interrupt-parent = <&plic>;
        #address-cells = <1>; #size-cells = <1>;
        plic: plic@c000000 { compatible = "sifive,plic-1.0.0";
            reg = <0xc000000 0x600000>; riscv,ndev = <53>;
            interrupts-extended = <&hart 11 &hart 9>;
            interrupt-controller; #interrupt-cells = <1>; };
        uart { compatible = "ns16550a"; reg = <0x10000000 0x100>;
            interrupts = <10>; clock-frequency = <3686400>; };
    };"""


class Machine(NamedTuple):
    qemu: str
    ram: int  # where it starts
    cells: int  # of an address or a size
    devices: str
    options: str
    # A stub passes the tree and enters the kernel, so that QEMU edits nothing.
    # The addresses of the two follow its instructions.
    stub_option: str
    stub: tuple
    package: str = ""  # the suffix of its names for scripts/fetch.sh

    def kernel(self):
        return fetched("kernel" + self.package, "vmlinuz")[0]


MACHINES = {
    # ldr r2, [pc]; ldr pc, [pc]
    "arm": Machine(
        "qemu-system-arm", 0x40000000, 1, ARM_DEVICES % {"cpu": "cortex-a15"},
        "console=ttyAMA0", "-kernel", (0xe59f2000, 0xe59ff000)),
    # ldr x0, .+16; ldr x4, .+20; br x4; nop
    "arm64": Machine(
        "qemu-system-aarch64 -cpu cortex-a53", 0x40000000, 2,
        ARM_DEVICES % {"cpu": "cortex-a53"}, "console=ttyAMA0 nokaslr",
        "-bios", (0x58000080, 0x580000a4, 0xd61f0080, 0xd503201f), "-arm64"),
    # auipc t0, 0; ld a1, 16(t0); ld t0, 24(t0); jr t0
    "riscv64": Machine(
        "qemu-system-riscv64", 0x80000000, 2, RISCV_DEVICES,
        "console=ttyS0 riscv_isa_fallback", "-kernel",
        (0x00000297, 0x0102b583, 0x0182b283, 0x00028067), "-riscv64"),
}


@functools.cache
def initramfs(machine):
    """Not compressed, which saves the guest a second."""
    busybox = fetched("busybox" + machine.package,
                      "**/bin/busybox")[0].read_bytes()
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


def compile_tree(layout, path, *more_options):
    """Write path.dts and path.dtb. Result: the second."""
    machine, cells = layout.machine, layout.machine.cells
    devices = machine.devices
    if cells == 2:
        devices = devices.replace("ranges;", "ranges = <0 0 0 0x40000000>;"
                                  + layout.dma_ranges)
    path.with_suffix(".dts").write_text(TREE % dict(
        header="\n".join(layout.header), devices=devices,
        cells=f"#address-cells = <{cells}>; #size-cells = <{cells}>;",
        start=layout.cells(layout.initrd),
        end=layout.cells(layout.initrd + layout.initrd_size),
        options=" ".join([machine.options, QUICK, *layout.options,
                          *more_options]),
        banks=" ".join(layout.cells(low, high - low)
                       for low, high in layout.banks),
        regions="\n        ".join(layout.regions)))
    subprocess.run(["dtc", "-q", "-o", path.with_suffix(".dtb"),
                    path.with_suffix(".dts")], check=True)
    return path.with_suffix(".dtb")


def boot(layout, tree, entry, *more_files):
    """The log, which also stays beside the tree.

    A boot that has reached init is not run again while its files are the same.
    """
    machine, log_file = layout.machine, tree.with_suffix(".log")
    stub, initrd = tree.with_suffix(".stub"), tree.with_suffix(".initrd")
    stub.write_bytes(struct.pack(
        f"<{len(machine.stub)}I2{'IQ'[machine.cells - 1]}", *machine.stub,
        layout.tree, entry))
    initrd.write_bytes(initramfs(machine).ljust(layout.initrd_size, b"\0"))
    command = [*machine.qemu.split(), "-M", "virt", "-m", f"{layout.mib}M",
               "-display", "none", "-nic", "none", "-no-reboot", "-monitor",
               "none", "-serial", "stdio", machine.stub_option, str(stub)]
    digest = hashlib.sha1(stub.read_bytes())
    for path, address in [(tree, layout.tree), (initrd, layout.initrd),
                          (machine.kernel(), layout.kernel), *more_files]:
        command += load(path, address)
        digest.update(path.read_bytes())
    digest.update(" ".join(command).encode())
    heading = f"{' '.join(command)}  # {digest.hexdigest()}\n"

    log = log_file.read_text() if log_file.exists() else ""
    if not (log.startswith(heading) and "@end" in log):
        log = heading + subprocess.run(
            ["timeout", str(4 * CPU_SECONDS), "prlimit",
             f"--cpu={CPU_SECONDS}", *command],
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT, text=True, errors="replace").stdout
        log_file.write_text(log)
    initrd.unlink()
    return log
