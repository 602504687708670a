"""The include rules that `make lint` checks."""

import sys
from pathlib import Path

from tests.support.commands import each, holds, run, write

SOUND = {"mm/a.h": "", "mm/x/own.h": "<mm/a.h>", "mm/x/one.c": '"own.h"',
         "mm/x/two.h": "", "drivers/d/d.h": "<mm/a.h>",
         "boot/p/p.h": "<drivers/d/d.h>", "boot/q/q.h": "<boot/p/p.h>"}


def check(work, files, status):
    for name, header in files.items():
        (work / name).parent.mkdir(parents=True, exist_ok=True)
        write(work / name, f"#include {header or '<stdint.h>'}\n")
    return run(sys.executable, Path("scripts/check_includes.py").resolve(),
               cwd=work, status=status).stderr


def test_a_sound_tree_passes(work):
    assert check(work, SOUND, 0) == ""


@each({"upwards": ({"mm/x/two.c": "<drivers/d/d.h>"}, "two.c:1: drivers/d/d.h "
                   "is the wrong way"),
       "relative": ({"drivers/d/d.c": '"../../boot/p/p.h"'}, "wrong way"),
       "private": ({"boot/p/p.c": "<mm/x/own.h>"}, "private to mm/x/"),
       "sibling": ({"mm/y/y.c": "<mm/x/own.h>"}, "private to mm/x/"),
       "of-order": ({"drivers/of/map/m.h": "",
                     "drivers/of/read/r.c": "<drivers/of/map/m.h>"},
                    "drivers/of/map/ comes after drivers/of/read/"),
       "of-private": ({"drivers/of/map/m.h": "",
                       "boot/p/p.c": "<drivers/of/map/m.h>"}, "private"),
       "headers": ({"mm/a.h": "<mm/b.h>", "mm/b.h": "<mm/a.h>"}, "circle"),
       "modules": ({"mm/x/own.c": '"two.h"', "mm/x/two.c": '"own.h"'},
                   "circle"),
       "folders": ({"boot/p/more.c": "<boot/q/q.h>"}, "circle")})
def test_refused(work, row):
    files, cause = row
    holds(check(work, {**SOUND, **files}, 1), cause)
