"""What every fact is: a kind, its numbers and its place, with one wording that no code reads."""

import re
from dataclasses import KW_ONLY, dataclass, replace
from functools import cache
from string import Formatter
from typing import Any, ClassVar, Self, dataclass_transform

from kcalibrate.base.errors import listing


class _Listing(Formatter):
    """Formats a tuple as a list. In `{people:8}`, those after the eighth are only counted."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, tuple):
            return listing(value, int(format_spec)) if format_spec else listing(value)
        return format(value, format_spec)


@dataclass_transform(frozen_default=True)
class Worded:
    """Each subclass is a frozen dataclass, whose `str` is `says` with its fields filled in."""

    says: ClassVar[str]

    def __init_subclass__(cls) -> None:
        # Else `dataclass` would write a docstring for each kind, at each job's start.
        cls.__doc__ = cls.__doc__ or cls.__name__
        dataclass(frozen=True)(cls)

    def __str__(self) -> str:
        return self.filled(self.says)

    def filled(self, template: str) -> str:
        return _Listing().vformat(template, (), vars(self))

    @classmethod
    @cache
    def name(cls) -> str:
        """Return the kind's name in result files, such as `too_little_data`."""
        return re.sub("(?<=.)(?=[A-Z])", "_", cls.__name__).lower()


class Fact(Worded):
    """A fact and its place. Where a part of the place is empty, it holds for all."""

    _: KW_ONLY
    participant: str = ""
    session: str = ""
    activity: str = ""
    device: str = ""
    model: str = ""
    start_s: float | None = None
    end_s: float | None = None

    def of(self, participant: str, session: str = "", device: str = "") -> Self:
        return replace(self, participant=participant, session=session, device=device)

    def during(self, start_s: float, end_s: float, activity: str = "") -> Self:
        return replace(self, start_s=start_s, end_s=end_s, activity=activity)
