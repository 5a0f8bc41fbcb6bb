"""The names by which the papers know notes."""

from typing import Any

from kcalibrate.record import notes
from kcalibrate.record.notes import Note

__all__ = ["Note", "left_out"]
left_out: Any = notes.left_out
