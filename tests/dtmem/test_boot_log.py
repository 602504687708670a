"""--boot-log: the account of a board's RAM, and the rule `differs`."""

import gzip
import re

from tests.dtmem.command import dtmem, inspect, kinds, ranges
from tests.support.commands import CASES, each, holds, write

MIB = 1 << 20
BOARD, LOG, OLD_LOG, IOMEM = (
    (CASES / "logs" / name).read_text()
    for name in ("board.dts", "6.12.log", "6.1.log", "iomem.txt"))
TEE, RING, CAMERA = (f"/reserved-memory/{name}" for name in (
    "tee@60000000", "log@63000000", "camera"))
# In MiB, from the lines of LOG. The page array has 64 bytes for each page.
ACCOUNT = {CAMERA: 32, TEE: 32, RING: 1, "crash kernel": 128, "CMA": 16,
           "bounce buffer": 64, "kernel image": 30, "initrd": 8,
           "hash tables": 3, "page array": 16, "first allocations": 2,
           "unexplained": 2, "available": 690}


def report_on(work, *logs, tree=BOARD):
    return inspect(work, tree, *(f"--boot-log={write(work / str(i), log)}"
                                 for i, log in enumerate(logs)))


def rows(report, ram=1024):
    sizes = [(row["what"], int(row["size"], 16) / MIB)
             for row in report["account"]]
    assert sum(size for _, size in sizes) == ram
    assert len(dict(sizes)) == len(sizes)
    return dict(sizes)


def worked_out(report):
    return {row["what"] for row in report["account"] if row.get("worked_out")}


def differences(report):
    assert all(f["severity"] == "warning" for f in report["findings"]
               if f["kind"] == "differs")
    return {f["owners"][0]: f["message"] for f in report["findings"]
            if f["kind"] == "differs"}


def stamped(prefix):
    return re.sub(r"(?m)^\[.{12}\] ", prefix, LOG)


def without(words, text=LOG):
    return "".join(line for line in text.splitlines(True)
                   if not re.search(words, line))


def with_line(line, text=LOG):
    return text.replace("\n", f"\n{line}\n", 1)


EARLY = LOG[:LOG.index("[    0.020000]")]
OTHER_BOOT = LOG.replace("63000000", "64000000").replace("706560", "706000")


@each({"dmesg": LOG, "no-stamps": stamped(""), "raw": stamped("<6>[1.5] "),
       "dmesg-T": stamped("[Thu Dec 24 10:00:00 2026] "),
       "journalctl": stamped("Dec 24 10:00:00 node-1 kernel: "),
       "caller-id": stamped("[    0.000000][    T0] "),
       "kmsg": stamped("6,12,0,-;"),
       "long-prefix": stamped("x" * 3000 + " "),
       "crlf": LOG.replace("\n", "\r\r\n"), "cr": LOG.replace("\n", "\r"),
       "colours": re.sub(r"(\] )(\w+:?)", "\033[32m\\1\033[0;33m\\2\033[m",
                         LOG),
       "no-break-spaces": LOG.replace(" ", "\xa0"),
       "utf-16": LOG.encode("utf-16"), "gzip": gzip.compress(LOG.encode()),
       "u-boot-first": b"\xff\0U-Boot 2026.01\nDRAM:  1 GiB\n" + LOG.encode(),
       "early-lines-twice": EARLY + LOG,
       "some-lines-twice": EARLY + without("Linux version"),
       "after-another-boot": OTHER_BOOT + LOG,
       "before-a-failed-boot": LOG + EARLY.replace("63000000", "64000000"),
       "newest-first": "".join(reversed(LOG.splitlines(True))),
       "no-last-newline": LOG.strip(),
       "linux-7": LOG.replace(" on node -1", "").replace("6.12.0", "7.2.0")})
def test_each_form_of_a_log_gives_the_same_account(work, log):
    report = report_on(work, log)
    assert (rows(report), kinds(report)) == (ACCOUNT, [])
    assert worked_out(report) == {"page array", "first allocations"}


def test_linux_6_1_lists_no_regions_and_has_not_yet_counted_most_pages(work):
    report = report_on(work, OLD_LOG)
    expected = {**ACCOUNT, "available": 692}
    del expected["first allocations"]
    assert (rows(report), kinds(report)) == (expected, [])
    assert worked_out(report) == {TEE, RING, CAMERA, "page array", "available"}


