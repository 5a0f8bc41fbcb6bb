import gc
import os
import pickle
from functools import cache

# Before NumPy is loaded. The tests' processes fill the cores, so further threads would only wait.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import cloudpickle
import pytest
from hypothesis import settings

from kcalibrate.run.in_memory import run_study
from kcalibrate.run.stages.simulate import simulate_cohort
from tests.lab import Lab

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

PEOPLE_AND_SEED = {
    "weippert2013": (9, 7),
    "brandes2012": (12, 3),
    "brage2007": (16, 2),
    "johansson2006": (17, 1),
}


def pytest_collection_finish():
    """Spare the garbage collector all that the tests have imported."""
    gc.freeze()


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path / "cohort")


@pytest.fixture(scope="session")
def simulated_study(tmp_path_factory):
    """Gives a paper's `Results` on its simulated cohort. All tests and processes share that run."""
    common = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        common = common.parent

    @cache
    def stored(paper):
        path = common / f"{paper}.pickle"
        if not path.exists():
            simulate_cohort(
                folder := tmp_path_factory.mktemp(paper), paper, *PEOPLE_AND_SEED[paper]
            )
            results = run_study({"paper": paper, "cohort": str(folder)})
            (draft := folder.with_suffix(".pickle")).write_bytes(cloudpickle.dumps(results))
            draft.replace(path)
        return path.read_bytes()

    return lambda paper: pickle.loads(stored(paper))
