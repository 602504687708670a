"""QEMU's machines. The image knows none of this."""

import re
import subprocess
from pathlib import Path
from typing import NamedTuple

from scripts.runner.settings import MIB, fail, fetched, ram_size, setting

DEFAULT = "vexpress-a9"
# The RAM that fits below 4 GiB, in machines that take any size.
MOST_MIB = {DEFAULT: 1024, "vexpress-a15": 2048, "virt": 3072,
            "highbank": 4080, "midway": 4080}

# Linux's trees, where their names do not end in the machine's.
TREES = {
    "ast2600-evb": "aspeed-ast2600-evb",
    "bpim2u": "sun8i-r40-bananapi-m2-ultra",
    "cubieboard": "sun4i-a10-cubieboard",
    "fuji-bmc": "aspeed-bmc-facebook-fuji",
    "mcimx6ul-evk": "imx6ul-14x14-evk",
    "mcimx7d-sabre": "imx7d-sdb",
    "midway": "ecx-2000",
    "nuri": "exynos4210-universal_c210",
    "orangepi-pc": "sun8i-h3-orangepi-pc",
    "quanta-gbs-bmc": "nuvoton-npcm730-gbs",
    "quanta-gsj": "nuvoton-npcm730-gsj",
    "raspi2b": "bcm2836-rpi-2-b",
    "realview-pb-a8": "arm-realview-pba8",
    "sabrelite": "imx6q-sabrelite",
    "smdkc210": "exynos4210-smdkv310",
    "vexpress-a15": "vexpress-v2p-ca15-tc1",
    "vexpress-a9": "vexpress-v2p-ca9",
    "xilinx-zynq-a9": "zynq-zc702",
}


class Board(NamedTuple):
    spec: str  # for -M: a name, perhaps with options
    mem: str  # "" leaves these to QEMU
    smp: str
    cpu: str = ""

    @property
    def name(self) -> str:
        return self.spec.partition(",")[0]

    @property
    def is_virt(self) -> bool:
        return self.name.partition("-")[0] == "virt"

    def command(self) -> list[str]:
        """Without UARTs, and without anything to boot."""
        words = ["qemu-system-arm", "-M", self.spec, "-display", "none",
                 "-nic", "none", "-no-reboot"]
        for flag, value in (("-m", self.mem), ("-smp", self.smp),
                            ("-cpu", self.cpu)):
            words += [flag, value] if value else []
        if self.name.startswith(("vexpress", "realview")):
            words += ["-audiodev", "none,id=a", "-global", "pl041.audiodev=a"]
        return words


def chosen_board() -> Board:
    board = Board(setting("BOARD", DEFAULT), setting("MEM"), setting("SMP"),
                  setting("CPU"))
    # The others have the RAM of the real board, and many take no other size.
    any_size = board.is_virt or board.name.startswith(
        ("vexpress", "highbank", "midway"))
    return board._replace(mem=board.mem or "512M" * any_size)


def machine(mem: str = "512M", smp: str = "1",
            board: str = DEFAULT) -> list[str]:
    """A board with UART0 on standard input, and four UARTs on output."""
    return (Board(board, mem, smp).command()
            + ["-monitor", "none", "-serial", "stdio"]
            + 3 * ["-serial", "file:/dev/stdout"])


def load(path: Path, address: int) -> list[str]:
    """Options that put a file into RAM as it is."""
    name = str(path).replace(",", ",,")
    return ["-device", f"loader,file={name},addr={address:#x},force-raw=on"]


class Facts(NamedTuple):
    ram_start: int
    makes_tree: bool


def ask_qemu(board: Board, image: Path) -> Facts:
    """See what QEMU would load, and where, without starting a core."""
    if board.name == DEFAULT:
        return Facts(0x60000000, False)
    answer = subprocess.run(
        board.command() + ["-S", "-monitor", "stdio", "-serial", "none",
                           "-kernel", str(image)],
        input="info qom-tree\ninfo roms\nquit\n", capture_output=True,
        text=True, errors="replace", timeout=60)
    if answer.returncode:
        fail(f"QEMU refuses BOARD={board.spec}:\n{answer.stderr.strip()}")
    cpus = re.findall(r"\((\S+)-arm-cpu\)", answer.stdout)
    if cpus and not any(cpu.startswith(("cortex-a", "max")) for cpu in cpus):
        fail(f"BOARD={board.spec}: its CPU, the {cpus[0]}, is not ARMv7-A, "
             "and cannot run the image")
    stub = re.search(r'addr=(\w+) .*name="bootloader"', answer.stdout)
    if not stub:
        fail(f"BOARD={board.spec} does not boot by Linux's ARM protocol")
    return Facts(int(stub[1], 16), 'name="dtb"' in answer.stdout)


def with_room_for(board: Board, facts: Facts,
                  banks: list[tuple[int, int]]) -> Board:
    """More RAM, if a tree's banks lie where this machine can have it."""
    most = MOST_MIB.get("virt" if board.is_virt else board.name, 0) * MIB
    ends = [min(base + size - facts.ram_start, most) for base, size in banks
            if base < facts.ram_start + most]
    if not most or max(ends, default=0) <= ram_size(board.mem):
        return board
    return board._replace(mem=f"{-(-max(ends) // MIB)}M")


def debians_tree(board: Board) -> Path:
    """A blob of Debian's kernel; else a source, which is a larger fetch."""
    name = TREES.get(board.name, board.name.removesuffix("-bmc"))
    for package, pattern in (("kernel", "**/*.dtb"),
                             ("linux", "arch/arm/boot/dts/**/*.dts")):
        trees = fetched(package, pattern)
        for start in ("/", "-"):
            for tree in trees:
                if f"/{tree.stem}".endswith(start + name):
                    return tree
    fail(f"BOARD={board.name} makes no tree, and Linux has none by that "
         "name: give DTB=")
