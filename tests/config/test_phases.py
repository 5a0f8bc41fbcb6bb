import pytest

from kcalibrate.run.plan import resolve_studies
from tests.lab import refusal

PAPERS = {
    "walk test": (0, 180),
    "level walking": (180, 540),
    "graded walking": (540, 900),
    "level running": (960, 1230),
}


def resolved(phases, paper="brage2007"):
    study = {"cohort": "simulated", "paper": paper, "windows": {"phases": {"treadmill": phases}}}
    return resolve_studies({"studies": {"s": study}}).studies["s"].windows.phases["treadmill"]


@pytest.mark.parametrize(
    "phases",
    [
        {"walking": (180, 540), "running": (960, 1230)},
        {"level walking": (0, 600), "level running": (600, 900)},
    ],
)
def test_phases_of_another_protocol_replace_the_presets(phases):
    assert resolved(phases) == phases


@pytest.mark.parametrize("change", [{"level running": (1020, 1200)}, {"change": (900, 960)}])
def test_a_change_that_fits_the_presets_protocol_keeps_the_rest(change):
    assert resolved(change) == PAPERS | change


def test_null_removes_one_phase():
    assert list(resolved({"level running": None})) == list(PAPERS)[:3]
    assert resolved({"level running": None, "all": (0, 900)}) == {"all": (0, 900)}


@pytest.mark.parametrize("paper", ["brage2007", None])
@pytest.mark.parametrize("second", [(299, 400), (100, 200), (0, 300)])
def test_overlapping_phases_are_refused(paper, second):
    assert "overlap" in refusal(resolved, {"easy": (0, 300), "hard": second}, paper)


@pytest.mark.parametrize("span", ["long", [5], {"from": 1}, 7])
def test_a_phase_that_is_no_span_is_refused_by_name(span):
    assert "easy" in refusal(resolved, {"easy": span})
