"""What the paper leaves open, or what differs between labs."""

from kcalibrate.base.settings import Number, Positive, Settings, Share


class Options(Settings):
    low_counts: Positive = 200
    """Up to and including these counts a minute, the lower count line holds."""
    cohr_margin_bpm: Number = 10
    """Added to the mean of the highest resting and the lowest walking heart rate."""
    plateau_share: Share = 0.25
    """Counts have levelled off if they rise by less than this share of their earlier slope."""
    vo2max_s: Positive = 60
    """The rolling mean of which VO2max is the highest."""
    levelling_ml_min: Positive = 150
    """VO2 has levelled off if it rose by less than this in the last minute."""
    least_rer: Positive = 1.15
    reach: Positive = 0.5
    """How far a person's line is trusted beyond its points, as a share of their span."""