@each({"listed": (LOG, False), "not-listed": (OLD_LOG, True)})
def test_a_region_of_two_ranges_has_one_row(work, row):
    log, is_worked_out = row
    if not is_worked_out:
        log = with_line("OF: reserved mem: 0x64000000..0x640fffff (1024 KiB) "
                        "map non-reusable log@63000000", log)
    report = report_on(work, log, tree=BOARD.replace(
        "<0x63000000 0x100000>", "<0x63000000 0x100000 0x64000000 0x100000>"))
    assert rows(report)[RING] == 2
    assert (RING in worked_out(report)) == is_worked_out


@each({"arm": "Reserving 128MB of memory at 1792MB for crashkernel (System",
       "riscv-6.1": "crashkernel: reserved 0x70000000 - 0x78000000 (128 MB)",
       "in-two-parts": "crashkernel low memory reserved: 0x70000000 - "
       "0x72000000 (32 MB)\ncrashkernel reserved: 0x72000000 - 0x78000000 ("})
def test_each_wording_of_the_crash_kernel(work, line):
    assert rows(report_on(work, without("crashk") + line)) == ACCOUNT


@each({"arm": ("arm,cortex-a7", 262144, {"page array": 8}),
       "64k-pages": ("arm,cortex-a53", 16380, {"page array": 1}),
       "riscv": ("riscv", 262144, {"page array": 16, "section table": 32})})
def test_the_kernels_tables_are_worked_out_for_its_architecture(work, row):
    log = without("crashk").replace("pages: 262144", f"pages: {row[1]}")
    got = rows(report_on(work, log,
                         tree=BOARD.replace("arm,cortex-a53", row[0])))
    assert {what: got[what] for what in ("page array", "section table")
            if what in got} == row[2]


def test_a_section_table_that_does_not_fit_is_taken_for_the_smaller_kind(work):
    """Without page extensions it has 16 MiB. 20 MiB have no other owner."""
    log = without("crashk").replace("706560K", f"{706560 + 110 * 1024}K")
    got = rows(report_on(work, log,
                         tree=BOARD.replace("arm,cortex-a53", "riscv")))
    assert got["section table"] == 16


def test_a_table_in_vmalloc_space_was_allocated_after_the_count(work):
    log = with_line("TCP established hash table entries: 8192 (order: 8, "
                    "1048576 bytes, vmalloc)")
    assert rows(report_on(work, log)) == ACCOUNT


def test_a_log_that_cannot_be_read_is_named_with_the_cause(work):
    holds(dtmem("--boot-log", work / "absent", "-", status=2).stderr,
          "absent: No such file")
    holds(dtmem("--boot-log", work, "-", status=2).stderr, "Is a directory")


@each({"plain": IOMEM, "twice": IOMEM + IOMEM,
       "pasted": re.sub(r"(?m)^ *", "[10:00:01] ", IOMEM),
       "garbled-line": IOMEM + "00000000-5ffffff7fffffff : System RAM",
       "riscv": IOMEM.replace("reserved", "Reserved")})
def test_proc_iomem_alone_gives_an_account(work, iomem):
    report = report_on(work, iomem)
    # The page array is taken out of the 80 MiB that have no named owner.
    assert rows(report) == {
        TEE: 32, RING: 1, CAMERA: 32, "crash kernel": 128, "kernel image": 31,
        "page array": 16, "unexplained": 64, "available": 720}
    assert "available" in worked_out(report) and kinds(report) == []


@each({"one-file": [LOG + IOMEM], "log-first": [LOG, IOMEM],
       "iomem-first": [IOMEM, LOG], "iomem-twice": [IOMEM, LOG, IOMEM]})
def test_a_log_and_iomem_count_nothing_twice(work, logs):
    assert rows(report_on(work, *logs)) == {
        **ACCOUNT, "kernel image": 31, "unexplained": 1}


def test_the_kernels_padding_counts_only_as_far_as_it_is_reserved(work):
    report = report_on(work, LOG, IOMEM.replace("420fffff", "43ffffff"))
    assert rows(report) == {**ACCOUNT, "kernel image": 32, "unexplained": 0}
    assert kinds(report) == []


