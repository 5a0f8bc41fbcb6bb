"""How much of the criterion's data each device or model lost: data_loss.csv."""

from collections.abc import Container, Iterator

import numpy as np
import pandas as pd

from kcalibrate.agreement.analyses.summary import subsets_of
from kcalibrate.agreement.statistics.averages import share_of
from kcalibrate.agreement.statistics.moments import with_ends

DATA_LOSS = [
    *("n", "n_participants", "n_lost", *with_ends("lost_percent")),
    *("n_participants_with_loss", "n_participants_lost", "n_zero"),
]


def loss_rows(availability: pd.DataFrame, judged: Container[str]) -> Iterator[dict[str, object]]:
    for model, rows in availability.groupby("model", sort=False):
        if model not in judged:
            continue
        for subset, part in subsets_of(rows).items():
            people = part.groupby("participant")[["n", "n_lost", "n_zero"]].sum().astype(int)
            had, lost = people["n"].to_numpy(), people["n_lost"].to_numpy()
            person = np.repeat(np.arange(len(people)), had)
            is_lost = np.arange(len(person)) - (had.cumsum() - had)[person] < lost[person]
            yield {
                "model": model,
                "subset": subset,
                **people.sum(),
                "n_participants": len(people),
                **share_of(is_lost, person).named("lost_percent"),
                "n_participants_with_loss": np.sum(lost > 0),
                "n_participants_lost": np.sum(lost == had),
            }
