"""--load, --firmware and --loader: each mistake beside its sound twin."""

import gzip
import json
import lzma
import struct

from tests.dtmem.command import dtmem, inspect, kinds, ranges, write_back
from tests.support import loaded, trees
from tests.support.commands import CASES, each, holds, write
from tests.support.loaded import KIB, MIB, elf, fit, image, uimage, zimage
from tests.support.trees import source

RAM = 0x80000000
TEE = "tee: tee@90000000 { reg = <0x90000000 0x1000000>; no-map; };"
BOARD = source(f"{RAM} 0x20000000", TEE)
# It is 64 KiB, and 128 KiB more while it runs.
SMALL = zimage(64 * KIB, 4 * MIB, 32 * KIB)
GZIP = 'compression = "gzip";'


def load(work, data, base, *more, tree=BOARD, option="--load", name="k"):
    at = "" if base is None else f"@{base:#x}"
    return inspect(work, tree, option, f"{name}={write(work / 'f', data)}{at}",
                   *more, status=None)


def taken(report, owner="k"):
    return ranges(c for c in report["claims"] if c["owner"] == owner)


def found(report):
    return [(f["kind"], *sorted(f["owners"])) for f in report["findings"]]


@each({path.stem: path.resolve() for path in CASES.glob("loads/*.dts")})
def test_reported_case(work, path):
    loaded.write_case_files(work)
    result = dtmem("--json", *trees.stated_options(path), path, cwd=work,
                   status=None)
    report = json.loads(result.stdout)
    for what, *words in trees.stated_results(path):
        if what == "clean":
            assert (kinds(report), result.returncode) == ([], 0)
        elif what == "within":
            (start, end), = taken(report, words[0])
            assert int(words[1], 16) <= start < end <= int(words[2], 16)
        else:
            finding, = report["findings"]
            assert [finding["severity"], finding["kind"]] == [what, words[0]]
            assert set(words[1:]) <= set(finding["owners"])


INFLATED = RAM + 0x3000, RAM + 0x408000 + 32 * KIB
WITH_COPY = RAM + 0x3000, RAM + 0x408000 + 192 * KIB


@each({"at-the-text": (SMALL, 0x8000, [WITH_COPY]),
       "on-the-last-word": (SMALL, 0x407ffc, [WITH_COPY]),
       "clear-of-it": (SMALL, 16 * MIB, [
           INFLATED, (RAM + 16 * MIB, RAM + 16 * MIB + 192 * KIB)]),
       "with-an-appended-tree": (SMALL + bytes(KIB), 0x8000,
                                 [(WITH_COPY[0], WITH_COPY[1] + KIB)]),
       "larger-bss-than-copy": (zimage(64 * KIB, 4 * MIB, MIB), 0x8000,
                                [(RAM + 0x3000, RAM + 0x508000)]),
       "below-a-high-text": (zimage(64 * KIB, MIB, 0, 0x208000), 0, [
           (RAM, RAM + 192 * KIB), (RAM + 0x203000, RAM + 0x308000)])})
def test_a_zimage_takes_its_kernel_and_moves_only_if_it_must(work, row):
    report = load(work, row[0], RAM + row[1])
    assert (taken(report), kinds(report)) == (row[2], [])


@each({"on-the-copy": (WITH_COPY[1] - 1, ["overlap"]),
       "behind-the-copy": (WITH_COPY[1], []),
       "on-the-page-tables": (RAM + 0x4000, ["overlap"])})
def test_an_initrd_must_be_clear_of_an_inflating_zimage(work, row):
    report = load(work, SMALL, RAM + 0x8000, f"--load=initrd=4K@{row[0]}")
    assert kinds(report) == row[1]
    for finding in report["findings"]:
        holds(finding["message"], "a zImage takes these bytes to inflate")


@each({"first-window": (0x87000000, RAM, None),
       "second-window": (0x89000000, 0x88000000, "ignores the 128 MiB")})
def test_linux_ignores_the_ram_below_a_zimages_window(work, row):
    report = load(work, SMALL, row[0])
    assert taken(report)[0][0] == row[1] + 0x3000
    assert kinds(report) == ["linux-ignores"] * bool(row[2])
    assert not row[2] or row[2] in report["findings"][0]["message"]


@each({"ram-starts-in-the-window": ("0x82000000 0x8000000", 0x82003000),
       "no-ram": ("", 0x80003000)})
