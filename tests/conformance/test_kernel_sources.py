"""dtmem on Linux's board sources, against the blobs that Linux builds."""

import json
import re
import shutil
from pathlib import Path

from tests.conformance.debian import LINUX
from tests.dtmem.command import DTMEM, audit, unconcerned, write_back
from tests.support import trees
from tests.support.commands import BUILD, each, holds, run, write
from tests.support.git import commit_all, git, snapshot

FOLDERS = [LINUX / f"arch/{arch}/boot/dts" for arch in ("arm", "arm64")]
SOURCES = {str(path.relative_to(LINUX / "arch")): path for folder in FOLDERS
           for path in sorted(folder.rglob("*.dts"))}
MAY_CHANGE = {"/chosen": {"bootargs", "linux,usable-memory-range"}}
BANKS = {"reg", "linux,usable-memory"}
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
    # A blob's path does not tell its architecture.
    arch = source_arguments[-1].relative_to(LINUX).parts[1]
    ours, theirs = (run(DTMEM, "--json", "--arch", arch, *arguments, cwd=work,
                        status=None)
                    for arguments in (source_arguments, [blob]))
    assert ours.returncode == theirs.returncode < 2, ours.stderr
    ours, theirs = json.loads(ours.stdout), json.loads(theirs.stdout)
    audit(ours)
    for claim in ours["claims"] + theirs["claims"]:
        claim.pop("label", None)  # only a source has them all
    assert [ours[name] for name in LISTS] == [theirs[name] for name in LISTS]
    for finding, twin in zip(ours["findings"], theirs["findings"],
                             strict=True):
        assert finding["message"] == twin["message"]
        # dtc keeps the lines of nodes only.
        assert (finding["where"] or finding["kind"] == "no-ram"
                or finding["owners"] == ["/memreserve/"])
    return ours


def keeps_its_properties(work, blob, report):
    """Written back; but for what pins a place, or a finding concerns."""
    written = write_back(work, blob, program=DTMEM)
    assert unconcerned(written) == unconcerned(blob)
    after = trees.nodes(written.read_bytes())
    named = {owner.split()[0] for finding in report["findings"]
             for owner in finding["owners"]}
    for path, node in trees.nodes(blob.read_bytes()).items():
        if path in named or (path.rpartition("/")[0] or "/") in named - {"/"}:
            continue
        pinned = ("size", "alignment", "alloc-ranges") * ("reg" not in node)
        changed = {name for name in node if name not in pinned
                   and after.get(path, {}).get(name) != node[name]}
        assert changed <= MAY_CHANGE.get(path, BANKS if node.get(
            "device_type") == b"memory\0" else set()), path


def test_all_are_there():
    assert len(SOURCES) >= 2739 and len(PAIRINGS) >= 100


@each(SOURCES)
def test_source(work, source):
    blob = build(work, source)
    if blob:
        keeps_its_properties(work, blob, same_reports([source], blob, work))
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


def test_the_manuals_ci_job(work):
    """In a repository of all of Linux's trees, with a dtc that counts."""
    top, tools, runs = work / "linux", work / "bin", work / "runs"
    for name in ("arch", "include/dt-bindings", "include/uapi/linux",
                 "scripts/dtc/include-prefixes"):
        shutil.copytree(LINUX / name, top / name, symlinks=True)
    tools.mkdir()
    write(tools / "dtc", f"""#!/bin/sh
        case "$*" in *Odtb*) echo >>"{runs}" ;; esac
        exec {shutil.which("dtc")} "$@"\n""").chmod(0o755)
    script = re.search(r"^  run: (.*)", Path("docs/dtmem.md").read_text(),
                       re.M)[1]

    def job(status, boards):
        """Commit the change. Each board concerned is compiled twice."""
        commit_all(top)
        write(runs, "")
        before = snapshot(top)
        out = run("sh", "-ec", script, cwd=top, status=status, timeout=300,
                  env={"PATH": f"{tools}:{BUILD}:/usr/bin:/bin",
                       "BASE": "HEAD~"}).stdout
        assert out.splitlines()[-1].startswith(f"{boards} boards, ")
        assert len(runs.read_text()) == 2 * boards
        assert snapshot(top) == before
        return out

    def boards_with(name, folder):
        """By the preprocessor's own list of what each board includes."""
        return sum(name in run(
            "cpp", "-M", "-nostdinc", "-undef", "-x", "assembler-with-cpp",
            "-I", top / "scripts/dtc/include-prefixes", path).stdout
            for path in top.glob(f"arch/*/boot/dts/{folder}/*.dts"))

    git(top, "init", "-q")
    commit_all(top)
    part = top / "arch/arm/boot/dts/ti/omap/am335x-bone-common.dtsi"
    bones, original = boards_with(part.name, "ti/omap"), part.read_text()
    write(part, original + '#include "pru.dtsi"\n')
    write(part.with_name("pru.dtsi"), """/ { reserved-memory {
        #address-cells = <1>; #size-cells = <1>; ranges;
        pru@88000000 { reg = <0x88000000 0x200000>; };
        log@88100000 { reg = <0x88100000 0x100000>; }; }; };\n""")
    out = job(1, bones)
    assert out.count("overlaps") == 1
    holds(out, "pru.dtsi:4:", "by 1 MiB at 0x88100000", "1 error")

    write(part, original)
    part.with_name("pru.dtsi").unlink()
    holds(job(0, bones), f"2 MiB at 0x88000000 (in {bones} boards)")

    header = top / "include/dt-bindings/clock/marvell,mmp2.h"
    part = top / "arch/arm/boot/dts/marvell/mmp2.dtsi"
    write(header, header.read_text() + "#define FW_SIZE 0x1000\n")
    write(part, part.read_text() + """/ { reserved-memory {
        #address-cells = <1>; #size-cells = <1>; ranges;
        fw@100000 { reg = <0x100000 FW_SIZE>; }; }; };\n""")
    commit_all(top)
    write(header, header.read_text().replace("SIZE 0x1000", "SIZE 0x2000"))
    holds(job(0, boards_with(header.name, "marvell")), " 0 errors",
          "resized: /reserved-memory/fw@100000, from 4 KiB to 8 KiB (in "
          f"{boards_with(part.name, 'marvell')} boards)")
