"""A fold is fitted from each person's sums. GLS on its epochs must give the same lines."""

import numpy as np
import pytest

from kcalibrate.papers.brage2007.analysis.calibration import Epochs
from kcalibrate.papers.brage2007.analysis.curves import Curves
from kcalibrate.papers.brage2007.analysis.levels import LEVELS
from tests.papers.brage_tables import made_up, settings_with


@pytest.mark.parametrize("options", [{}, {"backward": True}, {"step_adjustment": "covariate"}])
@pytest.mark.parametrize("seed", range(3))
def test_sums_give_what_the_epochs_give(seed, options):
    table, people = made_up(14)
    table = table.sample(frac=0.9, random_state=seed).sort_index().reset_index(drop=True)
    epochs = Epochs.of(table, people, settings_with(**options))
    curves = Curves(epochs, np.arange(len(epochs.people)) != seed)
    for level in LEVELS:
        for segment in ("hr", "walk", "run"):
            equation = curves.equation(level, segment)
            who = equation.training.table["participant"].to_numpy()
            x = epochs.signal(segment)[curves.rows(segment) & np.isin(epochs.who, who)]
            assert seed not in who
            np.testing.assert_allclose(
                equation.intercept[who] + equation.slope[who] * x,
                equation.fit.predict(equation.training),
                rtol=1e-8,
            )
