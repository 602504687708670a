"""The findings on kernel options, one byte or one case to either side."""

from tests.dtmem.command import inspect, ranges
from tests.dtmem.test_findings import ARM, GIB, assert_findings
from tests.dtmem.test_rules import chosen, options
from tests.support.commands import each

LOST = "linux-ignores: its own first allocations"


def crash(base, ram=GIB, more="", **parts):
    return options(f"crashkernel=8M@{base:#x} {more}", ram=ram, **parts)


# Each row is as in ROWS of test_findings.py.
@each({
    # Linux needs 16 MiB for its pool, and 32 bytes of lowmem for each page.
    "crash-under-mem-map": (crash(0x8f000000), ARM),
    "crash-on-mem-map": (crash(0x8f100000), ARM, LOST),
    "crash-from-highmem": (crash(0x90000000), ARM),
    "crash-under-the-pool": (crash(0x9e800000), ARM),
    "crash-on-the-pool": (crash(0x9e900000), ARM, LOST),
    "crash-on-the-pool-of-arm64": (crash(0x9e800000), "--arch arm64", LOST),
    "crash-on-no-pool-of-others": (crash(0x9e900000), "--arch other"),
    "crash-under-a-claim": (crash(0x9e800000, more="reserve=1@0x9f000000"),
                            ARM, LOST),
    "crash-over-a-claim": (crash(0x9e800000, more="reserve=1@0x9e7fffff"),
                           ARM),
    "crash-under-reserve-mem": (
        crash(0x9e800000, more="reserve_mem=1M:4K:a"), ARM),
    "crash-under-cma": (crash(0x9f000000, more="cma=8M"), ARM),
    "pool-just-fits-highmem": (crash(0x8f100000, "0x60000000 0x31000000"),
                               ARM),
    "pool-comes-into-lowmem": (crash(0x8f100000, "0x60000000 0x30f00000"),
                               ARM, LOST),
    **{f"lpae-crash-at-{base:x}": (
        crash(base, "0 0x80000000 1 0", cells=(2, 2)),
        ARM + " --phys-bits 32", "trimmed: cannot all be addressed", *lost)
       for base, *lost in ([0xff000000], [0xad800000], [0xad900000, LOST])},
    "crash-of-nothing": (options("crashkernel=0@0x61080000"), ""),
    "cma-of-nothing": (options("cma=0@0x61080000"), ""),
    "cma-in-exactly-its-range": (
        options("cma=8M@0x61000000-0x61800000 reserve=1@0x61000000"), "",
        "overlap: cma="),
    "cma-in-a-longer-range": (
        options("cma=8M@0x61000000-0x61800001 reserve=1@0x61000000"), "",
        "unplaced: in its range"),
    "cma-from-0": (options("cma=8M@0-8M"), "", "unplaced: in its range"),
    "memmap-of-nothing": (options("memmap=0$0x61000000 memmap=exactmap "
                                  "memmap=1M$ memmap=1M%4"), ARM),
    "ramoops-of-nothing": (
        options("ramoops.mem_address=0x61000000 ramoops.mem_size=0"), ""),
    "mem-of-64k": (options("mem=65536"), ""),
    "mem-under-64k": (options("mem=65529"), "", "bad-option: mem=65529M",
                      "trimmed: not whole pages"),
    "small-mem-with-a-base": (options("mem=4096@0"), ""),
    **{f"bad-{word}": (options(word), "", f"bad-option: {word} is ignored")
       for word in """initrd=9 initrd=0 initrd=1,x initrdmem=x,1 mem mem=1@x
           crashkernel=x-1G:8M crashkernel=1G-x:8M crashkernel=1G-2G-:8M
           reserve_mem=x:4K:a reserve_mem=1M:x:a reserve_mem=1M:4K reserve=x@1
           vmalloc=x memblock=debog test_regions=of monitor=page
           mem=99999999999999999999999""".split()},
    "other-words": (options("initrd= initrd=/a initrd=:a me memx=1 -x mem-=1 "
                            "reserve_mem=1M:0:a monitor=memblock"), ""),
    "mem-needs-an-empty-bank": (
        options("mem=1M", ram="").replace(
            "chosen", 'memory { reg = <4096 0>; status = "off"; }; chosen'),
        "", "bad-option: add @BASE", "no-ram: no RAM"),
    "mem-in-k": (options("mem=60K"), ""),
    "bad-ramoops-size": (options("ramoops.mem_size=x"), "",
                         "bad-option: the form is ramoops.mem_size=SIZE"),
    "another-option-like-memmap": (options("x=1M$0x70000000"), ""),
})
def test_each_finding_begins_exactly_at_its_limit(work, row):
    assert_findings(work, *row)


@each({"whole": ("0x88000000 0x200000", 0x80000000),
       "ragged-start": ("0x88001000 0x1ff000", 0x78000000),
       "ragged-end": ("0x88000000 0x1000", 0x78000000),
       "half-a-pair": ("0x88100000 0x100000", 0x78000000),
       "higher": ("0x88200000 0x1000", 0x80000000),
       "in-highmem": ("0x90000000 0x1000", 0x80000000)})
def test_a_crash_kernel_leaves_room_for_early_page_tables(work, row):
    """They lie below the first edge of RAM that is no multiple of 2 MiB."""
    report = inspect(work, options(
        "crashkernel=128M", ram=GIB,
        regions=f"a {{ reg = <{row[0]}>; no-map; }};"), *ARM.split())
    assert ranges(report["claims"])[0] == (row[1], row[1] + (128 << 20))


@each({"low": ("crashkernel=2G,low", []),
       "any": ("crashkernel=2G", [(4 << 30, 6 << 30)])})
def test_only_the_low_crash_kernel_must_lie_below_4g(work, row):
    report = inspect(work, options(row[0], ram="1 0 0 0x80000000",
                                   cells=(2, 2)), status=None)
    assert ranges(report["claims"]) == row[1]


# RAM, more options, more of /chosen, and the size in MiB that this chooses.
@each({"128M": ("0x60000000 0x8000000", "", "", 2),
       "rounded-up": ("0x60000000 0x8001000", "", "", 3),
       "two-banks": ("0x60000000 0x4000000 0x70000000 0x8000000", "", "", 3),
       "past-the-bounded-ones": (GIB, "", "", 4),
       "after-mem": (GIB, "mem=64M", "", 2),
       "a-usable-range": (
           GIB, "", "linux,usable-memory-range = <0x60000000 0x4000000>;", 2)})
def test_the_first_range_that_holds_all_ram_sizes_a_crash_kernel(work, row):
    ram, line, more, size = row
    line += " crashkernel=0-128M:1M,128M-256M:2M,256M-384M:3M,0-:4M"
    for base in ("", "@0x61000000"):
        claim, = inspect(work, chosen(f'bootargs = "{line}{base}"; {more}',
                                      ram=ram))["claims"]
        assert int(claim["size"], 16) == size << 20


def test_mem_starts_at_the_lowest_bank(work):
    for ram in ("0x70000000 4096 0x60000000 4096",
                "0x60000000 4096 0x70000000 4096"):
        assert ranges(inspect(work, options("mem=4M", ram=ram))["memory"]) == [
            (0x60000000, 0x60400000)]


def test_cma_goes_above_4g_if_it_must(work):
    report = inspect(work, options("cma=8M", ram="1 0 0 0x8000000",
                                   cells=(2, 2)))
    assert ranges(report["claims"]) == [(0x107800000, 0x108000000)]
