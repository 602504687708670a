"""Files that a loader loads: their headers and sizes, without code."""

import gzip
import struct
import zlib

from tests.support import trees
from tests.support.commands import write

KIB, MIB = 1 << 10, 1 << 20


def padded(head, size, tail=b""):
    return head + bytes(size - len(head) - len(tail)) + tail


def zimage(size=5 * MIB, inflated=17 * MIB, bss=MIB, text_offset=0x8000,
           words=6, table=0x40):
    head = bytearray(0x80)
    struct.pack_into("<6I", head, 0x24, 0x016f2818, 0, size, 0x04030201,
                     0x45454545 if table else 0, table)
    struct.pack_into("<6I", head, 0x40, words, 0x5a534c4b, size - 4, bss,
                     text_offset, 0x10000)
    return padded(bytes(head), size, struct.pack("<I", inflated))


def image(in_memory, size=4 * KIB, text_offset=0, flags=10, magic=b"ARM\x64"):
    return padded(struct.pack("<8xQQQ24x4s4x", text_offset, in_memory, flags,
                              magic), size)


def elf(*segments, wide=False, order="<"):
    """A segment is (physical address, size in memory[, type])."""
    word, header, entry = ("Q", 64, 56) if wide else ("I", 52, 32)
    head = b"\x7fELF" + bytes([1 + wide, 1 + (order == ">"), 1]) + bytes(9)
    head += struct.pack(f"{order}HHI3{word}I6H", 2, 40, 1, 0, header, 0, 0,
                        header, entry, len(segments), 0, 0, 0)
    for base, size, kind in ((*segment, 1)[:3] for segment in segments):
        fields = 0x1000, 0xc0000000, base, min(size or 1, 0x100), size
        head += (struct.pack(order + "II6Q", kind, 7, *fields, 4) if wide
                 else struct.pack(order + "8I", kind, *fields, 7, 4))
    return padded(head, 0x1100)


def fit(work, configurations="", **images):
    """An image is (data, type, further properties)."""
    nodes = "".join(
        f'{name} {{ data = /incbin/("{write(work / name, data)}"); '
        f'type = "{kind}"; {more} }};'
        for name, (data, kind, more) in images.items())
    if configurations:
        configurations = f"configurations {{ {configurations} }};"
    return trees.blob(
        work, f"/dts-v1/; / {{ images {{ {nodes} }}; {configurations} }};")


def uimage(data, load, kind=2, method=0):
    def header(checksum):
        return struct.pack(">7I4B32x", 0x27051956, checksum, 0, len(data),
                           load, load, zlib.crc32(data), 5, 2, kind, method)
    return header(zlib.crc32(header(0))) + data


def write_case_files(work):
    """What the trees of tests/cases/loads/ name."""
    write(work / "zImage", zimage())
    write(work / "Image", image(43 * MIB, MIB))
    write(work / "core.elf", elf((0x80000000, 0x40000)))
    write(work / "kernel.itb", fit(
        work, 'default = "only"; only { kernel = "kernel"; };',
        kernel=(gzip.compress(image(31 * MIB, MIB), 0), "kernel",
                'compression = "gzip"; load = <0x40600000>;')))
