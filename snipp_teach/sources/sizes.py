"""How large an input may be. Each limit is checked before the memory is asked for."""

from __future__ import annotations

from ..validation import InputError

MOST_FILE_BYTES = 200_000_000  # for a workbook, also once it is unpacked
MOST_CELLS = 10_000_000  # rows times columns of a table
MOST_CHARACTERS = 100_000  # in one formula
MOST_DEPTH = 50  # brackets, powers and functions inside one another
MOST_EXPANDED_TERMS = 10_000  # when brackets are multiplied out to separate variables
MOST_OPERATIONS = 1_000_000_000  # the size of the formulas times the number of levels


def check(size: float, most: int, what: str, mend: str) -> None:
    """Refuse a size above its limit."""
    if size > most:
        raise InputError(f"{what} is above the limit of {most:,}; {mend}.")
