"""How a workbook shows a time, which the library that reads its values does not tell."""

import re
from zipfile import ZipFile

from kcalibrate.base import limits
from kcalibrate.readers.vendors.export import Export
from kcalibrate.tables.elapsed import DAY_S
from kcalibrate.tables.xml_file import elements

_BUILT_IN = {"18": "h:mm", "19": "h:mm:ss", "20": "h:mm", "21": "h:mm:ss", "22": "h:mm"}
_BUILT_IN |= {"45": "mm:ss", "46": "[h]:mm:ss", "47": "mm:ss.0"}


def time_format(file: Export, cell: str, time_s: float) -> str:
    """Of the cell, such as E2, in the sheet where it holds this time. Empty if that is unknown."""
    if not file.head.startswith(b"PK"):
        return ""
    pattern = rf'<(?:\w+:)?c\b(?=[^<>]* r="{cell}")[^<>]* s="(\d{{1,6}})"[^<>]*>\s*'
    pattern += r"<(?:\w+:)?v>(\d(?:\.\d+)?(?:[eE]-\d\d?)?)<"
    with limits.open_zip(file.data, file.path, limits.DOCUMENT_BYTES, "workbook") as archive:
        for name in archive.namelist():
            if name.startswith("xl/worksheets/") and "xl/styles.xml" in archive.namelist():
                with archive.open(name) as sheet:
                    match = re.search(pattern, sheet.read(limits.MIB).decode("latin-1"))
                if match and abs(float(match[2]) * DAY_S - time_s) < 1:
                    return _formats(file, archive).get(int(match[1]), "")
    return ""


def _formats(file: Export, archive: ZipFile) -> dict[int, str]:
    """By the number of a cell's style."""
    text, codes = archive.read("xl/styles.xml").decode("utf-8-sig", "replace"), dict(_BUILT_IN)
    for element in elements(text, file.path, "numFmt", "cellXfs"):
        if element.tag == "cellXfs":
            return {i: codes.get(style.get("numFmtId", ""), "") for i, style in enumerate(element)}
        codes[element.get("numFmtId", "")] = element.get("formatCode", "").lower()
    return {}
