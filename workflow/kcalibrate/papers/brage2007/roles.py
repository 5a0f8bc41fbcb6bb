"""The parts that a study's features and activity groups play in the paper."""

from collections.abc import Mapping

WALK, GRADED, RUN, OTHER = "level_walking", "graded_walking", "level_running", "other_exercise"
WALK_TEST, STEP = "walk_test", "step_test"
PHASES = (WALK, GRADED, RUN, OTHER)
STEP_RATE = "step_rate_per_min"


def feature(name: str, substitute: Mapping[str, str]) -> str:
    return substitute.get(name, name)


def spoken(group: str) -> str:
    return group.replace("_", " ")
