"""Telling the practice data of `kcalibrate example` from a lab's own."""

from collections.abc import Iterable
from pathlib import Path

from kcalibrate.base.text import read_bytes, read_head
from kcalibrate.draft.account import Account
from kcalibrate.draft.yaml_text import Commented
from kcalibrate.simulate.practice.notice import NOTICE, SHEET
from kcalibrate.tables.grid import is_workbook
from kcalibrate.tables.workbook import read_sheets


def simulated_keys(tables: Iterable[Path], account: Account) -> dict[str, Commented]:
    """The key `simulated`, for a study or a cohort, if one of these files has the notice."""
    for path in dict.fromkeys(tables):
        if is_workbook(read_head(path)) and _has_the_notice(path):
            text = f"The data are simulated, as the worksheet '{SHEET}' of {path.name} says."
            return {"simulated": Commented(True, account.assume(text))}
    return {}


def _has_the_notice(workbook: Path) -> bool:
    rows = read_sheets(read_bytes(workbook), workbook).get(SHEET, [])
    return any(NOTICE in row for row in rows)