def test_where_a_zimage_takes_ram_to_start(work, row):
    report = load(work, SMALL, 0x84000000, tree=source(row[0]))
    assert taken(report)[0][0] == row[1]
    assert set(kinds(report)) <= {"no-ram"}


def test_a_zimage_inflates_into_a_region_far_from_its_file(work):
    tree = source(f"{RAM} 0x8000000", f"fw {{ reg = <{RAM + MIB} 4096>; }};")
    assert found(load(work, SMALL, RAM + 32 * MIB, tree=tree)) == [
        ("overlap", "/reserved-memory/fw", "k")]


RISCV = image(MIB, text_offset=2 * MIB, flags=0, magic=b"RSC\x05")


@each({"up-to-2m": (image(MIB), 0x80000, 2 * MIB, MIB),
       "aligned": (image(MIB), 4 * MIB, 4 * MIB, MIB),
       "text-offset": (image(MIB, text_offset=0x80000), 4 * MIB, 0x480000,
                       MIB),
       "start-of-ram-only": (image(MIB, flags=2), 32 * MIB, 0, MIB),
       "too-old-to-say": (image(0, flags=0), 32 * MIB, 0x80000, 16 * MIB),
       "gzipped": (gzip.compress(image(MIB)), 0x80000, 2 * MIB, MIB),
       "riscv": (RISCV, 0x4080000, 2 * MIB, MIB)})
def test_where_u_boot_moves_an_image(work, row):
    data, base, moved, size = row
    report = load(work, data, RAM + base, "--loader=u-boot")
    assert taken(report) == [(RAM + moved, RAM + moved + size)]
    assert kinds(report) == []


@each({"where-it-goes": (RAM + 0x80000, RAM + 2 * MIB, "overlap"),
       "where-it-was": (RAM + 0x80000, RAM + 0x80000, "overlap"),
       "from-outside-ram": (RAM - 0x80000, RAM + 8 * MIB, "unusable")})
def test_a_moved_image_needs_both_of_its_places(work, row):
    assert kinds(load(work, image(MIB), row[0], "--loader=u-boot",
                      f"--load=fdt=4K@{row[1]}")) == [row[2]]


def test_without_the_loader_a_misplaced_image_names_the_option(work):
    finding, = load(work, image(MIB), RAM + 0x80000)["findings"]
    holds(finding["message"], "multiple of 2 MiB", "--loader u-boot")
    holds(dtmem("--loader=grub", "x", status=2).stderr, "takes u-boot")


def test_a_gzipped_initrd_stays_packed(work):
    data = gzip.compress(bytes(MIB))
    report = load(work, data, RAM)
    assert (taken(report), kinds(report)) == ([(RAM, RAM + len(data))], [])


def kernel_fit(work, data, more, kind="kernel"):
    return fit(work, 'default = "c"; c { kernel = "os"; };',
               os=(data, kind, more))


@each({"clear": (RAM, []),
       "over-the-file": (0x84000000 - 2 * MIB, [("overlap", "k", "k (os)")]),
       "into-secure-memory": (
           0x8fe00000, [("overlap", "/reserved-memory/tee@90000000",
                         "k (os)")]),
       "past-ram": (0x9fe00000, [("unusable", "k (os)")])})
def test_a_fits_kernel_is_checked_unpacked_at_its_load_address(work, row):
    report = load(work, kernel_fit(work, gzip.compress(image(3 * MIB)),
                                   f"{GZIP} load = <0 {row[0]}>;"), 0x84000000)
    assert taken(report, "k (os)") == [(row[0], row[0] + 3 * MIB)]
    assert found(report) == row[1]


def two_configurations(work, tree=b"\xd0\r\xfe\xed"):
    packed = gzip.compress(bytes(MIB))
    return fit(
        work, """default = "b"; a { kernel = "low"; fdt = "one"; };
        b { kernel = "high"; ramdisk = "disk"; fdt = "two";
            loadables = "os", "os"; };""",
        low=(packed, "kernel", f"{GZIP} load = <{RAM}>;"),
        high=(packed, "kernel", f"{GZIP} load = <0x90000000>;"),
        disk=(packed, "ramdisk", f"{GZIP} load = <0x88000000>;"),
        os=(packed, "tee", f"{GZIP} load = <0x90800000>;"),
        one=(tree, "flat_dt", ""), two=(tree, "flat_dt", ""))


