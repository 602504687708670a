"""Reading what a kernel and the layouts' /init have printed."""

import re

from tests.support import trees


def reached_init(log):
    return "@end" in log


def warnings(log):
    """The kernel's, without their numbers."""
    return {re.sub(r"(0x)?[0-9a-f]*\d[0-9a-f]*", "N", line)
            for line in re.findall(r"^<[0-4]>(?:\[[ \d.]+\] )?(.*)", log, re.M)
            if not re.match("hrtimer|sched: |clocksource|random", line)}


def memblock_list(log, name, flag=""):
    rows = log.partition(f"@{name}\n")[2].partition("@")[0]
    return [(int(first, 16), int(last, 16) + 1) for first, last, rest
            in re.findall(r"(0x\w+)\.\.(0x\w+)(.*)", rows) if flag in rest]


def iomem(log, name):
    return [(int(first, 16), int(last, 16) + 1) for first, last in
            re.findall(rf"^ *(\w+)-(\w+) : {name}", log, re.M)]


def free_ram(log):
    # Linux 6.1 lists no flags. It leaves no-map RAM out of /proc/iomem.
    return trees.without(iomem(log, "System RAM"),
                         memblock_list(log, "reserved"))


def figure(log, pattern):
    """The number that a pattern finds; 0 if it finds none."""
    found = re.search(pattern, log)
    return int(found[1]) if found else 0


def cma_total(log):
    """In KiB."""
    return figure(log, r"CmaTotal: +(\d+)")


def regions(log):
    """The children of /reserved-memory that Linux kept: {name: range}."""
    return {name: (int(first, 16), int(last, 16) + 1)
            for first, last, name in re.findall(
                r"reserved mem: (\w+)\.\.(\w+) .*reusable (\S+)$", log, re.M)}


def default_pool(log):
    """That of cma=, or the built-in one: a list of one range, or of none."""
    return [(int(base, 16), int(base, 16) + (int(mib) << 20)) for mib, base
            in re.findall(r"cma: Reserved (\d+) MiB at (\w+)", log)]


def losses(direct, other):
    """What a boot lacks that the direct boot has."""
    yield from (f"a new warning: {line}"
                for line in warnings(other) - warnings(direct))
    total = r"Memory: \d+K/(\d+)K"
    if figure(other, total) < figure(direct, total):
        yield "Linux has less RAM"
    if cma_total(other) < cma_total(direct):
        yield "Linux has less CMA"
    if (trees.total(iomem(other, "Crash kernel"))
            < trees.total(iomem(direct, "Crash kernel"))):
        yield "the crash kernel is lost"
    yield from (f"{name} has no place"
                for name in regions(direct).keys() - regions(other).keys())
