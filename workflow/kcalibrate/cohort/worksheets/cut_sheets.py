"""Rows of a sheet or a ready table that may be cut short.

People type these by hand and leave out empty cells, so only the certain case is refused.
"""

from kcalibrate.base.errors import InputError, listing
from kcalibrate.base.faults import refuse
from kcalibrate.tables.grid import Grid


def cut_remarks(grid: Grid) -> list[str]:
    if grid.is_cut_off:
        remedy = (
            "Complete the row, or copy the file again. If it is whole, add a line break after it."
        )
        place = f"{grid.header.path}, line {grid.cut_lines[-1]}"
        refuse(InputError(place, "the file ends in the middle of a row", remedy))
    elif grid.cut_lines:
        lines = listing((f"line {line}" for line in grid.cut_lines), 5)
        return [
            f"Rows that may be cut short were read as they stand: {lines}. Check their last cell. "
            "If they are whole, save the file from a spreadsheet, which completes every row."
        ]
    return []