def test_only_the_chosen_configuration_is_loaded(work):
    file = write(work / "fit", two_configurations(work))
    report = inspect(work, BOARD, f"--load=k={file}@0x84000000", status=1)
    # The TEE lies in its region, and Linux unpacks the ramdisk itself.
    assert found(report) == [
        ("overlap", "/reserved-memory/tee@90000000", "k (high)")]
    assert trees.total(taken(report, "k (disk)")) < 2 * KIB
    report = inspect(work, BOARD, f"--load=k={file}#a@0x84000000")
    assert taken(report, "k (low)") == [(RAM, RAM + MIB)]
    holds(dtmem(f"--load=k={file}#c@0", "-", status=2).stderr,
          "the FIT has no configuration c")


def test_a_fit_as_the_input_checks_each_tree_with_its_own_images(work):
    file = write(work / "fit",
                 two_configurations(work, trees.blob(work, BOARD)))
    first, second = map(json.loads, dtmem(
        "--json", file, status=1).stdout.splitlines())
    assert (taken(first, "FIT (low)"), found(first)) == (
        [(RAM, RAM + MIB)], [])
    assert found(second) == [
        ("overlap", "/reserved-memory/tee@90000000", "FIT (high)")]
    # Given both ways, its images count once.
    dtmem(f"--load=k={file}#a@0x84000000", file)


def test_configurations_may_share_an_image(work):
    tree = (trees.blob(work, BOARD), "flat_dt", "")
    file = write(work / "fit", fit(
        work, """a { kernel = "os"; fdt = "one"; };
        b { kernel = "os"; fdt = "two"; };""",
        os=(bytes(64), "kernel", f"load = <{RAM}>;"), one=tree, two=tree))
    reports = map(json.loads, dtmem("--json", file).stdout.splitlines())
    assert [taken(report, "FIT (os)") for report in reports] == [
        [(RAM, RAM + 64)]] * 2


def test_the_inputs_own_images_are_not_written_back(work):
    data = fit(work, os=(bytes(64), "kernel", f"load = <{RAM}>;"),
               tree=(trees.blob(work, BOARD), "flat_dt", ""))
    assert taken(inspect(work, data), "FIT (os)") == [(RAM, RAM + 64)]
    assert len(inspect(work, write_back(work, data))["claims"]) == 1


@each({"after-the-fit-is-read": (RAM + MIB, []),
       "copied-over-the-fit": (RAM, ["overlap"])})
def test_a_zimage_may_inflate_over_the_fit_that_it_came_from(work, row):
    data = kernel_fit(work, SMALL, f"load = <{RAM + 0x8000}>;")
    report = load(work, data, row[0])
    assert (taken(report, "k (os)"), kinds(report)) == ([WITH_COPY], row[1])


@each({"in-place": (0, []), "beside-its-place": (4, ["overlap"])})
def test_external_data_may_be_used_where_it_lies(work, row):
    head = trees.blob(work, f"""/dts-v1/; / {{ images {{ os {{
        type = "kernel"; data-position = <4096>; data-size = <64>;
        load = <{RAM + 4096 + row[0]}>; }}; }}; }};""")
    assert kinds(load(work, head.ljust(4160, b"\0"), RAM)) == row[1]


@each({"zstd": ("zstd", b"\x28\xb5\x2f\xfd\x84\x58" + struct.pack("<I", MIB)),
       "zstd-one-segment": ("zstd", b"\x28\xb5\x2f\xfd\xa1\7"
                            + struct.pack("<I", MIB)),
       "zstd-with-a-dictionary": ("zstd", b"\x28\xb5\x2f\xfd\xc3\x58dict"
                                  + struct.pack("<Q", MIB)),
       "lz4": ("lz4", b"\4\x22\x4d\x18\x6c\x70" + struct.pack("<Q", MIB)),
       "lzma": ("lzma", b"\x5d\0\0\x80\0" + struct.pack("<Q", MIB))})
def test_a_size_is_taken_from_a_packers_header(work, row):
    report = load(work, fit(work, a=(
        row[1] + bytes(9), "filesystem",
        f'compression = "{row[0]}"; load = <{RAM}>;')), 0x84000000)
    assert (taken(report, "k (a)"), kinds(report)) == ([(RAM, RAM + MIB)], [])


