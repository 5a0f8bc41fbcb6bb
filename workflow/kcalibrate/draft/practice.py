"""Telling the practice data of `kcalibrate example` from a lab's own."""

from collections.abc import Iterable
from pathlib import Path

from kcalibrate.draft.account import Account
from kcalibrate.draft.yaml_text import Commented
from kcalibrate.simulate.practice.notice import NOTICE, SHEET
from kcalibrate.tables.pages import read_pages


def simulated_keys(tables: Iterable[Path], account: Account) -> dict[str, Commented]:
    """Return the key `simulated`, for a study or a cohort, if one of these files has the notice."""
    for path in dict.fromkeys(tables):
        rows = [row for page in read_pages(path) if page.tab == SHEET for row in page.rows]
        if any(NOTICE in cells for _, cells in rows):
            text = f"The data are simulated, as the worksheet '{SHEET}' of {path.name} says."
            return {"simulated": Commented(True, account.assume(text))}
    return {}
