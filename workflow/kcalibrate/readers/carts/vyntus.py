"""Vyaire's Vyntus CPX, as SentrySuite's table: names in the lab's language, then units."""

import re

from kcalibrate.readers.carts import breaths
from kcalibrate.readers.recording import Recording
from kcalibrate.readers.vendors.export import Export, Table
from kcalibrate.readers.vendors.labels import Start


def _is_header(cells: list[str]) -> bool:
    has_vo2 = any(re.match(r"V\WO[2₂]", cell, re.IGNORECASE) for cell in cells)
    return has_vo2 and breaths.is_header(cells)


def find_table(file: Export) -> Table | None:
    return file.find(_is_header)


def read(file: Export, table: Table) -> list[Recording]:
    return breaths.read_breaths(file, table, Start(), table.above)
