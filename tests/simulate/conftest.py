import shutil
from functools import cache

import pytest

from kcalibrate.run.stages.simulate import simulate_cohort
from kcalibrate.simulate.mishaps.planting import plant
from tests.simulate.planted import Pair


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    @cache
    def cohort(paper):
        folder = tmp_path_factory.mktemp("clean")
        simulate_cohort(folder, paper, 5 if paper == "johansson2006" else 3, seed=1)
        return folder

    return cohort


@pytest.fixture
def planted(clean, tmp_path):
    def pair(*mishaps, paper=None):
        shutil.rmtree(folder := tmp_path / "spoilt", ignore_errors=True)
        plant(shutil.copytree(clean(paper), folder), mishaps, seed=1)
        return Pair(clean(paper), folder)

    return pair
