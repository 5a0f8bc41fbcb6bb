"""Reading a user's table as the settings describe it: its worksheets, stacked, under our names."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pathlib import Path

from kcalibrate.base.errors import InputError, listing
from kcalibrate.base.names import key, tidy
from kcalibrate.base.synonyms import is_slip
from kcalibrate.base.text import decode, read_bytes
from kcalibrate.cohort.worksheets.cut_sheets import cut_remarks
from kcalibrate.cohort.worksheets.device_rows import side_by_side
from kcalibrate.cohort.worksheets.mapping import under_our_names
from kcalibrate.cohort.worksheets.merged_cells import filled_down
from kcalibrate.cohort.worksheets.sheet import Sheet
from kcalibrate.cohort.worksheets.wide import lengthened
from kcalibrate.config.tables import Table
from kcalibrate.tables.cells import Mark
from kcalibrate.tables.grid import (
    EmptyFileError,
    Grid,
    is_workbook,
    read_grid,
    split_rows,
    worksheet_grid,
)

_Cells = Mapping[int, list[str]]  # a worksheet's rows by line, with those above the header


@dataclass
class TableFile:
    path: Path
    table: Table
    place: str  # of the settings
    encoding: str | None = None
    decimal_mark: Mark | None = None
    remarks: list[str] = field(default_factory=list)  # on what may be wrong
    assumptions: list[str] = field(default_factory=list)

    def read(self, required: Sequence[str]) -> Sheet:
        """`required` are our names, by which the header is also found."""
        data = read_bytes(self.path)
        if is_workbook(data):
            return self.arranged(self._from_workbook(data, required), required)
        if self.table.sheet or self.table.sheets:
            cause = f"{self.path.name} is no workbook, so it has no worksheets"
            raise InputError(self.place, cause, "Remove `sheet` and `sheets`.")
        sought = self._sought(required, {})
        grid = read_grid(self.path, sought, self.encoding, self.decimal_mark, by_hand=True)
        self.remarks += cut_remarks(grid)
        cells: _Cells = {}
        if self.table.wide:
            text = decode(data, self.path, self.encoding)[0]
            rows = split_rows(text, grid.header.delimiter, self.path)
            cells = dict(takewhile(lambda row: row[0] <= grid.header.line + 1, rows))
        return self.arranged([(grid, cells, {})], required)

    def arranged(
        self, parts: Sequence[tuple[Grid, _Cells, Mapping[str, str]]], required: Sequence[str]
    ) -> Sheet:
        """From each worksheet's table, its cells, and the columns that its rows get."""
        sheets = []
        for grid, cells, constants in parts:
            if not grid.rows:
                place = grid.header.place(grid.header.line) if grid.header.sheet else self.path
                raise InputError(place, "the sheet has no rows", "Fill it in.")
            sheet = Sheet.of(replace(grid, stated_mark=self.decimal_mark))
            if self.table.fill_down:
                sheet = filled_down(sheet, self.table.their_name("participant"))
            if self.table.wide and not self.table.by_device:
                sheet = lengthened(sheet, cells, self.table, self.remarks, self.assumptions)
            sheets.append(self._with_constants(sheet, constants))
        stack = sheets[0] if len(sheets) == 1 else self._stacked(sheets)
        if self.table.by_device:
            stack = side_by_side(stack, self.table)
        if self.table.by_device and self.table.wide:
            stack = lengthened(stack, {}, self.table, self.remarks, self.assumptions)
        sheet = under_our_names(stack, self.table, self.place, self.remarks)
        for name in required:
            sheet.header.index(name)
        return sheet

    def _sought(self, required: Sequence[str], constants: Mapping[str, str]) -> list[str]:
        """Their names for the columns that show a row to be the header."""
        names = [name for name in required if key(name) not in map(key, constants)]
        if self.table.wide:
            names = [name for name in names if name == "participant"]
        return [self.table.their_name(name) for name in names]

    def _from_workbook(
        self, data: bytes, required: Sequence[str]
    ) -> list[tuple[Grid, _Cells, Mapping[str, str]]]:
        from kcalibrate.tables.workbook import read_sheets

        book = read_sheets(data, self.path)
        asked = {self.table.sheet: {}} if self.table.sheet else self.table.sheets
        if not asked:
            grid, cells = self._only_fitting(list(book.values()), self._sought(required, {}))
            return [(grid, dict(enumerate(cells, start=1)), {})]
        parts: list[tuple[Grid, _Cells, Mapping[str, str]]] = []
        names = [self._worksheet(name, list(book)) for name in asked]
        if len(set(names)) < len(names):
            raise InputError(self.place, "a worksheet is named twice", "Name each once.")
        for name, (label, constants) in zip(names, asked.items(), strict=True):
            try:
                sought = self._sought(required, constants)
                grid = worksheet_grid(book[name], self.path, sought, label)
            except EmptyFileError:
                place = f"{self.path}, sheet '{label}'"
                raise InputError(place, "the sheet is empty", "Name another.") from None
            parts.append((grid, dict(enumerate(book[name], start=1)), constants))
        return parts

    def _worksheet(self, asked: str, names: list[str]) -> str:
        for same in (tidy, key):
            if len(fitting := [name for name in names if same(name) == same(asked)]) == 1:
                return fitting[0]
        if asked.isdecimal() and 1 <= int(asked) <= len(names):
            return names[int(asked) - 1]
        near = [f"Did you mean '{name}'? " for name in names if is_slip(key(name), key(asked))]
        remedy = f"{''.join(near[:1])}Give the name on its tab, or its number (1 to {len(names)})."
        raise InputError(self.place, f"{self.path.name} has no worksheet '{asked}'", remedy)

    def _only_fitting(
        self, worksheets: list[list[list[str]]], sought: Sequence[str]
    ) -> tuple[Grid, list[list[str]]]:
        """They go by number, since a worksheet may be named after a person."""
        grids, faults = {}, []
        for number, cells in enumerate(worksheets, start=1):
            try:
                grids[number] = worksheet_grid(cells, self.path, sought)
            except InputError as fault:
                faults.append(fault)
        if not grids:
            raise min(faults, key=lambda fault: isinstance(fault, EmptyFileError))
        numbers = [
            n for n in grids if self._has_named_columns(grids[n], worksheets[n - 1])
        ] or list(grids)
        if len(numbers) > 1:
            cause = f"the sheets {' and '.join(map(str, numbers))} both have the columns"
            remedy = f"Name the right one under `sheet`, or all under `sheets` ({self.place})."
            raise InputError(self.path, cause, remedy)
        if others := [number for number in grids if number not in numbers]:
            self.remarks.append(
                f"Only sheet {numbers[0]} has all the named columns, so these are not read: "
                f"{listing(others)}. Name it under `sheet`, or several under `sheets`."
            )
        return grids[numbers[0]], worksheets[numbers[0] - 1]

    def _has_named_columns(self, grid: Grid, cells: list[list[str]]) -> bool:
        """In a wide table they are parts of names, in the header's row or the next."""
        named = {key(self.table.their_name(name)) for name in self.table.columns}
        if not self.table.wide:
            return named <= set(map(key, grid.header.names))
        rows = cells[max(grid.header.line - 2, 0) : grid.header.line + 1]
        titles = " ".join(key(cell) for row in rows for cell in row)
        return all(name in titles or f"{{{name}}}" in self.table.wide for name in named)

    def _with_constants(self, sheet: Sheet, constants: Mapping[str, str]) -> Sheet:
        added = {self.table.their_name(name): text for name, text in constants.items()}
        for name in filter(sheet.has, added):
            place = sheet.header.place(sheet.header.line)
            cause = f"the sheet has a column '{name}', which `sheets` also gives it"
            raise InputError(place, cause, "Give it another name there, or remove it.")
        more = [(name, [text] * len(sheet.rows)) for name, text in added.items()]
        return sheet.with_columns(sheet.columns() + more) if more else sheet

    def _stacked(self, sheets: Sequence[Sheet]) -> Sheet:
        names: dict[str, str] = {}
        for sheet in sheets:
            names |= {key(n): n for n in sheet.header.names if n and key(n) not in names}
        rows = []
        for sheet in sheets:
            columns = [sheet.text(name, verbatim=True) for name in names.values()]
            for (line, _), cells in zip(sheet.rows, zip(*columns, strict=True), strict=True):
                rows.append((line, list(cells)))
            if absent := [f"'{name}'" for name in names.values() if not sheet.has(name)]:
                self.remarks.append(
                    f"The sheet '{sheet.header.sheet}' lacks columns that another has, so they "
                    f"are empty in its rows: {listing(absent, 8)}."
                )
        if not self.table.by_device:
            self._remark_on_shared_names(sheets)
        marks = {sheet.decimal_mark for sheet in sheets}
        return replace(
            sheets[0],
            header=replace(sheets[0].header, names=list(names.values())),
            rows=rows,
            stated_mark=marks.pop() if len(marks) == 1 else None,
            origins=[origin for sheet in sheets for origin in sheet.origins],
        )

    def _remark_on_shared_names(self, sheets: Sequence[Sheet]) -> None:
        """Each group's worksheet may count its people from 1."""
        labels = [self.table.their_name(name) for name in ("participant", "session", "activity")]
        counts = Counter(
            row for sheet in sheets for row in set(zip(*map(sheet.text, labels), strict=True))
        )
        if people := {row[0] for row, count in counts.items() if count > 1}:
            self.remarks.append(
                f"Participants of the same name, {len(people)} in all, have the same session and "
                "activity in several sheets, and are taken as the same people. If they are, give "
                "each sheet a `session`; if not, give them different names."
            )
