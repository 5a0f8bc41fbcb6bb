"""Keeping what is known of one person from carrying an equation beyond its data."""

from collections.abc import Collection

import numpy as np

from kcalibrate.base.arrays import Floats, Mask

Terms = dict[str, Floats]  # by person
_RESOLUTION = {"step_duration_min": 0.25}  # smaller differences are the stopwatch's
_MARGIN = 0.5  # of a range's width


def gain_of(personal: Terms) -> Floats:
    """PAI for each unit of the signal."""
    return personal["ratio" if "ratio" in personal else "slope"]


def plausible(personal: Terms, low: float, usual: float, high: float) -> Terms:
    """Replace a ratio or slope out of bounds by the usual one, turning a line about its centre."""
    gain = gain_of(personal)
    gain = np.where((gain < low) | (gain > high), usual, gain)
    if "ratio" in personal:
        return {"ratio": gain}
    intercept = personal["intercept"] + (personal["slope"] - gain) * personal["centre"]
    return personal | {"slope": gain, "intercept": intercept}


def near_the_group(personal: Terms, training: Mask, factor: float) -> Terms:
    """Return the terms with a slope or ratio replaced by the training median if not within `factor` of it."""
    gains = gain_of(personal)[training]
    gains = gains[np.isfinite(gains)]
    if not len(gains) or (median := float(np.median(gains))) <= 0:
        return personal
    return plausible(personal, median / factor, median, median * factor)


def with_usual_intercept(measured: Terms, taken: Terms, usual: Floats | float) -> Terms:
    """Give the usual intercept to those whose slope was replaced: their short test is not believed."""
    return taken | {"intercept": np.where(was_replaced(measured, taken), usual, taken["intercept"])}


def was_replaced(measured: Terms, taken: Terms) -> Mask:
    return np.abs(gain_of(measured) - gain_of(taken)) > 0


def held_to_the_fitted(
    values: Terms, terms: Collection[list[str]], fitted: Mask
) -> tuple[Terms, Mask]:
    """Return the traits clipped to the fitted people's range, and who is outside that range.

    The clipping leaves a margin of half the range's width. A trait whose coefficient differs by sex
    has a range for each. `terms` gives the names that each term multiplies.
    """
    held, outside = dict(values), np.zeros(len(fitted), bool)
    for name in {name for term in terms for name in term} - {"slope", "intercept"}:
        trait, resolution = values[name].copy(), _RESOLUTION.get(name, 0)
        groups = [np.ones(len(fitted), bool)]
        if name != "male" and any({name, "male"} <= set(term) for term in terms):
            groups = [values["male"] == sex for sex in (0, 1)]
        for members in groups:
            if not (members & fitted).any():
                continue
            low, high = trait[members & fitted].min(), trait[members & fitted].max()
            outside |= members & ((trait < low - resolution) | (trait > high + resolution))
            margin = _MARGIN * (high - low)
            if high - low <= resolution:
                trait[members & np.isfinite(trait)] = low
            else:
                trait[members] = np.clip(trait[members], low - margin, high + margin)
        held[name] = trait
    return held, outside
