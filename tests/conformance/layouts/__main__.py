"""usage: python3 -m tests.conformance.layouts ARCH FIRST[-LAST]"""

import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor

from tests.conformance.layouts import compare
from tests.conformance.layouts.machines import MACHINES


def main(arch, wanted):
    if arch not in MACHINES:
        return f"ARCH={arch} is none of {', '.join(MACHINES)}"
    first, _, last = wanted.partition("-")
    if (not re.fullmatch(r"\d+(-\d+)?", wanted)
            or int(last or first) < int(first)):
        return f"SEEDS={wanted} is not a seed or a range such as 1-30"
    seeds, results = range(int(first), int(last or first) + 1), []
    with ThreadPoolExecutor(int(os.getenv("JOBS", os.cpu_count()))) as pool:
        for seed, result in zip(
                seeds, pool.map(lambda seed: compare(seed, arch), seeds)):
            print(f"seed {seed}:", "; ".join(result[0]) or "ok", flush=True)
            results.append(result)
    failed, direct, other = (sum(map(bool, each)) for each in zip(*results))
    how = "through earlymem" if arch == "arm" else "after dtmem --dtb"
    print(f"{len(results)} layouts, {failed} with a fault; init ran on "
          f"{direct} directly, and on {other} {how}")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
