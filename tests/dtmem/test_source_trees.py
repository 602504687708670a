"""The folders of Linux, U-Boot and barebox, and the boards of a .dtsi."""

import json

from tests.dtmem.command import dtmem, inspect, ranges
from tests.dtmem.test_command_line import tree_of_files
from tests.dtmem.test_files import TEXT
from tests.support.commands import each, holds
from tests.support.trees import source

U_BOOT = {"include/dt-bindings/x.h": "", "include/u-boot/x.h": "",
          "dts/upstream/include/dt-bindings/up.h": "",
          "dts/upstream/src/arm64/maker/soc.dtsi": "",
          "dts/upstream/src/arm64/maker/up.dts":
          "#include <dt-bindings/up.h>\n" + source(),
          "arch/arm/dts/up-u-boot.dtsi":
          '#include <config.h>\n/ { model = "Appended"; };',
          "arch/arm/dts/own.dts": "#include <maker/soc.dtsi>\n"
          "#include <pins.h>\n" + source(), "arch/arm/dts/include/pins.h": "",
          "arch/arm/dts/own-u-boot.dtsi": "/ { a = <CONFIG_X>; };"}


def boards_read(work, *names, status=0):
    return [json.loads(line)["file"] for line in dtmem(
        "--json", *names, cwd=work, status=status).stdout.splitlines()]


def test_a_dtsi_reaches_its_boards_at_any_remove(work):
    dts = "arch/arm/boot/dts/"
    tree_of_files(work, {
        "include/dt-bindings/x.h": "", dts + "soc.dtsi": "/ { };",
        dts + "a/som.dtsi": '  # include "../soc.dtsi"\n',
        dts + "a/far.dts": source() + '#include "som.dtsi"\n',
        dts + "near.dts": source() + '/include/ "soc.dtsi"\n',
        dts + "b/soc.dtsi": "/ { };",
        dts + "b/namesake.dts": source() + '#include "soc.dtsi"\n'})
    (work / dts / "link.dts").symlink_to("near.dts")
    for more in ([], [dts + "a/som.dtsi"]):
        assert sorted(boards_read(work, dts + "soc.dtsi", *more)) == [
            dts + "a/far.dts", dts + "near.dts"]


def test_u_boots_folders(work):
    tree_of_files(work, U_BOOT)
    board = "dts/upstream/src/arm64/maker/up.dts"
    report = json.loads(dtmem("--json", board, cwd=work).stdout)
    assert (report["model"], report["appended"]) == (
        "Appended", "arch/arm/dts/up-u-boot.dtsi")
    assert boards_read(work, "arch/arm/dts/up-u-boot.dtsi") == [board]
    for view in ([], ["--check"], ["--svg"]):
        holds(dtmem(*view, "arch/arm/dts/own.dts", cwd=work).stdout,
              "own-u-boot.dtsi is left out")


@each({name: name for name in ("soc.dtsi", "arm64/maker/soc.dtsi")})
def test_u_boots_own_board_includes_from_upstream(work, name):
    part = "dts/upstream/src/arm64/maker/soc.dtsi"
    tree_of_files(work, {
        "include/dt-bindings/x.h": "", part: '/ { model = "Upstream"; };',
        "arch/arm/dts/r5.dts": source() + f'#include "{name}"\n'})
    assert inspect(work, work / "arch/arm/dts/r5.dts")["model"] == "Upstream"
    assert boards_read(work, part) == ["arch/arm/dts/r5.dts"]


def test_bareboxs_folders(work):
    tree_of_files(work, {
        "dts/include/dt-bindings/x.h": "#define SIZE 64",
        "dts/src/arm/soc.dts": source(regions="a { size = <SIZE>; };"),
        "arch/arm/dts/a.dts":
        "#include <dt-bindings/x.h>\n#include <arm/soc.dts>\n"})
    assert ranges(inspect(work, work / "arch/arm/dts/a.dts")["claims"]) == [
        (0x67ffffc0, 0x68000000)]


@each({"arm": "arm/tps.dtsi", "a-makers-folder": "arm/ti/tps.dtsi",
       "arm64": "arm64/ti/tps.dtsi"})
def test_bareboxs_own_board_includes_from_linuxs_folders(work, name):
    tree_of_files(work, {
        "dts/include/dt-bindings/x.h": "",
        f"dts/src/{name}": source(regions="a { size = <64>; };"),
        "arch/arm/dts/a.dts": '/include/ "tps.dtsi"\n',
        "arch/arm/dts/b.dts": '#include "tps.dtsi"\n'})
    for board in "ab":
        assert inspect(work, work / f"arch/arm/dts/{board}.dts")["claims"]
    holds(dtmem("--check", work / "dts/src" / name).stdout, "2 boards")


def test_a_folders_name_is_not_taken_as_a_pattern(work):
    dts = "a[b]{c,d}*/arch/riscv/dts/"
    tree_of_files(work, {
        "a[b]{c,d}*/scripts/dtc/include-prefixes/x": "",
        dts + "soc.dtsi": "/ { };", dts + "no.dts": source()
        + '// "soc.dtsi"\n#define X "soc.dtsi"\n/* include "soc.dtsi" */',
        dts + "yes.dts": source() + "#include <soc.dtsi>"})
    assert boards_read(work, dts + "soc.dtsi") == [dts + "yes.dts"]


def test_a_part_that_includes_itself_ends(work):
    guarded = '#ifndef X\n#define X\n#include "soc.dtsi"\n#endif\n'
    tree_of_files(work, {
        "include/dt-bindings/x.h": "", "src/soc.dtsi": guarded,
        "src/a.dts": source() + '#include "soc.dtsi"\n'})
    assert boards_read(work, "src/soc.dtsi") == ["src/a.dts"]


def test_a_file_beside_the_current_folder_keeps_its_whole_path(work):
    tree_of_files(work, {"ab/part.h": "/ { reserved-memory { b { }; }; };",
                         "a/t": TEXT + '#include "../ab/part.h"\n'})
    holds(dtmem("--check", "t", cwd=work / "a").stdout, f"{work}/ab/part.h:1")


def test_only_u_boot_gets_a_config_h(work):
    tree_of_files(work, {
        "include/dt-bindings/x.h": "",
        "src/a.dts": "#include <config.h>\n#include <x.h>\n" + source()})
    holds(dtmem("src/a.dts", cwd=work, status=2).stderr,
          "config.h: No such file or directory; name its folder with -I")
    tree_of_files(work, {"include/u-boot/x": "", "src/x.h": ""})
    assert boards_read(work, "src/a.dts") == ["src/a.dts"]