@each({"one-byte": (b"\x20\xc8", 200), "two-bytes": (b"\x60\x10\0", 272)})
def test_zstd_has_short_forms_for_a_small_size(work, row):
    """RFC 8878, 3.1.1.1.4: a size of two bytes counts from 256."""
    report = load(work, fit(work, a=(
        b"\x28\xb5\x2f\xfd" + row[0] + b"\xff" * 9, "filesystem",
        f'compression = "zstd"; load = <{RAM}>;')), 0x84000000)
    assert taken(report, "k (a)") == [(RAM, RAM + row[1])]


def test_a_packed_kernels_stated_size_lacks_its_bss(work):
    data = b"\x5d\0\0\x80\0" + struct.pack("<Q", MIB)
    report = load(work, packed_fit("lzma", data)(work), 0x84000000)
    assert taken(report, "k (os)") == [(RAM, RAM + MIB)]
    holds(report["findings"][0]["message"], ".bss is not known")


def packed_fit(method, data):
    return lambda work: kernel_fit(
        work, data, f'compression = "{method}"; load = <{RAM}>;')


@each({"lzma-stream": packed_fit("lzma", lzma.compress(
           image(MIB), lzma.FORMAT_ALONE)),
       "lz4-without-size": packed_fit("lz4", b"\4\x22\x4d\x18\x64" * 9),
       "zstd-without-size": packed_fit("zstd", b"\x28\xb5\x2f\xfd\0" * 9),
       "lzo": packed_fit("lzo", b"\x89LZO"),
       "noload": lambda work: kernel_fit(work, image(MIB), "load = <0>;",
                                         "kernel_noload"),
       "zimage-without-table": lambda work: zimage(KIB, table=0),
       "zimage-with-old-table": lambda work: zimage(KIB, words=4),
       "efi": lambda work: b"MZ\0\0zimg" + bytes(64),
       "uimage-noload": lambda work: uimage(bytes(64), 0, kind=14),
       "uimage-multi": lambda work: uimage(bytes(64), 0, kind=4),
       "uimage-new-packer": lambda work: uimage(bytes(64), RAM, method=7),
       "bare-zstd": lambda work: b"\x28\xb5\x2f\xfd" * 9,
       "bare-lz4": lambda work: b"\4\x22\x4d\x18" * 9,
       "bare-legacy-lz4": lambda work: b"\2\x21\x4c\x18" * 9,
       "bare-lzo": lambda work: b"\x89LZO" * 9,
       "bare-bzip2": lambda work: b"BZh9" * 9,
       "xz": lambda work: lzma.compress(image(MIB))})
def test_an_unknown_size_is_a_note_and_no_guess(work, make):
    data = make(work)
    report = load(work, data, 0x84000000)
    assert [(f["kind"], f["severity"]) for f in report["findings"]] == [
        ("unchecked", "note")]
    assert all(int(claim["size"], 16) <= len(data)
               for claim in report["claims"] if claim["kind"] == "loaded")


@each({"gzipped": (uimage(gzip.compress(bytes(MIB)), RAM, method=1),
                   [(RAM, RAM + MIB)]),
       "zimage": (uimage(SMALL, RAM + 0x8000), [WITH_COPY]),
       "in-place": (uimage(bytes(64), 0x84000000), [(0x84000040, 0x84000080)]),
       "at-its-header": (uimage(bytes(64), 0x84000040),
                         [(0x84000040, 0x84000080)]),
       "standalone": (uimage(bytes(64), RAM, kind=1), [(RAM, RAM + 64)]),
       "initrd": (uimage(bytes(64), 0, kind=3, method=1), [])})
def test_a_uimage_is_unpacked_to_its_load_address(work, row):
    report = load(work, row[0], 0x84000000)
    assert (taken(report, "k (contents)"), kinds(report)) == (row[1], [])


CORES = source(f"{RAM} 0x20000000", TEE + """
    a: a { reg = <0x88000000 0x800000>; };
    b: b { reg = <0x88800000 0x800000>; };""",
               "soc { m7: core@1 { memory-region = <&b &a>; }; };")


def firmware(work, data, name="k", base=None):
    return load(work, data, base, tree=CORES, option="--firmware", name=name)


@each({"32-little": {}, "32-big": dict(order=">"),
       "64-little": dict(wide=True), "64-big": dict(wide=True, order=">")})
def test_firmware_takes_its_segments_sizes_in_memory(work, form):
    def with_bss(size):
        return elf((0x88040000, size), (0x88000000, 0x40000), (RAM, MIB, 4),
                   (RAM, 0), **form)
    assert kinds(firmware(work, with_bss(16 * MIB - 0x40000))) == []
    report = firmware(work, with_bss(20 * MIB))
    assert kinds(report) == ["unreserved"]
    assert taken(report) == [(0x89000000, 0x89440000)]


