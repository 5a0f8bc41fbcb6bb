"""What the paper leaves open, or what differs between labs."""

from typing import Literal

from kcalibrate.base.settings import Names, Settings

Key = Literal[
    "supine rest",
    "sitting rest",
    "mental arithmetic",
    "writing",
    "sorting books",
    "walking 4 km/h",
    "walking 6 km/h",
    "jogging 8 km/h",
]


class Options(Settings):
    rest_activities: Names = ["*supine*", "*lying*", "rest"]
    """Activities that give a person's resting heart and breathing rate."""
    wearable: str | None = None
    """The device whose heart and breathing rate count, where several could."""
    paper_activities: dict[Key, str] = {}
    """Your name for each row of the paper's Table 2, where it differs."""
