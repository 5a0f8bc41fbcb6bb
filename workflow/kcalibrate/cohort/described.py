"""Reading cohort.yaml, and what a fault in it leaves unknown."""

from dataclasses import dataclass, field
from pathlib import Path

from kcalibrate.base.errors import InputError, listing
from kcalibrate.base.faults import going_on, refuse
from kcalibrate.base.names import key
from kcalibrate.base.settings import NOT_KNOWN_YET, validate
from kcalibrate.base.yaml_file import read_yaml
from kcalibrate.cohort.worksheets.mapping import ask_for_meanings
from kcalibrate.config.description import Description
from kcalibrate.readers.vendors.registry import FORMATS

_NAMING_KEYS = ("participants", "recordings", "bouts")  # in these, 007 and 10:30 stay as typed


@dataclass(frozen=True)
class Described:
    """What cohort.yaml says. Only while faults are gathered is anything lost or open."""

    about: Description = field(default_factory=Description)
    given_keys: frozenset[str] = frozenset()  # the sheets of which the file says anything
    lost_keys: frozenset[str] = frozenset()
    lost_layouts: frozenset[str] | None = frozenset()  # None is all
    has_open_codes: bool = False  # then no pattern is applied
    has_open_questions: bool = False  # then no recording is read

    def is_unusable(self, name: str) -> bool:
        """Whether a format is one that a fault has left undefined."""
        if self.lost_layouts is None:
            return key(name) not in FORMATS
        return key(name) in self.lost_layouts or bool(self.lost_layouts and not name)


def read_description(path: Path | None) -> Described:
    if path is None:
        return Described()
    with going_on():
        given = read_yaml(path, as_typed=_NAMING_KEYS)
        given = {k: v for k, v in given.items() if v is not None or k not in _NAMING_KEYS}
        about = validate(Description, given, path)
        layouts = given.get("layouts")
        named = layouts if isinstance(layouts, dict) else {}
        has_open_units, has_open_codes = _ask_for_units(about, path), _ask_for_codes(about, path)
        read = {n for n in _NAMING_KEYS if getattr(about, n) != Description.model_fields[n].default}
        return Described(
            about,
            frozenset(read),
            frozenset(filter(given.get, _NAMING_KEYS)) - read,
            frozenset({key(str(name)) for name in named} - set(map(key, about.layouts))),
            has_open_codes,
            has_open_units or has_open_codes or _marks_columns(about),
        )
    return Described(lost_keys=frozenset(_NAMING_KEYS), lost_layouts=None)


def _ask_for_units(about: Description, path: Path) -> bool:
    """Whether any of the layouts' is marked as not known yet."""
    questions = [(name, *unit) for name, it in about.layouts.items() for unit in it.open_units()]
    for name, keys, column, choices in questions:
        cause = f"the unit of the column '{column.column or column.label}' is not known yet"
        remedy = f"Replace the ? by one of: {listing(choices)}." if choices else "Remove `unit`."
        refuse(InputError(f"{path}, at layouts.{name}.{keys}", cause, remedy))
    return bool(questions)


def _ask_for_codes(about: Description, path: Path) -> bool:
    """Whether the meaning of any in the files' names or markers is marked as not known yet."""
    books = []
    for number, pattern in enumerate(about.recordings):
        place = f"{path}, at recordings.{number}.codes"
        books.append((pattern.plain_codes, "the files' names", place))
        books += [(c, "the files' names", f"{place}.{n}") for n, c in pattern.codes_by_name.items()]
    if markers := about.bouts.markers:
        books.append((markers.codes, "the markers", f"{path}, at bouts.markers.codes"))
    for book in books:
        with going_on():
            ask_for_meanings(*book, "a name")
    return any(NOT_KNOWN_YET in codes.values() for codes, *_ in books)


def _marks_columns(about: Description) -> bool:
    """Whether a sheet's unit or code is not known yet. It is asked for when the sheet is read."""
    columns = [*about.participants.columns.values(), *about.bouts.columns.values()]
    return any(NOT_KNOWN_YET in (how.unit, *how.codes.values()) for how in columns)
