"""The description of a table that is no vendor's format."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from kcalibrate.base import limits
from kcalibrate.base.errors import listing, suggest
from kcalibrate.base.settings import Names, Number, Positive, Settings
from kcalibrate.quantities.channels import CHANNELS, Conversion, conversion
from kcalibrate.quantities.units import SECONDS_PER

AXES = ("acc_x", "acc_y", "acc_z")
TIME_UNITS = (*SECONDS_PER, "mm:ss", "hh:mm")


def _column_alone(given: Any) -> Any:
    return {"column": given} if isinstance(given, str) else given


class Column(Settings):
    column: str
    """The column's name in the file."""
    unit: str | None = None
    """Its unit. A time column without one holds clock times."""


ColumnOrName = Annotated[Column, BeforeValidator(_column_alone)]


class Layout(Settings):
    time: ColumnOrName | None = None
    rate_hz: Annotated[Number, Field(ge=limits.SLOWEST_HZ, le=limits.FASTEST_HZ)] | None = None
    """Rows a second, for a file without a time column."""
    participant_column: str | None = None
    """Where one file holds many people: the column that names them."""
    activity_column: str | None = None
    """The column that names each row's activity, from which bouts can be taken."""
    missing: Names = []
    """Codes that mean no value."""
    sampling: Literal["regular", "irregular"] | None = None
    """Whether rows come at a set rate or breath by breath. By default their times decide."""
    max_gap_s: Positive | None = None
    """Among irregular rows, a longer step is a gap. By default 20 s, or 2.5 usual steps."""
    channels: Annotated[dict[str, ColumnOrName], Field(min_length=1)]

    @field_validator("time")
    @classmethod
    def _known_time_unit(cls, time: Column | None) -> Column | None:
        if time and time.unit and time.unit not in TIME_UNITS:
            raise ValueError(f"unknown unit '{time.unit}'|{suggest(time.unit, TIME_UNITS)}")
        return time

    @field_validator("channels")
    @classmethod
    def _known_units(cls, channels: dict[str, Column]) -> dict[str, Column]:
        signals = {how.signal: name for name, units in CHANNELS.items() for how in units.values()}
        for name, source in channels.items():
            meant = signals.get(name.lower(), name.lower())
            if name not in CHANNELS and meant in CHANNELS and name != "aee_kj_min":
                raise ValueError(f"'{name}' is no channel|Call it {meant}, and give its unit.")
            if conversion(name, source.unit or "") is None:
                units = [unit for unit in CHANNELS[name] if unit]
                if not source.unit:
                    raise ValueError(f"{name} has no unit|Add `unit`, one of: {listing(units)}.")
                raise ValueError(
                    f"unknown unit '{source.unit}' for {name}|{suggest(source.unit, units)}"
                )
        absent = [axis for axis in AXES if axis not in channels]
        if 0 < len(absent) < len(AXES):
            raise ValueError(f"acceleration needs three axes|Add {listing(absent)}.")
        return channels

    @model_validator(mode="after")
    def _one_source_of_time(self) -> Self:
        if (self.time is None) == (self.rate_hz is None):
            raise ValueError("rows need their times from one source|Give time or rate_hz.")
        return self

    def conversions(self) -> list[tuple[str, Conversion]]:
        """Each channel's column, and how its values are converted."""
        return [
            (source.column, how)
            for name, source in self.channels.items()
            if (how := conversion(name, source.unit or ""))
        ]