@each({name: name for name in ("core", "core@1", "/soc/core@1", "m7")})
def test_a_devices_firmware_must_lie_in_its_own_regions(work, name):
    assert kinds(firmware(work, elf((0x88700000, 2 * MIB)), name)) == []
    assert found(firmware(work, elf((0x90000000, MIB)), name)) == [
        ("unusable", name)]


def test_firmware_of_another_name_may_lie_in_any_region(work):
    assert kinds(firmware(work, elf((0x90000000, MIB)), "cor")) == []


@each({"in-its-region": (0x88000000, []),
       "in-free-ram": (RAM, ["unreserved"])})
def test_firmware_in_a_container_stays_where_it_is_unpacked(work, row):
    data = uimage(bytes(64), row[0], kind=5)
    assert kinds(firmware(work, data, base=0x88800000)) == row[1]


@each({kind: kind for kind in (
    "firmware", "standalone", "tee", "tfa-bl31", "copro", "kernel")})
def test_only_a_fits_program_may_lie_in_a_region(work, kind):
    data = fit(work, a=(bytes(64), kind, "load = <0x90000000>;"))
    assert kinds(load(work, data, RAM)) == ["overlap"] * (kind == "kernel")


def test_a_ramdisk_for_the_address_0_stays_in_its_fit(work):
    report = load(work, fit(work, a=(bytes(64), "ramdisk", "load = <0>;")),
                  RAM)
    assert (taken(report, "k (a)"), kinds(report)) == ([], [])


def test_a_segment_outside_ram_is_taken_for_a_cores_own_memory(work):
    report = firmware(work, elf((0, KIB), (0x88000000, KIB)), "m7")
    assert kinds(report) == ["unchecked"]


@each({"its-own": (0x88000000, []), "another": (RAM, ["unchecked"])})
def test_a_base_does_not_move_an_elf_file(work, row):
    assert kinds(firmware(work, elf((0x88000000, KIB)), base=row[0])) == row[1]


@each({"no-base": (None, []), "its-own": (RAM, []), "apart": (RAM + MIB, []),
       "over-its-file": (RAM + 4 * KIB, ["overlap"])})
def test_a_loaded_elf_file_is_copied_to_its_segments(work, row):
    report = load(work, elf((RAM, MIB)), row[0])
    assert (taken(report), kinds(report)) == ([(RAM, RAM + MIB)], row[1])


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1:]


def sound_fit(work):
    return kernel_fit(work, bytes(64), "load = <0>;")


PACKED = gzip.compress(image(MIB))
ELF = elf((RAM, MIB))


@each({"zimage-cut": (SMALL[:-1], "it has 65535 of its 65536 bytes"),
       "zimage-header-cut": (SMALL[:0x2c], "zImage is cut short"),
       "zimage-no-size": (zimage(KIB, 0), "size table is corrupt"),
       "zimage-table-astray": (zimage(KIB, table=KIB), "lies beyond its end"),
       "image-header-cut": (image(MIB)[:60], "Image is cut short"),
       "image-gz-cut": (PACKED[:-5], "gzip data is corrupt or cut short"),
       "elf-header-cut": (ELF[:40], "cut short inside its header"),
       "elf-table-cut": (ELF[:60], "program headers lie beyond"),
       "elf-data-cut": (ELF[:-1], "a segment lies beyond its end"),
       "elf-class": (flipped(ELF, 4), "header is corrupt"),
       "elf-order": (flipped(ELF, 5), "header is corrupt"),
       "elf-short-entries": (ELF[:42] + b"\x1f" + ELF[43:], "is corrupt"),
       "elf-more-in-the-file": (ELF[:72] + b"\xff\0\0\0" + ELF[76:],
                                "larger in the file than in memory"),
       "empty": (b"", "it is empty"),
       "elf-object": (elf(), "no segment to load"),
       "elf-wraps": (elf((2**64 - 1, 2), wide=True), "runs past the end"),
       "uimage-cut": (uimage(SMALL, 0)[:-1], "uImage is cut short"),
       "uimage-damaged": (flipped(uimage(SMALL, 0), 999), "checksum is wrong"),
       "uimage-header": (flipped(uimage(SMALL, 0), 8), "checksum is wrong"),
       "uimage-bad-gzip": (uimage(PACKED[:-9], 0, method=1), "gzip data is"),
       "fit-no-data": (lambda work: trees.blob(work, """/dts-v1/; / {
           images { a { type = "ramdisk"; }; }; };"""), "it has no data"),
       "fit-cut": (lambda work: sound_fit(work)[:-9], "DTB is cut short"),
       "fit-damaged": (lambda work: flipped(sound_fit(work), 59), "corrupt"),
       "fit-images-damaged": (lambda work: flipped(sound_fit(work), 67),
                              "FIT or DTB is corrupt"),
       "fit-kernel-damaged": (packed_fit("gzip", flipped(PACKED, 30)),
                              "image os: this gzip data is corrupt"),
       "fit-load": (lambda work: kernel_fit(work, b"k", "load = [00];"),
                    "not one cell or two"),
       "fit-lacks-image": (lambda work: fit(work, 'c { kernel = "x"; };'),
                           "configuration c names x, which it lacks"),
       "fit-external-cut": (lambda work: trees.blob(work, """/dts-v1/; / {
           images { a { type = "ramdisk"; data-offset = <0>;
           data-size = <64>; }; }; };"""), "its data lies beyond the end")})