@each({"log": LOG, "iomem": IOMEM})
def test_a_tree_without_ram_takes_the_kernels(work, log):
    report = report_on(work, log, tree=without("device_type = .memory", BOARD))
    assert kinds(report) == [] and rows(report)[TEE] == 32
    assert ranges(report["memory"])[-1][1] == 0x80000000


def test_the_memory_line_alone_gives_an_account(work):
    line = re.search(".*Memory: .*", LOG)[0]
    assert rows(report_on(work, line))["unexplained"] == 2 + 128 + 64 + 8 + 3


@each({"no-room": ("OF: reserved mem: failed to allocate memory for node "
                   "'camera': size 32 MiB", CAMERA, "failed to allocate"),
       "in-use": ("OF: fdt: Reserved memory: failed to reserve memory for "
                  "node 'tee@60000000': base 0x6", TEE, "failed to reserve"),
       "bad-pool": ("Reserved memory: incorrect alignment of CMA region\nOF: "
                    "reserved mem: node camera compatible matching fail",
                    CAMERA, "incorrect alignment of CMA region"),
       "all": ("OF: fdt: Reserved memory: unsupported node format, ignoring",
               "/reserved-memory", "all regions"),
       "crash-kernel": ("cannot allocate crashkernel (size:0x80000000)",
                        "crashkernel=", "the crash kernel"),
       "cma": ("cma: Failed to reserve 4096 MiB", "cma=", "4096 MiB"),
       "initrd": ("INITRD: 0x1+0x2 is not a memory region - disabling initrd",
                  "/chosen (initrd)", "is not a memory region")})
def test_what_the_kernel_rejected_is_named_and_not_counted(work, row):
    for log in LOG, OLD_LOG:
        report = report_on(work, with_line(row[0], log))
        assert list(differences(report)) == [row[1]]
        holds(differences(report)[row[1]], "the kernel rejected", row[2])
        assert row[1] not in rows(report)


@each({"moved": (LOG.replace("0063000000..0x00000000630",
                             "0064000000..0x00000000640"), "at 0x64000000", 1),
       "resized": (LOG.replace("630fffff", "631fffff"), "as 2 MiB", 2),
       "no-map": (LOG.replace("map non-reusable log", "nomap non-reusable log"
                              ), "no-map", 1),
       "missing": (without("log@"), "not among them", None),
       "free-in-iomem": (OLD_LOG + without("63000000", IOMEM),
                         "not reserved", None)})
def test_a_region_that_the_kernel_has_otherwise(work, row):
    report = report_on(work, row[0])
    assert list(differences(report)) == [RING]
    holds(differences(report)[RING], row[1])
    assert rows(report).get(RING) == row[2]
    assert report["findings"][0]["where"] == [f"{work}/tree:13"]


def test_a_kernel_that_had_no_regions_at_all(work):
    report = report_on(work, with_line(
        "OF: reserved mem: Reserved memory: No reserved-memory node in the DT",
        without("reserved mem")))
    assert set(differences(report)) == {TEE, RING, CAMERA}


@each({"sized-elsewhere": LOG.replace("7e000000..0x000000007f",
                                      "7a000000..0x000000007b"),
       "start-lost": without("Linux version|log@"),
       "added-by-firmware": with_line(
           "OF: reserved mem: 0x40000000..0x4007ffff (512 KiB) map "
           "non-reusable mmode_resv0@40000000")})
def test_what_is_no_difference(work, log):
    report = report_on(work, log)
    assert kinds(report) == [] and rows(report)[RING] == 1


@each({"less": ("0x50000000", 1280, "does not use 256 MiB", 256),
       "more": ("0x30000000", 1024, "has 256 MiB of RAM that", None)})
def test_ram_that_differs_from_the_trees(work, row):
    tree = BOARD.replace("0x40000000>", row[0] + ">")
    for log in LOG, without("node  "):
        report = report_on(work, log, tree=tree)
        holds(differences(report)["/"], row[2])
        assert rows(report, row[1]).get("not used by the kernel") == row[3]


