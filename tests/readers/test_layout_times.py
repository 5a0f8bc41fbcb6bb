"""The times of a layout's rows."""

from datetime import UTC, datetime

import pytest

from kcalibrate.readers.clock import read_clocks


@pytest.mark.parametrize(
    ("cell", "clock"),
    [
        ("20150828073300-0700", datetime(2015, 8, 28, 14, 33, tzinfo=UTC)),
        ("20150828T073300Z", datetime(2015, 8, 28, 7, 33, tzinfo=UTC)),
        ("20150828_073300.25", datetime(2015, 8, 28, 7, 33, 0, 250_000)),
        ("20150828 07:33:00 +01:00", datetime(2015, 8, 28, 6, 33, tzinfo=UTC)),
        ("20150828073300", datetime(2015, 8, 28, 7, 33)),
    ],
)
def test_stamps_without_separators_need_no_format(cell, clock):
    assert read_clocks([cell], str, None) == [clock]
