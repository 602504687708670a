"""What dtmem says of where Debian's zImage inflates, against a boot."""

import json

from tests.conformance.layouts.generator import MIB, ArmLayout
from tests.conformance.layouts.machines import boot, compile_tree
from tests.dtmem.command import dtmem, kinds, ranges
from tests.support.commands import each


def report_on(work, layout):
    return json.loads(dtmem(
        "--json", f"--load=kernel={layout.machine.kernel()}@{layout.kernel}",
        compile_tree(layout, work / "direct"), status=None).stdout)


@each({"right-behind-its-copy": (0, []),
       "on-its-copy": (-MIB // 4, ["overlap"])})
def test_an_initrd_survives_if_dtmem_finds_no_overlap(work, row):
    layout = ArmLayout(1)
    ram = layout.machine.ram
    layout.options, layout.regions, layout.header = [], [], []
    layout.mib, layout.banks = 256, [(ram, ram + 256 * MIB)]
    layout.kernel, layout.tree = ram + 4 * MIB, ram + 96 * MIB
    layout.initrd = ram + 64 * MIB
    (_, end), _ = ranges(report_on(work, layout)["claims"])

    layout.initrd = -(-end // 4096) * 4096 + row[0]
    assert kinds(report_on(work, layout)) == row[1]
    log = boot(layout, work / "direct.dtb", layout.kernel)
    assert ("@end" in log) == (not row[1])
    assert "Linux version" in log or "Kernel panic" in log
