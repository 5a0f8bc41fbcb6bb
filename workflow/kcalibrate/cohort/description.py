"""cohort.yaml."""

import codecs
from zoneinfo import ZoneInfo

from pydantic import field_validator

from kcalibrate.config.strict import Settings
from kcalibrate.readers.clock import DateOrder
from kcalibrate.readers.layout import Layout


class Description(Settings):
    title: str | None = None
    source: str | None = None
    """Whom to credit for the data."""
    licence: str | None = None
    simulated: bool = False
    """Marks every table and figure made from this cohort."""
    timezone: str | None = None
    """The zone of clock times that state none, such as Europe/Berlin."""
    date_order: DateOrder | None = None
    """How to read a date such as 03/04/2024."""
    encoding: str | None = None
    """The code page of files that are not Unicode. By default Windows-1252."""
    layouts: dict[str, Layout] = {}

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        try:
            ZoneInfo(name or "UTC")
        except (KeyError, ValueError, OSError):
            raise ValueError(f"unknown zone '{name}'|Use a name such as Europe/Berlin.") from None
        return name

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "".encode(codecs.lookup(name or "utf-8").name)
        except LookupError:
            raise ValueError(f"unknown encoding '{name}'|Use a name such as cp1250.") from None
        return name
