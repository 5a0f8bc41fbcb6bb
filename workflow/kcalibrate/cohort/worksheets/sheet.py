"""A table that was put together from a user's worksheets, and knows where each cell came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, Self

from kcalibrate.base.names import key
from kcalibrate.tables.cells import Locate, Mark
from kcalibrate.tables.grid import Grid
from kcalibrate.tables.header import Header
from kcalibrate.tables.pages import Row


class Origin(NamedTuple):
    header: Header  # of the row's worksheet
    titles: Mapping[str, str] = {}  # by key: what a column is called there, in a wide table
    part: str = ""  # which of the rows that one wide row became


@dataclass(frozen=True)
class Sheet(Grid):
    origins: Sequence[Origin] = ()  # of each row
    their_names: Mapping[str, str] = field(default_factory=dict)  # by the key of ours

    @classmethod
    def of(cls, grid: Grid) -> Self:
        origins = [Origin(grid.header)] * len(grid.rows)
        return cls(
            grid.header, grid.rows, grid.encoding_assumed, grid.decimal_mark, origins=origins
        )

    @cached_property
    def decimal_mark(self) -> Mark | None:
        """The decimal mark of the file as it came: the numbers that we convert prove nothing."""
        return self.stated_mark

    def place(self, row: int) -> str:
        return self.origins[row].header.place(self.rows[row][0])

    def locate(self, name: str) -> Locate:
        theirs = self.their_names.get(key(name), name)

        def locate(row: int) -> str:
            title = self.origins[row].titles.get(key(theirs), theirs)
            return f"{self.place(row)}, column '{title}'"

        return locate

    def line_names(self) -> list[int] | list[str]:
        """Return what follows the word "line" to tell each row from all others."""
        if not any(origin.part or origin.header.sheet for origin in self.origins):
            return [line for line, _ in self.rows]
        return [
            f"{line}"
            + (f" of sheet '{origin.header.sheet}'" if origin.header.sheet else "")
            + (f" for {origin.part}" if origin.part else "")
            for (line, _), origin in zip(self.rows, self.origins, strict=True)
        ]

    def with_columns(self, columns: Sequence[tuple[str, Sequence[str]]]) -> Self:
        """Return the same rows with these names and cells in place of its own."""
        rows: list[Row] = [
            (line, [cells[row] for _, cells in columns]) for row, (line, _) in enumerate(self.rows)
        ]
        return replace(self, header=replace(self.header, names=[n for n, _ in columns]), rows=rows)

    def columns(self) -> list[tuple[str, Sequence[str]]]:
        names = enumerate(self.header.names)
        return [(name, [cells[at] for _, cells in self.rows]) for at, name in names if name]

    def only(self, rows: Sequence[int]) -> Self:
        origins = [self.origins[row] for row in rows]
        return replace(self, rows=[self.rows[row] for row in rows], origins=origins)
