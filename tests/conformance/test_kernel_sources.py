"""dtmem on Linux's board sources, against the blobs that Linux builds."""

import json
import re

from tests.conformance.debian import LINUX
from tests.dtmem.command import DTMEM, audit
from tests.support import trees
from tests.support.commands import BUILD, each, run, write

FOLDERS = [LINUX / f"arch/{arch}/boot/dts" for arch in ("arm", "arm64")]
SOURCES = {str(path.relative_to(LINUX / "arch")): path for folder in FOLDERS
           for path in sorted(folder.rglob("*.dts"))}
LISTS = ("memory", "reserved", "free", "claims")


def makefile(folder):
    path = folder / "Makefile"
    text = path.read_text() if path.exists() else ""
    return re.sub("#.*", "", text.replace("\\\n", " "))


def pairings():
    """`NAME-dtbs := base.dtb one.dtbo ...`; a base may be such a NAME."""
    found = {}
    for path in sorted(path for top in FOLDERS
                       for path in top.rglob("Makefile")):
        parts = {}
        for name, words in re.findall(r"^(\S+)-dtbs\s*[:+]?=(.*)",
                                      makefile(path.parent), re.M):
            parts.setdefault(f"{name}.dtb", []).extend(words.split())
        for name, files in parts.items():
            while files[0] in parts:
                files = parts[files[0]] + files[1:]
            if len(files) > 1:
                found[name] = [path.parent / file.replace(".dtb", ".dts")
                               for file in files]
    return found


PAIRINGS = pairings()


def build(work, source, *flags):
    """As the kernel does, with its own dtc. None if that fails."""
    prefixes, blob = LINUX / "scripts/dtc/include-prefixes", work / source.name
    text = run("cpp", "-nostdinc", "-I", prefixes, "-undef", "-D__DTS__",
               "-x", "assembler-with-cpp", source, status=None)
    dtc = run(BUILD / "tests/kernel-dtc", "-q", "-b", 0, "-O", "dtb", *flags,
              "-i", source.parent, "-i", prefixes, "-o", blob,
              write(work / "text", text.stdout), status=None)
    return None if text.returncode or dtc.returncode else blob


def same_reports(source_arguments, blob, work):
    ours, theirs = (run(DTMEM, "--json", *arguments, cwd=work, status=None)
                    for arguments in (source_arguments, [blob]))
    assert ours.returncode == theirs.returncode < 2, ours.stderr
    ours, theirs = json.loads(ours.stdout), json.loads(theirs.stdout)
    audit(ours)
    assert [ours[name] for name in LISTS] == [theirs[name] for name in LISTS]
    for finding, twin in zip(ours["findings"], theirs["findings"],
                             strict=True):
        assert finding["message"] == twin["message"]
        # dtc keeps the lines of nodes only.
        assert (finding["where"] or finding["kind"] == "no-ram"
                or finding["owners"] == ["/memreserve/"])


def test_all_are_there():
    assert len(SOURCES) >= 2739 and len(PAIRINGS) >= 100


@each(SOURCES)
def test_source(work, source):
    blob = build(work, source)
    if blob:
        same_reports([source], blob, work)
    else:
        assert f"{source.stem}.dtb" not in makefile(source.parent).split()
        run(DTMEM, source, status=2)


@each(PAIRINGS)
def test_overlays(work, sources):
    base, *overlays = sources
    merged = work / "merged"
    run("fdtoverlay", "-o", merged, "-i",
        *(build(work, source, "-@") for source in sources))
    arguments = [f"--overlay={path}" for path in overlays] + [base]
    same_reports(arguments, merged, work)
    with open(work / "ours", "wb") as out:
        run(DTMEM, "--blob", *arguments, stdout=out)
    assert (trees.nodes((work / "ours").read_bytes()).keys()
            == trees.nodes(merged.read_bytes()).keys())
