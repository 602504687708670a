"""arm64 and riscv64: dtmem's report and its --dtb against a direct boot."""

import json
import re

from tests.conformance.layouts import logs
from tests.conformance.layouts.generator import MIB
from tests.conformance.layouts.machines import boot, compile_tree
from tests.dtmem.command import DTMEM, dtmem, ranges, write_back
from tests.support import trees

ESTIMATE_ERROR = 16 * MIB  # how far from Linux's place an estimate may be


def claims_of(report, owner):
    return [claim for claim in report["claims"] if claim["owner"] == owner]


def is_blamed(report, owner):
    """Whether an error or a warning names the owner."""
    return any(finding["severity"] != "note" and owner in finding["owners"]
               for finding in report["findings"])


def has_cma(log):
    """Debian's riscv64 kernel has none, and frees every reusable pool."""
    return "CmaTotal" in log


def linuxs_ranges(layout, log):
    """{owner: what Linux gave it}, for all that asked for something."""
    source = "\n".join(layout.regions)
    options = " ".join(layout.options)
    kept, owners = logs.regions(log), {}
    for name, body in re.findall(r"^(\S+) \{(.*)", source, re.M):
        is_replaced = "cma-default" in body and "cma=" in options
        if "reusable" in body and (is_replaced or not has_cma(log)):
            continue
        # lost_claims() looks at these; Linux logs only a reg's first pair.
        if name.startswith("fixed"):
            continue
        works = name in kept and f"CMA area {name} could not" not in log
        owners[f"/reserved-memory/{name}"] = [kept[name]] if works else []
    # Without the pools that dtmem expects, a crash kernel lies elsewhere.
    has_pool = "cma=" in options or "reusable" in source
    if "crashkernel=" in options and (has_cma(log) or not has_pool):
        owners["crashkernel="] = logs.iomem(log, "Crash kernel")
    if "cma=" in options and has_cma(log):
        works = "CMA area reserved could not" not in log
        owners["cma="] = logs.default_pool(log) if works else []
    return owners


def agree(report, claim, theirs):
    (first, end), = ranges([claim])
    slack = ESTIMATE_ERROR if claim.get("estimate") else 0
    # An estimate keeps clear of a fixed crash kernel that Linux will refuse.
    if slack and is_blamed(report, "crashkernel="):
        slack = float("inf")
    return any(high - low == end - first and abs(low - first) <= slack
               for low, high in theirs)


def report_faults(layout, report, log):
    """A finding must come true, and without one Linux must do as the map."""
    if (trees.union(ranges(report["memory"]))
            != trees.union(logs.memblock_list(log, "memory"))):
        yield "the map has other RAM than Linux"
    for owner, theirs in linuxs_ranges(layout, log).items():
        ours = claims_of(report, owner)
        same = (len(ours) == len(theirs) > 0
                and all(agree(report, claim, theirs) for claim in ours))
        if same and is_blamed(report, owner):
            yield f"{owner} works, though a finding says otherwise"
        elif not same and not is_blamed(report, owner):
            yield f"{owner} is not where the map has it"
    yield from lost_claims(report, log, lambda owner: is_blamed(report, owner))


def lost_claims(report, log, may_be_lost):
    free = logs.free_ram(log)
    for claim in report["claims"]:
        if (claim.get("estimate") or claim["kind"] == "loaded"
                or may_be_lost(claim["owner"])
                or claim["kind"] == "reusable" and not has_cma(log)):
            continue
        if trees.without(free, ranges([claim])) != free:
            yield f"{claim['owner']} at {claim['base']} is free"


def written_faults(report, direct, written):
    if not logs.reached_init(written):
        yield "Linux does not reach init"
        return
    # Options stay as they are, and so does Linux's refusal of one.
    yield from lost_claims(report, written, lambda owner: (
        owner.endswith("=") and is_blamed(report, owner)))
    yield from logs.losses(direct, written)
    if (logs.memblock_list(written, "memory")[-1][1]
            > logs.memblock_list(direct, "memory")[-1][1]):
        yield "Linux has RAM that it should not have"
    # What a finding says that Linux would lose, the written tree keeps.
    available = r"MemTotal: +(\d+)"
    if (all(finding["severity"] == "note" for finding in report["findings"])
            and logs.figure(written, available)
            < logs.figure(direct, available) - 1024):
        yield "Linux has less memory to use"


def compare(layout, work):
    tree = compile_tree(layout, work / "direct")
    loads = ["--load", f"kernel={layout.kernel_size}@{layout.kernel:#x}",
             "--load", f"tree={tree.stat().st_size}@{layout.tree:#x}"]
    text = dtmem("--json", *loads, tree, program=DTMEM, status=None).stdout
    (work / "report.json").write_text(text)
    report = json.loads(text)
    direct = boot(layout, tree, layout.kernel)
    written = boot(layout, write_back(work, tree, *loads, name="written.dtb",
                                      program=DTMEM), layout.kernel)
    if logs.reached_init(direct):
        faults = [*report_faults(layout, report, direct),
                  *(f"after --dtb, {fault}"
                    for fault in written_faults(report, direct, written))]
    elif any(re.search("dies of|hangs|without this initrd", finding["message"])
             for finding in report["findings"]):
        faults = []
    else:
        faults = ["Linux does not reach init, and no finding says so"]
    return faults, direct, written
