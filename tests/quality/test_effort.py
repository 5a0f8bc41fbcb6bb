"""A heart that slows after the last bout is no fault, however soon the recording stops."""

import numpy as np
import pytest

from kcalibrate.quality.signals.effort import effort_findings
from kcalibrate.quality.signals.series import Summary
from kcalibrate.signals.signal import Signal


def findings(recorded_after_s, movement_after_g):
    """Heart rate halves at 300 s, over 15 s."""
    time_s = np.arange(315.0 + recorded_after_s)
    heart = Signal(time_s, time_s + 1, np.interp(time_s, [300, 315], [150, 75]), 1)
    movement = Signal(time_s, time_s + 1, np.where(time_s < 300, 0.8, movement_after_g), 1)
    summary = Summary(heart, movement, None, None)
    return [finding.check for finding in effort_findings(summary, {"strap": summary})]


@pytest.mark.parametrize("recorded_after_s", [25, 30, 35, 45, 120])
def test_a_drop_is_flagged_only_while_effort_goes_on(recorded_after_s):
    assert findings(recorded_after_s, movement_after_g=0.01) == []
    assert findings(recorded_after_s, movement_after_g=0.8) == ["heart_rate"]
