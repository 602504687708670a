"""`make mutate`: plant faults one at a time in a copy, and list survivors.

usage: run.py SEED COUNT [NAME...]    With names, it plants only those faults.
"""

import os
import queue
import shutil
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.mutate.faults import shuffled

PARTS = ("Makefile README.md linker.ld boot docs drivers dts labs mm scripts "
         "tests")
FETCHED = ("boards", "kernel", "libfdt", "linux", "u-boot")
IMAGE = "build/earlymem.bin build/earlymem-low.elf build/dtmem"
# What a group of tests needs built, and its files. Of those that are not named
# in LONG_TOO, only the quick tests run.
GROUPS = {
    "unit": ("build/tests/unit32 build/tests/unit64 build/bootmem-replay",
             "unit/test_programs.py"),
    "dtmem": ("build/dtmem", "dtmem"),
    "dtmem-sanitized": ("build/tests/dtmem build/dtmem", "dtmem"),
    "install": ("build/tests/installed/host build/tests/installed/arm",
                "install"),
    "lpae": ("build/tests/installed/lpae",
             "install/test_one_call.py::"
             "test_ram_above_4g_is_used_if_a_pointer_reaches_it[lpae] "
             "install/test_one_call.py::"
             "test_a_virt_offset_is_applied_to_every_page[lpae]"),
    "boots": (IMAGE, "boot/test_boots.py boot/test_hand_off.py "
                     "boot/test_panics.py boot/test_options.py "
                     "boot/test_atags.py"),
    "boards": (IMAGE + " build/tests/consoles",
               "boot/test_consoles.py boot/test_boards.py boot/test_power.py"),
    "monitor": (IMAGE, "boot/test_monitor_model.py boot/test_monitor.py "
                       "boot/test_line_editor.py"),
    "checker": ("all", "boot/test_experiments.py"),
    "gdb": ("all", "boot/test_gdb.py boot/test_memtest.py boot/test_tour.py"),
    "linux": (" ".join(f"build/tests/{name}" for name in (
        "linux-suite", "linux-suite-numa", "random-calls-ours32",
        "random-calls-ours64", "random-calls-linux32",
        "random-calls-linux64")), "conformance/test_memblock.py"),
    "uarts": (IMAGE + " build/tests/consoles", "conformance/test_uarts.py"),
    "ram": ("all", "boot/test_cpu.py boot/test_ram.py boot/test_map.py"),
    "machines": (IMAGE, "boot/test_boots.py::test_case_tree "
                        "boot/test_boots.py::test_reported_mistake "
                        "conformance/test_other_boards.py"),
}
LONG_TOO = ("lpae", "linux", "uarts", "machines", "checker")
# The sanitizers make dtmem's tests several times slower, so only a fault that
# every other group has let pass is tried with them.
UNSANITIZED = ("dtmem",)
QUICK = "not long or more_rows"
# The groups that concern a file, the likeliest first. The first match counts.
CONCERNS = {
    "mm/memblock/": "unit linux lpae boots dtmem",
    "mm/handover/": "unit install lpae ram monitor boots dtmem",
    "mm/": "unit install lpae boots dtmem",
    "drivers/of/": "dtmem unit boots boards ram",
    "drivers/init/": "unit install lpae boots ram dtmem",
    "drivers/": "boards unit uarts monitor boots ram",
    "boot/monitor/": "monitor gdb ram checker",
    "boot/": "boots boards ram gdb monitor machines",
    "scripts/dtmem/": "dtmem",
}
HANG = "20"  # seconds; no command of a quick test comes near it
CAUGHT, SURVIVED, UNBUILT = "caught", "survived", "did not compile"


def run_in(copy, *command, sanitized=True):
    clean = {name: value for name, value in os.environ.items()
             if name not in ("MAKEFLAGS", "MAKELEVEL", "ONLY")}
    with open(copy / "log", "w") as log:
        return not subprocess.run(
            command, cwd=copy, stdin=subprocess.DEVNULL, stdout=log,
            stderr=log, env={**clean, "TEST_TIMEOUT": HANG,
                             "SANITIZED": "1" if sanitized else ""}
        ).returncode


def try_groups(copy, groups):
    for group in groups:
        targets, files = (words.split() for words in GROUPS[group])
        if not run_in(copy, "make", "-s", *targets):
            return UNBUILT
        if not run_in(copy, sys.executable, "-B", "-m", "pytest", "-c",
                      "tests/pytest.ini", "-x", "-n0",
                      f"--basetemp={copy.resolve() / 'work'}",
                      "-m", "" if group in LONG_TOO else QUICK,
                      "-k", "not 64-bit-model",
                      *(f"tests/{file}" for file in files),
                      sanitized=group not in UNSANITIZED):
            return CAUGHT
    return SURVIVED


def make_copy(number, copies):
    """Times are kept, so that a later run builds only what has changed."""
    copy = Path(f"build/mutate/{number}")
    (copy / "build").mkdir(parents=True, exist_ok=True)
    for part in map(Path, PARTS.split()):
        for path in [part] if part.is_file() else part.rglob("*"):
            twin = copy / path
            if path.is_file() and not (
                    twin.exists() and twin.read_bytes() == path.read_bytes()):
                twin.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(path, twin)
    for path in Path("build").iterdir():
        link = copy / path
        if path.name.startswith(FETCHED) and not os.path.lexists(link):
            link.symlink_to(path.resolve())
    own_share = list(GROUPS)[number::copies]
    if (not run_in(copy, "make", "-s", "all")
            or try_groups(copy, own_share) != SURVIVED):
        sys.exit(f"The tests fail without a fault; see {copy / 'log'}.")
    return copy


def try_fault(copies, fault):
    groups = next(names for start, names in CONCERNS.items()
                  if str(fault.path).startswith(start)).split()
    if "dtmem" in groups:
        groups.append("dtmem-sanitized")
    copy = copies.get()
    text = (copy / fault.path).read_text()
    try:
        (copy / fault.path).write_text(fault.planted_in(text))
        return try_groups(copy, groups)
    finally:
        (copy / fault.path).write_text(text)
        copies.put(copy)


def chosen_faults(seed, count, names):
    faults = shuffled(seed)
    unknown = set(names) - {fault.name for fault in faults}
    if unknown:
        print("No longer in the code:", *sorted(unknown))
    if names:
        return [fault for fault in faults if fault.name in names]
    return faults[:count]


def main():
    seed, count, *names = sys.argv[1:]
    if not count.isdigit():
        sys.exit(f"COUNT is a number of faults, not {count!r}.")
    faults = chosen_faults(seed, int(count), names)
    jobs, copies, tally = os.cpu_count(), queue.Queue(), Counter()

    def show(text):
        if sys.stderr.isatty():
            print(f"\r\033[K{text}", end="", file=sys.stderr, flush=True)
    show("building copies, and testing them without a fault")
    with ThreadPoolExecutor(jobs) as pool:
        for copy in pool.map(make_copy, range(jobs), [jobs] * jobs):
            copies.put(copy)
        for fault, fate in zip(faults, pool.map(
                lambda fault: try_fault(copies, fault), faults)):
            tally[fate] += 1
            show("")
            if fate == SURVIVED:
                print(fault, flush=True)
            show(f"{tally.total()} of {len(faults)}, "
                 f"{tally[SURVIVED]} survived")
    show("")
    print(f"{len(faults)} faults:", ", ".join(
        f"{tally[fate]} {fate}" for fate in (CAUGHT, SURVIVED, UNBUILT)))


if __name__ == "__main__":
    main()