def test_a_crash_kernel_that_was_never_reserved(work):
    tree = BOARD.replace("cpus {", 'chosen { bootargs = "crashkernel=128M"; };'
                         "cpus {")
    for logs in [LOG], [without("crashk"), IOMEM]:
        assert differences(report_on(work, *logs, tree=tree)) == {}
    refused = with_line("cannot allocate crashkernel (", without("crashk"))
    finding, = report_on(work, refused, tree=tree)["findings"]
    holds(finding["message"], "the kernel rejected")
    assert list(differences(report_on(work, without("crashk"), tree=tree))
                ) == ["crashkernel="]


def test_the_log_of_another_board_still_adds_up(work):
    report = report_on(work, OLD_LOG, tree=BOARD.replace(
        "0x63000000 0x100000", "0x40000000 0x20000000"))
    holds(differences(report)["/"], "less than the account's rows need")
    assert rows(report)["unexplained"] == 0


def test_a_sized_region_that_the_log_lacks_counts_by_its_size(work):
    assert rows(report_on(work, without("Linux version|camera"))) == ACCOUNT


def test_an_entry_for_the_initrd_has_no_row_of_its_own(work):
    tree = BOARD.replace("/ {", "/memreserve/ 0x50000000 0x800000; / {", 1)
    tree = tree.replace("cpus {", """chosen {
        linux,initrd-start = <0x50000000>;
        linux,initrd-end = <0x50800000>; }; cpus {""")
    assert rows(report_on(work, LOG, tree=tree)) == ACCOUNT


def test_the_log_lists_only_a_regions_first_range(work):
    report = report_on(work, LOG, tree=BOARD.replace(
        "0x63000000 0x100000", "0x63000000 0x100000 0x50000000 0x100000"))
    assert rows(report) == {**ACCOUNT, RING: 2, "unexplained": 1}
    assert differences(report) == {}


@each({"built-in": ("", None), "asked-for": ("log_buf_len: 262144 bytes", 1),
       "linux-7": ("printk: early log buf free: 127144(97%)", 1)})
def test_only_a_log_buffer_outside_the_image_has_a_row(work, row):
    log = f"{LOG}log buffer data + meta data: 1 + 2 = {MIB} bytes\n{row[0]}"
    assert rows(report_on(work, log)).get("log buffer") == row[1]


def test_an_entry_that_repeats_a_region_counts_once(work):
    tree = BOARD.replace("/ {", "/memreserve/ 0x63000000 0x200000; / {", 1)
    assert rows(report_on(work, LOG, tree=tree)) == {
        **ACCOUNT, "/memreserve/": 1, "unexplained": 1}


@each({"no-memory-line": (without("Memory: "), "run sudo dmesg"),
       "cut-memory-line": (LOG[:LOG.index("576K avail")], "run sudo dmesg"),
       "empty": ("", "journalctl -k -b"),
       "zeros": (re.sub(r"\w{8}-\w{8}", "00000000-00000000", IOMEM),
                 "run sudo cat /proc/iomem"),
       "impossible-ram": ("40000000-5ffffff7fffffff : System RAM",
                          'no "System RAM"'),
       "cut-gzip": (gzip.compress(LOG.encode())[:-9], "corrupt or cut"),
       "endless": (LOG + "".join(f"node 0: [mem {i:#x}-0xfffff]\n"
                                 for i in range(20000)), "the limit of")})
def test_an_unusable_log_says_what_to_do(work, row):
    holds(dtmem("--boot-log", write(work / "log", row[0]), "-",
                status=2).stderr, f"{work}/log: ", row[1])


def test_the_table_ends_with_the_account(work):
    out = dtmem("--boot-log=-", CASES / "logs/board.dts", stdin=LOG).stdout
    assert re.search(r"16 MiB  page array \(worked out\)", out)
    assert re.search(r"690 MiB  available\n +1024 MiB  RAM", out)


def test_a_name_from_a_log_stays_text(work):
    report = report_on(work, LOG.replace("log@63000000", '"%n\\<'))
    assert rows(report)['/reserved-memory/"%n\\<'] == 1


def test_a_log_in_place_of_a_tree_names_the_option(work):
    for text in LOG, IOMEM:
        holds(dtmem("-", stdin=text, status=2).stderr, "--boot-log")
