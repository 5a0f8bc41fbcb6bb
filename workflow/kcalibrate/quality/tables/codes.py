"""Numbers that stand for a missing value, such as -999."""

import numpy as np

from kcalibrate.base.arrays import Floats
from kcalibrate.cohort.sessions.session import Device
from kcalibrate.quantities.quantity import Quantity
from kcalibrate.quantities.registry import QUANTITIES
from kcalibrate.record.flags import Flag
from kcalibrate.signals.signal import Signal

_NINES = (99, 99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9, 99_999, 999_999, 9_999_999)
_OTHERS = (-1, -7, -8, -9, -77, -88, -98, -888, 777, 888, 998, 8888, -32_768, 32_767, 65_535)
CODES = (*_NINES, *(-nines for nines in _NINES), *_OTHERS)
_FEWEST_OTHERS = 3
_LONGEST = 5_000_000  # samples; a longer signal is raw, and its devices write no codes


def codes_in(
    values: Floats, quantity: Quantity | None, factors: tuple[float, ...] = (1,)
) -> dict[float, float]:
    """Each value that is a code, with the code. `factors` lead from a file's units to ours.

    A code must be impossible for the quantity, or else lie far from all the other values: 999 is
    a fine VO2, and 99 a fine heart rate.
    """
    values = values[np.isfinite(values)]
    typed = np.array([(code * factor, code) for factor in factors for code in CODES])
    ends = [end(values) for end in (np.min, np.max)] if len(values) else []
    if not np.isclose(typed[:, :1], ends, rtol=1e-9).any():
        return {}
    distinct = np.unique(values)
    fits = np.isclose(distinct[:, None], typed[:, 0], rtol=1e-9)
    others = distinct[~fits.any(axis=1)]
    return {
        float(distinct[row]): float(typed[column, 1])
        for row, column in zip(*np.nonzero(fits), strict=True)
        if _is_no_measurement(distinct[row], others, quantity)
    }


def _is_no_measurement(value: float, others: Floats, quantity: Quantity | None) -> bool:
    if len(others) and others[0] <= value <= others[-1]:
        return False
    if quantity:
        low, high = quantity.plausible
        is_negative = value < 0 and quantity.is_never_negative
        if is_negative or value < min(low, 0) or value > high:
            return True
    if len(others) < _FEWEST_OTHERS:
        return abs(value) >= 999 and bool(len(others)) and np.abs(others).max() < abs(value) / 10
    if others[0] >= 0 and value <= -77:
        return True
    gap = max(others[0] - value, value - others[-1])
    return bool(abs(value) > 9 and gap > max(np.ptp(others), np.abs(others).max()))


def without_codes(device: Device) -> tuple[dict[str, Signal], list[Flag]]:
    """Return the signals with gaps where samples hold a missing-value code, and the findings."""
    signals, findings = dict(device), []
    for name, signal in device.items():
        quantity = QUANTITIES.get(name)
        if len(signal) > _LONGEST:
            continue
        per_axis = QUANTITIES["acc_x_g"] if signal.values.ndim > 1 else quantity
        factors = tuple({1, *per_axis.file_units.values()}) if per_axis else (1,)
        codes = codes_in(signal.values.ravel(), quantity, factors)
        if not codes:
            continue
        is_code = np.isin(signal.values, list(codes)).reshape(len(signal), -1).sum(axis=1) > 0
        if not is_code.all():
            signals[name] = signal.take(~is_code)
            label, typed = quantity.label if quantity else name, sorted(set(codes.values()))
            text = f"{label}: {is_code.sum():,} of {len(signal):,} samples are "
            text += f"{' or '.join(f'{code:g}' for code in typed)}, which is no measurement."
            spanned = signal.start_s[is_code][0], signal.end_s[is_code][-1]
            findings.append(Flag("missing_code", text, typed[0]).during(*spanned))
    return signals, findings
