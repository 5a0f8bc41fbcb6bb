"""The parts that a study's features and activity groups play in the paper."""

from collections.abc import Mapping

WALK, GRADED, RUN, OTHER = "level_walking", "graded_walking", "level_running", "other_exercise"
WALK_TEST, STEP = "walk_test", "step_test"
PHASES = (WALK, GRADED, RUN, OTHER)
TREADMILL = "treadmill"  # a bout that is not yet cut into phases
GROUPS_OF = {
    "step": (STEP,),
    "walk": (WALK_TEST, TREADMILL),
    "treadmill": (*PHASES, TREADMILL),
    "walking": (WALK, GRADED, OTHER, TREADMILL),
}
SIGNALS = {"acc": "acc_m_s2", "hr": "hras_bpm"}
M_S2_PER_COUNT = 0.003  # Actiheart's, for each count a minute
PAI = "aee_j_min_kg"
STEP_RATE = "step_rate_per_min"


def feature(name: str, substitute: Mapping[str, str]) -> str:
    return substitute.get(name, name)
