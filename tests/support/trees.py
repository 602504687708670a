"""Device trees for tests, and arithmetic on ranges that is not earlymem's."""

import struct

from tests.support.commands import CASES, run, write

RAM_128M = "0x60000000 0x8000000"
CASE_TREES = {path.stem: path for path in sorted(CASES.glob("dt/*.dts"))}
FINDING_TREES = {path.stem: path
                 for path in sorted(CASES.glob("findings/*.dts"))}
HOSTILE = "a\"b<c>&d%n%s'\\\x1b[2J\n\x07e"


def source(ram=RAM_128M, regions="", nodes="", header="", cells=(1, 1)):
    sizes = f"#address-cells = <{cells[0]}>; #size-cells = <{cells[1]}>;"
    memory = f'memory {{ device_type = "memory"; reg = <{ram}>; }};'
    reserved = f"reserved-memory {{ {sizes} ranges; {regions} }};"
    return (f'/dts-v1/;\n{header}\n/ {{ model = "Test"; {sizes}\n'
            f'{memory if ram else ""}\n{reserved if regions else ""}\n'
            f"{nodes} }};\n")


def blob(work, text):
    run("dtc", "-q", "-f", "-o", work / "blob", write(work / "in.dts", text))
    return (work / "blob").read_bytes()


def many_regions(count, no_map=False):
    """Separate pages, highest first, from the top of 128 MiB."""
    return source(regions="\n".join(
        f"r{i} {{ reg = <{0x67fff000 - i * 0x2000:#x} 0x1000>; "
        f"{'no-map;' * no_map} }};" for i in range(count)))


def hostile(work):
    """A model and an owner that dtc would refuse, in conflict with another."""
    stand_in = "x" * len(HOSTILE)
    text = source(regions=f"{stand_in} {{ reg = <0x64000000 0x2000>; }};"
                  "plain { reg = <0x64001000 0x1000>; };")
    data = blob(work, text.replace("Test", stand_in))
    return data.replace(stand_in.encode(), HOSTILE.encode())


def with_header(data, word, value):
    return data[:4 * word] + struct.pack(">I", value) + data[4 * word + 4:]


def expected_lists(tree):
    """A case's .expected file, as {list: [(base, size, flags)]}."""
    lists = {"memory": [], "reserved": []}
    for line in tree.with_suffix(".expected").read_text().splitlines()[1:]:
        kind, base, size, *flags = line.split()
        lists[kind].append((int(base, 16), int(size, 16), flags))
    return lists


def union(ranges):
    """Of (start, end) pairs."""
    merged = []
    for start, end in sorted(ranges):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        elif start < end:
            merged.append((start, end))
    return merged


def without(ranges, holes):
    holes, left = union(holes), []
    for start, end in union(ranges):
        for low, high in holes:
            if low < end and high > start:
                left.append((start, low))
                start = high
        left.append((start, end))
    return union(left)


def total(ranges):
    return sum(end - start for start, end in ranges)


def stated_results(tree):
    """A findings case's first lines, as lists of words."""
    return [line.split()[1:] for line in tree.read_text().splitlines()
            if line.startswith("// ") and not line.startswith("// options")]


def stated_options(tree):
    """dtmem's arguments for a findings case; None if it suits the image."""
    for line in tree.read_text().splitlines():
        if line.startswith("// options"):
            return line.split()[2:]
    return None


def entries(data):
    """A blob's /memreserve/ entries, as (start, end)."""
    at, found = struct.unpack_from(">I", data, 16)[0], []
    while any(entry := struct.unpack_from(">2Q", data, at + 16 * len(found))):
        found.append((entry[0], sum(entry)))
    return found


def nodes(data):
    """A blob as {path: {property: bytes}}, read without libfdt."""
    at, strings = struct.unpack_from(">2I", data, 8)
    tree, path = {}, []
    while (tag := struct.unpack_from(">I", data, at)[0]) != 9:
        at += 4
        if tag == 1:
            name = data[at:data.index(0, at)]
            at += len(name) // 4 * 4 + 4
            path.append(name.decode("latin-1"))
            assert ("/".join(path) or "/") not in tree
            properties = tree["/".join(path) or "/"] = {}
        elif tag == 2:
            path.pop()
        elif tag == 3:
            size, name = struct.unpack_from(">2I", data, at)
            name = data[strings + name:data.index(0, strings + name)]
            properties[name.decode()] = data[at + 8:at + 8 + size]
            at += 8 + (size + 3) // 4 * 4
    return tree