def test_a_cut_or_damaged_file_is_refused_with_the_cause(work, row):
    file = write(work / "f", row[0](work) if callable(row[0]) else row[0])
    holds(dtmem(f"--load=k={file}@0", "-", status=2).stderr, row[1], "k=")


def test_a_damaged_file_is_not_blamed_on_the_options_form(work):
    file = write(work / "f", SMALL[:-1])
    error = dtmem(f"--load=k={file}@0", "-", status=2).stderr
    assert error.startswith("dtmem: --load k=") and "--help" not in error


def test_a_damaged_kernel_in_the_input_is_refused(work):
    holds(dtmem("-", status=2, stdin=fit(
        work, os=(PACKED[:-9], "kernel", f"{GZIP} load = <0>;"),
        tree=(trees.blob(work, BOARD), "flat_dt", ""))).stderr,
        "image os: this gzip data is corrupt or cut short")


def test_a_dtb_is_loaded_as_it_is_and_has_no_configurations(work):
    data = trees.blob(work, BOARD)
    assert taken(load(work, data, RAM)) == [(RAM, RAM + len(data))]
    holds(dtmem(f"--load=k={work}/f#a@0", "-", status=2).stderr,
          "only a FIT has configurations")


def test_without_ram_an_image_is_checked_where_it_is_loaded(work):
    report = load(work, RISCV, RAM + 4 * MIB, "--loader=u-boot",
                  tree=source(""))
    assert taken(report) == [(RAM + 4 * MIB, RAM + 5 * MIB)]
    assert sorted(kinds(report)) == ["no-ram", "unchecked"]


def test_only_an_elf_file_needs_no_base(work):
    file = write(work / "a@b", SMALL)
    holds(dtmem(f"--firmware=k={file}", "-", status=2).stderr,
          "@BASE is missing")


def test_the_table_says_why_a_zimage_takes_more_than_its_file(work):
    holds(dtmem(f"--load=k={write(work / 'f', SMALL)}@{RAM + 0x8000}", "-",
                stdin=BOARD).stdout, "k, inflated, with the zImage's copy")


@each({"arm64-on-arm64": (image(MIB), "arm64", []),
       "arm64-on-arm": (image(MIB), "arm", ["unusable"]),
       "arm64-on-riscv": (image(MIB), "riscv", ["unusable"]),
       "riscv-on-riscv": (RISCV, "riscv", []),
       "riscv-on-arm64": (RISCV, "arm64", ["unusable"]),
       "zimage-on-arm64": (SMALL, "arm64", []),
       "zimage-on-riscv": (SMALL, "riscv", ["unusable"])})
def test_a_kernel_must_suit_the_boards_architecture(work, row):
    assert kinds(load(work, row[0], RAM + 2 * MIB, "--arch", row[1])) == row[2]


@each({"decimal": ("82000000", True), "hex": ("0x42000000", False)})
def test_a_base_outside_ram_may_have_been_meant_as_hex(work, row):
    finding, = inspect(work, BOARD, "--load", f"k=1M@{row[0]}",
                       status=1)["findings"]
    assert ("without 0x is decimal" in finding["advice"]) == row[1]
