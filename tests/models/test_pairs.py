"""A model's pairs, as the later stages and a lab's own code get them."""

import pytest

from kcalibrate.models import tables
from kcalibrate.run.in_memory import run_study
from tests.conclusions.bouts import EE, bouts


@pytest.mark.parametrize("few", [0, 100_000], ids=["packed", "unpacked"])
def test_each_caller_gets_pairs_of_its_own(tmp_path, monkeypatch, few):
    monkeypatch.setattr(tables, "_FEW_PAIRS", few)
    table = bouts()
    table.assign(high=table[EE] + 1, low=table[EE] / 2).to_csv(tmp_path / "t.csv", index=False)
    models = {name: {"column": name} for name in ("high", "low")}
    results = run_study({"cohort": str(tmp_path / "t.csv"), "criterion": EE, "models": models})
    spoilt = results.predictions("high")
    spoilt.loc[:, "predicted"] = 0.0
    high, low = map(results.predictions, models)
    assert (high["predicted"] - high["measured"]).tolist() == pytest.approx([1] * len(table))
    assert (low["predicted"] / low["measured"]).tolist() == pytest.approx([0.5] * len(table))
    assert results.predictions("absent").empty
