"""Small made-up files, arranged as labs arrange them."""

import openpyxl
import yaml

from kcalibrate.base.faults import gathering
from kcalibrate.cohort.folder import read_cohort

GAS = {
    "time": {"column": "t", "unit": "s"},
    "channels": {"vo2": {"column": "vo2", "unit": "mL/min"}},
}


def write(folder, name, text=""):
    (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def gas(values, first_s=0):
    return "t,vo2\n" + "".join(f"{first_s + t},{value}\n" for t, value in enumerate(values))


def workbook(path, merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    path.parent.mkdir(parents=True, exist_ok=True)
    book.save(path)
    return path


def describe(folder, text="", **keys):
    """Writes cohort.yaml from its text and from keys, with the layout `gas` unless it has others."""
    keys = keys if "layouts" in text else {"layouts": {"gas": GAS}} | keys
    write(
        folder, "cohort.yaml", text + "\n" + (yaml.safe_dump(keys, sort_keys=False) if keys else "")
    )
    return folder


def cohort(folder, text="", **keys):
    return read_cohort(describe(folder, text, **keys))


def faults_in(action, *arguments, **keys):
    faults = []
    with gathering(faults):
        action(*arguments, **keys)
    return list(dict.fromkeys(map(str, faults)))


def remarks(cohort):
    return " ".join(text for _, text in cohort.remarks)
