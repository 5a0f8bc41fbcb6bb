"""Putting the batches' minutes together."""

import pandas as pd
import pytest

from kcalibrate.run.minute_files import gather_minutes, writing_minutes


@pytest.mark.parametrize("unused", [[], ["a, b"], ["last"], ["a, b", "branch", "last"]])
def test_minutes_without_some_columns_are_those_that_pandas_writes(tmp_path, unused):
    minutes = pd.DataFrame(
        {
            "participant": ['P1, "Zoë"'] * 2 + ["P2"] * 2,
            "a, b": [1.5, None, -1e-5, 4.0],
            "branch": ["two\nlines", '","', None, "plain"],
            "last": [None, 2.0, 3.0, None],
        }
    )
    with writing_minutes(tmp_path, "csv", simulated=False) as write:
        write(minutes)
    gather_minutes([tmp_path], tmp_path, unused)
    expected = minutes.drop(columns=unused).to_csv(index=False, lineterminator="\n")
    assert (tmp_path / "minutes.csv").read_bytes() == expected.encode()
