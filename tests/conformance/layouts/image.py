"""arm: a boot through the image against a direct boot."""

import re
from pathlib import Path

from tests.conformance.layouts import logs
from tests.conformance.layouts.machines import boot, compile_tree
from tests.support import trees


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
    mapped, free = logs.iomem(log, "System RAM"), logs.free_ram(log)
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


def inflates_over_obstacle(direct, through):
    """Whether the direct boot has destroyed the claim that earlymem names."""
    claim = re.search(r"no window .* \[(\w+)-(\w+)\] is in the way", through)
    code, data = (re.search(rf"(\w+)-(\w+) : Kernel {part}", direct)
                  for part in ("code", "data"))
    # Its first page tables lie just below the code.
    if re.search(r"(cma=|crashkernel=) \S+ is in the way", through):
        return False  # It held nothing.
    return claim and (int(claim[1], 16) <= int(data[2], 16)
                      and int(claim[2], 16) >= int(code[1], 16) - 0x5000)


def faults(direct, through):
    """In which ways the boot through earlymem is the worse one."""
    if not logs.reached_init(through):
        if (logs.reached_init(direct)
                and not inflates_over_obstacle(direct, through)):
            yield "Linux does not reach init"
        return
    yield from lost_claims(through)
    if "could not be activated" in through:
        yield "a pool is not active"
    # A claim that the direct boot inflates over costs a whole window.
    if (not logs.reached_init(direct)
            or re.search("Linux loses .* in the way", through)):
        return
    yield from logs.losses(direct, through)


def compare(layout, work):
    direct = boot(layout, compile_tree(layout, work / "direct"), layout.kernel)
    through = boot(
        layout,
        compile_tree(layout, work / "through", f"linux={layout.kernel:#x}"),
        layout.image, (Path("build/earlymem.bin"), layout.image))
    return list(faults(direct, through)), direct, through
