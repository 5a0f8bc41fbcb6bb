"""The seven levels, and the terms that Tables 2 and 3 give each.

In these formulas `x` is acceleration or heart rate above sleep. `slope` and `intercept` are the
person's own line in the level's test, and `ratio` their PAI over x in the walk test.
"""

from dataclasses import dataclass
from typing import Literal

Test = Literal["treadmill", "walking", "step", "walk", "none"]
_OWN_LINE = "x:slope + intercept"
_SHRUNK = f"x + {_OWN_LINE}"
_STEP = f"{_SHRUNK} + step_duration_min + step_recovery_hras_bpm"
_WALK = "x + x:ratio + ratio"
_WALK_HR = f"{_WALK} + ln_walk_rmssd + male + shr_bpm"
TESTS = {
    "treadmill": "treadmill test",
    "walking": "walk on the treadmill",
    "step": "step test",
    "walk": "walk test",
}
VARIABILITY = {"rmssd": "rmssd_ms", "lf": "lf_ms2", "hf": "hf_ms2", "lf_hf": "lf_hf_ratio"}
_ROUTINE_TRAITS = ("male", "age_y", "height_cm", "mass_kg")
# The logarithm of LF/HF is the difference of two of these.
_TRAITS_FROM_TEST = {
    "step": (
        "step_duration_min",
        "step_recovery_hras_bpm",
        "ln_step_rmssd",
        "ln_step_lf",
        "ln_step_hf",
    ),
    "walk": ("ln_walk_rmssd", "ln_walk_lf", "ln_walk_hf"),
}


@dataclass(frozen=True)
class Level:
    name: str
    test: Test  # `walking` is the treadmill test without its running
    calorimetry: bool
    burden: str
    hr: str
    acc_walk: str
    acc_run: str

    @property
    def label(self) -> str:
        return self.name.replace("_excl_run", " excl run")

    def terms(self, segment: str) -> list[str]:
        formula: str = getattr(self, "hr" if segment == "hr" else f"acc_{segment}")
        return formula.split(" + ")

    @property
    def is_independent(self) -> bool:
        """Whether the level is judged on other epochs than those that calibrate it."""
        return self.test not in ("treadmill", "walking")


LEVELS = (
    Level("1", "treadmill", True, "Treadmill\nwith gas", _OWN_LINE, _OWN_LINE, _OWN_LINE),
    Level("1_excl_run", "walking", True, "", f"{_SHRUNK} + shr_bpm", _OWN_LINE, "x"),
    Level("2", "treadmill", False, "Treadmill", f"{_OWN_LINE} + shr_bpm", _SHRUNK, _OWN_LINE),
    Level("2_excl_run", "walking", False, "", f"{_SHRUNK} + shr_bpm", _SHRUNK, "x"),
    Level("3", "step", True, "Step test\nwith gas", _STEP, _SHRUNK, _SHRUNK),
    Level("4", "step", False, "Step test", f"{_STEP} + shr_bpm", _SHRUNK, _SHRUNK),
    Level("5", "walk", True, "3-min walk\nwith gas", _WALK_HR, _WALK, "x + ratio"),
    Level("6", "walk", False, "3-min walk", _WALK_HR, _WALK, "x + ratio"),
    Level("7", "none", False, "No test", "x + male + shr_bpm + x:male + shr_bpm:male", "x", "x"),
)
MAIN_LEVELS = [level for level in LEVELS if level.burden]
KINDS = {"acc": "ACC", "hr": "HR", "branched": "Branched"}


def model_name(kind: str, level: Level) -> str:
    return f"{kind}_level{level.name}"


MODELS = {model_name(kind, level): (kind, level) for level in LEVELS for kind in KINDS}


def candidates(level: Level, segment: str) -> list[list[str]]:
    """Return two lists of all terms known at a level: with products with x, and for few people without."""
    personal = {"walk": _WALK, "none": "x"}.get(level.test, _SHRUNK).split(" + ")
    if (segment, level.test) == ("run", "walking"):
        personal = ["x"]
    traits = [*_ROUTINE_TRAITS]
    if segment == "hr":
        traits += ["shr_bpm", *_TRAITS_FROM_TEST.get(level.test, ())]
    main = list(dict.fromkeys([*personal, *traits, *level.terms(segment)]))
    products = [f"x:{trait}" for trait in traits] + (["shr_bpm:male"] if segment == "hr" else [])
    return [list(dict.fromkeys(main + products)), main]
