"""Every pattern in a study, with the key that it stands under."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from kcalibrate.config.schema import FreeLiving, Rest, Sleep, Study

Target = Literal["activity", "session", "feature"]


class Pattern(NamedTuple):
    key: str
    text: str
    target: Target


def patterns_of(study: Study) -> list[Pattern]:
    return [
        Pattern(key, text, target) for key, texts, target in _keys(study) for text in texts or ()
    ]


def default_patterns() -> list[Pattern]:
    return patterns_of(Study(cohort="any", rest=Rest(), sleep=Sleep(), free_living=FreeLiving()))


def _keys(study: Study) -> Iterator[tuple[str, Iterable[str] | None, Target]]:
    yield "activities", study.activities, "activity"
    yield "windows.by_activity", study.windows.by_activity, "activity"
    yield "windows.phases", study.windows.phases, "activity"
    yield "rest.activities", study.rest.activities, "activity"
    yield "features_if_present", [n for n in study.features_if_present if "*" in n], "feature"
    for name, patterns in study.activity_groups.items():
        yield f"activity_groups.{name}", patterns, "activity"
    for name, bounds in study.ranges.items():
        yield f"ranges.{name}.activities", bounds.activities, "activity"
    for name, model in study.models.items():
        yield f"models.{name}.activities", model.activities, "activity"
        yield f"models.{name}.judge_on", model.judge_on, "activity"
        if model.calibrate:
            yield f"models.{name}.calibrate.activities", model.calibrate.activities, "activity"
            yield f"models.{name}.calibrate.sessions", model.calibrate.sessions, "session"
        if model.branch:
            yield (
                f"models.{name}.branch.upper_activities",
                model.branch.upper_activities,
                "activity",
            )
    if study.sleep:
        yield "sleep.sessions", study.sleep.sessions, "session"
    if study.free_living:
        yield "free_living.sessions", study.free_living.sessions, "session"
        yield "free_living.heart", [study.free_living.heart], "feature"
        yield "free_living.still", study.free_living.still, "feature"


def inherited_patterns(preset: Study) -> list[Pattern]:
    """Return the patterns that the user did not write: the defaults, and the paper's."""
    return default_patterns() + patterns_of(preset)
