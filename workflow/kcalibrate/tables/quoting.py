"""What of a file a message may quote.

Any cell may hold a name or a birth date: a title row can be taken for the header, and a footer for
data. So a cell is quoted only if it is made of the words of our trade, or is a slip of what was
expected there. A message always gives the line, where the rest can be looked up.
"""

import re
from collections.abc import Iterable

from kcalibrate.base.errors import suggest
from kcalibrate.base.names import key
from kcalibrate.base.synonyms import BESIDE, SYNONYMS, is_slip, words_of
from kcalibrate.quantities.registry import QUANTITIES

_TRADE = """
    t x y z v o co vo vco ve vt vm rq rer bf rf af fc hf rr rri pp ee eem mets axis accel
    accelerometer gyro timestamp datetime stamp elapsed zeit temps tiempo tempo tid epoch index row
    heart heartrate pulse puls rate energy power speed grade load steps cadence temp temperature
    phase marker event note notes comment value path sensor group kind dose baseline permil
    km kmh mph rpm hz us ns mv uv watt watts err error inf true false lab free living day pre post
    stpd btps abs rel raw mean avg sum total vertical lateral magnitude interval
    div ref num wert bezug yes on off high low heavy light moderate slow fast approx ca about max
    invalid lost dropout artefact artifact null nan na not done soon later pending tbd
    mask cart watch strap hip wrist chest thigh ankle utc gmt cet cest
    field home indoor outdoor follow up treadmill
"""
_WORDS = frozenset(_TRADE.split()).union(
    BESIDE - {"f"},
    *(others - {"female", "alder", "eta", "kon", "fin"} for others in SYNONYMS.values()),
    *(re.findall("[a-z]+", name) for name in (*SYNONYMS, *QUANTITIES) if name != "male"),
)
_DATE = re.compile(r"\d+([-/. ])\w+\1\d+|\d{6}|\d{4}.*\d{4}")
_MOMENT = re.compile(r"[\d\-/.]+[ T](?!00:00)\d\d?:[\d:.,+\-Z]+( ?[AP]M)?", re.IGNORECASE)
_LONGEST = 40


def is_quotable(cell: str, expected: Iterable[str] = ()) -> bool:
    if len(cell) > _LONGEST:
        return False
    if _MOMENT.fullmatch(cell) or _is_slip_of_any(cell, expected):
        return True
    words = re.findall(r"[^\W\d_]+", " ".join(words_of(cell)))
    has_digits = any(map(str.isdigit, cell))
    is_trade = all(word in _WORDS or (has_digits and len(word) == 1) for word in words)
    return is_trade and not _DATE.search(cell)


def quoted(cell: str, expected: Iterable[str] = (), otherwise: str = "the cell") -> str:
    return f"'{cell}'" if is_quotable(cell, expected) else otherwise


def is_column_name(cell: str, wanted: Iterable[str] = ()) -> bool:
    """Whether a cell may be shown as a column's name. A supposed header may hold an age or a mass."""
    is_plain = is_quotable(cell) and re.search(r"[^\W\d_]", cell) and not re.search(r"\d\d", cell)
    return bool(is_plain) or _is_slip_of_any(cell, wanted)


def suggest_column(wanted: str, cells: Iterable[str]) -> str:
    filled = [cell for cell in cells if cell]
    names = [cell for cell in filled if is_column_name(cell, [wanted])]
    hidden = len(filled) - len(names)
    if not names:
        return "No cell of that line looks like the name of such a column."
    more = f" The line has {hidden} more, not shown in case they are personal." if hidden else ""
    return suggest(wanted, names) + more


def _is_slip_of_any(cell: str, expected: Iterable[str]) -> bool:
    return any(is_slip(key(cell), key(name)) for name in expected)
