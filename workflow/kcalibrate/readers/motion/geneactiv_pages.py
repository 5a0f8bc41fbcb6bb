"""When each of a GENEActiv's pages of 300 samples began."""

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.readers.vendors.stamps import between_blocks

PER_PAGE = 300
_SMOOTHED_PAGES = 201


def sample_times(starts_s: Floats, rate_hz: float) -> Floats:
    """Return each sample's time, from the stamps of whole pages."""
    page_s, slack_s = PER_PAGE / rate_hz, 2 / rate_hz
    errors_s = np.abs(np.diff(starts_s) - page_s)
    are_cut = np.allclose(np.diff(starts_s), np.round(np.diff(starts_s)), rtol=0, atol=1e-4)
    if are_cut and abs(page_s - round(page_s)) > slack_s:
        runs = np.split(starts_s, np.flatnonzero(errors_s >= 1) + 1)
        starts_s = np.concatenate([_uncut(run, page_s) for run in runs])
    return between_blocks(starts_s, np.full(len(starts_s), PER_PAGE), 1 / rate_hz, slack_s)


def _uncut(starts_s: Floats, page_s: float) -> Floats:
    """Return the true starts of consecutive pages whose stamps were cut to seconds.

    They follow at the nominal rate, unless that would take them over a second from their stamps.
    """
    from scipy.ndimage import uniform_filter1d

    pages = np.arange(len(starts_s))
    nominal_s = starts_s[0] + page_s * pages
    lags_s = starts_s - nominal_s
    if np.ptp(lags_s) <= 1:
        return nominal_s
    drift_s = np.polyval(np.polyfit(pages, lags_s, 1), pages)
    drift_s += uniform_filter1d(lags_s - drift_s, _SMOOTHED_PAGES)
    return np.asarray(nominal_s + drift_s - drift_s[0])
