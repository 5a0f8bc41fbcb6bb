"""What the paper leaves open, or what differs between labs."""

from typing import Annotated, Literal

from pydantic import Field

from kcalibrate.base.settings import Names, Number, Positive, Settings, Share

Weight = Annotated[Number, Field(ge=0, le=1)]
Line = tuple[Number, Number]
_SPEEDS = [(180.0, 3.2), (540, 5.2), (900, 5.8), (930, 5.8), (960, 9), (1230, 12.5)]


class Options(Settings):
    backward: bool | Literal["full"] = False
    """Select each level's terms backwards in every fold: from the paper's, or from all it tried."""
    p_remove: Share = 0.05
    slope_limit: Annotated[Number, Field(gt=1)] = 3
    """A person's own slope or ratio beyond this factor of the group's median gives way to it."""
    daily_models: Names = ["*"]
    """Patterns of the levels that are applied to free-living records."""

    step_from_s: Number = 60
    """The step test's calibration starts here."""
    step_check_from_s: Number = 180
    """The check on stepping starts here."""
    step_rates: list[tuple[Number, Positive]] = [(0, 15), (60, 15), (480, 32.5)]
    """The prescribed body lifts a minute, as seconds and rates between which it is linear."""
    step_adjustment: Literal["scale", "covariate", "none"] = "scale"
    """How the deviance from that rate enters the calibration without calorimetry."""
    step_height_cm: Annotated[Number, Field(ge=5, le=60)] = 21.5
    """A column of this name in the participants sheet wins."""
    pai_per_lift_work: Positive = 6.0
    """PAI over the lift work rate, where no calorimetry gives the step test's course."""
    walk_pai: Positive = 152
    """The walk test's PAI in J/min/kg where no calorimetry gives it: the paper's, at 3.2 km/h."""
    step_hrv_s: tuple[Number, Number] = (60, 300)
    recovery_s: Positive = 90
    """The recovery to which the quadratic is fitted."""
    recovery_at_s: Positive = 60
    walk_last_s: Positive = 60
    """The end of the walk test that is used."""

    treadmill_speeds: list[tuple[Number, Positive]] = _SPEEDS
    """The protocol, as seconds and km/h between which it is linear."""

    acc_threshold: Number = 0.075
    hr_weights: tuple[Weight, Weight, Weight, Weight] = (0.9, 0.5, 0.5, 0.1)
    flex_line: Line | None = None
    """Slope on sleeping heart rate, and constant, of flex HRaS. By default learnt in each fold."""
    transition_line: Line | None = None
    hr_zero: Literal["sleep", "rest"] = "sleep"
    """The heart rate at which the curve reaches zero below the flex point."""
    haemoglobin: str = "hb_g_dl"
    """The column of the participants sheet that holds haemoglobin."""
