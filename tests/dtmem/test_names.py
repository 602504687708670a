"""An owner's file and line, its label, and the devices that use it."""

import json

from tests.dtmem.command import dtmem, inspect
from tests.dtmem.test_baseline import CLASH, FW, OWNER
from tests.dtmem.test_files import TEXT
from tests.support import trees
from tests.support.commands import each, holds, write
from tests.support.trees import source


def test_a_file_with_a_colon_in_its_name_gets_its_lines(work):
    write(work / "a:1 b.h", "\n/ { reserved-memory {\nl1: l2: b { }; }; };")
    write(work / "t", TEXT + '#include "a:1 b.h"\n')
    holds(dtmem("--check", "t", cwd=work).stdout, "a:1 b.h:3: note: l")


def test_a_namesake_elsewhere_is_not_the_place(work):
    finding, = inspect(work, """/dts-v1/; / { #address-cells = <1>;
        #size-cells = <1>; memory { device_type = "memory"; reg = <0 4096>; };
        x { reserved-memory { a { reg = <0 1>; }; }; };
        y { a { reg = <0 1>; }; };
        reserved-memory { #address-cells = <1>; #size-cells = <1>; ranges;
            aa { reg = <0 1>; };
            a { re = <1>;
                reg = <0x5000 1>; }; }; };""")["findings"]
    assert finding["where"] == [f"{work}/tree:8"]


@each({"an-option-and-a-node": ("reserve=1@0x61000000", "", ["t:5"]),
       "bootargs": ("", "reserve=1@0x61000000", ["t:5", "t:6"])})
def test_an_option_has_a_line_only_in_the_tree(work, row):
    write(work / "t", source(regions=FW,
                             nodes=f'chosen {{ bootargs = "{row[1]}"; }};'))
    finding, = json.loads(dtmem("--json", "--append", row[0], "t", cwd=work,
                                status=1).stdout)["findings"]
    assert sorted(finding["where"]) == row[2]


def test_a_blobs_findings_have_no_lines(work):
    finding, = inspect(work, trees.blob(work, source(regions=CLASH)),
                       status=1)["findings"]
    assert "where" not in finding


def test_regions_list_each_of_their_enabled_users(work):
    claims = inspect(work, source(
        regions="a: a { size = <64>; }; b: b { size = <64>; };", nodes="""
        off { status = "disabled"; p { q { memory-region = <&a>; }; }; };
        x { memory-region = <&b &a>; }; y { memory-region = <&a>; };"""))[
            "claims"]
    assert {claim["label"]: claim["users"] for claim in claims} == {
        "a": ["/x", "/y"], "b": ["/x"]}


def test_a_blob_gives_its_first_label_and_its_enabled_users(work):
    """A path may have 1,023 bytes. Of two labels the first counts."""
    use = "memory-region = <7>;"
    claim, other = inspect(work, trees.blob(work, source(
        regions="a { reg = <0x61000000 1>; linux,phandle = <7>; };"
                "b { reg = <0x62000000 1>; status = \"okay\"; };",
        nodes=f"""{"x" * 1023} {{ {use} y {{ {use} }}; }};
        {"z" * 1022} {{ {use} status = "okay"; }};
        late {{ {use} status = "disabled"; }}; zero {{ memory-region = <0>; }};
        __symbols__ {{ empty; number = <1>; first = "/reserved-memory/a";
                       second = "/reserved-memory/a"; }};""").replace(
            "model", use + "model")))["claims"]
    assert (claim["label"], claim["users"]) == ("first",
                                                ["/", "/" + "z" * 1022])
    assert not {"label", "users"} & set(other)


def test_a_name_without_an_address_is_not_that_of_its_namesake(work):
    report = inspect(work, source(
        regions="""fb@61000000 { reg = <0x61000000 1>; }; a: fb {
        size = <0x7000000>; }; b@62000000 { size = <1>; }; b: b { size = <1>;
        };""", nodes="x { memory-region = <&b>; };"), status=1)
    assert {claim["owner"]: claim["users"] for claim in report["claims"]
            if "users" in claim} == {OWNER + "b": ["/x"]}
    assert report["findings"][0]["where"] == [f"{work}/tree:6"]
