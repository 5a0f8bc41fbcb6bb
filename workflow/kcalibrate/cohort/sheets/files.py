"""Finding a cohort's sheets in its folder, and files that were meant as one but are misnamed."""

import os
import re
from collections.abc import Collection, Sequence
from pathlib import Path

from kcalibrate.base.errors import InputError
from kcalibrate.base.faults import refuse
from kcalibrate.base.synonyms import is_slip, words_of
from kcalibrate.base.text import read_head, read_opening
from kcalibrate.tables.grid import find_header
from kcalibrate.tables.pages import is_workbook

DESCRIPTION = "cohort"
# Pairs of columns that show a table to be one of the optional sheets.
_TELLING: dict[str, list[tuple[str, ...]]] = {
    "participants": [("participant",)],
    "bouts": [("activity", "start"), ("start", "end")],
    "dlw": [("kind", "time"), ("d_permil", "o_permil")],
}
_OTHER_NAMES = {
    "participants": {"subjects", "people"},
    "bouts": {"activities", "stages"},
    "dlw": {"isotopes", "urine"},
}
_SHEETS = {"", ".csv", ".tsv", ".txt", ".gz", ".xlsx", ".xls", ".xlsm", ".xlsb", ".ods"}
_SHEETS |= {".zip", ".numbers", ".lnk", ".gsheet", ".rtf", ".docx"}
_SET_ASIDE = {"old", "bak", "backup", "unused", "off", "disabled", "template", "example", "archive"}
_SETTING = re.compile(
    r'^[{ ]*"?(layouts|timezone|date_order|encoding|decimal_mark|max_gap_s|clocks|calibrate_gravity)"? *:',
    re.MULTILINE,
)
_MOST_STRANGERS = 20  # files of other names that are looked into


def find_sheet(folder: Path, stem: str) -> Path | None:
    names = _names(stem)
    paths = sorted(path for path in folder.iterdir() if path.name.lower() in names)
    if len(paths) > 1:
        raise InputError(folder, f"both {paths[0].name} and {paths[1].name} exist", "Keep one.")
    return paths[0] if paths else None


def missing_sheet(folder: Path, stem: str, columns: Sequence[str]) -> InputError:
    for path in _visible_files(folder):
        if _is_near(path, stem) and _may_be_a_sheet(path):
            cause = f"the file is missing, but there is '{path.name}'"
            return InputError(folder / f"{stem}.csv", cause, _how_to_rename(stem))
    remedy = (
        f"Add it, with the columns {', '.join(columns)}; or name the files by patterns, under "
        f"`{stem}` in cohort.yaml."
    )
    return InputError(folder / f"{stem}.csv", "the file is missing", remedy)


def misnamed(folder: Path, stem: str, recordings: Collection[str]) -> list[tuple[str, str]]:
    """Refuse a file that is certainly meant as an optional sheet that the folder lacks, and
    return remarks on those that may be. `recordings` are file names in lower case.
    """
    paths = [path for path in _visible_files(folder) if path.name.lower() not in recordings]
    near = [path for path in paths if _is_near(path, stem)]
    suffixes = [Path(name).suffix for name in _names(stem)]
    strangers = [path for path in paths if path not in near and path.suffix.lower() in suffixes]
    strangers = [] if stem == "participants" else strangers  # any table has that column
    doubtful = [p for p in strangers[:_MOST_STRANGERS] if _has_content_of(p, stem, is_near=False)]
    for path in near:
        name = path.name.lower()
        if name.startswith(_names(stem)) or _has_content_of(path, stem, is_near=True):
            if _SET_ASIDE.isdisjoint(words_of(name)):
                cause = f"'{path.name}' would not be read, and there is no {_names(stem)[0]}"
                remedy = f"{_how_to_rename(stem)} If it is not to be used, put `old` in its name."
                refuse(InputError(path, cause, remedy))
            else:
                doubtful.append(path)
        elif _may_be_a_sheet(path) and (
            stem == "participants" or (stem == "bouts" and is_slip(name.split(".")[0], stem))
        ):
            doubtful.append(path)
    text = f"This file is not read, and there is no {_names(stem)[0]}. {_how_to_rename(stem)}"
    return [(path.name, text) for path in doubtful]


def _names(stem: str) -> tuple[str, ...]:
    suffixes = (".yaml", ".yml") if stem == DESCRIPTION else (".csv", ".xlsx")
    return tuple(stem + suffix for suffix in suffixes)


def _how_to_rename(stem: str) -> str:
    names = " or ".join(_names(stem)[: 1 if stem == DESCRIPTION else 2])
    if stem in ("participants", "bouts"):
        names += f", or give it as `{stem}: {{path: ...}}` in cohort.yaml"
    return f"To use it, save it as {names}. Windows may hide the last part of a file's name."


def _visible_files(folder: Path) -> list[Path]:
    """Return a folder's files, without hidden ones and the lock files of Excel."""
    with os.scandir(folder) as entries:
        names = [entry.name for entry in entries if entry.is_file() and entry.name[0] not in ".~"]
    return [folder / name for name in sorted(names)]


def _may_be_a_sheet(path: Path) -> bool:
    return path.suffix.lower() in _SHEETS


def _is_near(path: Path, stem: str) -> bool:
    words = re.findall("[a-z]+", " ".join(words_of(path.name)))
    others = _OTHER_NAMES.get(stem, set())
    return any(is_slip(word, stem) or word.startswith(stem) or word in others for word in words)


def _has_content_of(path: Path, stem: str, *, is_near: bool) -> bool:
    """Whether a file holds what the sheet would.

    One whose name is not near the sheet's must show more columns, and must be no workbook.
    """
    try:
        head, text = read_head(path), read_opening(path)
    except InputError:
        return False
    if stem == DESCRIPTION:
        is_config = re.search(r'^[{ ]*"?studies"? *:', text, re.MULTILINE)
        return not is_config and _SETTING.search(text) is not None
    if not _may_be_a_sheet(path) or (is_workbook(head) and not is_near):
        return False
    telling = _TELLING[stem] if is_near else [("participant", *sum(_TELLING[stem], ()))]
    return any(_has_columns(path, columns) for columns in telling)


def _has_columns(path: Path, columns: Sequence[str]) -> bool:
    try:
        find_header(path, columns)
    except InputError:
        return False
    return True
