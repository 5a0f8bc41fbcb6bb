"""What differs between labs."""

from typing import Literal

from kcalibrate.base.settings import Settings

Activity = Literal["slow walking", "regular walking", "fast walking", "stair walking", "cycling"]


class Options(Settings):
    age_groups_y: list[int] = [6, 12, 18, 55]
    """The age at which each column of Tables 1 and 2 begins."""
    paper_activities: dict[Activity, str] = {}
    """Your name for each row of the paper's Table 2, where it differs."""
