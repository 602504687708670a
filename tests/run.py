"""Run tests. usage: python3 -m tests.run [conformance] [PART OF A NAME]"""

import importlib
import os
import sys
import tempfile
import traceback
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests import harness


def run_one(entry):
    name, function, arguments = entry
    with tempfile.TemporaryDirectory() as work:
        try:
            return function(Path(work), *arguments) or (1, 0), ""
        except Exception:
            return (0, 1), traceback.format_exc(limit=-3)


def main(words):
    conformance = words[:1] == ["conformance"]
    for path in sorted(Path("tests").glob("*/test_*.py")):
        if (path.parent.name == "conformance") == conformance:
            importlib.import_module(".".join(path.with_suffix("").parts))
    chosen = [entry for entry in harness.REGISTRY
              if all(word in entry[0] for word in words)]

    passed = failed = 0
    with ThreadPoolExecutor(min(os.cpu_count(), 8)) as pool:
        for entry, ((good, bad), why) in zip(chosen,
                                             pool.map(run_one, chosen)):
            counts = f": {good} passed, {bad} failed" * (good + bad > 1)
            print(f"{'FAIL' if bad else 'ok':5}{entry[0]}{counts}\n{why}",
                  end="", flush=True)
            passed, failed = passed + good, failed + bad
    print(f"{passed} passed, {failed} failed")
    return failed > 0 or not passed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
