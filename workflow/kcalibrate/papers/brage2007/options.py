"""What the paper leaves open, or what differs between labs."""

from typing import Annotated, Literal

from pydantic import Field

from kcalibrate.base.settings import Number, Positive, Settings, Share

Weight = Annotated[Number, Field(ge=0, le=1)]
Line = tuple[Number, Number]


class Options(Settings):
    backward: bool = False
    """Select each level's terms backwards, in every fold, instead of keeping the paper's."""
    p_remove: Share = 0.05

    step_from_s: Number = 60
    """The step test's calibration starts here."""
    step_check_from_s: Number = 180
    """The check on stepping starts here."""
    step_rates: list[tuple[Number, Positive]] = [(0, 15), (60, 15), (480, 32.5)]
    """The prescribed body lifts a minute, as seconds and rates between which it is linear."""
    step_adjustment: Literal["scale", "covariate", "none"] = "scale"
    """How the deviance from that rate enters the calibration without calorimetry."""
    step_hrv_s: tuple[Number, Number] = (60, 300)
    recovery_s: Positive = 90
    """The recovery to which the quadratic is fitted."""
    recovery_at_s: Positive = 60
    walk_last_s: Positive = 60
    """The end of the walk test that is used."""

    acc_threshold: Number = 0.075
    hr_weights: tuple[Weight, Weight, Weight, Weight] = (0.9, 0.5, 0.5, 0.1)
    flex_line: Line | None = None
    """Slope on sleeping heart rate, and constant, of flex HRaS. By default learnt in each fold."""
    transition_line: Line | None = None
    hr_zero: Literal["sleep", "rest"] = "sleep"
    """The heart rate at which the curve reaches zero below the flex point."""
    haemoglobin: str = "hb_g_dl"
    """The participants sheet's column."""
