import shutil
from functools import cache

import pytest

from kcalibrate.simulate.mishaps.planting import plant
from tests.simulate.planted import Pair, simulate


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    @cache
    def cohort(paper, flawless=True):
        count = 5 if paper == "johansson2006" else 3
        return simulate(tmp_path_factory.mktemp("clean"), paper, count, 1, flawless=flawless)

    return cohort


@pytest.fixture
def planted(clean, tmp_path):
    def pair(*mishaps, paper=None, flawless=True):
        shutil.rmtree(folder := tmp_path / "spoilt", ignore_errors=True)
        plant(shutil.copytree(clean(paper, flawless), folder), mishaps, seed=1)
        return Pair(clean(paper, flawless), folder)

    return pair
