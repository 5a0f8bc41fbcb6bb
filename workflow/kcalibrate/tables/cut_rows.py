"""Rows of a text table that were cut short, as when a copy or an export broke off.

`355,1.911,1.624` cut to `355,1` would read as 1 L/min. But many sound files end without a line
break, or leave out a row's last cells when they are empty. So the rows before it decide.
"""

import re
from collections.abc import Collection, Sequence

from kcalibrate.base.errors import listing
from kcalibrate.tables.pages import Row

ROWS_COMPARED = 50
_NEAREST, _FEWEST, _FEWEST_FOR_DECIMALS = 10, 3, 20
_NUMBER = re.compile(r"[+-]?(?=[.,]?\d)(\d*)(?:[.,](\d*))?")
_OPEN_QUOTE = re.compile(r'(^|[\t,;|]) *"[^"]*$')


def cut_lines(rows: Sequence[Row], used: Collection[int], text: str) -> list[int]:
    """Return the lines that are cut in or before a `used` column, among these rows of a file's text."""
    if len(rows) < 2 or not used:
        return []
    last = len(rows) - 1
    ends_open = rows[last][0] == text.count("\n") + 1
    width = min(_usual_width(rows), max(used) + 2)  # a delimiter shows that a cell is whole
    short = [row for row, (_, cells) in enumerate(rows) if len(cells) < width]
    are_rare = len(short) <= max(2, len(rows) // 100)
    cut = set()
    for row in short:
        cell, others = rows[row][1][-1], _column_near(rows, row)
        is_shorter = are_rare and cell and others and len(cell) < len(others[-1])
        if (ends_open and row == last) or is_shorter or looks_cut(cell, others):
            cut.add(row)
    is_at_stake = ends_open and len(rows[last][1]) - 1 in used
    if is_at_stake and (ends_in_quotes(text) or _ends_cut(rows)):
        cut.add(last)
    return [rows[row][0] for row in sorted(cut)]


def is_broken_off(rows: Sequence[Row]) -> bool:
    """Whether the last row lacks cells, and its last cell looks cut as well."""
    return len(rows[-1][1]) < _usual_width(rows) and _ends_cut(rows)


def ends_in_quotes(text: str) -> bool:
    last_line = text[text.rfind("\n") + 1 :]
    return last_line.count('"') % 2 == 1 and _OPEN_QUOTE.search(last_line) is not None


def without_cut_rows(
    rows: Sequence[Row], lines: Collection[int], labels: Collection[int] | None = None
) -> list[Row]:
    """Return the rows that are not on these lines.

    With `labels`, a row's place is its time: a cut row before the last stays, as a missing sample
    that has these columns of the row above.
    """
    kept: list[Row] = []
    lines = set(lines)
    for line, cells in rows:
        if line not in lines:
            kept.append((line, cells))
        elif labels is not None and line != rows[-1][0]:
            above = kept[-1][1] if kept else rows[1][1]
            kept.append((line, [cell if i in labels else "" for i, cell in enumerate(above)]))
    return kept


def cut_warning(lines: Sequence[int]) -> str:
    places = listing((f"line {line}" for line in lines), 5)
    return (
        f"Rows that are cut short were left out: {len(lines)} ({places}). "
        "The file may be incomplete; copy or export it again."
    )


def looks_cut(cell: str, earlier: Sequence[str]) -> bool:
    """Whether a cell is more like the beginning of those above it than like one of them."""
    if not cell or len(earlier) < _FEWEST or cell in earlier:
        return False
    if all(":" in other for other in earlier):
        return len(cell) < min(map(len, earlier))
    numbers = [number for other in earlier if (number := _NUMBER.fullmatch(other))]
    if 2 * len(numbers) <= len(earlier):
        are_labels = len(set(earlier)) < len(earlier)
        return are_labels and any(other.startswith(cell) for other in earlier)
    if not (number := _NUMBER.fullmatch(cell)):
        return cell == "-" and any(other.startswith("-") for other in earlier)
    if number[2] == "":
        return all(other[2] != "" for other in numbers)
    is_from_few = 2 * len(set(earlier)) <= len(earlier)  # such as a protocol's speeds
    if is_from_few and any(other[1] == cell and other[2] for other in numbers):
        return True
    return _lacks_decimals(number, numbers) or _lacks_size(number, numbers[-_NEAREST:])


def _usual_width(rows: Sequence[Row]) -> int:
    """Return how many cells nine rows in ten have at least."""
    return sorted(len(cells) for _, cells in rows)[max(1, len(rows) // 10)]


def _ends_cut(rows: Sequence[Row]) -> bool:
    return looks_cut(rows[-1][1][-1], _column_near(rows, len(rows) - 1))


def _column_near(rows: Sequence[Row], row: int) -> list[str]:
    """Return the filled cells above a row's last one; for the first row, those below."""
    column = len(rows[row][1]) - 1
    near = rows[max(0, row - ROWS_COMPARED) : row] if row else rows[ROWS_COMPARED:0:-1]
    return [cells[column] for _, cells in near if len(cells) > column and cells[column]]


def _lacks_decimals(number: re.Match[str], earlier: Sequence[re.Match[str]]) -> bool:
    decimals, usual = len(number[2] or ""), {len(other[2] or "") for other in earlier}
    is_telling = len(earlier) >= _FEWEST_FOR_DECIMALS and (len(usual) == 1 or decimals < 2)
    return is_telling and decimals < min(usual)


def _lacks_size(number: re.Match[str], nearest: Sequence[re.Match[str]]) -> bool:
    """Whether a whole number is far below its neighbours, and would fit with more digits."""
    if number[2] is not None:
        return False
    size, sizes = float(number[1]), [float(f"0{other[1]}.{other[2] or 0}") for other in nearest]
    low, high = min(sizes), max(sizes)
    if 3 * size < low and any(low / 1.5 <= size * 10**more <= 1.5 * high for more in range(1, 10)):
        return True
    have_decimals = 2 * sum(bool(other[2]) for other in nearest) > len(nearest)
    return have_decimals and size < low - (high - low) < size + 1
